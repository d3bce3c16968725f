local bm = require "bellman"
local helpers = require "spec.support.helpers"

local temporal = bm.temporal

-- A level that moves up or down by one for `steps` steps. Going up costs 1 and down 3.
local function walk(steps, options)
  local m = bm.model("walk", options)
  m:int_var("t", 0)
  m:int_var("level", 0)
  m:transition { name = "up", effect = { t = "t + 1", level = "level + 1" }, cost = "1 + cost" }
  m:transition { name = "down", effect = { t = "t + 1", level = "level - 1" }, cost = "3 + cost" }
  m:base_case { when = "t >= " .. steps }
  return m
end

describe("result:signal", function()
  local function trip()
    local m = bm.model "trip"
    local stop = m:object("stop", 3)
    m:set_var("todo", stop, { 1, 2, 3 })
    m:real_var("clock", 1.5)
    m:table("leg", { stop }, { 2, 0, 4 })
    m:transition {
      name = "go", over = "j in todo", when = "j == 4 - count(todo)",
      effect = { todo = "remove(todo, j)", clock = "clock + leg[j]" }, cost = "1 + cost",
    }
    m:base_case { when = m:get("todo"):is_empty() }
    return m
  end

  it("has a row for each state, with sets as their sizes and named expressions last", function()
    local signal = trip():solve():signal { columns = { late = "clock > 3" } }
    assert.equal("time,todo,clock,late\n0,3,1.5,0\n1,2,3.5,1\n2,1,3.5,1\n3,0,7.5,1\n", signal:csv())
    assert.equal(2, temporal.eval("(Until (0 inf) -1 (Get todo) late)", signal))
  end)

  it("runs over a chosen time, where the last of simultaneous states holds", function()
    assert.equal("time,todo,clock\n1.5,3,1.5\n3.5,1,3.5\n7.5,0,7.5\n", trip():solve():signal { time = "clock" }:csv())
  end)

  it("leaves out the variables of requirements, and outlives their addition", function()
    local m = walk(2)
    local earlier = m:solve()
    m:require "(F (0 inf) (< level 0))"
    assert.equal("time,t,level\n0,0,0\n1,1,1\n2,2,2\n", earlier:signal():csv())
    assert.equal("time,t,level\n0,0,0\n1,1,-1\n2,2,0\n", m:solve():signal():csv())
  end)

  it("raises for mistakes", function()
    local result = trip():solve()
    helpers.raises(function() result:signal { time = "count(todo)" } end, "goes back from 3 to 2 at step 1")
    helpers.raises(function() result:signal { columns = { clock = 1 } } end, "has the name of a variable")
    helpers.raises(function() result:signal { columns = { c = bm.cost } } end, "depends on the state alone")
    local m = walk(1)
    m:require "false"
    helpers.raises(function() m:solve():signal() end, "the result has no solution")
  end)
end)

describe("m:require", function()
  it("covers transitions and base cases added later", function()
    local m = bm.model "late"
    m:int_var("x", 0)
    m:require "(F (0 inf) (<= 3 x 3))"
    m:transition { name = "one", effect = { x = "x + 1" }, cost = "5 + cost" }
    m:transition { name = "two", effect = { x = "x + 2" }, cost = "1 + cost" }
    m:base_case { when = "x >= 4" }
    assert.equal(7, m:solve().cost)
  end)

  it("ends a path at its first base state, acceptable or not", function()
    local m = walk(2)
    m:require "(F (0 inf) (> level 2))"
    assert.equal("infeasible", m:solve().status)
  end)

  it("works on a loaded model, and survives being dumped", function()
    local m = assert(bm.load_string(walk(6):dump()))
    m:require("(G (0 inf) (-> high (F (0 1) (not high))))", { columns = { high = "level > 1" } })
    assert.equal(12, m:solve().cost)
    assert.equal(12, assert(bm.load_string(m:dump())):solve().cost)
  end)

  it("makes validate refuse a solution that breaks the rule", function()
    local m = walk(2)
    m:require "(F (0 inf) (< level 0))"
    assert.equal(4, m:validate { { name = "down" }, { name = "up" } })
    assert.is_nil((m:validate { { name = "up" }, { name = "up" } }))
  end)

  it("counts the solutions that meet it", function()
    local m = bm.model("paths", { reduce = "sum" })
    m:int_var("t", 0)
    m:int_var("bit", 0)
    for bit = 0, 1 do m:transition { name = "put" .. bit, effect = { t = "t + 1", bit = bit }, cost = "cost" } end
    m:base_case { when = "t == 10", cost = 1 }
    m:require "(G (0 inf) (-> bit (G (1 1) (not bit))))"
    assert.equal(144, m:solve().cost)
  end)

  it("needs one variable for a window of any width", function()
    local m = walk(3)
    m:require "(G (0 inf) (-> (> level 1) (F (0 100000) (< level 2))))"
    assert.same({ 3, 5 }, { #m:variables(), m:solve().cost })
  end)

  it("agrees with the monitor on a NaN", function()
    local m = walk(1)
    m:require "(< (min (/ level level) 0) 1)"
    assert.equal("infeasible", m:solve().status)
  end)

  it("says which part it cannot enforce and why, and leaves the model alone", function()
    local m = walk(2)
    for formula, message in pairs {
      ["(and (F (0 1) t) (F (0 inf) (G (0 1) level)))"] = "(F (0 inf) (G (0 1) level)): only an outermost G",
      ["(G (0 inf) (F (-1 0) level))"] = "(F (-1 0) level): its window looks into the past",
      ["(F (0 1.5) level)"] = "a window counts steps, and 1.5 is no count",
      ["(not (StlUntil (0 1) t level))"] = "(StlUntil (0 1) t level): StlUntil cannot be negated",
      ["(StlUntil (0 1) t (F (0 1) t))"] = "the operands of StlUntil must read one state",
      ["(or (StlUntil (0 1) t t) (F (0 1) t))"] = "StlUntil cannot be one of several",
      ["(or (F (0 inf) t) (G (0 1) level))"] = "their windows must end by 256",
      ["(G (0 inf) (-> t (F (300 301) level)))"] = "(F (300 301) level): the steps before",
      ["(G (0 1) (On (0 1) (Max level)))"] = "(On (0 1) (Max level)): On gives a number",
      ["(+ 1 (F (0 1) level))"] = "may join temporal formulas, not +",
      ["(F (0 1) levl)"] = "'levl': the model has no such name; did you mean 'level'?",
      ["(F (0 1)"] = "formula:1:9: expected ')'",
    } do
      helpers.contains(helpers.raises(function() m:require(formula) end, message), "require_spec.lua:")
    end
    assert.equal(2, #m:variables())
  end)

  it("keeps its variables to itself", function()
    local m = walk(2)
    m:require "(G (0 inf) (F (0 1) level))"
    helpers.raises(function() m:transition { name = "cheat", effect = { rule_waited_1 = 0 }, cost = "cost" } end,
      "'rule_waited_1' belongs to a requirement")
  end)

  describe("and shortcuts", function()
    -- Two ways to the same stop, and then a last leg. The fast way is no dearer.
    local function routes(forced)
      local m = bm.model "routes"
      m:int_var("stop", 0)
      m:int_var("time", 0, { prefer = "less" })
      m:transition {
        name = "fast", when = "stop == 0", effect = { stop = 1, time = 1 }, cost = "1 + cost", forced = forced,
      }
      m:transition { name = "slow", when = "stop == 0", effect = { stop = 1, time = 5 }, cost = "2 + cost" }
      m:transition { name = "on", when = "stop == 1", effect = { stop = 2, time = "time + 1" }, cost = "cost" }
      m:base_case { when = "stop == 2" }
      return m
    end

    local function outcome(m, keep)
      m:require("(F (0 inf) (> time 5))", { keep = keep })
      return m:solve { solver = "astar" }.cost
    end

    it("drops those that hide the acceptable path, unless told to keep them", function()
      assert.same({ 2, nil }, { outcome(routes()), outcome(routes(), { preferences = true }) })
      assert.same({ 2, nil }, { outcome(routes(true)), outcome(routes(true), { forced = true }) })
      local function dominated()
        local m = routes()
        m:dominance { dominating = "fast", dominated = "slow" }
        return m
      end
      assert.same({ 2, nil }, { outcome(dominated()), outcome(dominated(), { dominance = true }) })
    end)

    it("keeps a preference while the model stays monotone in it", function()
      local function prefers_less_time(m) return m:dump():find "name: time[^-]*preference: less" ~= nil end
      local m = routes()
      m:require "(G (0 inf) (-> (> stop 0) (F (0 1) (< time 9))))"
      assert.is_true(prefers_less_time(m))
      m:transition { name = "bus", when = "time > 4", effect = { stop = 2 }, cost = "cost" }
      assert.is_false(prefers_less_time(m))
    end)
  end)
end)

describe("examples/roster.lua", function()
  -- The same rules as counters, in a plain recursion. `owed` is the days off still due after nights.
  local function best_pay(m)
    local OFF, EARLY, LATE, NIGHT = 0, 1, 2, 3
    local known = {}
    local function best(day, last, worked, nights, owed)
      if day == 28 then return 0 end
      local key = table.concat({ day, last, worked, nights, owed }, " ")
      if known[key] then return known[key] end
      known[key] = best(day + 1, OFF, 0, 0, last == NIGHT and 1 or 0)
      if worked == 5 or owed > 0 or day + 1 == 13 or day + 1 == 14 then return known[key] end
      for shift = last == NIGHT and NIGHT or last == LATE and LATE or EARLY, nights == 3 and LATE or NIGHT do
        local rest = best(day + 1, shift, worked + 1, shift == NIGHT and nights + 1 or 0, 0)
        known[key] = math.max(known[key], m:eval(m:get "pay"[day + 1][shift]) + rest)
      end
      return known[key]
    end
    return best(0, OFF, 0, 0, 0)
  end

  it("earns what the rules, written by hand, allow", function()
    local m = dofile "examples/roster.lua"
    local result = m:solve()
    assert.same({ "optimal", best_pay(m) }, { result.status, result.cost })
  end)
end)

describe("m:require on random models", function()
  local random = math.random
  local function pick(list) return list[random(#list)] end

  local function condition()
    return pick {
      ("(> x %d)"):format(random(0, 2)), ("(<= x %d)"):format(random(0, 2)), "(< 0 x 3)", "odd", "(not odd)",
      ("(< load %d)"):format(random(1, 5)), ("(>= (- load x) %d)"):format(random(0, 3)), "(ite odd x (/ load 2))",
      "(or odd (> (abs (- (max x 1) (* 2 (min load 1)))) 0.5))", "(-> x odd)", "true",
    }
  end

  local function window(may_be_endless)
    local from = pick { 0, 0, 0, 1, 1, 2 }
    return ("(%d %s)"):format(from, may_be_endless and random(4) == 1 and "inf" or from + random(0, 3))
  end

  local function leaf(alone)
    if alone and random(4) == 1 then return ("(StlUntil %s %s %s)"):format(window(true), condition(), condition()) end
    return pick { "%s", "%s", "(not %s)" }:format(("(%s %s %s)"):format(pick { "F", "G" }, window(alone), condition()))
  end

  local function body()
    return pick {
      condition(), leaf(true), ("(-> %s %s)"):format(condition(), leaf(true)),
      ("(-> %s (and %s %s))"):format(condition(), leaf(true), leaf(true)), ("(-> %s %s)"):format(leaf(), leaf()),
      ("(or %s %s (and %s %s))"):format(condition(), leaf(), condition(), leaf()),
    }
  end

  local function formula()
    local function conjunct()
      return pick { ("(G (0 inf) %s)"):format(body()), ("(G %s %s)"):format(window(true), body()), body() }
    end
    return random(4) == 1 and ("(and %s %s)"):format(conjunct(), conjunct()) or conjunct()
  end

  -- Every move takes time, adds to the load, which is best kept low, and turns x round a dial.
  local function draw_plan()
    local plan = { horizon = random(0, 5), capacity = random(5, 9), maximize = random(3) == 1, forced = random(6) }
    for i = 1, 3 do
      plan[i] = { time = pick { 1, 1, 2 }, turn = random(0, 3), load = random(0, 2), cost = random(0, 9) }
    end
    return plan
  end

  -- The best cost among all solutions on which the monitor finds every formula true.
  local function enumerate(plan, formulas)
    local best
    local path = { x = {}, load = {}, odd = {} }
    local function visit(row, time, x, load, cost)
      if load > plan.capacity then return end
      path.x[row], path.load[row], path.odd[row] = x, load, x % 2
      if time < plan.horizon then
        for _, move in ipairs(plan) do
          visit(row + 1, time + move.time, (x + move.turn) % 4, load + move.load, cost + move.cost + x)
        end
      elseif (not best or (cost > best) == plan.maximize) and temporal.holds(formulas, path) then
        best = cost
      end
      path.x[row], path.load[row], path.odd[row] = nil, nil, nil
    end
    visit(1, 0, 0, 0, 0)
    return best
  end

  -- The requirements come in among the other parts, at random places.
  local function build(plan, formulas)
    local m = bm.model("dial", { maximize = plan.maximize })
    local time, x, load = m:int_var("time", 0), m:int_var("x", 0), m:int_var("load", 0, { prefer = "less" })
    local parts = {
      function() m:base_case { when = time:ge(plan.horizon) } end,
      function() m:constraint(load:le(plan.capacity)) end,
    }
    for i, move in ipairs(plan) do
      local effect = { [time] = time + move.time, [x] = (x + move.turn) % 4, [load] = load + move.load }
      table.insert(parts, function()
        m:transition { name = "move" .. i, effect = effect, cost = move.cost + x + bm.cost, forced = plan.forced == i }
      end)
    end
    for _, text in ipairs(formulas) do
      table.insert(parts, random(#parts + 1), function() m:require(text, { columns = { odd = (x % 2):eq(1) } }) end)
    end
    for _, part in ipairs(parts) do part() end
    return m
  end

  it("finds the optimum of enumerating all solutions and filtering them with the monitor", function()
    math.randomseed(7)
    local TRIALS = 300
    local feasible, changed = 0, 0
    for trial = 1, TRIALS do
      local plan, formulas = draw_plan(), { formula(), random(4) == 1 and formula() or nil }
      local whole = "(and " .. table.concat(formulas, " ") .. ")"
      local expected, m = enumerate(plan, whole), build(plan, formulas)
      if trial % 5 == 0 then m = assert(bm.load_string(m:dump())) end
      local result = m:solve { solver = pick { "auto", "astar", "cabs", "recursion" }, engine = "portable" }
      assert.same({ expected and "optimal" or "infeasible", expected }, { result.status, result.cost }, whole)
      if expected then
        assert.is_true(temporal.holds(whole, result:signal { columns = { odd = "x % 2" } }))
        feasible, changed = feasible + 1, changed + (expected ~= enumerate(plan, "true") and 1 or 0)
      end
    end
    assert(feasible > TRIALS / 4 and changed > TRIALS / 20, "too few formulas matter for this to be a test")
  end)
end)

-- Here many paths meet in states that differ only in the rule's own variables, so a wrong preference shows.
describe("m:require on a sequence of choices", function()
  local LENGTH, CHOICES = 6, 3

  local function accepted_paths(formula)
    local paths = {}
    for number = 0, CHOICES ^ LENGTH - 1 do
      local x = { 0 }
      for step = 1, LENGTH do x[step + 1] = math.tointeger(number // CHOICES ^ (step - 1) % CHOICES) end
      if temporal.holds(formula, { x = x }) then paths[#paths + 1] = x end
    end
    return paths
  end

  local function check_random_prices(formula, paths)
    local m = bm.model "choices"
    local steps, choices = m:object("steps", LENGTH), m:object("choices", 0, CHOICES - 1)
    local prices = {}
    for step = 1, LENGTH do prices[step] = { [0] = math.random(60), math.random(30), math.random(15) } end
    m:table("price", { steps, choices }, prices)
    m:int_var("t", 0)
    m:int_var("x", 0)
    m:transition {
      name = "choose", over = "c in choices", effect = { t = "t + 1", x = "c" }, cost = "price[t + 1][c] + cost",
    }
    m:base_case { when = "t == " .. LENGTH }
    m:require(formula)
    local best = math.huge
    for _, x in ipairs(paths) do
      local cost = 0
      for step = 1, LENGTH do cost = cost + prices[step][x[step + 1]] end
      best = math.min(best, cost)
    end
    assert.equal(best, m:solve { solver = "astar", engine = "portable" }.cost)
  end

  for _, rule in ipairs {
    "(F (0 2) (< x 1))",
    "(-> (> x 1) (F (2 3) (< x 1)))",
    "(-> (> x 1) (G (1 3) (< x 2)))",
    "(-> (> x 1) (G (0 inf) x))",
    "(-> (> x 1) (StlUntil (0 2) x (< x 2)))",
    "(or (F (0 2) (> x 1)) (G (1 3) (< x 1)))",
    "(or (G (0 2) (< x 2)) (G (3 3) (< x 1)))",
  } do
    it("finds the cheapest that meets " .. rule, function()
      math.randomseed(7)
      local formula = "(G (0 inf) " .. rule .. ")"
      local paths = accepted_paths(formula)
      for _ = 1, 30 do check_random_prices(formula, paths) end
    end)
  end
end)
