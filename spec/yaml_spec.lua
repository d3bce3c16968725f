-- Loading and dumping from Lua: limits, long chains, warnings, and what a dump refuses or renames.
local big_models = require "spec.support.big_models"
local bm = require "bellman"
local helpers = require "spec.support.helpers"

local function optimum(model) return model:solve { engine = "portable" }.cost end

local function reloaded(model)
  local domain, problem = model:dump()
  return assert(bm.load_string(domain, problem, { on_warning = error }))
end

describe("loading YAML", function()
  for _, case in ipairs(big_models.refused) do
    it(("refuses with %q"):format(case[1]), function()
      local model, message = bm.load_string(case[2]())
      assert.is_nil(model)
      helpers.contains(message, case[1])
      assert.truthy(message:find "^domain:%d+:%d+: " or message:find "^problem:")
    end)
  end

  for name, grow in pairs(big_models.growing) do
    it("solves and dumps a model that is long in " .. name, function()
      local count = name:find "chain" and 20000 or 2000
      local expected = name:find "chain" and count * (count + 1) // 2 or 2
      local model = assert(bm.load_string(grow(count)))
      assert.equal(expected, optimum(model))
      assert.equal(expected, optimum(reloaded(model)))
    end)
  end

  it("hands each warning to on_warning", function()
    local domain, problem = big_models.growing.constraints(1)
    local warnings = {}
    assert(bm.load_string(domain, problem .. "reduce: max", {
      on_warning = function(message) warnings[#warnings + 1] = message end,
    }))
    assert.same({ "problem:3:1: 'reduce' is not a key of the problem file, and is ignored" }, warnings)
  end)
end)

describe("a dump", function()
  local function counter(name)
    local m = bm.model "counter"
    local x = m:int_var(name, 0)
    m:base_case(x:ge(2))
    return m, x
  end

  for path in helpers.shell("grep -l -e gallery.run -e '^return m' examples/*.lua").out:gmatch "[^\n]+" do
    it("keeps the optimum of " .. path, function()
      local script = [[
        arg = { [0] = %q, model_only = true }
        package.path = "examples/?.lua;" .. package.path
        local model = dofile(arg[0])
        local copy = assert(require("bellman").load_string(model:dump()))
        print(model:solve { engine = "portable" }.cost, copy:solve { engine = "portable" }.cost)
      ]]
      local run = helpers.bellman { "run", helpers.write(helpers.folder() .. "/dump.lua", script:format(path)) }
      assert.matches("\n([%d.]+)\t%1\n$", "\n" .. run.out .. run.err)
    end)
  end

  it("refuses an extern by name, and leaves the files as they were", function()
    local m, x = counter "x"
    local toll = m:extern("toll", "integer", function(value) return value end)
    m:transition { name = "go", effect = { [x] = x + 1 }, cost = toll(x) + bm.cost }
    local folder = helpers.folder { d = "old domain", p = "old problem" }
    helpers.raises(function() m:save(folder .. "/d", folder .. "/p") end, "YAML cannot say a call of the extern 'toll'")
    assert.equal("old domain", helpers.read(folder .. "/d"))
    assert.equal("old problem", helpers.read(folder .. "/p"))
  end)

  it("leaves the domain as it was if the problem cannot be written", function()
    local m, x = counter "x"
    m:transition { name = "go", effect = { [x] = x + 1 } }
    local folder = helpers.folder { d = "old domain" }
    for _, domain in ipairs { "/d", "/new" } do
      local saved, message = m:save(folder .. domain, folder .. "/missing/p")
      assert.is_nil(saved)
      helpers.contains(message, "cannot write " .. folder .. "/missing/p")
      helpers.raises(function() m:save(folder .. domain, folder .. "/." .. domain) end, "need a file each")
    end
    assert.equal("old domain", helpers.read(folder .. "/d"))
    assert.is_nil(io.open(folder .. "/new"))
  end)

  it("tells objects of one size apart", function()
    local domain = assert(bm.load_string([=[
objects: [job, crew]
state_variables: [{name: busy, type: set, object: crew}, {name: last, type: element, object: crew}]
tables: [{name: wage, type: integer, args: [job, crew]}]
state_functions: [{name: f, type: integer, parameters: [{name: c, object: crew}], expression: (wage 0 c)}]
transitions:
  - {name: hire, parameters: [{name: j, object: job}, {name: h, object: crew}], cost: (+ cost (wage j h))}
  - {name: call, parameters: [{name: e, object: crew}], effect: {last: e}}
transition_dominance:
  - dominating: {name: call, parameters: [{name: a, object: crew}]}
    dominated: {name: call, parameters: [{name: b, object: crew}]}
base_cases: [[{forall: [{name: k, object: crew}], condition: (is_in k busy)}]]
]=], "{object_numbers: {job: 2, crew: 2}, target: {busy: [], last: 0}, table_values: {wage: {}}}")):dump()
    helpers.contains(domain, "{name: j, object: job}")
    for name in ("cheabk"):gmatch "." do helpers.contains(domain, ("{name: %s, object: crew}"):format(name)) end
  end)

  it("renames what is no word in YAML", function()
    local renamed = { ["fuel left"] = "fuel_left", ["a: (b)"] = "a___b_", ["12"] = "12_", ["é#\"\\"] = "é#\"\\" }
    for name, expected in pairs(renamed) do
      local m, x = counter(name)
      m:transition { name = "go: on\n", effect = { [x] = x + 1 }, cost = 3 + bm.cost }
      local result = reloaded(m):solve()
      assert.equal(6, result.cost)
      assert.equal("go: on_", result.steps[2].name)
      assert.equal(2, result.steps[2].state[expected])
    end
  end)

  it("writes infinity as didppy reads it", function()
    local m, x = counter "x"
    local caps = m:table("caps", m:object("n", 2), { math.huge, -math.huge })
    m:transition { name = "go", effect = { [x] = x + 1 }, cost = bm.max(caps[2], bm.min(caps[1], 1.5)) + bm.cost }
    helpers.contains(select(2, m:dump()), "{1: 1.0e+999, 2: -1.0e+999}")
    assert.equal(3.0, optimum(reloaded(m)))
  end)
end)
