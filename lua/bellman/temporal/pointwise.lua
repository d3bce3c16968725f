--- The parts of a formula that read one state, as expressions of a model.
local bm = require("bellman.model.operators").functions
local columns = require "bellman.temporal.columns"
local expression = require "bellman.model.expression"
local logic = require "bellman.temporal.logic"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise

---@class bellman.temporal.Scope
---@field model bellman.Model
---@field named table<string, bellman.Expression>

local pointwise = {}

local COMPARISONS = { ["<"] = bm.lt, ["<="] = bm.le, [">"] = bm.gt, [">="] = bm.ge }
local EMPTY = { ["+"] = 0, ["*"] = 1, min = math.huge, max = -math.huge }
local FOLDS = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
  min = bm.min,
  max = bm.max,
}

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.Expression
local function column(scope, tree)
  local model, name = scope.model, tree.name
  local value = scope.named[name] or names.get(model, name)
    or raise("cannot require '%s': the model has no such name%s", name, names.suggest(model, name, scope.named))
  return columns.of(model, value, name)
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@param translate fun(scope: bellman.temporal.Scope, tree: bellman.temporal.Tree): any
---@return any[]
local function operands(scope, tree, translate)
  local values = {}
  for i, operand in ipairs(tree) do values[i] = translate(scope, operand) end
  return values
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.Expression
local function fold(scope, tree)
  local operator, values = tree.operator, operands(scope, tree, pointwise.number)
  local result = values[1] or expression.literal(scope.model, EMPTY[operator])
  if operator == "-" and #values == 1 then return -result end
  -- A model's min and max forget a NaN that comes first; the monitor's do not.
  local may_meet_nan = (operator == "min" or operator == "max") and tree.text:find "/"
  for i = 2, #values do
    local joined = FOLDS[operator](result, values[i])
    result = may_meet_nan and bm.if_(result:ne(result), result, joined) or joined
  end
  return result
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.temporal.Condition
local function test(scope, tree)
  local operator = tree.operator
  if COMPARISONS[operator] then
    local values, links = operands(scope, tree, pointwise.number), {}
    for i = 2, #values do links[i - 1] = COMPARISONS[operator](values[i - 1], values[i]) end
    return logic.all(links)
  end
  local conditions = operands(scope, tree, pointwise.condition)
  if operator == "not" then return logic.negate(conditions[1]) end
  if operator == "and" then return logic.all(conditions) end
  if operator == "or" then return logic.any(conditions) end
  local conclusion = table.remove(conditions)
  return logic.implies(logic.all(conditions), conclusion)
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.Expression|boolean
local function value_of(scope, tree)
  local operator = tree.operator
  if tree.truth ~= nil then return tree.truth end
  if tree.number then return expression.literal(scope.model, tree.number) end
  if tree.name then return column(scope, tree) end
  if FOLDS[operator] then return fold(scope, tree) end
  if operator == "abs" then return bm.abs(pointwise.number(scope, tree[1])) end
  if operator ~= "ite" then return test(scope, tree) end
  return logic.choose(pointwise.condition(scope, tree[1]), pointwise.number(scope, tree[2]),
    pointwise.number(scope, tree[3]))
end

--- An integer or a real: elements would wrap round below zero.
---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.Expression
function pointwise.number(scope, tree)
  local value = value_of(scope, tree)
  if type(value) == "boolean" then return expression.literal(scope.model, value and 1 or 0) end
  return value.type == "real" and value or expression.convert(value, "integer")
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@return bellman.temporal.Condition
function pointwise.condition(scope, tree)
  local value = value_of(scope, tree)
  if type(value) == "boolean" or value.type == "bool" then return value end
  return value:ne(0)
end

return pointwise
