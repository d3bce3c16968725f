local bm = require "bellman"
local helpers = require "spec.support.helpers"
local json = require "dkjson"

local REPAIRS = { "examples/yaml/repairs-domain.yaml", "examples/yaml/repairs-problem.yaml" }

local function solve_without_compiler(options)
  local no_programs = helpers.folder()
  return helpers.shell(("PATH=%s BELLMAN_CC= %s solve %s --json --quiet %s"):format(
    no_programs, helpers.quote(helpers.command), table.concat(REPAIRS, " "), options))
end

-- Three ticks of a counter from 0, each at the cost that `weight` makes of the counter.
local function counting(weight)
  local m = bm.model "counting"
  local x = m:int_var("x", 0)
  m:transition { name = "tick", effect = { [x] = x + 1 }, cost = weight(x) + bm.cost }
  m:base_case(x:eq(3))
  return m
end

-- Picks from more items than a word has bits. `bound` gets the items left, the room, values and weights.
local function picking(bound)
  local m = bm.model("picking", { maximize = true })
  local item = m:object("item", 70)
  local value = m:table("value", { item }, function(i) return 3 + i * 37 % 41 end)
  local weight = m:table("weight", { item }, function(i) return 5 + i * 53 % 29 end)
  local worth = m:table("worth", { item }, function(i) return 3.1 + i * 37 % 41 + 1 / (i + 2) end)
  local left, room = m:set_var("left", item, item), m:int_var("room", 150)
  local i = m:parameter("i", left)
  m:transition {
    name = "pick", over = i, when = weight[i]:le(room),
    effect = { [left] = left:remove(i), [room] = room - weight[i] }, cost = value[i] + bm.cost,
  }
  m:base_case(room:lt(20))
  m:dual_bound(bm.floor(bound(left, room, { whole = value, real = worth }, weight)))
  return m
end

local function assert_same_search(m)
  local function story(options)
    options.node_limit = 3000
    local result = m:solve(options)
    return { result.cost, result.bound, result.generated }, result.engine
  end
  local native, engine = story { engine = "native" }
  assert.equal("native", engine)
  assert.is_number(native[1])
  assert.same(native, (story { engine = "portable" }))
  assert.same(native, (story { engine = "portable", disabled_passes = "all" }))
end

describe("the engines", function()
  it("expand the same states, with or without the passes", function()
    assert_same_search(bm.load(table.unpack(REPAIRS)))
  end)

  for _, kind in ipairs { "whole", "real" } do
    it("agree on a fractional knapsack of many " .. kind .. " values", function()
      assert_same_search(picking(function(left, room, values, weight)
        return bm.fractional_knapsack(left, room, values[kind], weight)
      end))
    end)
  end

  it("agree on a rounded sum of many reals", function()
    assert_same_search(picking(function(left, _, values) return left:sum(values.real) end))
  end)

  it("go on without a C compiler, unless the native one is asked for", function()
    local result = json.decode(solve_without_compiler("--time-limit 0.1").out)
    assert.equal("portable", result.engine)
    assert.is_number(result.cost)
    helpers.contains(result.engine_note, "there is no C compiler")

    local refused = solve_without_compiler "--engine native"
    assert.equal(1, refused.code)
    helpers.contains(refused.err, "the native engine cannot start: there is no C compiler")
  end)

  it("leave an expression that is too deep to the plain evaluator", function()
    local function nested(x)
      local value = x
      for i = 1, 400 do value = (value * 3 + i) % 1009 end
      return value
    end
    local result = counting(nested):solve { engine = "native" }
    assert.equal(nested(0) + nested(1) + nested(2), result.cost)
    helpers.contains(result.engine_note, "too large")
  end)

  it("leave a program that is too long to the portable engine", function()
    local function tree(x, first, depth)
      if depth == 0 then return (x + first) % (first % 7 + 2) end
      local left, right = tree(x, first, depth - 1), tree(x, first + (1 << depth - 1), depth - 1)
      return (left * 3 + right) % (depth + 100)
    end
    local function weight(x) return tree(x, 0, 13) end
    local result = counting(weight):solve { engine = "native", disabled_passes = "tabulate" }
    assert.equal(weight(0) + weight(1) + weight(2), result.cost)
    assert.equal("the program is too large for a C compiler", result.engine_note)
  end)
end)
