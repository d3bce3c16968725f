-- Chooses the order in which a rule's goals run: tests as early as possible, and then the lookup
-- with the most columns known.
local binding = require "bellman.terms.rules.binding"

local order = {}

local function computes(goal)
  local found = false
  binding.walk(goal, function(part)
    local tag = part.tag
    found = found or tag == "arithmetic" or tag == "negate" or tag == "cast" or tag == "call"
      or tag == "build"
  end)
  return found
end

local function known_operands(goal, bound)
  local variables, all = 0, true
  for _, operand in ipairs(goal) do
    local known = binding.is_known(operand, bound)
    if known and operand.tag == "variable" then variables = variables + 1 end
    all = all and known
  end
  return variables, all
end

local TEST = math.huge

-- How good it is to run the goal now, or nil if it cannot run. With `upwards`, a nested pattern
-- may be entered from a known field, through the index of its variant.
local function merit(goal, bound, upwards)
  local ready = binding.is_ready(goal, bound)
  if goal.tag == "compare" or goal.tag == "not" then return ready and TEST or nil end
  local variables, all = known_operands(goal, bound)
  if not ready then return upwards and goal.tag == "match" and variables > 0 and variables or nil end
  local fixes_fields = goal.tag == "match" and binding.is_known(goal[1], bound)
  return (all or fixes_fields) and TEST or variables
end

-- A computation can fail, so it waits for the goals written before it, which may guard it.
local function choose(goals, bound, upwards)
  local best, best_merit = nil, -1
  for i, goal in ipairs(goals) do
    local own = merit(goal, bound, upwards)
    if own and own > best_merit and not (best and computes(goal)) then best, best_merit = i, own end
  end
  return table.remove(goals, best)
end

--- The goals in running order, each with the variables that have a value before it.
---@param goals bellman.terms.Goal[]
---@param given table<string, true> the variables that have a value at the start
---@param first bellman.terms.Goal?
---@param upwards boolean whether all entities at hand are in the indexes
---@return { goal: bellman.terms.Goal, bound: table<string, true> }[]
function order.arrange(goals, given, first, upwards)
  local waiting, steps, bound = {}, {}, {}
  for name in pairs(given) do bound[name] = true end
  for _, goal in ipairs(goals) do
    if goal ~= first then waiting[#waiting + 1] = goal end
  end
  for i = 1, #goals do
    local goal, before = i == 1 and first or choose(waiting, bound, upwards), {}
    for name in pairs(bound) do before[name] = true end
    steps[i] = { goal = goal, bound = before }
    binding.mark(goal, bound)
  end
  return steps
end

--- Whether the goals may hold an entity that the run has not met.
---@param goals bellman.terms.Goal[]
---@return boolean
function order.builds(goals)
  local found = false
  binding.walk(goals, function(part)
    found = found or part.tag == "build" or part.tag == "call" and part.name == "parse_entity"
  end)
  return found
end

return order
