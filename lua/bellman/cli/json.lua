--- A result as one JSON object.
local core = require "bellman.core"
local dkjson = require "dkjson"
local numerals = require "bellman.numerals"

local KEYS = {
  "status", "reason", "cost", "bound", "gap", "expanded", "generated", "time", "memory", "solver", "engine",
  "engine_note", "steps",
}

--- dkjson itself keeps only 14 digits.
local Real = { __tojson = function(real) return numerals.typed(real[1]) end }

---@param value any
---@return any
local function convert(value)
  if value == nil then return dkjson.null end
  if core.is_set(value) then return value:list() end
  if math.type(value) == "float" and math.abs(value) < math.huge then return setmetatable({ value }, Real) end
  return value
end

---@param source table|bellman.State
---@param keys? string[] by default all, sorted
---@return table
local function object(source, keys)
  if not keys then
    keys = {}
    for key in pairs(source) do keys[#keys + 1] = key end
    table.sort(keys)
  end
  local fields = {}
  for _, key in ipairs(keys) do fields[key] = convert(source[key]) end
  return setmetatable(fields, { __jsontype = "object", __jsonorder = keys })
end

---@param result bellman.Result
---@return string
return function(result)
  local whole = object(result, KEYS)
  if result.steps then
    whole.steps = {}
    for i, step in ipairs(result.steps) do
      whole.steps[i] = object({ name = step.name, args = object(step.args), state = object(step.state) },
        { "name", "args", "state" })
    end
  end
  if result.ranks then
    whole.ranks = {}
    for i, load in ipairs(result.ranks) do whole.ranks[i] = object(load) end
  end
  return dkjson.encode(whole)
end
