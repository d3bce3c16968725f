local bm = require "bellman"
local helpers = require "spec.support.helpers"

local TRAVEL = { { 0, 4, 7, 3 }, { 4, 0, 2, 6 }, { 7, 2, 0, 5 }, { 3, 6, 5, 0 } }

local function tour_data()
  local m = bm.model "tsptw"
  local city = m:object("city", 4)
  m:set_var("todo", city, { 2, 3, 4 })
  m:element_var("here", city, 1)
  m:int_var("time", 0, { prefer = "less" })
  m:table("c", { city, city }, TRAVEL)
  m:table("open", { city }, { 0, 0, 5, 0 })
  m:table("close", { city }, { 99, 12, 9, 20 })
  return m
end

local function path(result)
  local names = {}
  for i, step in ipairs(result.steps) do names[i] = step.name .. (select(2, next(step.args)) or "") end
  return table.concat(names, " ")
end

-- Counts n down to 0 by the transitions that the test adds.
local function countdown(start, options)
  local m = bm.model("countdown", options)
  local n = m:int_var("n", start)
  m:base_case(n:eq(0))
  return m, n
end

describe("a model", function()
  it("is the same in Lua's operators and in infix", function()
    local m = tour_data()
    local todo, here, time, c = m:get "todo", m:get "here", m:get "time", m:get "c"
    local j = m:parameter("j", todo)
    m:transition {
      name = "visit",
      over = { j },
      when = { (time + c[here][j]):le(m:get "close"[j]) },
      effect = { [todo] = todo:remove(j), [here] = j, [time] = bm.max(time + c[here][j], m:get "open"[j]) },
      cost = c[here][j] + bm.cost,
    }
    m:base_case { when = { todo:is_empty() }, cost = c[here][1] }
    m:dual_bound(0)

    local text = tour_data()
    text:transition {
      name = "visit", over = "j in todo",
      when = "time + c[here][j] <= close[j]",
      effect = { todo = "remove(todo, j)", here = "j", time = "max(time + c[here][j], open[j])" },
      cost = "c[here][j] + cost",
    }
    text:base_case { when = "is_empty(todo)", cost = "c[here][1]" }
    text:constraint "and[k in todo](time + c[here][k] <= close[k])"
    text:dual_bound "sum[k in todo](min[i in city : i != k](c[i][k]))"

    for _, model in ipairs { m, text } do
      local result = model:solve()
      assert.same({ "optimal", 14, "integer" }, { result.status, result.cost, math.type(result.cost) })
      assert.equal(14, model:validate(result.steps))
    end
  end)

  it("turns its costs real with the first real one, even those built before", function()
    local m, n = countdown(3)
    local halved = bm.cost // 2 + 10
    m:transition { name = "one", when = n:eq(3), effect = { [n] = 2 }, cost = 1 + bm.cost }
    m:transition { name = "last", when = n:eq(1), effect = { [n] = 0 }, cost = 4.75 + bm.cost }
    m:transition { name = "halve", when = n:eq(2), effect = { [n] = 1 }, cost = halved }
    assert.equal(13.0, m:solve { solver = "recursion" }.cost)
    assert.equal("real", m:expr("cost").type)
  end)

  it("keeps a cost type that is given", function()
    local m, n = countdown(1, { cost_type = "integer" })
    helpers.raises(function() m:dual_bound(n / 2) end, "the dual bound must be an integer")
    assert.equal("real", countdown(1, { cost_type = "real" }):expr("cost").type)
  end)

  it("maximises, and counts with reduce", function()
    for options, expected in pairs { [{ maximize = true }] = 6, [{}] = 3 } do
      local m, n = countdown(6, options)
      m:transition { name = "down", over = "k in 1..2 : k <= n", effect = { [n] = "n - k" }, cost = "1 + cost" }
      assert.equal(expected, m:solve().cost)
    end
    local m = bm.model { reduce = "sum" }
    m:int_var("n", 10)
    m:transition { name = "down", over = "k in {1, 2} : k <= n", effect = { n = "n - k" } }
    m:base_case { when = "n == 0", cost = 1 }
    assert.equal(89, m:solve { solver = "recursion" }.cost)
  end)

  it("takes a forced transition alone", function()
    local m, n = countdown(1)
    m:transition { name = "cheap", effect = { [n] = 0 }, cost = 1 + bm.cost }
    m:transition { name = "dear", effect = { [n] = 0 }, cost = 5 + bm.cost, forced = true }
    assert.equal("dear", path(m:solve()))
  end)

  it("drops dominated transitions", function()
    for _, rule in ipairs {
      function()
        return { over = "a in todo, b in city", dominating = "visit(a)", dominated = "visit(b)", when = "a > b" }
      end,
      function(m, visit)
        local a, b = m:parameter("a", m:get "todo"), m:parameter("b", "todo")
        return { dominating = { visit, a }, dominated = { "visit", b }, when = a:gt(b) }
      end,
    } do
      local m = tour_data()
      local visit = m:transition { name = "visit", over = "j in todo", effect = { todo = "remove(todo, j)" } }
      m:base_case "is_empty(todo)"
      m:dominance(rule(m, visit))
      assert.equal("visit4 visit3 visit2", path(m:solve()))
    end
  end)

  it("has sets as resources", function()
    for prefer, covers in pairs { greater = { true, false }, less = { false, true } } do
      local m = bm.model()
      m:set_var("keys", m:object("key", 70), {}, { prefer = prefer })
      m:base_case "count(keys) > 9"
      local registry = bm.registry(m)
      registry:insert(m:state { keys = { 2, 69 } }, 5)
      local function is_covered(keys) return registry:covers(m:state { keys = keys }, 5) end
      assert.same(covers, { is_covered { 69 }, is_covered { 1, 2, 69 } })
      assert.is_false(is_covered { 2, 70 })
    end
  end)

  it("is solved with fewer states once a set is a resource", function()
    local function solve(prefer)
      local m = bm.model "set cover"
      local need, offer = m:object("need", 8), m:object("offer", 8)
      m:table("meets", offer, function(k) return { k, k % 8 + 1, 3 * k % 8 + 1 } end, { of = need })
      m:set_var("unmet", need, need, { prefer = prefer })
      m:element_var("i", offer, 1)
      m:transition {
        name = "buy", when = "i in offer", effect = { unmet = "unmet - meets[i]", i = "i + 1" }, cost = "1 + cost",
      }
      m:transition { name = "pass", when = "i in offer", effect = { i = "i + 1" } }
      m:base_case "is_empty(unmet)"
      return m:solve { solver = "astar" }
    end
    local plain, preferring = solve(nil), solve "less"
    assert.same({ "optimal", plain.cost }, { preferring.status, preferring.cost })
    assert.is_true(preferring.expanded < plain.expanded)
  end)

  it("has state functions", function()
    local m = tour_data()
    local city, c, here = m:get "city", m:get "c", m:get "here"
    local left = m:state_function("left", "count(todo)")
    local detour = m:state_function("detour", { city, city }, function(i, j) return c[here][i] + c[i][j] + left end)
    m:state_function("near", "i in city", "filter[k in todo](c[i][k] < 5)")
    assert.equal(9, m:eval(detour(2, 3)))
    assert.equal(11, m:eval("detour[2][3] + count(near(1))"))
    assert.same({ 1, 3 }, m:eval("complement(near(here))"):list())
  end)

  it("calls externs, and passes on what they raise", function()
    local m, n = countdown(6)
    local signal, fail = {}, false
    local price = m:extern("price", "integer", function(left, k) return fail and error(signal) or left % 3 + k * k end)
    m:transition { name = "down", over = "k in 1..2 : k <= n", effect = { n = "n - k" }, cost = "price(n, k) + cost" }
    assert.equal(12, m:solve().cost)
    assert.equal(9, coroutine.wrap(function() return m:eval(price(n, 3)) end)())
    fail = true
    assert.equal(signal, select(2, pcall(m.solve, m)))
    m:extern("vague", "bool", function() return 1 end)
    helpers.raises(function() m:eval "vague()" end, "the extern 'vague' must return a value of type bool, not 1")
    m:extern("meddle", "integer", function() m:int_var("late", 0) end)
    assert.is_false((pcall(m.eval, m, "meddle()")))
    assert.is_nil(m:get "late")
  end)

  it("names the clause's line when an expression fails in the search", function()
    local m = tour_data()
    local line = debug.getinfo(1, "l").currentline + 1
    m:transition { name = "on", effect = { here = "here + 1" }, cost = "close[here] + cost" }
    m:base_case "here == 9"
    helpers.contains(helpers.raises(function() m:solve() end, "close[here]"), "spec/model_spec.lua:" .. line)
  end)

  it("solves with a sum of 100,000 terms", function()
    local m, n = countdown(1)
    local sum = 0
    for i = 1, 100000 do sum = sum + (i % 100 == 0 and n or i) end
    m:transition { name = "pay", effect = { [n] = 0 }, cost = sum + bm.cost }
    assert.equal(50000 * 100001 - 100 * 500 * 1001 + 1000, m:solve().cost)
  end)

  it("lives as long as any of its expressions", function()
    local entry = tour_data():get "c"[2][3]
    collectgarbage()
    assert.equal("c[2][3] + 1", tostring(entry + 1))
  end)
end)

describe("a loaded model", function()
  it("has the whole API, with members from 0", function()
    local m = assert(bm.load_string([[
objects: [job]
state_variables: [{ name: to-do, type: set, object: job }]
tables: [{ name: p, type: integer, args: [job] }, { name: base, type: integer }]
transitions:
  - { name: do, parameters: [{ name: j, object: to-do }], effect: { to-do: (remove j to-do) }, cost: (+ (p j) cost) }
base_cases: [[(is_empty to-do)] ]
]], [[
object_numbers: { job: 3 }
target: { to-do: [0, 2] }
table_values: { p: { 0: 5, 1: 6, 2: 7 }, base: 2 }
]]))
    local todo, p = m:get "to-do", m:get "p"
    assert.same({ todo }, m:variables())
    assert.same({ 1 }, m:eval(~todo):list())
    assert.equal(14, m:eval(m:sexpr "(sum p to-do)" + m:get "base"))
    assert.equal(12, m:solve().cost)
    m:transition { name = "batch", effect = { [todo] = {} }, cost = "sum[j in `to-do`](p[j]) / base + cost" }
    m:dual_bound(todo:sum(p) / 2)
    assert.equal(6.0, m:solve().cost)
  end)
end)

describe("data", function()
  local m, item, slot

  before_each(function()
    m = bm.model()
    item, slot = m:object("item", 3), m:object("slot", 0, 1)
  end)

  it("has its type inferred", function()
    local samples = { integer = { 1, 2, 3 }, real = { 1, 2.5, 3 }, bool = { true, false, true } }
    for type, data in pairs(samples) do
      local entry = m:table(type, item, data)[2]
      assert.same({ type, data[2] }, { entry.type, m:eval(entry) })
    end
    assert.equal("element", m:table("next", item, { 2, 3, 1 }, { of = item })[1].type)
    assert.equal("integer", m:table("whole", item, { 1.0, 2, 3 }, { type = "integer" })[1].type)
    assert.equal(0.5, m:eval(m:constant("half", 0.5)))
  end)

  it("is keyed by members, with a default for holes", function()
    local t = m:table("t", { slot, item, 2 }, { [0] = { [3] = { 5, 6 } } }, { default = -1 })
    assert.same({ 6, -1 }, { m:eval(t[0][3][2]), m:eval(t(1, 1, 1)) })
    local deep = m:table("deep", { slot, item, slot, item }, function(a, b, c, d) return a + 2 * b + 8 * c + 16 * d end)
    assert.equal(53, m:eval(deep[1][2][0][3]))
  end)

  it("holds sets", function()
    local before = m:table("before", item, { {}, { 1 }, { 1, 2 } }, { type = "set", of = item })
    assert.same({ 2, 3 }, m:eval(~before[2]):list())
    assert.same({ 0, 1 }, m:eval(m:constant("both", slot, { of = slot })):list())
  end)

  it("may be sparse", function()
    local d = m:dictionary("d", { [{ 1, 900 }] = 4, [2] = { [7] = 5 }, [3] = 6 }, { default = 9 })
    assert.same({ 4, 5, 6, 9 }, { m:eval(d[1][900]), m:eval(d(2, 7)), m:eval "d[3]", m:eval(d[2]) })
    m:dictionary("s", { [4] = { [5] = { 1, 3 } }, [6] = { 2 } }, { of = item })
    assert.same({ 1, 2, 3 }, m:eval("union(s[4][5], s[6], s[0])"):list())
  end)
end)
