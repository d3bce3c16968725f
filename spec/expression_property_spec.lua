-- Random expressions, each spelt three ways: with Lua's operators, in infix, and as a plain Lua value
-- worked out here. They mix objects whose members start at different numbers.
local bm = require "bellman"

local ROUNDS = tonumber(os.getenv "BELLMAN_EXPRESSION_ROUNDS") or 150
local random = math.random

local function pick(list) return list[random(#list)] end

-- A term is { expression, infix text, value }. A set's value is a mask of members.
local function term(expression, format, value, ...)
  local texts = {}
  for i, part in ipairs { ... } do texts[i] = part[2] end
  return { expression, "(" .. format:format(table.unpack(texts)) .. ")", value }
end

local function members_of(mask)
  local members = {}
  for member = 0, 8 do members[#members + 1] = mask >> member & 1 == 1 and member or nil end
  return members
end

local function new_world()
  local m = bm.model "random"
  local world = { m = m, numbers = {}, sets = {} }
  for i, range in ipairs { { 1, 5 }, { 0, 3 }, { 2, 8 } } do
    local object, whole = m:object("o" .. i, range[1], range[2]), (2 << range[2]) - (1 << range[1])
    local mask, member, count = random(0, 511) & whole, random(range[1], range[2]), random(-6, 6)
    world.sets[i] = term(m:set_var("s" .. i, object, members_of(mask)), "s" .. i, mask)
    world.sets[i + 3] = term(~world.sets[i][1], "complement(%s)", whole & ~mask, world.sets[i])
    world.numbers[i] = term(m:element_var("e" .. i, object, member), "e" .. i, member)
    world.numbers[i + 3] = term(m:int_var("n" .. i, count), "n" .. i, count)
  end
  world.w = m:table("w", m:object("wide", 0, 8), function(k) return k * k - 9 end)
  return world
end

local number, condition, set

local function literal()
  local value = random(-4, 9)
  return term(value, tostring(value), value)
end

local function any_number(world, depth) return random(3) == 1 and literal() or number(world, depth) end

local NUMBERS = {
  function(a, b) return term(a[1] + b[1], "%s + %s", a[3] + b[3], a, b) end,
  function(a, b) return term(a[1] - b[1], "%s - %s", a[3] - b[3], a, b) end,
  function(a, b) return term(a[1] * b[1], "%s * %s", a[3] * b[3], a, b) end,
  function(a, b) return term(bm.min(a[1], b[1]), "min(%s, %s)", math.min(a[3], b[3]), a, b) end,
  function(a, b) return term(bm.max(a[1], b[1]), "max(%s, %s)", math.max(a[3], b[3]), a, b) end,
  function(a, b) return term(-bm.abs(a[1] - b[1]), "-abs(%s - %s)", -math.abs(a[3] - b[3]), a, b) end,
  function(a, b) return b[3] ~= 0 and term(a[1] // b[1], "floor(%s / %s)", a[3] // b[3], a, b) end,
  function(a, b) return b[3] ~= 0 and term(a[1] % b[1], "%s - %s * floor(%s / %s)", a[3] % b[3], a, b, a, b) end,
  function(a, b, world, depth)
    local test = condition(world, depth)
    return term(bm.if_(test[1], a[1], b[1]), "%s ? %s : %s", test[3] and a[3] or b[3], test, a, b)
  end,
  function(a, b, world)
    local at = a[3] - b[3]
    return 0 <= at and at <= 8 and term(world.w[a[1] - b[1]], "w[%s - %s]", at * at - 9, a, b)
  end,
  function(a, _, world, depth)
    local over, sum = set(world, depth), 0
    for _, k in ipairs(members_of(over[3])) do sum = sum + math.max(k - a[3], k * k - 9) end
    local expression = over[1]:sum(function(k) return bm.max(k - a[1], world.w[k]) end)
    return term(expression, "sum[k in %s](max(k - %s, w[k]))", sum, over, a)
  end,
}

function number(world, depth)
  if depth == 0 then return pick(world.numbers) end
  local a, b = number(world, depth - 1), any_number(world, random(0, depth - 1))
  if random(2) == 1 then a, b = b, a end
  return pick(NUMBERS)(a, b, world, depth - 1) or number(world, depth)
end

function condition(world, depth)
  local kind = random(depth == 0 and 4 or 6)
  if kind > 4 then
    local a, b = condition(world, depth - 1), condition(world, depth - 1)
    return kind == 5 and term(a[1] & ~b[1], "%s && !%s", a[3] and not b[3], a, b)
      or term(a[1] | b[1], "%s || %s", a[3] or b[3], a, b)
  end
  local a = (kind <= 2 and any_number or set)(world, depth)
  local b = (kind == 1 and number or set)(world, depth)
  if kind == 1 then return term(bm.lt(a[1], b[1]), "%s < %s", a[3] < b[3], a, b) end
  if kind == 2 then return term(b[1]:contains(a[1]), "%s in %s", a[3] >= 0 and b[3] >> a[3] & 1 == 1, a, b) end
  if kind == 3 then return term(a[1]:is_subset(b[1]), "is_subset(%s, %s)", a[3] & ~b[3] == 0, a, b) end
  return term(a[1]:eq(b[1]), "%s == %s", a[3] == b[3], a, b)
end

local SETS = {
  function(a, b) return term(a[1] | b[1], "union(%s, %s)", a[3] | b[3], a, b) end,
  function(a, b) return term(a[1] & b[1], "intersection(%s, %s)", a[3] & b[3], a, b) end,
  function(a, b) return term(a[1] - b[1], "%s - %s", a[3] & ~b[3], a, b) end,
  function(a, b) return term(a[1] ~ b[1], "symmetric_difference(%s, %s)", a[3] ~ b[3], a, b) end,
  function(a) return term(a[1]:add(2):remove(3), "remove(add(%s, 2), 3)", (a[3] | 4) & ~8, a) end,
  function(a, b, world, depth)
    local test = condition(world, depth)
    return term(bm.if_(test[1], a[1], b[1]), "%s ? %s : %s", test[3] and a[3] or b[3], test, a, b)
  end,
  function(a, _, world, depth)
    local least, mask = any_number(world, depth), 0
    for _, k in ipairs(members_of(a[3])) do mask = mask | (k >= least[3] and 1 << k or 0) end
    return term(a[1]:filter(function(k) return k:ge(least[1]) end), "filter[k in %s](k >= %s)", mask, a, least)
  end,
}

function set(world, depth)
  if depth == 0 then return pick(world.sets) end
  return pick(SETS)(set(world, depth - 1), set(world, random(0, depth - 1)), world, depth - 1)
end

describe("a random expression", function()
  it("has the value that Lua gives it: by operators, in infix, in a search and through YAML", function()
    for seed = 1, ROUNDS do
      math.randomseed(seed)
      local world = new_world()
      local m, value, members = world.m, number(world, 3), set(world, 2)
      for spelling = 1, 2 do
        assert.equal(value[3], m:eval(value[spelling]), value[2])
        assert.same(members_of(members[3]), m:eval(members[spelling]):list(), members[2])
      end
      m:base_case { when = bm.TRUE, cost = value[1] }
      assert.equal(value[3], m:solve { engine = "portable" }.cost, value[2])
      local loaded = assert(bm.load_string(m:dump()))
      assert.equal(value[3], loaded:solve { engine = "portable" }.cost, value[2])
    end
  end)
end)
