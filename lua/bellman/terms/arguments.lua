-- Checks of what the calling code passes.
local raise = require("bellman.errors").raise
local value = require "bellman.terms.value"

local arguments = {}

---@param given any
---@param wanted type
---@param what string
function arguments.check(given, wanted, what)
  if type(given) ~= wanted or value.record(given) then
    raise("%s must be a %s, not %s", what, wanted, value.describe(given))
  end
end

---@param given any
---@param name string
---@return integer
function arguments.positive(given, name)
  local count = type(given) == "number" and math.tointeger(given)
  if not count or count < 1 then
    raise("%s must be a positive integer, not %s", name, value.describe(given))
  end
  return count
end

--- A list of tuples, from a list in which a tuple of one may be its bare value.
---@param rows any
---@param what string
---@return any[][]
function arguments.tuples(rows, what)
  arguments.check(rows, "table", what)
  local tuples = {}
  for i, row in ipairs(rows) do
    tuples[i] = (type(row) ~= "table" or value.record(row)) and { row } or row
  end
  for key in pairs(rows) do
    if not tuples[key] then
      raise("%s must be a list without holes, but has the key %s", what, value.describe(key))
    end
  end
  return tuples
end

--- The keys of a table of names, in order.
---@param map table
---@param what string
---@return string[]
function arguments.names(map, what)
  arguments.check(map, "table", what)
  local names = {}
  for name in pairs(map) do
    if type(name) ~= "string" then raise("%s must be keyed by name", what) end
    names[#names + 1] = name
  end
  table.sort(names)
  return names
end

return arguments
