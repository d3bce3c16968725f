local bm = require "bellman"
local helpers = require "spec.support.helpers"

local raises = helpers.raises

local RING = {
  "a + b = b + a", "a + (b + c) = (a + b) + c", "a + 0 = a", "a * b = b * a", "a * 1 = a", "a * 0 = 0",
  "a * b + a * c = a * (b + c)", "a - a = 0", "(a + b) - b = a", "min(a + c, b + c) = min(a, b) + c",
  "min(a, a) = a",
}

local warnings

-- Items are taken in any order while there is room.
local function packing()
  warnings = {}
  local m = bm.model("packing", { on_warning = function(message) table.insert(warnings, message) end })
  local item = m:object("item", 5)
  m:table("w", item, { 4, 9, 2, 7, 5 })
  m:table("v", item, { 3, 1, 4, 1, 5 })
  m:set_var("left", item, item)
  m:element_var("last", item, 1)
  m:int_var("load", 0)
  m:real_var("level", 0.1)
  m:transition {
    name = "take", over = "j in left", cost = "v[j] + cost",
    effect = { left = "remove(left, j)", last = "j", load = "load + w[j]", level = "level * 1.7" },
  }
  return m
end

-- The text after rewriting it as a state function, and the report.
local function rewritten(text, rules, options)
  local m = packing()
  m:state_function("f", text)
  options = options or {}
  options.parts, options.samples = "state_functions", 40
  local report = m:rewrite(rules, options)
  return tostring(m:expressions "state_functions"[1].expression), report
end

describe("m:rewrite", function()
  for _, case in ipairs {
    { "(-3 + load) + 3", RING, "load" },
    { "min(load + 2 * w[last], 2 * w[last] + 7)", RING, "min(load, 7) + 2 * w[last]" },
    { "load * 2 + 3 * load", RING, "load * 5" },
    { "level * 1 - level * 1", RING, "0.0" },
    { "(last + load) - last", RING, "load" },
    { "load + 1", RING, "load + 1" },
    { "floor(load / 2)", "floor(a / b) = div(a, b)", "div(load, 2)" },
    { "max(load, 0) + max(load - 9, 0)", "max(load, 0) = load", "load + max(load - 9, 0)" },
    { "!(load < 3) && !!(level > 1)", { "!(a < b) = a >= b", "!!p = p" }, "load >= 3 && level > 1.0" },
    { "load > 2 ? w[last] : w[last]", "(p ? a : a) = a", "w[last]" },
    { "count(union(left, left - left))", { "s - s = {}", "union(s, {}) = s" }, "count(left)" },
    { "2 in add(left, 2)", "(i in add(s, i)) = true", "true" },
    { "abs(w[last]) + abs(v[last])", "abs(w[i]) = w[i]", "w[last] + abs(v[last])" },
    { "sum[i in left](w[i]) + sum[j in left](v[j])", "sum[k in s](a) + sum[k in s](b) = sum[k in s](a + b)",
      "sum[i in left](w[i] + v[i])" },
    { "sum[i in left](w[i]) + sum[i in left](2)", "sum[k in s](a) = a * count(s)",
      "sum[i in left](w[i]) + 2 * count(left)", { weights = { Sum = 9 } } },
    { "abs(load * 2) + abs(load * -2)", { "abs(load * n) = load * n", when = "n >= 0" }, "load * 2 + abs(load * -2)" },
    { "load * 2", "a * 2 = a + a", "load + load", { weights = { Mul = 2 } } },
  } do
    it(("makes %s of %s"):format(case[3], case[1]), function()
      local text, report = rewritten(case[1], case[2], case[4])
      assert.same({}, warnings)
      assert.equal(case[3], text)
      assert.equal(case[1] == case[3] and 0 or 1, #report.changes)
    end)
  end

  it("reaches every part of a model, and keeps the optimum", function()
    local m = packing()
    m:state_function("room", "20 - load * 1")
    m:transition { name = "skip", over = "j in left", when = "room * 1 < w[j]", cost = "w[j] * 1 + cost",
      effect = { left = "remove(left, j)", load = "load * 1" } }
    m:constraint "load * 1 <= 20"
    m:base_case { when = "count(left) * 1 == 0", cost = "room * 1" }
    m:dual_bound "count(left) * 1"
    m:dominance { over = "i in item, j in item", dominating = "skip(i)", dominated = "skip(j)", when = "i * 1 < j" }
    local before, places = m:solve(), m:expressions()
    local report = m:rewrite { "a * 1 = a", "a - 0 = a" }
    assert.same({ 9, {}, { "a - 0 = a" }, true }, { #report.changes, report.refused, report.unused, report.saturated })
    assert.same({ "a condition of transition 'skip'", "room * 1 < w[j]", "room < w[j]", 2 }, {
      report.changes[2].what, tostring(report.changes[2].before), tostring(report.changes[2].after),
      report.changes[2].saved,
    })
    for i, each in ipairs(m:expressions()) do
      assert.is_nil(tostring(each.expression):find "%* 1%f[^%d.]")
      assert.equal(places[i].place, each.place)
    end
    local after = m:solve()
    assert.same({ "optimal", before.cost }, { after.status, after.cost })
  end)

  it("serves a loaded model, which can then be saved", function()
    local m = assert(bm.load("examples/yaml/repairs-domain.yaml", "examples/yaml/repairs-small-problem.yaml"))
    local cost = m:solve().cost
    m:dual_bound(m:sexpr "(* 0 (+ 1 2))")
    assert.equal("0", tostring(m:rewrite(RING, { max_forms = 50, parts = "dual_bounds" }).changes[1].after))
    assert.equal(cost, assert(bm.load_string(m:dump())):solve().cost)
  end)

  it("takes a rule program", function()
    local m = packing()
    m:dual_bound "abs(abs(load) * 3)"
    local report = m:rewrite(bm.terms.program([[
      rel signless(e) = case e is Abs(_) or case e is Int(n) and n >= 0
      rel signless(e) = case e is Mul(a, b) and signless(a) and signless(b)
      rel equivalent(e, a) = case e is Abs(a) and signless(a)
    ]], { store = m:term_store() }))
    assert.equal("abs(load) * 3", tostring(report.changes[1].after))
    raises(function() m:rewrite(bm.terms.program "rel p(1)") end, "{ store = m:term_store() }")
    raises(function() m:rewrite(bm.terms.program("rel p(1)", { store = m:term_store() })) end, "must derive equivalent")
  end)

  it("keeps the best so far when equalities never end", function()
    local text, report = rewritten("load * 1", { "a * 1 = a", "a * b = (a + 1) * b - b" }, { max_forms = 60 })
    assert.same({ "load", false }, { text, report.saturated })
  end)

  it("leaves Lua's random numbers alone", function()
    math.randomseed(5)
    local expected = math.random(1 << 30)
    math.randomseed(5)
    rewritten("load * 1", RING)
    assert.equal(expected, math.random(1 << 30))
  end)

  it("never changes a value, over random expressions", function()
    local function random_text(depth)
      if depth == 0 then return ({ "load", "w[last]", "last", "count(left)", "0", "1", "2" })[math.random(7)] end
      local form = ({ "(%s + %s)", "(%s - %s)", "(%s * %s)", "min(%s, %s)" })[math.random(4)]
      return form:format(random_text(depth - 1), random_text(math.random(0, depth - 1)))
    end
    math.randomseed(1)
    local m, changed = packing(), 0
    for _ = 1, 40 do m:dual_bound(random_text(3)) end
    for _, change in ipairs(m:rewrite(RING, { max_forms = 60, samples = 3 }).changes) do
      changed = changed + 1
      for _ = 1, 20 do
        local state = { load = math.random(-99, 99), last = math.random(5), left = { math.random(5), 2 } }
        assert.equal(m:eval(change.before, state), m:eval(change.after, state), tostring(change.before))
      end
    end
    assert.same({}, warnings)
    assert.is_true(changed > 15)
  end)
end)

describe("m:rewrite refuses", function()
  it("a false equality, with a state that shows it, and uses the others", function()
    local text, report = rewritten("max(load, 20) * 1", { "a * 1 = a", "max(a, b) = b" })
    assert.same({ "max(load, 20)", 1, "max(a, b) = b" }, { text, #report.refused, report.refused[1].equality })
    assert.matches("rewrite_spec.lua:%d+: 'max%(a, b%) = b' is refused in state function 'f': "
      .. "max%(load, 20%) is 2%d, but 20 is 20, where left = ", warnings[1])
  end)

  it("it everywhere, even where it passed", function()
    local m = packing()
    m:dual_bound "min(load, 100)"
    m:dual_bound "min(load, 10)"
    assert.same({}, m:rewrite "min(a, b) = a".changes)
    assert.equal("min(load, 100)", tostring(m:expressions "dual_bounds"[1].expression))
  end)

  it("for reals alone what only rounding breaks", function()
    local m = packing()
    m:state_function("f", "(level + 0.7) - 0.7")
    m:state_function("g", "(load + 7) - 7")
    local report = m:rewrite "(a + b) - b = a"
    assert.same({ 1, "state function 'f'" }, { #report.refused, report.refused[1].what })
    assert.same({ 1, "state function 'g'" }, { #report.changes, report.changes[1].what })
  end)

  it("a false equality that is first used late", function()
    local text, report = rewritten("abs(load) + abs(load + 1) + abs(load + 2) + abs(load + 3) + abs(load + 4)"
      .. " + abs(load + 5) + abs(load + 6) + abs(load + 7) + abs(load + 8) + abs(load - 9)", "abs(a) = a")
    assert.same({ 10, "abs(a) = a" }, { select(2, text:gsub("abs", "")), report.refused[1].equality })
  end)

  it("to drop a constraint, a base case, or what holds for some parameters or costs", function()
    for rule, add in pairs {
      ["(a <= 20) = true"] = function(m) m:constraint "load <= 20" end,
      ["is_empty(s) = false"] = function(m) m:base_case "is_empty(left)" end,
      ["min(a, 8) = a"] = function(m) m:dual_bound "sum[k in left](min(w[k], 8))" end,
      ["max(cost, 0) = cost"] = function(m) m:transition { name = "t", when = "load < 0", cost = "max(cost, 0)" } end,
    } do
      local m = packing()
      add(m)
      local report = m:rewrite(rule)
      assert.same({ {}, rule }, { report.changes, report.refused[1].equality })
    end
  end)

  it("a form that fails where the old did not", function()
    local _, report = rewritten("load * 0 + 1", "a * 0 + 1 = div(a, a)")
    helpers.contains(report.refused[1].reason, "div(load, load) fails")
  end)

  it("what it cannot test, unless given a state", function()
    local m = packing()
    m:dual_bound "div(5, max(load - 50, 0)) * 1"
    helpers.contains(m:rewrite "a * 1 = a".refused[1].reason, "no value in any sampled state")
    assert.equal(1, #m:rewrite("a * 1 = a", { states = m:state { load = 60 } }).changes)
  end)

  it("a cost whose operator would be hidden", function()
    local m = packing()
    m:transition { name = "t", when = "load * 1 < 0", cost = "load + cost" }
    local report = m:rewrite({ "a * 1 = a", "a + cost = -(-a - cost)" }, { weights = { Add = 9 } })
    helpers.contains(report.refused[1].reason, "'+' joins the costs")
    assert.same({ "+", 1 }, { m:cost_operator(), #report.changes })
  end)

  it("a model that is being solved", function()
    local m = packing()
    m:base_case "count(left) * 1 == 0"
    raises(function() m:solve { on_solution = function() m:rewrite "a * 1 = a" end } end, "search")
  end)

  it("a bad equality or option, at the caller's line", function()
    local m = packing()
    for rule, message in pairs {
      ["a + 0"] = "an equality has the form left = right",
      ["a = a + 0"] = "the left side must be more than a pattern variable",
      ["a + 0 = lod"] = "'lod' is neither on the left side nor in the model; did you mean 'load'?\n"
        .. "    a + 0 = lod\n            ^",
      ["w + 0 = w"] = "'w' is the model's own and needs its indices",
      ["w[a][b] = 0"] = "'w' takes 1 index, not 2",
      ["mni(a, a) = a"] = "no table or function 'mni'; did you mean 'min'?",
      ["abs(a, b) = a"] = "abs takes one argument",
      ["a < b < c = 1"] = "join two comparisons with &&",
      ['a + "s" = a'] = "an equality cannot hold this",
      ["sum[k in s : k > 1](a) = a"] = "an aggregate in an equality has one name",
      ["a + = a"] = "expected an expression",
      [7] = "an equality is a string",
    } do
      helpers.contains(raises(function() m:rewrite { rule } end, message), "rewrite_spec.lua:")
    end
    raises(function() m:rewrite() end, "needs equalities")
    raises(function() m:rewrite({}, { sample = 3 }) end, "did you mean 'samples'?")
    raises(function() m:rewrite({}, { weights = { Mull = 2 } }) end, "did you mean 'Mul'?")
    raises(function() m:rewrite({}, { weights = { Mul = 0 } }) end, "must be a positive integer")
    raises(function() m:rewrite({}, { parts = "bounds" }) end, '"dual_bounds"')
    raises(function() m:rewrite({}, { states = { packing():target() } }) end, "belongs to another model")
  end)
end)
