--- Conditions, where Lua's own true and false stand for constants and fold away.
local bm = require("bellman.model.operators").functions
local core = require "bellman.core"
local names = require "bellman.model.names"

---@alias bellman.temporal.Condition bellman.Expression|boolean

local logic = {}

---@param join fun(conditions: bellman.Expression[]): bellman.Expression
---@param neutral boolean
---@return fun(conditions: bellman.temporal.Condition[]): bellman.temporal.Condition
local function junction(join, neutral)
  return function(conditions)
    local open = {}
    for _, condition in ipairs(conditions) do
      if condition == not neutral then return condition end
      if condition ~= neutral then open[#open + 1] = condition end
    end
    return #open > 1 and join(open) or open[1] or neutral
  end
end

logic.all = junction(bm.all, true)
logic.any = junction(bm.any, false)

---@param condition bellman.temporal.Condition
---@return bellman.temporal.Condition
function logic.negate(condition)
  if type(condition) == "boolean" then return not condition end
  local parts = core.describe(condition.node)
  return parts.op == "not" and names.wrap(condition.model, parts.operands[1]) or ~condition
end

---@param premise bellman.temporal.Condition
---@param conclusion bellman.temporal.Condition
---@return bellman.temporal.Condition
function logic.implies(premise, conclusion) return logic.any { logic.negate(premise), conclusion } end

---@param condition bellman.temporal.Condition
---@param a bellman.Operand
---@param b bellman.Operand
---@return bellman.Operand
function logic.choose(condition, a, b)
  if type(condition) == "boolean" then return condition and a or b end
  return bm.if_(condition, a, b)
end

return logic
