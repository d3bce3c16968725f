local bm = require "bellman"
local helpers = require "spec.support.helpers"

local eval, raises = bm.infix.eval, helpers.raises

local function assert_value(expected, actual)
  if type(expected) ~= "table" then
    assert.equal(expected, actual)
    assert.equal(math.type(expected), math.type(actual))
  elseif expected.range then
    local members = {}
    for member in actual:members() do members[#members + 1] = member end
    assert.same(expected.range, members)
  else
    local map = {}
    for _, entry in ipairs(expected.map) do map[entry[1]] = entry[2] end
    assert.same(map, actual)
  end
end

describe("the infix vectors", function()
  for _, case in ipairs(helpers.cases "spec/cases/infix-cases.jsonl") do
    it(case.text, function()
      if case.error then
        raises(function() eval(case.text) end, "\n    " .. case.text .. "\n")
      else
        assert_value(case.expect, eval(case.text))
      end
    end)
  end
end)

describe("infix on plain values", function()
  local values = {
    ['-7 % 3'] = -1, ['7 % -3'] = 1, ['1 / 0'] = math.huge, ['div(-7, 2)'] = -3, ['.5 + 1e1'] = 10.5,
    ['"" + 0.1'] = "0.1", ['"" + 100000.0'] = "100000.0", ['"" + 1 / 3'] = "0.3333333333333333",
    ['"" + 1e300'] = "1e+300", ['"" + nil'] = "nil", ['"nil" == nil'] = 0, ['"a" < "B"'] = 0,
    ['"\\"\\\\\\n\\t"'] = '"\\\n\t', ['1 + // one\n 2'] = 3, ['9007199254740993 == 9007199254740992.0'] = 1,
    ['typeof 1 + typeof 1.0 + typeof "" + typeof nil'] = "integerfloatstringnil", ['typeof (1..2)'] = "range",
    ['{} is map && !(1 is float) && nil is nil'] = 1, ['{7, 8}[1.0] == nil'] = 1, ['3 in 1...3'] = 0,
    ['round(-2.5) + round(0.49999999999999994)'] = -3, ['max(1, 5, 2) + min({4, 3})'] = 8, ['true + true'] = 2,
    ['sum[k in 1..4 : k != 2](k * k)'] = 26, ['prod[k in {2, 3, 7}](k)'] = 42, ['sum[k in 1..0](k)'] = 0,
    ['min[i in 1..3, j in 1..3 : i < j](10 * j - i)'] = 19, ['sum[i in 1..3][j in 1..i](j)'] = 10,
    ['or[k in {0, nil, 5}](k == 0 || k + "" < nil)'] = 1, ['count[k in 1..9](k % 2 == 0)'] = 4,
    ['sum(filter[k in 1..9](k > 7))'] = 17, ['count(2..5) + is_empty({})'] = 5,
  }
  for text, expected in pairs(values) do
    it(text, function() assert_value(expected, eval(text)) end)
  end

  local failures = {
    ['9223372036854775807 + 1'] = "64-bit", ['-9223372036854775807 - 2'] = "64-bit",
    ['4294967296 * 4294967296'] = "64-bit", ['9223372036854775808'] = "64 bits", ['1 % 0'] = "by 0",
    ['2 && 1'] = "0 or 1", ['1 && 2'] = "0 or 1", ['{1}[nil]'] = "nil cannot be a key", ['"a\\q"'] = "unknown escape",
    ['"open'] = "expected '\"'", ['2 ^ 3'] = "pow(x, y)", ['1 and 0'] = "&&", ['1 is int'] = "no type 'int'",
    ['min[k in 1..0](k)'] = "nothing to run over", ['3 = 4'] = "write ==", ['sqr(4)'] = "did you mean 'sqrt'?",
    ['min("1", 2)'] = "string", [("("):rep(20000) .. "1"] = "nested too deeply",
  }
  for text, message in pairs(failures) do
    it("refuses " .. text:sub(1, 40), function() raises(function() eval(text) end, message) end)
  end

  it("reads and assigns the caller's names", function()
    local names = { x = 2, on = true, ["fuel-left"] = 5, row = { 10, 20 }, twice = function(v) return 2 * v end }
    assert.equal(48, eval("x + on + `fuel-left` + twice(row[2])", names))
    assert.equal(7, eval("y = row[1] = x + 5", names))
    assert.same({ 7, 7 }, { names.y, names.row[1] })
  end)

  it("reads modules", function()
    local names = { units = bm.infix.module("units", { hour = 60 }) }
    assert.equal("module60nil", eval('typeof units + units.hour + units["day"]', names))
    raises(function() eval("units.day", names) end, "no member 'day'")
    raises(function() eval("units[1]", names) end, "keys are strings")
  end)

  it("points at the caller's line and at the faulty token", function()
    local message, line = raises(function() eval '"é" + (2 * nil)' end, "'*'"), debug.getinfo(1, "l").currentline
    assert.equal(("spec/infix_spec.lua:%d: '*' does not apply to integer and nil\n"):format(line)
      .. '    "é" + (2 * nil)\n             ^', message)
  end)

  it("passes on what a called function raises", function()
    local signal = {}
    assert.equal(signal, select(2, pcall(eval, "f()", { f = function() error(signal) end })))
  end)

  it("takes long and deep texts", function()
    assert.equal(10001, eval("1" .. (" + 1"):rep(10000)))
    assert.equal(1, eval(("("):rep(200) .. "1" .. (")"):rep(200)))
  end)
end)
