local bm = require "bellman"
local helpers = require "spec.support.helpers"

local function names()
  local m = bm.model()
  local city = m:object("city", 3)
  local todo = m:set_var("todo", city, { 2, 3 })
  return setmetatable({
    bm = bm, m = m, city = city, todo = todo, here = m:element_var("here", city, 1), time = m:int_var("time", 0),
    c = m:table("c", { city, city }, function(i, j) return i + j end), j = m:parameter("j", todo),
    foreign = bm.model():int_var("foreign", 0),
  }, { __index = _G })
end

-- Each line of code, and a part of the message that it must raise.
local MISTAKES = {
  { "local _ = time < 3", "x:lt(y)" },
  { "local _ = 3 >= c[here][j]", "x:ge(y)" },
  { "math.max(time, 3)", "bm.max" },
  { "m:constraint(time == 3)", "x:eq(y)" },
  { "m:base_case { when = { todo:is_empty(), time ~= 3 } }", "x:ne(y)" },
  { "bm.if_(time == 3, 1, 2)", "plain boolean" },
  { "m:constraint(not todo:is_empty())", "~x" },
  { "m:constraint(time)", "must be a condition, but got time, an integer" },
  { "m:constraint(c[here][j]:le(3))", "'j'" },
  { "m:constraint { time:lt(1), nil, time:lt(2) }", "item 2 is nil" },
  { "local _ = time + foreign", "foreign belongs to another model" },
  { "m:dual_bound(foreign)", "another model" },
  { "local _ = time + nil", "got nil" },
  { "local _ = c[here] + 1", "'c' takes 2 indices, as in c[i][j], but got 1" },
  { "c[here]:le(1)", "takes 2 indices" },
  { "local _ = c[1][2][3]", "but got 3" },
  { "local _ = c[0][1]", "0 is out of range for index 1 of 'c', which runs over 1..3 (members start at 1" },
  { "local _ = c[time / 2][1]", "bm.floor" },
  { "local _ = time[1]", "time is not a table" },
  { "c[1][2] = 5", "cannot be changed" },
  { "todo:add(4)", "4 is out of range for 'city'" },
  { "local _ = todo - j", "s:remove(i)" },
  { "m:expr 'complement({1, 2})'", "subtract it from an object" },
  { "todo.remove(j)", "colon" },
  { "todo:sum(function(k) return ({ 1, 2, 3 })[k] end)", "m:table" },
  { "todo:sum(c[here][j])", "function of the member" },
  { "for _ in todo:members() do end", "only an object" },
  { "for _ in pairs(todo) do end", "not known until the search" },
  { "for _ in ipairs(todo) do end", "not known until the search" },
  { "for _ in city do end", "for i in city:members() do" },
  { "for _ in pairs(c) do end", "Lua cannot loop over c" },
  { "todo:size()", "no method 'size'; write #s" },
  { "time:floor()", "write bm.floor(x)" },
  { "todo:isempty()", "did you mean 'is_empty'?" },
  { "time:max(3)", "bm.max(x, y)" },
  { "bm.sum(todo, c[1])", "s:sum(function(k)" },
  { "local _ = ({ 1, 2, 3 })[here] + bm.cost", "put such data in m:table" },
  { "local _ = time + 0 / 0", "nan" },
  { "m:element_var('x', city)", "the starting value of 'x' must be a member of 'city', not nil" },
  { "m:table('t', city)", "'t' needs its data" },
  { "m:table('t', city, { 1.5, 0 / 0, 2 })", "t[2] must be of type real" },
  { "m:transition { name = 't', over = 'k in todo, k in city' }", "two parameters named 'k'" },
  { "m:transition { name = 't', over = 'k in -2..2' }", "whole numbers from 0 on, and -2 is none" },
  { "m:transition { name = 't', over = 'k in {0.5}' }", "run over their positions" },
  { "m:transition { name = 't', over = 'j in todo', cost = c[1][j] + bm.cost }", "`over` must list that very one" },
  { "m:expr 'time / 2 in 1..3'", "a range needs integers" },
  { "m:expr 'max(time // 2, 1)'", "write div(a, b)" },
  { "m:expr 'if time > 0 then 1 else 2'", "test ? a : b" },
  { "m:expr 'sum(c[1][k] for k in todo)'", "sum[k in s](w[k])" },
  { "m:expr 'here not in todo'", "!(x in s)" },
  { "m:expr 'len(todo)'", "write count(s)" },
  { "local _ = todo + todo", "a | b joins two sets" },
  { "local _ = todo[2]", "s:contains(i)" },
  { "local _ = c[1][todo]", "s:sum(w)" },
  { "todo:sum(nil)", "function of the member" },
  { "bm.at(here, { 1, 2 })", "a Lua list" },
  { "bm.at({ 1, nil, 2 }, here)", "no gaps" },
  { "bm.at({ time, 2 }, 3)", "3 is out of range for the list" },
  { "m:int_var('x', j)", "cannot read `cost` or a parameter" },
  { "m:int_var('x', time / 2 + 0.5)", "m:real_var" },
  { "m:int_var('x', true)", "0 or 1" },
  { "m:set_var('x', city, 'here..4')", "4 is out of range for 'city'" },
  { "m:table('t', city, function(i) return city:remove(i) end)", "t[1] is a set. For sets, name their object" },
  { "m:eval(todo, { todo = { 9 } })", "9 is out of range for 'city' in the value of 'todo'" },
  { "m.int_var('x', 0)", "colon" },
  { "m:int_var('time', 0)", "time" },
  { "m:int_var('x', 0.5)", "m:real_var" },
  { "m:int_var('x', 0, { prefer = 'more' })", '"less" or "greater"' },
  { "m:element_var('x', city, 0)", "out of range for 'city'" },
  { "m:set_var('x', city, { 0, 1 })", "out of range for 'city'" },
  { "m:set_var('x', { 1, 2 })", "must be an object" },
  { "m:object('huge', 1 << 40)", "huge" },
  { "m:table('t', city, { 1, 2 })", "t[3] is missing" },
  { "m:table('t', city, { 1, 2, 3, 4 }, { default = 0 })", "t has the key 4" },
  { "m:table('t', m:object('o', 0, 1), { 1, 2 })", "[0] =" },
  { "m:table('t', { city, city }, { 1, 2, 3 })", "t[1] must be a Lua table" },
  { "m:table('t', city, { { 1 }, { 2 }, { 3 } })", "{ of = city }" },
  { "m:table('t', { 2, city }, { { 1, 2, 3 }, { 1, '2', 3 } })", 't[2][2] must be of type integer, not "2"' },
  { "m:table('t', city, function(i) return time + i end)", "m:state_function" },
  { "m:transition { name = 't', effects = {} }", "did you mean 'effect'?" },
  { "m:transition { name = 't', preconditions = {} }", "it takes name, over, when" },
  { "m:transition { name = 't', effect = { tme = 1 } }", "did you mean 'time'?" },
  { "m:transition { name = 't', effect = { [time] = time / 2 } }", "the effect on 'time' must be an integer" },
  { "m:transition { name = 't', effect = { [here] = 0 } }", "out of range" },
  { "m:transition { name = 't', effect = { [here] = j } }", "'j'" },
  { "m:transition { name = 't', effect = { [time] = bm.cost } }", "cost" },
  { "m:transition { name = 't', over = { todo } }", "m:parameter" },
  { "m:transition { name = 't', over = 'k of todo' }", "j in todo" },
  { "m:transition { name = 't', when = 'time = 3' }", "write ==" },
  { "m:transition { name = 't', when = 'time<-1' }", "'< -'" },
  { "m:transition { name = 't', cost = 'c[here][1] + cots' }", "unknown name 'cots'; did you mean 'cost'?" },
  { "m:transition { name = 't', cost = 'cost + c[here][4]' }", "cost + c[here][4]\n                   ^" },
  { "m:constraint(time:ge(0), time:le(9))", "m:constraint { a, b }" },
  { "m:base_case(todo:is_empty(), 5)", "m:base_case { when = { a, b }, cost = x }" },
  { "m:base_case { todo:is_empty(), cost = 5 }", "beside `cost`, name the conditions" },
  { "m:constraint { when = 'time < 9' }", 'must be a list, but it has the key "when"' },
  { "m:dual_bound(0, time)", "once for each bound" },
  { "m:dual_bound { 0, time }", "once for each bound" },
  { "m:state_function('f', city, city, function(a, b) return c[a][b] end)", "several parameters in a list" },
  { "m:parameter('k', 1, 9)", "bm.infix.range(1, 9)" },
  { "m:parameter('k', city, function(k) return k:gt(1) end)", "s:filter(test)" },
  { "m:object('even', 0, 8, 2)", "too many arguments" },
  { "m:object('town', { 'Ely', 'Rye' })", "give its length" },
  { "todo:sum(c[1], function(k) return k:gt(1) end)", "s:filter(test):sum(f)" },
  { "todo:all(c[1], c[2])", "give one function" },
  { "todo:count(c[1], c[2])", "give one function" },
  { "todo:union(city, { 1 })", "a | b | c" },
  { "city:set({ 1 }, 2)", "object:set { a, b }" },
  { "todo[j] = false", "todo cannot be changed" },
  { "m:transition { name = 't', cost = function() return 1 end }", "m:extern" },
  { "m:base_case { cost = 0 }", "needs `when`" },
  { "m:dominance { dominating = 'a', dominated = 'b' }", 'no transition "a"' },
  { "m:eval(j + 1)", "the parameter 'j' needs a value" },
  { "m:eval(time, { tim = 1 })", "no variable 'tim'" },
  { "bm.model('m', { maximise = true })", "did you mean 'maximize'?" },
}

describe("a mistake is explained at the caller's line:", function()
  for _, mistake in ipairs(MISTAKES) do
    local code, part = table.unpack(mistake)
    it(code, function()
      local message = helpers.raises(assert(load("\n" .. code, "@user.lua", "t", names())), part)
      assert.matches("^user.lua:2: ", message)
      assert.is_nil(message:find "lua/bellman")
    end)
  end

  describe("a condition that Lua's own logic throws away, as a warning when solving:", function()
    local function warnings_of(code)
      local warnings = {}
      local m = bm.model("m", { on_warning = function(message) warnings[#warnings + 1] = message end })
      local todo, n = m:set_var("todo", m:object("job", 2), {}), m:int_var("n", 0)
      local kept = assert(load("local m, todo, n, bm = ...\n" .. code, "@user.lua"))(m, todo, n, bm)
      m:base_case "n == 0"
      m:solve()
      m:solve()
      return warnings, kept
    end

    for _, code in ipairs {
      "m:constraint(n:ge(0) and n:le(9))", "m:constraint(todo:is_empty() and n:le(9))",
      "m:constraint((n:ge(0) | n:eq(7)) and n:le(9))", "m:dual_bound(bm.gt(n, 3) and 0 or -1)",
      "for i = 1, 2 do if todo:contains(i) then m:dual_bound(0) end end",
      "m:dual_bound(todo:sum(function(k) if k:eq(1) then return 0 end end))",
    } do
      it(code, function()
        local warnings = warnings_of(code)
        assert.equal(1, #warnings)
        assert.matches("^user.lua:2: a condition was built here but never used", warnings[1])
      end)
    end

    it("but not one that is used, or kept for later", function()
      assert.same({}, (warnings_of [[
        m:constraint { n:ge(0) & ~n:gt(9), bm.any(n:eq(0), todo:contains(1)), "min[k in 1..2 : k > n](k) > 0" }
        m:dual_bound(bm.if_(n:lt(0), -1, 0) - todo:count(function(k) return k:eq(1) end))
        assert(m:eval(n:eq(0)) and m:target()[todo:is_empty()] and tostring(n:ne(1)))
        return { n:gt(5) }]]))
    end)
  end)

  it("a chain of comparisons, as a warning", function()
    local warnings = {}
    local m = bm.model("m", { on_warning = function(message) warnings[#warnings + 1] = message end })
    m:int_var("n", 7)
    assert.same({ true, 0 }, { m:eval "(0 <= n) <= 3", m:eval "5 > 4 > 3" })
    assert.same({}, warnings)
    assert.is_true(m:eval "0 <= n <= 3")
    assert.matches("^spec/mistakes_spec.lua:%d+: comparisons do not chain", warnings[1])
  end)

  it("Lua's // in infix, where it starts a comment, as a warning", function()
    local warnings = {}
    local m = bm.model("m", { on_warning = function(message) warnings[#warnings + 1] = message end })
    m:int_var("n", 7)
    for _, text in ipairs { "n // the count", "n // 12 at most", "n // crates", "// n\nn", "n + // 2\n 1" } do
      m:expr(text)
    end
    assert.same({}, warnings)
    for count, text in ipairs { "n // 2", "(n + 1)//n", "n // (n - 1)", "n > n // 2.5 + 1", "n // n + 1\n + 2" } do
      m:expr(text)
      assert.matches("^spec/mistakes_spec.lua:%d+: in infix, // starts a comment", warnings[count])
    end
  end)

  it("a cost that leaves out `cost`, as a warning", function()
    local warnings = {}
    local m = bm.model("m", { on_warning = function(message) warnings[#warnings + 1] = message end })
    m:transition { name = "fine", cost = "1 + cost" }
    m:transition { name = "pay", cost = 1 }
    assert.equal(1, #warnings)
    assert.matches("^spec/mistakes_spec.lua:%d+: the cost of 'pay' leaves out `cost`", warnings[1])
  end)
end)
