--- The infix language's operators where an operand is a model expression.
local arithmetic = require "bellman.model.arithmetic"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local hints = require "bellman.model.hints"
local names = require "bellman.model.names"
local operators = require "bellman.model.operators"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"
local tables = require "bellman.model.tables"

local is_expression = expression.is

local symbolic = {}

-- A set needs a capacity. This is that of a range whose end is an integer not known in advance.
local OPEN_RANGE_CAPACITY = 1024

--- A value of the language as an operand of the modelling API. A map stands for the list of its values,
--- with any range among them written out.
---@param value any
---@return any
function symbolic.operand(value)
  if is_expression(value) then return value end
  local kind = plain.type(value)
  if kind == "string" or kind == "nil" or kind == "module" or kind == "function" then
    raise("a model cannot hold a value of type %s", kind)
  end
  if kind ~= "map" then return value end
  local list = {}
  for item in plain.values(value) do
    if plain.type(item) == "range" then
      for member in item:members() do list[#list + 1] = member end
    else
      list[#list + 1] = symbolic.operand(item)
    end
  end
  return list
end
local operand = symbolic.operand

local function range_capacity(model, last)
  if last.literal then return math.max(last.literal + 1, 0) end
  local capacity = (last.type == "element" or last.element_difference) and 0 or OPEN_RANGE_CAPACITY
  for _, name in ipairs(core.names(model, "objects")) do
    capacity = math.max(capacity, names.object(model, name).last + 2)
  end
  return capacity
end

-- Adding the ends changes nothing, but fails if one lies outside the set's capacity.
local range = expression.operator(2, function(model, first, last)
  for _, bound in ipairs { first, last } do
    if bound.type ~= "integer" and bound.type ~= "element" then
      raise("a range needs integers, but got %s", expression.describe(bound))
    end
  end
  local node = core.constant(model, "set", {}, range_capacity(model, last))
  local empty = expression.new { model = model, type = "set", node = node }
  local member = sets.parameter(model, "k", expression.apply("complement", "set", empty))
  local inside = arithmetic.and_(arithmetic.le(first, member), arithmetic.le(member, last))
  local set = sets.folds.filter(member.domain, member, inside)
  if first.type ~= "element" and not expression.fits_element(first) then set = sets.add(set, first) end
  if not last.literal then set = sets.add(set, last) end
  return arithmetic.if_(arithmetic.le(first, last), set, empty)
end)

local BINARY = {
  ["+"] = arithmetic.add, ["-"] = operators.minus, ["*"] = arithmetic.multiply, ["/"] = arithmetic.divide,
  ["%"] = arithmetic.remainder, ["&&"] = arithmetic.and_, ["||"] = arithmetic.or_,
  ["<"] = arithmetic.lt, ["<="] = arithmetic.le, [">"] = arithmetic.gt, [">="] = arithmetic.ge,
  ["=="] = arithmetic.eq, ["!="] = arithmetic.ne,
  [".."] = range,
  ["..."] = function(first, stop) return range(first, stop - 1) end,
  ["in"] = function(member, set)
    if plain.type(set) ~= "range" then return sets.contains(set, member) end
    return arithmetic.and_(arithmetic.le(set.first, member), arithmetic.le(member, set.last))
  end,
}

--- Any binary operator but the lazy && and ||, on values of any kind.
---@param operator string
---@param a any
---@param b any
---@return any
function symbolic.binary(operator, a, b)
  if not (is_expression(a) or is_expression(b)) then return plain.binary(operator, a, b) end
  return BINARY[operator](operand(a), operand(b))
end

--- For `a < b < c`, which compares the truth of `a < b` with `c`. In a model that is seldom meant.
---@param truth any
---@param last any
function symbolic.warn_of_chain(truth, last)
  for _, side in ipairs { truth, last } do
    if getmetatable(side) == expression.Expression and side.model then
      return hints.warn(side.model, "comparisons do not chain: a < b < c is (a < b) < c; write a < b && b < c")
    end
  end
end

--- && or ||, once both sides are evaluated.
---@param operator "&&"|"||"
---@param a any
---@param b any
---@return any
function symbolic.logic(operator, a, b)
  local decisive = operator == "||"
  if not is_expression(a) then
    if plain.truth(a) == decisive then return a end
    return is_expression(b) and arithmetic.condition(b) or plain.import(plain.truth(b))
  end
  if not is_expression(b) and plain.truth(b) ~= decisive then return arithmetic.condition(a) end
  return BINARY[operator](a, b)
end

local UNARY = { ["!"] = arithmetic.not_, ["-"] = arithmetic.negate, ["+"] = function(value) return value + 0 end }

---@param operator "!"|"-"|"+"
---@param value any
---@return any
function symbolic.unary(operator, value)
  return is_expression(value) and UNARY[operator](value) or plain.unary(operator, value)
end

--- `test ? a : b`, once all three are evaluated.
---@param test any
---@param a any
---@param b any
---@return any
function symbolic.choice(test, a, b)
  if is_expression(test) then return arithmetic.if_(test, operand(a), operand(b)) end
  if plain.truth(test) then return a end
  return b
end

--- The value as a model expression, as `<-` assigns it.
---@param value any
---@return bellman.Expression
function symbolic.lift(value)
  if is_expression(value) then return value end
  return expression.pending(function(_, lifted) return lifted end, { operand(value) })
end

--- values[position], by a balanced tree of ifs. Positions count from 0.
---@param position bellman.Expression
---@param values any[]
---@return any
function symbolic.select(position, values)
  local function among(first, last)
    if first == last then return values[first] end
    local middle = (first + last) // 2
    return arithmetic.if_(arithmetic.lt(position, middle + 1), among(first, middle), among(middle + 1, last))
  end
  return among(0, #values)
end

local function array_range(map)
  local count = 0
  for _ in pairs(map) do count = count + 1 end
  for key = 0, math.max(count - 1, 0) do
    if map[key] == nil then
      raise "a map that a model expression indexes must have the keys 0 to n - 1; for other data use m:table"
    end
  end
  return plain.range(0, count - 1)
end

local function unnamed_table(model, dimensions, data)
  local number = #core.names(model, "tables")
  repeat number = number + 1 until not names.get(model, "array" .. number)
  return tables.table(model, "array" .. number, dimensions, data)
end

--- The entry of a map at a model expression. Constants become a table of the model.
---@param map table
---@param key bellman.Expression
---@param arrays table<table, bellman.Table> the tables made so far
---@return any
function symbolic.at(map, key, arrays)
  local model = getmetatable(key) == expression.Expression and key.model
  if not model then raise("%s cannot be an index", tostring(key)) end
  local dimensions, inner = {}, map
  while not is_expression(inner) and plain.type(inner) == "map" do
    dimensions[#dimensions + 1], inner = array_range(inner), inner[0]
    if #dimensions > 3 then raise "a map that a model expression indexes has at most 3 dimensions" end
  end
  local values, is_constant = {}, true
  for position = 0, dimensions[1].last do
    values[position], is_constant = map[position], is_constant and not is_expression(map[position])
  end
  if is_constant then
    arrays[map] = arrays[map] or unnamed_table(model, dimensions, map)
    return arrays[map][key]
  end
  for position = 0, #values do values[position] = operand(plain.import(values[position])) end
  -- The lookup fails on a position out of range, which the ifs alone would not.
  local positions = unnamed_table(model, { dimensions[1] }, function(position) return position end)
  return symbolic.lift(symbolic.select(positions[key], values))
end

return symbolic
