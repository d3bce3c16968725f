-- Config, solution and Lua files, as editors and other programs save them.
local helpers = require "spec.support.helpers"
local json = require "dkjson"
local tours = require "spec.support.tours"

local function utf16(order, text)
  local units = {}
  for _, code in utf8.codes("\u{FEFF}" .. text) do units[#units + 1] = string.pack(order .. "I2", code) end
  return table.concat(units)
end

-- Each takes a text with the comment "é" in it.
local SAVES = {
  ["a byte-order mark"] = function(text) return "\u{FEFF}" .. text end,
  ["CRLF and no last line end"] = function(text) return text:gsub("\n", "\r\n"):sub(1, -3) end,
  ["UTF-16, little end first"] = function(text) return utf16("<", (text:gsub("\n", "\r\n"))) end,
  ["UTF-16, big end first"] = function(text) return utf16(">", text) end,
  ["a legacy code page"] = function(text) return (text:gsub("é", "\xE9")) end,
}

local START = [[
# é
transitions:
  - { name: visit, parameters: { j: 1 } }
  - { name: visit, parameters: { j: 3.0 } }
  - { name: visit, parameters: { j: 2 } }
]]
local START_COST = tours.distance(0, 1) + tours.distance(1, 3) + tours.distance(3, 2) + tours.distance(2, 0)

describe("files saved with", function()
  for name, save in pairs(SAVES) do
    it(name .. " read as the clean ones do", function()
      local folder = helpers.folder {
        ["d.yaml"] = tours.domain,
        ["p.yaml"] = tours.problem(4),
        ["s.yaml"] = save(START),
        ["c.yaml"] = save "# é\nconfig:\n  quiet: TRUE\n  start: s.yaml\nsolver: dfbb\n",
        ["h.lua"] = save "-- é\nreturn function()\n  return { node_limit = 0 }\nend\n",
      }
      local run = helpers.bellman({ "solve", "d.yaml", "p.yaml", "--config", "c.yaml", "--hooks", "h.lua", "--json" },
        folder)
      assert.equal("", run.err)
      local result = json.decode(run.out)
      assert.same({ "dfbb", "node_limit", START_COST }, { result.solver, result.reason, result.cost })
    end)
  end
end)
