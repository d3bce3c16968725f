local helpers = require "spec.support.helpers"
local terms = require "bellman".terms

local raises = helpers.raises

local function run(text, facts, limits) return (terms.program(text):run(facts, limits)) end
local function out(text, facts) return tostring(run(text, facts).out) end

describe("rules", function()
  it("close a relation given from Lua, afresh in each run", function()
    local program = terms.program "rel reach(a, b) = link(a, b) or link(a, m) and reach(m, b)"
    assert.same({ { 1, 2 }, { 1, 3 }, { 2, 3 } }, program:run { link = { { 2, 3 }, { 1, 2 } } }.reach)
    local named = program:run { link = { { "x", "yy" }, { "yy", "x" } } }.reach
    assert.equal('{("x", "x"), ("x", "yy"), ("yy", "x"), ("yy", "yy")}', tostring(named))
    assert.same({ { "x", "yy" }, { "yy", "yy" } }, named:where(nil, "yy"))
    assert.same({}, program:run { link = {} }.reach)
  end)

  it("list their relations, and nothing made up", function()
    local names = {}
    for name in pairs(run "rel p = {1, 2}  rel q(w) = w := max(v: p(v))  query p(1)") do names[name] = true end
    assert.same({ p = true, q = true }, names)
  end)

  it("answer queries", function()
    local _, answers = terms.program [[
      const TWO = 2
      rel pair = {(1, 1), (1, 2), (2, 2),}
      rel any() :- pair(_, x), x > 1
      query pair(x, TWO) // a remark
      query pair(x,
                 x)
      query any
    ]]:run()
    assert.same({
      { query = "pair(x, TWO)", tuples = { { 1, 2 }, { 2, 2 } } },
      { query = "pair(x, x)", tuples = { { 1, 1 }, { 2, 2 } } },
      { query = "any", tuples = { {} } },
    }, answers)
  end)

  it("compute", function()
    assert.equal("{(7, -3, -1, 9, -5)}", out "rel out(1 + 2 * 3, -7 / 2, -7 % 2, (1 + 2) * 3, -(2 + 3))")
    assert.equal("{(3.5, -2, 2.0, 1)}", out "rel out(7 / 2.0, -2.9 as i32, 2 as f32, 3-2)")
    assert.equal("{(1.0), (2.5)}", out "rel out = {1, 2.5}")
    assert.equal('{("3% é true", 2, "0.5")}',
      out [[rel out($format("{}% {} {}", 3, 'é', true), $string_length("né"), 0.5 as String)]])
    assert.equal("{(0, 'n'), (1, 'é')}", out [[rel out(i, c) = string_chars("né", i, c)]])
    assert.equal("{(1), (3)}", out [[rel out(i) = string_chars("abab", i, 'b') and string_chars("abab", i - 1, 'a')]])
    assert.equal("{(false, 2)}", out "rel p = {(false, 1), (true, 5)}  rel out(b, y) = p(b, x), b != true, y == x + 1")
  end)

  it("let earlier conditions guard a computation", function()
    assert.equal("{(2)}", out [[
      rel n = {0, 2}  rel safe = {(2, 7)}
      rel out(x) = n(x) and safe(x, _) and 8 / x == 4]])
  end)

  it("negate what is complete", function()
    assert.equal("{(4)}", out [[
      rel out(x) = node(x) and not seen(x) and not (link(x, _) or x > 4)
      rel seen(1)  rel seen(b) = seen(a) and link(a, b)
      rel node = {1, 2, 3, 4, 5}  rel link = {(1, 2), (3, 4)}]])
  end)

  it("keep every tie of an aggregate, by group", function()
    local offers = [[rel offer = {("a", 1, 5), ("a", 2, 5), ("a", 3, 6), ("b", 1, 9)}  ]]
    assert.equal('{("a", 1), ("a", 2), ("b", 1)}', out(offers .. "rel out(g, s) = s := argmin[s](w: offer(g, s, w))"))
    assert.equal("{(1), (2)}", out(offers .. "rel out(t) = t := argmin[s](w: offer(g, s, w))"))
    assert.equal('{("b", 1)}', out(offers .. "rel out(g, s) = (g, s) := argmax[g, s](w: offer(g, s, w))"))
    assert.equal('{("a", 6), ("b", 9)}', out(offers .. "rel out(g, m) = m := max(w: offer(g, _, w))"))
    assert.equal("{}", out(offers .. "rel out(m) = m := min(w: offer(_, _, w) and w > 9)"))
  end)
end)

describe("rules over entities", function()
  local TRAIN = "type Train = Engine() | Wagon(i32, Train)\nconst T = Wagon(30, Wagon(12, Engine(),),)\n"

  it("range over constants, subterms and what rules create", function()
    assert.equal("{(0), (12), (42), (49)}", out(TRAIN .. [[
      rel load(t, 0) = case t is Engine()
      rel load(t, w + rest) = case t is Wagon(w, tail) and load(tail, rest)
      rel longer(new Wagon(7, t)) = load(t, 42)
      rel out(w) = load(_, w)]]))
    assert.equal("{(Engine())}", out(TRAIN .. "rel out(t) = case t is _ and not case t is Wagon(_, _)"))
    assert.equal("{(12)}", out(TRAIN .. "rel p(T)  rel out(w) = p(Wagon(_, Wagon(w, Engine())))"))
    assert.equal("{(1)}", out(TRAIN .. "rel out(w) = t == Wagon(1, T) and case t is Wagon(w, _)"))
  end)

  it("take entities from Lua, and forget them after the run", function()
    local store = terms.store(TRAIN)
    local program = terms.program("type seen(Train)  rel out(w) = case _ is Wagon(w, _)", { store = store })
    assert.same({ { 5 }, { 12 }, { 30 } }, program:run { seen = { store:parse "Wagon(5, T)" } }.out)
    assert.same({ { 12 }, { 30 } }, program:run().out)
  end)

  it("parse and print entities", function()
    assert.equal('{("Span(1.0, 2.5)")}', out [[
      type Range = Span(f32, f32) | Nowhere()
      rel read($parse_entity("Span(1, 2.5)"))
      rel out($print_entity(e)) = read(e) and e == Span(1.0, 2.5) and case _ is Span(1, _)]])
  end)

  it("saturate equalities and pick the lightest form", function()
    local relations = run [[
      type Gate = Wire(char) | High() | Inv(Gate) | Both(Gate, Gate)
      rel start(Both(High(), Inv(Both(Inv(Wire('p')), High()))))
      rel same(g, g) = case g is _
      rel same(a, c) = same(a, b) and same(b, c)
      rel same(g, new Inv(y)) = case g is Inv(x) and same(x, y)
      rel same(g, new Both(y, x)) = case g is Both(x, y)
      rel same(g, x) = case g is Both(High(), x) or case g is Inv(Inv(x))
      rel size(g, 1) = case g is Wire(_) or case g is High()
      rel size(g, n + 1) = case g is Inv(x) and size(x, n)
      rel size(g, m + n + 1) = case g is Both(x, y) and size(x, m) and size(y, n)
      rel best(b) = b := argmin[b](n: start(g) and same(g, b) and size(b, n))]]
    assert.equal("{(Wire('p'))}", tostring(relations.best))
  end)
end)

describe("a bad program", function()
  local T = "type T = A() | B(i32, T)\n"
  for _, case in ipairs {
    { "rel p(1", "1:8: expected ',' or ')', found the end of the text" },
    { "rel p(1)\n  rule q(2)", "2:3: expected 'type', 'const', 'rel' or 'query', found 'rule'" },
    { 'rel p("é") = ', "1:14: expected a condition" },
    { 'rel p("a)', '1:10: expected the closing "' },
    { "rel p('ab')", "1:7: single quotes hold one character" },
    { "/* rel p(1)", "1:1: this comment never ends" },
    { "type T = A | B()", "1:10: expected a variant with its fields in parentheses" },
    { "rel p(" .. ("("):rep(5000), "1:206: this is nested more than 200 deep" },
    { "rel p() = " .. ("not "):rep(5000), "1:811: this is nested more than 200 deep" },
    { "rel p(" .. ("1+"):rep(5000) .. "1)", "1:408: this is nested more than 200 deep" },
    { "rel p() = " .. ("(p() or p()) and "):rep(30) .. "p()", "1:11: this has more than 1024 alternatives" },
    { T .. "type U = C() | A()", "2:16: 'A' is already a variant of T" },
    { "type T = A() | A()", "1:16: 'A' is already a variant of T" },
    { "type T = A() | B(Tree)", "1:18: unknown type 'Tree'" },
    { "type p(i32)\ntype p(i32)", "2:6: the columns of 'p' are already declared" },
    { T .. "rel p(x) = case x is B(_)", "2:22: B takes 2 fields, not 1" },
    { T .. "rel p(x) = case x is A", "2:22: a variant takes parentheses: A()" },
    { T .. 'rel p(new B("s", A()))', "2:13: this is a String, but field 1 of B is an integer" },
    { T .. "rel p(n) = case e is B(n, n)", "2:27: this is an integer, but field 2 of B is of type T" },
    { T .. "rel p(e) = case e is A() and e < e", "2:30: 'e' is of type T, but an operand of '<' is a number or text" },
    { T .. "rel p(n) = B(n, _)", "2:12: 'B' is a variant, not a relation" },
    { "type p(i32)\nrel q(\"a\")\nrel p(x) = q(x)", "3:7: 'x' is a String, but column 1 of 'p' is an integer" },
    { "type p(i32)\nrel q(x + 0.5) = p(x)", "2:11: this is a float, but the other side of '+' is an integer" },
    { "rel p(1)\nrel p(1, 2)", "2:5: 'p' has 1 column, not 2" },
    { "rel edge(1)\nrel q(x) = egde(x)", "2:12: unknown relation 'egde'; did you mean 'edge'?" },
    { "query p", "1:7: unknown relation 'p'" },
    { "rel p($formt(1))", "1:7: unknown function '$formt'; did you mean 'format'?" },
    { "rel q(1)\nrel p(x, y) = q(x)", "2:10: the variable 'y' is unbound" },
    { "rel q(1)\nrel p(x) = q(x) or q(y)", "2:7: the variable 'x' is unbound" },
    { "rel q(1)\nrel p(x) = q(x) and y < x", "2:21: the variable 'y' is unbound" },
    { "rel q(1)\nrel p(x) = q(x + 1)", "2:14: the variable 'x' is unbound" },
    { "rel q(1)\nrel p() = not q(x)", "2:17: the variable 'x' is unbound; a negation gives no values" },
    { "rel p(_)", "1:7: '_' has no value" },
    { "rel p(c) = string_chars(_, _, c)", "1:25: '_' has no value" },
    { "rel p(1) = 1 + 1", "1:14: expected a condition, found a value" },
    { "rel p() = not q()\nrel q() = p()", "1:11: this negation depends on its own result" },
    { "rel p(1)\nrel p(m + 1) = m := max(x: p(x))", "2:16: this aggregate depends on its own result" },
    { T .. "rel p(new A()) = not case _ is A()", "2:18: this negation depends on its own result" },
    { "rel q(0)\nrel p(1 / x) = q(x)", "2:9: 1 / 0 divides by zero" },
    { "rel p(9223372036854775807 + 1)", "1:27: 9223372036854775807 + 1 overflows" },
    { "rel p(4294967296 * 4294967296)", "1:18: 4294967296 * 4294967296 overflows" },
    { "rel p(-9223372036854775808 / -1)", "1:28: -9223372036854775808 / -1 overflows" },
    { "rel p(1e308 * 10)", "1:13: 1e+308 * 10.0 overflows" },
    { "type p(usize)\nrel p(0 - 1)", "2:9: column 1 of 'p' must be of type usize, not -1" },
    { "rel p(300 as u8)", "1:11: 300 does not fit in u8" },
    { 'rel p($format("{} {}", 1))', "1:7: $format has 2 slots for 1 value" },
    { T .. 'rel p($parse_entity("B(1)"))', '2:7: $parse_entity: "B(1)":1:1: B takes 2 fields, not 1' },
  } do
    it("is told " .. case[2], function() raises(function() run(case[1]) end, "rules:" .. case[2]) end)
  end

  it("may nest right up to the limit", function()
    assert.same({ { 1 } }, run("rel p(" .. ("("):rep(195) .. "1" .. (")"):rep(195) .. ")").p)
    assert.equal(1, #run(T .. "rel p(" .. ("B(1, "):rep(195) .. "A()" .. (")"):rep(195) .. ")").p)
  end)

  it("stops at a limit", function()
    local count = "rel n(0)\nrel n(i + 1) = n(i)"
    raises(function() run(count) end, "rules:2:5: stopped at the limit of 100000 rounds (max_rounds)")
    raises(function() run(count, nil, { max_tuples = 50 }) end, "limit of 50 tuples")
    raises(function() run(count, nil, { max_steps = 50 }) end, "limit of 50 derivations")
    local grow = T .. "const C = A()\nrel p(new B(1, t)) = case t is _"
    raises(function() run(grow, nil, { max_entities = 50 }) end, "limit of 50 entities")
    local double = 'rel s("a")\nrel s($format("{}{}", x, x)) = s(x)'
    raises(function() run(double, nil, { max_text = 1000 }) end, "limit of 1000 bytes of text")
    raises(function() run(count, nil, { max_round = 5 }) end, "did you mean 'max_rounds'?")
    raises(function() run(count, nil, { max_rounds = 0 }) end, "must be a positive integer")
  end)

  it("or bad facts are named", function()
    local text = "type size(String, u8)\nrel out(x) = size(x, n) and limit(m) and n < m"
    assert.equal('{("a")}', out(text, { size = { { "a", 1.0 }, { "b", 9 } }, limit = { 5 } }))
    for message, facts in pairs {
      ["fact 2 of 'size': column 2 must be of type u8, not 256"] = { size = { { "a", 1 }, { "b", 256 } }, limit = {} },
      ["fact 1: 'size' has 2 columns, not 1"] = { size = { "a" }, limit = {} },
      ["fact 1 of 'limit': column 1 must be an integer, not \"5\""] = { limit = { "5" } },
      ["facts for 'limits', which the program lacks; did you mean 'limit'?"] = { limits = {} },
      ["rules:2:29: unknown relation 'limit'"] = {},
      ["must be a list without holes, but has the key 0"] = { limit = { [0] = 1, 2 } },
    } do
      raises(function() run(text, facts) end, message)
    end
  end)
end)

describe("bellman rules", function()
  local PROGRAM = 'type T = A() | B(char, T)\nrel p(B(\'é\', A()), "😀")\nrel ok() = p(_, _)\nquery p\nquery ok()\n'
  local PRINTED = 'p: {(B(\'é\', A()), "😀")}\nok(): {()}\n'

  local function command(text, ...)
    return helpers.bellman({ "rules", "a.scl", ... }, helpers.folder { ["a.scl"] = text })
  end

  it("prints the queries, entities by the ids that Lua sees", function()
    local id = terms.program(PROGRAM):run().p[1][1].id
    assert.same({ code = 0, err = "", out = ('p: {(entity(0x%016x), "😀")}\nok(): {()}\n'):format(id) },
      command(PROGRAM))
    assert.equal(PRINTED, command(PROGRAM, "--terms").out)
  end)

  it("prints every relation if there is no query", function()
    assert.equal("a: {(1)}\nb: {}\n", command "rel b(x) = a(x) and x > 1  rel a(1)".out)
  end)

  it("reads files as editors save them", function()
    local utf16 = "\255\254" .. PROGRAM:gsub(utf8.charpattern, function(character)
      return character == "😀" and "\x3d\xd8\x00\xde" or string.pack("<I2", utf8.codepoint(character))
    end)
    for _, text in ipairs { "\239\187\191" .. PROGRAM:gsub("\n", "\r\n"), "// a\r" .. PROGRAM, utf16 } do
      assert.equal(PRINTED, command(text, "--terms").out)
    end
    helpers.contains(command 'rel p("caf\233")'.err, "a.scl:1:7: this text is not UTF-8")
  end)

  it("fails with the place and the cause", function()
    assert.same({ code = 2, out = "", err = "bellman: a.scl:1:7: the variable 'x' is unbound\n" }, command "rel p(x)")
    helpers.contains(command("rel n(0) rel n(i + 1) = n(i)", "--max-rounds", "9").err, "9 rounds (--max-rounds)")
    assert.equal(2, helpers.bellman { "rules", "no-such-file" }.code)
  end)

  it("has its like in terms.load", function()
    local folder = helpers.folder { good = PROGRAM, bad = "rel p(x)" }
    assert.same({ {} }, terms.load(folder .. "/good"):run().ok)
    assert.same({ nil, folder .. "/bad:1:7: the variable 'x' is unbound" }, { terms.load(folder .. "/bad") })
    helpers.contains(select(2, terms.load(folder .. "/none")), "No such file")
    helpers.contains(select(2, terms.load(folder)), "directory")
  end)
end)
