--- Checks on what callers pass to the temporal functions.
local errors = require "bellman.errors"
local fields = require("bellman.arguments").fields

local arguments = {}

--- Raises unless `options` is nil, or a table whose keys are known and whose values have their types.
---@param options any
---@param types table<string, string> each key's Lua types, as in "number or table"
---@return table
function arguments.options(options, types)
  options = fields(options, arguments.keys(types), "the table of options")
  for key, value in pairs(options) do
    if not types[key]:find(type(value), 1, true) then
      errors.raise("the option %s must be a %s, not %s", key, types[key], type(value))
    end
  end
  return options
end

---@param map table
---@return string[] keys those that are strings, sorted
function arguments.keys(map)
  local keys = {}
  for key in pairs(map) do
    if type(key) == "string" then keys[#keys + 1] = key end
  end
  table.sort(keys)
  return keys
end

--- Like assert, but blames the caller's line.
---@generic T
---@param value T?
---@param message? string
---@return T
function arguments.check(value, message)
  if value == nil then errors.raise(message) end
  return value
end

return arguments
