local bm = require "bellman"
local helpers = require "spec.support.helpers"

local temporal = bm.temporal

describe("the temporal test vectors", function()
  local INFINITIES = { inf = math.huge, ["-inf"] = -math.huge }

  for _, file in ipairs { "temporal-cases", "temporal-extra-cases" } do
    for line, case in ipairs(helpers.cases("spec/cases/" .. file .. ".jsonl")) do
      it(("%s:%d %s"):format(file, line, case.formula), function()
        local signal = temporal.signal(case.columns, case.times)
        local function evaluate() return temporal.eval(case.formula, signal, { at = case.at, robust = case.robust }) end
        if case.error then return helpers.raises(evaluate, "formula:1:") end
        local expected = {}
        for i, value in ipairs(case.expect) do expected[i] = INFINITIES[value] or value end
        assert.same(expected, evaluate())
      end)
    end
  end
end)

describe("bm.temporal", function()
  local columns = { load = { 50, 90, 70 }, ["is on"] = { true, false, true } }

  it("reads columns by name, in backticks, and by position", function()
    assert.equal(90, temporal.eval("(On (0 inf) (Max load))", columns))
    assert.equal(0, temporal.eval("`is on`", columns, { at = 1 }))
    assert.equal(50, temporal.eval("x1", columns))
    assert.equal(2, temporal.eval("x0", { { 1 }, x0 = { 2 } }))
  end)

  it("starts at the first time, wherever that is", function()
    assert.equal(90, temporal.eval("(Lookup 2 0 load)", temporal.signal(columns, { -5, -3, 4 })))
  end)

  it("takes times in any order", function()
    assert.same({ 70, 50, 90, 50 }, temporal.eval("load", columns, { at = { 2, 0, 1.5, 0 } }))
  end)

  it("gives a boolean, a margin, and pieces", function()
    assert.is_false(temporal.holds("(G (0 inf) (< load 80))", columns))
    assert.is_true(temporal.holds("(G (0 inf) (< load 80))", columns, { at = 2 }))
    assert.equal(-10, temporal.eval("(G (0 inf) (< load 80))", columns, { robust = true }))
    assert.same({
      { from = 0, to = 1, value = 90 },
      { from = 1, to = 1, value = 70 },
      { from = 1, to = 2, value = 0 },
      { from = 2, to = 2, value = 0 },
    }, temporal.pieces("(Lookup 1 0 load)", columns))
  end)

  it("saves a signal and reads it back", function()
    local path = helpers.folder() .. "/signal.csv"
    assert.is_true(temporal.signal(columns, { 0.1, 2, 3 }):save(path))
    local signal = assert(temporal.read(path))
    assert.same({ 3, { "is on", "load" }, { 0.1, 2, 3 } }, { #signal, signal:names(), signal:times() })
    assert.same(columns.load, signal:column "load")
    assert.equal(50, temporal.eval("load", path))
  end)

  it("passes on the CSV options", function()
    assert.same({ 1234 }, temporal.parse("0;1.234", { decimal = "," }):column "x0")
    assert.same({ "7" }, temporal.parse("0,7\n1,2", { header = 1 }):names())
    assert.same({ "x0" }, temporal.parse("a,b\n1,2", { header = false }):names())
    assert.same({ 2 }, temporal.parse("a,b\n1,2", { time = "b" }):times())
  end)

  it("gives nil and a message for a bad file", function()
    local folder = helpers.folder { ["bad.csv"] = "0,1\n1,x\n" }
    assert.same({ nil, folder .. "/bad.csv: row 2, column 2: 'x' is not a number" },
      { temporal.eval("x0", folder .. "/bad.csv") })
    helpers.contains(select(2, temporal.holds("x0", folder .. "/none.csv")), "none.csv: No such file")
    helpers.contains(select(2, temporal.signal(columns):save(folder .. "/no/such.csv")), "such.csv")
  end)

  it("raises at the caller's line for mistakes", function()
    for part, action in pairs {
      ["unknown column 'lod'; the signal has x0 'is on', x1 'load'"] = function() temporal.eval("lod", columns) end,
      ["time 3 is outside the signal"] = function() temporal.eval("load", columns, { at = 3 }) end,
      ["did you mean 'robust'?"] = function() temporal.eval("load", columns, { robus = true }) end,
      ["On has no robustness"] = function() temporal.eval("(On (0 1) (Max load))", columns, { robust = true }) end,
      ["D needs a signal of at least two rows"] = function() temporal.eval("(D x0)", { { 1 } }) end,
      ["column 'b' has 1 rows, not 2"] = function() temporal.signal { a = { 1, 2 }, b = { 1 } } end,
      ["column x0, row 2: expected a number, not string"] = function() temporal.signal { { 1, "2" } } end,
      ["row 2: times must increase"] = function() temporal.signal({ { 1, 2 } }, { 1, 1 }) end,
      ["column x0 must be a list"] = function() temporal.signal { 1, 2 } end,
      ["at least one column"] = function() temporal.signal {} end,
      ["a signal"] = function() temporal.eval("x0", nil) end,
      ["two columns are named 'a'"] = function() temporal.eval("a", temporal.parse "t,a,a\n0,1,2") end,
    } do
      helpers.contains(helpers.raises(action, part), "temporal_spec.lua:")
    end
  end)
end)

describe("bellman monitor", function()
  local function monitor(...)
    local folder = helpers.folder { ["s.csv"] = "t,load\n0,5\n3,7.1234567\n4,0\n", ["open.csv"] = "0;1,234\n" }
    return helpers.bellman({ "monitor", ... }, folder)
  end

  it("prints the value at the first time", function()
    assert.same({ code = 0, out = "7.12346\n", err = "" }, monitor("(On (0 inf) (Max load))", "s.csv"))
    assert.equal("-2.12346\n", monitor("--robust", "(G (0 inf) (< load 5))", "s.csv").out)
    assert.equal("7.1234567\n5\n", monitor("load", "s.csv", "--at", "3", "--at", "1", "--exact").out)
  end)

  it("prints the whole signal", function()
    assert.equal("2,5\n3,7.12346\n3,0\n4,9\n4,9\n", monitor("(Lookup 1 9 load)", "s.csv", "--signal").out)
  end)

  it("reads standard input", function()
    assert.equal("4\n", helpers.shell("echo 0,4 | " .. helpers.quote(helpers.command) .. " monitor x0 -").out)
  end)

  it("names an ambiguity, and takes the option that settles it", function()
    local run = monitor("x0", "open.csv")
    assert.same({ 2, "" }, { run.code, run.out })
    helpers.contains(run.err, "open.csv: row 1, column 2: '1,234' is ambiguous")
    assert.equal("1.234\n", monitor("x0", "open.csv", "--decimal", ",", "--separator", ";", "--header", "none").out)
  end)

  it("reports a bad formula", function()
    assert.same({ code = 2, out = "", err = "bellman: formula:1:2: unknown operator 'g'\n" }, monitor("(g)", "s.csv"))
  end)
end)
