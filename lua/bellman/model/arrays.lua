--- Lua lists that an expression indexes, such as one variable for each machine.
local arguments = require "bellman.arguments"
local arithmetic = require "bellman.model.arithmetic"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local range = require("bellman.infix.plain").range
local tables = require "bellman.model.tables"

local arrays = {}

--- values[position], by a balanced tree of ifs. The position is not checked.
---@param position bellman.Expression
---@param values any[]
---@param first integer
---@param last integer
---@return any
function arrays.select(position, values, first, last)
  if first == last then return values[first] end
  local middle = (first + last) // 2
  return arithmetic.if_(arithmetic.lt(position, middle + 1), arrays.select(position, values, first, middle),
    arrays.select(position, values, middle + 1, last))
end

--- A table of the model, under a name that is free.
---@param model bellman.Model
---@param dimensions bellman.infix.Range[]
---@param data table|function
---@return bellman.Table
function arrays.table(model, dimensions, data)
  local number = #core.names(model, "tables")
  repeat number = number + 1 until not names.get(model, "array" .. number)
  return tables.table(model, "array" .. number, dimensions, data)
end

--- The keys of a Lua table, if they are consecutive whole numbers from 0 on.
---@param list table
---@return bellman.infix.Range?
function arrays.keys(list)
  local first, last, count = math.maxinteger, -1, 0
  for key in pairs(list) do
    if math.type(key) ~= "integer" or key < 0 then return nil end
    first, last, count = math.min(first, key), math.max(last, key), count + 1
  end
  return count > 0 and last - first == count - 1 and range(first, last) or nil
end

-- Reading this table fails on a position out of range, which the ifs alone would not.
local function positions(model, keys)
  local made, name = names.store(model, "positions"), tostring(keys)
  made[name] = made[name] or arrays.table(model, { keys }, function(position) return position end)
  return made[name]
end

--- The entry of a list of operands at an index, which may be an expression.
---@param list table
---@param index bellman.Expression|integer
---@return any
function arrays.at(list, index)
  local keys = arguments.is_plain_table(list) and arrays.keys(list)
    or raise("bm.at takes a Lua list that has entries and no gaps, and then an index; got %s", arguments.show(list))
  if type(index) == "number" then return list[expression.check_member(index, keys, "the list")] end
  local model = getmetatable(index) == expression.Expression and index.model
    or raise("%s cannot be an index", arguments.show(index))
  local are_numbers = true
  for _, value in pairs(list) do are_numbers = are_numbers and type(value) == "number" end
  if are_numbers then return arrays.table(model, { keys }, list)[index] end
  local position = positions(model, keys)[index]
  if #keys == 1 then return arithmetic.if_(arithmetic.eq(position, keys.first), list[keys.first], list[keys.first]) end
  return arrays.select(position, list, keys.first, keys.last)
end

return arrays
