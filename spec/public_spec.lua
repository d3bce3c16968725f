-- What is public is promised for ever, so spec/public.txt lists it, and no name comes or goes by chance.
local helpers = require "spec.support.helpers"

local function set_of(text, pattern)
  local set = {}
  for name in text:gmatch(pattern) do set[name] = true end
  return set
end

local function lacking(wanted, found)
  local names = {}
  for name in pairs(wanted) do
    if not found[name] then names[#names + 1] = name end
  end
  table.sort(names)
  return table.concat(names, "\n")
end

describe("the public surface", function()
  local listed, surface = set_of(helpers.read "spec/public.txt", "[^\n]+"), nil

  setup(function()
    local run = helpers.bellman { "run", "spec/support/surface.lua" }
    assert.equal(0, run.code, run.err)
    surface = run.out
  end)

  it("keeps every name that has been released", function()
    assert.equal("", lacking(listed, set_of(surface, "[^\n]+")))
  end)

  it("has no name that is not listed", function()
    assert.equal("", lacking(set_of(surface, "[^\n]+"), listed), "make it internal, or see spec/support/surface.lua")
  end)

  it("exports just the C functions that the installed headers declare", function()
    local declared = set_of(helpers.shell("cat include/bellman/*.h").out, "\nBM_API [^(]-([%w_]+)%(")
    local exported = set_of("\n" .. surface, "\nc (%l%S+)")
    assert.same({ "", "" }, { lacking(declared, exported), lacking(exported, declared) })
  end)
end)
