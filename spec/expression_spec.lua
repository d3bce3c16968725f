local bm = require "bellman"
local helpers = require "spec.support.helpers"

describe("expressions", function()
  local m, city, todo, here, time, fuel, c, w

  before_each(function()
    m = bm.model "values"
    city = m:object("city", 5)
    todo = m:set_var("todo", city, { 2, 3, 5 })
    here = m:element_var("here", city, 2)
    time = m:int_var("time", -7)
    fuel = m:real_var("fuel-left", 2.5)
    c = m:table("c", { city, city }, function(i, j) return 10 * i + j end)
    w = m:table("w", city, { 4, 1, 8, 2, 6 })
  end)

  local function check(expected, expression, state)
    local value = m:eval(expression, state)
    assert.same(expected, type(value) == "userdata" and value:list() or value)
    assert.equal(math.type(expected), math.type(value))
  end

  it("keep Lua's meaning, whatever the mix of elements, integers, reals and literals", function()
    local other = { m:int_var("i", 0), m:real_var("r", 0), m:element_var("e", m:object("digit", 0, 9), 0) }
    local operators = { "+", "-", "*", "/", "//", "%" }
    local function forms(value, variables)
      local list = { { value, value }, { variables[1], value }, { variables[2], value + 0.5 } }
      if value >= 0 then list[4] = { variables[3], value } end
      return list
    end
    for _, operator in ipairs(operators) do
      local apply = load("local a, b = ... return a " .. operator .. " b")
      for _, a in ipairs { -7, -6, 0, 5 } do
        for _, b in ipairs { -3, -1, 2, 3 } do
          local state = { time = a, [fuel] = a + 0.5, here = math.abs(a), i = b, r = b + 0.5, e = math.abs(b) }
          for _, left in ipairs(forms(a, { time, fuel, here })) do
            for _, right in ipairs(forms(b, other)) do
              check(apply(left[2], right[2]), apply(left[1], right[1]), state)
            end
          end
        end
      end
    end
  end)

  it("compare elements as signed numbers", function()
    check(true, (here - 3):lt(0))
    check(true, here:gt(-1))
    check(false, todo:contains(here - 3))
    check(false, todo:contains(time))
    check(true, todo:contains(time + 9))
    check(4, w[here - 1])
    check(1, w[time + 9])
  end)

  it("have the usual functions, on plain numbers too", function()
    for name, expected in pairs { floor = -3, ceil = -2, round = -3, trunc = -2, abs = 2.5 } do
      check(expected, bm[name](-fuel))
      assert.equal(expected, bm[name](-2.5))
    end
    check(-7.0, bm.min(time, fuel, 3))
    check(3, bm.max { time, here, 3 })
    check(3.0, bm.sqrt(time + 16))
    check(3.0, bm.log(here ^ 3, 2))
    check(1.0, bm.log(m:expr(math.exp(1))))
    check(8, bm.if_(time:lt(0), w[3], 0))
    check(8, w[bm.if_(time:lt(0), 3, here)])
    check(5, 4 * time:lt(0) + here:eq(2))
    assert.equal(6, bm.sum { 1, 2, 3 })
  end)

  it("join conditions", function()
    local yes, no = time:lt(0), here:eq(1)
    check(false, yes & no)
    check(true, yes | no)
    check(true, yes ~ no)
    check(true, ~no & bm.TRUE)
    check(true, bm.all {})
    check(false, bm.any(no, bm.FALSE, bm.lt(2, 1)))
    check(false, no & w[here + 9]:gt(0))
  end)

  it("work on sets whose members start at 1", function()
    check({ 1, 4 }, ~todo)
    check({ 1, 4 }, city - todo)
    check({ 1, 2, 4 }, ~todo:remove(here))
    check({ 2, 3, 4, 5 }, todo:add(4))
    check({ 3 }, todo & { 1, 3 })
    check({ 1, 2, 3, 5 }, todo | { here - 1 })
    check({ 1, 3, 5 }, todo ~ city:set { 1, here })
    check({ 3, 4, 5 }, ~city:filter(function(k) return k:le(2) end))
    check(true, todo:eq { 2, 3, 5 })
    check(true, todo:is_subset(city))
    check(3, #todo)
    assert.equal(5, #city)
  end)

  it("fold over members", function()
    check(15, todo:sum(w))
    check(70, todo:sum(c[here]))
    check(48, todo:product(w))
    check(10, todo:sum(function(k) return k end))
    check(1, todo:min(w))
    check(-1, (todo - todo):max(w, -1))
    check(2, todo:count(function(k) return w[k]:gt(1) end))
    check(true, todo:all(function(i) return city:any(function(j) return j:lt(i) end) end))
    check({ 1, 2, 4 }, todo:union(function(k) return city:set { k - 1 } end))
  end)

  it("are spelt in infix too", function()
    local cases = {
      ["time % 3 + div(time, 2)"] = -4, ["`fuel-left` * 2 + time / 7"] = 4.0, ["c[here][1] + c[1, here]"] = 33,
      ["sum[k in todo](min[i in city : i != k](c[i][k]))"] = 40, ["and[k in todo](k > 1 && w[k] < 9)"] = true,
      ["or[k in todo : k > 5](1)"] = false, ["prod[k in 1..3](w[k])"] = 32, ["sum[k in here..4](w[k])"] = 11,
      ["sum[k in 1...here](w[k])"] = 4, ["max[k in 1..5 : !(k in todo)](w[k])"] = 4, ["count(1..time)"] = 0,
      ["min[i in todo, j in todo : j > i](c[j][i])"] = 32, ["count[k in city](w[k] > 3)"] = 3,
      ["time < 0 ? w[1] : 0"] = 4, ["1 ? time : nil"] = -7, ["(time < 0) + (here == 2)"] = 2,
      ["{7, 8, 9}[here]"] = 9, ["{{1, 2}, {3, 4}}[here - 1][here - 2]"] = 3, ["{1, 2, time}[here]"] = -7,
      ["complement(remove(todo, here))"] = { 1, 2, 4 }, ["union(todo, {1}) - {2..3}"] = { 1, 5 },
      ["filter[k in todo](w[k] > 1)"] = { 3, 5 }, ["contains(todo, 3) && here in 1..2"] = true,
      ["0 && todo + 1"] = 0, ["typeof time == \"expression\""] = 1, ["sum(time, here, 1)"] = -4,
      ["sum(c[here][todo])"] = 70, ["max(c[todo, {1, 2}])"] = 52, ["min(w[2..3]) + sum(w[here])"] = 2,
      ["sum({{1, 2}}[0])"] = 3,
    }
    for text, expected in pairs(cases) do check(expected, text) end
    check(-3, time + "w[1]")
    check(21, c["here"][1])
    check(2, bm.max("time", "here"))
    check(-4, bm.infix.eval("x + 3", { x = time }))
    check(4, bm.infix.eval("y <- 3") + 1)
    check(-14, m:expr("k * time", { k = 2 }))
  end)

  it("fold over the members themselves", function()
    for expected, spellings in pairs {
      [2] = { todo:min(), "min(todo)" }, [5] = { todo:max(), "max(todo)" }, [10] = { todo:sum(), "sum(todo)" },
      [30] = { todo:product(), "prod(todo)" },
    } do
      for _, spelling in ipairs(spellings) do check(expected, spelling) end
    end
  end)

  it("index Lua lists", function()
    check(-7, bm.at({ 1, time, here }, here))
    check(2, bm.at({ [0] = 1, time, here }, here))
    check(2.5, bm.at({ [2] = fuel }, here))
    check(9, bm.at({ 8, 9 }, here))
    check(-7, bm.at({ 8, time }, 2))
    check({ 2, 3, 5 }, bm.at({ { 1 }, todo }, here))
    check(-6, m:expr("at(list, here) + 1", { list = { 1, time } }))
    for _, list in ipairs { { time }, { [3] = time, [4] = here }, { 7 } } do
      helpers.raises(function() m:eval(bm.at(list, here)) end, "index 2 is out of range")
    end
  end)

  it("find a number in a range or a list that can be no set", function()
    for _, text in ipairs {
      "time in -7..here", "time in here - 9..here + 5000", "!(time in here - 12...time)", "-3 in time..here",
      "time in {1, -7}", "`fuel-left` in {2.5, 3}", "!(`fuel-left` in {2, 3})", "2 in {time, here}",
      "!(time in {5000000000})",
    } do
      check(true, text)
    end
    check(1, "3 in {1, 2..4}")
    check(1, "count({here, 2})")
  end)

  it("run over a range as far as its end can reach", function()
    check(12, "count(1..here + 10)")
    check(9, "count(1..here - time)")
    check(3000, "count(1..min(time, 3000))", { time = 4000 })
    check(2000, "count(1..(time < 0 ? 2000 : count(todo)))")
    check(0, "count(0..min(time, -1))")
    helpers.raises(function() m:eval("count(1..time)", { time = 4000 }) end, "4000 is out of range")
  end)

  it("give starting values and data", function()
    check({ 1, 3, 4, 5 }, m:set_var("rest", city, city:remove(here)))
    check({ 2, 3, 4 }, m:set_var("middle", city, "2..4"))
    check(5, m:element_var("top", city, todo:max()))
    check(15, m:int_var("load", todo:sum(w)))
    check(-3.5, m:real_var("half", "time / 2"))
    check(31, m:table("nearest", city, function(i) return city:min(c[i]) end)[3])
    check(4.0, m:table("halved", city, function(i) return i == 3 and w[i] / 2 or 0 end)[3])
    check({ 1, 2, 4, 5 }, m:table("others", city, function(i) return city:remove(i) end, { of = city })[3])
  end)

  it("fail rather than guess", function()
    for _, text in ipairs {
      "count(time..3)", "count(1..(time * time * 99))", "{1, time}[here]", "min[k in 1..2 : k > here](k)",
    } do
      assert.is_false((pcall(m.eval, m, text)), text)
      assert.truthy(m:expr(text))
    end
    helpers.raises(function() m:expr 'time + "s"' end, "cannot hold a value of type string")
    helpers.raises(function() m:expr "{1: 5, 2: 6}[here]" end, "keys 0 to n - 1")
  end)

  it("print as infix that reads back the same", function()
    local shown = todo:sum(function(k) return c[here][k] * (time - 1) end)
    assert.equal("sum[k in todo](c[here][k] * (time - 1))", tostring(shown))
    assert.equal("cost + 1", tostring(bm.cost + 1))
    for _, expression in ipairs { shown, time // 2, time % 3, #~todo, todo:add(1):contains(here), bm.mst(todo, c) } do
      check(m:eval(expression), tostring(expression))
    end
  end)

  it("tell a table named cost from the cost to go", function()
    m:table("cost", city, { 1, 2, 3, 4, 5 })
    assert.equal(102, m:eval("cost[here] + cost", nil, { cost = 100 }))
  end)

  it("are evaluated with parameters and a cost", function()
    local j = m:parameter("j", todo)
    assert.equal(123, m:eval(c[here][j] + bm.cost, nil, { [j] = 3, cost = 100 }))
    assert.equal(45, m:eval("c[here][j]", { here = 4 }, { j = 5 }))
    assert.equal(25, m:eval(m:sexpr("(c here j)", "integer"), nil, { j = 5 }))
  end)

  it("may be chains of any length, in the order written", function()
    local sum, mixed, largest, all, priced = 0, fuel, time, bm.TRUE, bm.cost
    local expected = 2.5
    for i = 1, 6000 do
      sum, largest, all, priced = time * i + sum, bm.max(i, largest), time:lt(i) & all, priced + 1
      mixed, expected = mixed + 1 / i - 0.1, expected + 1 / i - 0.1
    end
    check(-7 * 3000 * 6001, sum)
    check(expected, mixed)
    check(6000, largest)
    check(true, all)
    assert.equal(6001, m:eval(priced, nil, { cost = 1 }))
  end)

  it("may be chains that are used at every step", function()
    local sum = time
    for i = 1, 300 do
      sum = sum + here
      check(2 * i - 7, sum)
    end
  end)

  it("give spanning trees", function()
    check(48, bm.mst(todo, c))
    check(60, bm.mst(todo, function(i, j) return j == 5 and c[i][j] or nil end))
    check(60, bm.mst(todo, c, m:table("ok", { city, city }, function(_, j) return j == 5 end)))
    check(3.5, bm.mst(todo, { { 2, 3, 1 }, { 3, 5, fuel }, { 2, 5, 0, time:gt(0) } }))
  end)

  it("give a fractional knapsack that no choice of items beats", function()
    math.randomseed(3)
    for round = 1, 60 do
      local function data() return math.random(round <= 30 and 1 or -3, 9) end
      local values, weights = m:table("v" .. round, city, data), m:table("w" .. round, city, data)
      local room, best = math.random(0, 15), 0
      for choice = 0, 31 do
        local value, weight = 0, 0
        for i = 1, 5 do
          if choice >> (i - 1) & 1 == 1 then value, weight = value + m:eval(values[i]), weight + m:eval(weights[i]) end
        end
        if weight <= room then best = math.max(best, value) end
      end
      local bound = m:eval(bm.fractional_knapsack(city, room, values, weights))
      assert.is_true(bound >= best)
      assert.near(bound, m:eval(bm.fractional_knapsack(city, room, values, function(i) return weights[i] end)), 1e-9)
    end
    check(7.0, bm.fractional_knapsack(todo, 4, { { 2, 5, 2 }, { 3, 4, 4 }, { 4, 99, 1 } }))
    check(1, bm.floor(bm.fractional_knapsack(todo, 1, { { 2, 49, 49 } })))
  end)
end)
