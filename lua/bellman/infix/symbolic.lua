--- The infix language's operators where an operand is a model expression.
local arguments = require "bellman.arguments"
local arithmetic = require "bellman.model.arithmetic"
local arrays = require "bellman.model.arrays"
local expression = require "bellman.model.expression"
local hints = require "bellman.model.hints"
local operators = require "bellman.model.operators"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise
local ranges = require "bellman.infix.ranges"
local sets = require "bellman.model.sets"

local is_expression = expression.is

local symbolic = {}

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

-- Beyond this, a few comparisons are cheaper than a set.
local LISTED_MEMBER_LIMIT = 1 << 16

-- A list that can be no set, as in `x in {-1, y, 2.5}`, is compared item by item.
local function is_in(value, set)
  if plain.type(set) == "range" then return ranges.contains(set.first, set.last, value) end
  if not arguments.is_plain_table(set) then return sets.contains(set, value) end
  local is_set = getmetatable(value) == expression.Expression and value.type ~= "real"
  for _, item in ipairs(set) do
    is_set = is_set and math.type(item) == "integer" and 0 <= item and item < LISTED_MEMBER_LIMIT
  end
  if is_set then return sets.contains(set, value) end
  local tests = {}
  for i, item in ipairs(set) do tests[i] = arithmetic.eq(value, item) end
  return operators.functions.any(tests)
end

local BINARY = {
  ["+"] = arithmetic.add, ["-"] = operators.minus, ["*"] = arithmetic.multiply, ["/"] = arithmetic.divide,
  ["%"] = arithmetic.remainder, ["&&"] = arithmetic.and_, ["||"] = arithmetic.or_,
  ["<"] = arithmetic.lt, ["<="] = arithmetic.le, [">"] = arithmetic.gt, [">="] = arithmetic.ge,
  ["=="] = arithmetic.eq, ["!="] = arithmetic.ne,
  [".."] = ranges.set,
  ["..."] = function(first, stop) return ranges.set(first, stop - 1) end,
  ["in"] = is_in,
}

--- Whether the value is a model expression, or a map that holds one and so stands for a set of the model.
---@param value any
---@return boolean
function symbolic.is_of_model(value)
  if not arguments.is_plain_table(value) then return is_expression(value) end
  for _, item in pairs(value) do
    if is_expression(item) then return true end
  end
  return false
end

--- Any binary operator but the lazy && and ||, on values of any kind.
---@param operator string
---@param a any
---@param b any
---@return any
function symbolic.binary(operator, a, b)
  local is_plain = not (is_expression(a) or is_expression(b) or operator == "in" and symbolic.is_of_model(b))
  if is_plain then return plain.binary(operator, a, b) end
  return BINARY[operator](operand(a), operand(b))
end

--- `value in first..last`, or with `dots` as "...", on values of any kind.
---@param value any
---@param first any
---@param dots ".."|"..."
---@param last any
---@return any
function symbolic.in_range(value, first, dots, last)
  if not (is_expression(first) or is_expression(last)) then
    return symbolic.binary("in", value, plain.binary(dots, first, last))
  end
  return ranges.contains(operand(first), operand(dots == ".." and last or symbolic.binary("-", last, 1)),
    operand(value))
end

--- Warns at the caller's line, through the model of the first value that has one.
---@param message string
---@param ... any
function symbolic.warn(message, ...)
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    if getmetatable(value) == expression.Expression and value.model then return hints.warn(value.model, message) end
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

local function array_range(map)
  local keys = arrays.keys(map)
  return keys and keys.first == 0 and keys
    or raise "a map that a model expression indexes must have the keys 0 to n - 1; for a Lua list write at(list, i)"
end

--- bm.at, on a map whose values are those of the language.
---@param map table
---@param key any
---@return any
function symbolic.entry(map, key)
  if is_expression(map) or plain.type(map) ~= "map" then raise "`at` takes a map, and then an index" end
  local values = {}
  for position, value in pairs(map) do values[position] = operand(plain.import(value)) end
  return arrays.at(values, key)
end

--- The entry of a map at a model expression. Constants become a table of the model.
---@param map table
---@param key bellman.Expression
---@param made table<table, bellman.Table> the tables made so far
---@return any
function symbolic.at(map, key, made)
  local model = getmetatable(key) == expression.Expression and key.model
  if not model then raise("%s cannot be an index", tostring(key)) end
  local dimensions, inner = {}, map
  while not is_expression(inner) and plain.type(inner) == "map" do
    dimensions[#dimensions + 1], inner = array_range(inner), inner[0]
    if #dimensions > 3 then raise "a map that a model expression indexes has at most 3 dimensions" end
  end
  if symbolic.is_of_model(map) then return symbolic.entry(map, key) end
  made[map] = made[map] or arrays.table(model, dimensions, map)
  return made[map][key]
end

return symbolic
