-- Which goals give which variables a value. Finds unbound variables, and the pattern tests that
-- range over all entities because nothing else binds their subject.
local fault = require "bellman.terms.fault"

local binding = {}

--- Calls `visit` on every expression in a head, a goal or a body, in the order written.
---@param part table
---@param visit fun(expression: bellman.terms.Expression)
function binding.walk(part, visit)
  for _, inner in ipairs(part.alternatives or part) do binding.walk(inner, visit) end
  if part.tag then visit(part) end
end

---@param expression bellman.terms.Expression
---@param bound table<string, true>
---@return boolean
function binding.is_known(expression, bound)
  if expression.tag == "variable" then return bound[expression.name] == true end
  for _, operand in ipairs(expression) do
    if not binding.is_known(operand, bound) then return false end
  end
  return true
end

--- For an equality that can give a variable its value: the variable, and the other side.
---@param goal bellman.terms.Goal
---@param bound table<string, true>
---@return bellman.terms.Expression?
---@return bellman.terms.Expression?
function binding.assignment(goal, bound)
  if goal.name ~= "==" then return nil end
  for side = 1, 2 do
    local target, source = goal[side], goal[3 - side]
    if target.tag == "variable" and not bound[target.name] and binding.is_known(source, bound) then
      return target, source
    end
  end
end

--- Whether the goal has all the values that it needs.
---@param goal bellman.terms.Goal
---@param bound table<string, true>
---@return boolean
function binding.is_ready(goal, bound)
  if goal.tag == "lookup" or goal.ranging then return true end
  if goal.tag == "compare" then
    return binding.is_known(goal, bound) or binding.assignment(goal, bound) ~= nil
  elseif goal.tag == "not" then
    for name in pairs(goal.needs) do
      if not bound[name] then return false end
    end
    return true
  end
  return binding.is_known(goal[1], bound)
end

--- Records that the goal has run.
---@param goal bellman.terms.Goal
---@param bound table<string, true>
function binding.mark(goal, bound)
  for _, operand in ipairs(goal) do
    if operand.tag == "variable" then bound[operand.name] = true end
  end
end

local function is_written(expression)
  return expression.tag == "variable" and expression.name:sub(1, 1) ~= "#"
end

-- Runs what can run, and returns the goals that are left.
local function propagate(goals, bound)
  repeat
    local waiting, before = {}, #goals
    for _, goal in ipairs(goals) do
      if binding.is_ready(goal, bound) then
        binding.mark(goal, bound)
      else
        waiting[#waiting + 1] = goal
      end
    end
    goals = waiting
  until #goals == before
  return goals
end

-- An outermost test is best: the inner ones then follow from its fields.
local function test_to_range(goals)
  local inner, choice = {}, nil
  for _, goal in ipairs(goals) do
    if goal.tag == "match" then
      for i = 2, #goal do inner[goal[i].name or i] = true end
    elseif goal.name == "==" then
      for side = 1, 2 do
        if goal[3 - side].tag ~= "variable" then inner[goal[side].name or side] = true end
      end
    end
  end
  for _, goal in ipairs(goals) do
    if goal.tag == "match" or goal.tag == "entity" then
      if not inner[goal[1].name] then return goal end
      choice = choice or goal
    end
  end
  return choice
end

local function require_bound(part, bound)
  binding.walk(part, function(expression)
    if is_written(expression) and not bound[expression.name] then
      local hint = part.tag == "not" and "; a negation gives no values, so use '_' or bind it outside"
      fault.raise(expression.at, "the variable '%s' is unbound%s", expression.name, hint or "")
    end
  end)
end

local function check_body(goals, bound)
  for _, goal in ipairs(goals) do
    if goal.tag == "not" then
      goal.needs = {}
      binding.walk(goal, function(expression)
        if is_written(expression) then goal.needs[expression.name] = true end
      end)
      for _, alternative in ipairs(goal.alternatives) do
        check_body(alternative, setmetatable({}, { __index = goal.needs }))
      end
    end
  end
  local waiting = propagate(goals, bound)
  for test in function() return test_to_range(waiting) end do
    test.ranging = true
    waiting = propagate(waiting, bound)
  end
  for _, goal in ipairs(waiting) do require_bound(goal, bound) end
  if waiting[1] then fault.raise(waiting[1].at, "'_' has no value, and one is needed here") end
end

---@param rule bellman.terms.Rule
function binding.check(rule)
  local bound = {}
  check_body(rule.body, bound)
  require_bound(rule.head, bound)
end

return binding
