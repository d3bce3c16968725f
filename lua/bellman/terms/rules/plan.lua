-- Compiles a rule to a chain of closures, one per goal. Each step sets variables and calls the
-- next for every way in which its goal holds. A step returns true to end the whole search, which
-- is how a negation stops at its first counterexample.
local binding = require "bellman.terms.rules.binding"
local compile = require "bellman.terms.rules.operations"
local fault = require "bellman.terms.fault"
local order = require "bellman.terms.rules.order"
local value = require "bellman.terms.value"

local RECORD = value.RECORD

--- The values of a plan's variables and constants, each in a numbered slot.
---@class bellman.terms.Frame
---@field database bellman.terms.Database
---@field values any[]
---@field slots table<string|table, integer>
---@field size integer
---@field upwards boolean
---@field delta? bellman.terms.Goal reads only the rows that are new in this round
---@field before_delta table<bellman.terms.Goal, true> these read only the older rows
local Frame = {}
Frame.__index = Frame

---@param operand bellman.terms.Expression a variable or a constant
---@return integer
function Frame:slot(operand)
  local key = operand.name or operand
  if not self.slots[key] then
    self.size = self.size + 1
    self.slots[key] = self.size
    local widened = operand.tag == "constant" and operand.type.kind == "float"
    self.values[self.size] = widened and operand.value + 0.0 or operand.value or false
  end
  return self.slots[key]
end

-- Splits a goal's operands into those to compare and those to set: their positions and slots.
function Frame:split(goal, bound)
  local known, free = { slots = {} }, { slots = {} }
  for position, operand in ipairs(goal) do
    local side = binding.is_known(operand, bound) and known or free
    side[#side + 1] = position
    side.slots[#side] = self:slot(operand)
  end
  return known, free
end

local function columns_at(relation, positions)
  local columns = {}
  for i, position in ipairs(positions) do columns[i] = relation.columns[position] end
  return columns
end

local function row_reader(values, relation, free, proceed)
  local columns, slots, count = columns_at(relation, free), free.slots, #free
  return function(row)
    for i = 1, count do values[slots[i]] = columns[i][row] end
    return proceed()
  end
end

local function scan(values, relation, known, visit, after, upto)
  local columns, slots, count = columns_at(relation, known), known.slots, #known
  return function()
    for row = (after and relation[after] or 0) + 1, relation[upto] do
      local i = 1
      while i <= count and columns[i][row] == values[slots[i]] do i = i + 1 end
      if i > count and visit(row) then return true end
    end
  end
end

local function probe(values, relation, known, visit, upto)
  local slots, count, whole = known.slots, #known, #known == relation.arity
  local root = whole and relation.rows or relation:index(known)
  return function()
    local found, last = root, relation[upto]
    for i = 1, count do
      found = found[values[slots[i]]]
      if not found then return false end
    end
    if whole then return found <= last and visit(found) end
    for i = 1, #found do
      if found[i] > last then return false end
      if visit(found[i]) then return true end
    end
  end
end

-- For goals whose operands are computed, not stored: a function that takes them as a tuple.
local function tuple_reader(frame, goal, bound, proceed, shift)
  local values, known, free = frame.values, frame:split(goal, bound)
  return function(tuple)
    for i = 2, #known do
      if tuple[known[i] - shift] ~= values[known.slots[i]] then return false end
    end
    for i = 1, #free do values[free.slots[i]] = tuple[free[i] - shift] end
    return proceed()
  end
end

local STEPS = {}

function STEPS.lookup(frame, goal, bound, proceed)
  local values, relation = frame.values, frame.database:source(goal)
  local known, free = frame:split(goal, bound)
  local visit = row_reader(values, relation, free, proceed)
  if goal == frame.delta then return scan(values, relation, known, visit, "old", "visible") end
  local upto = frame.before_delta[goal] and "old" or "visible"
  if #known == 0 then return scan(values, relation, known, visit, nil, upto) end
  return probe(values, relation, known, visit, upto)
end

function STEPS.match(frame, goal, bound, proceed)
  if goal.ranging or not binding.is_known(goal[1], bound) then
    return STEPS.lookup(frame, goal, bound, proceed)
  end
  local values, subject, variant = frame.values, frame:slot(goal[1]), goal.variant
  local visit = tuple_reader(frame, goal, bound, proceed, 1)
  return function()
    local record = values[subject][RECORD]
    return record.variant == variant and visit(record)
  end
end

function STEPS.entity(frame, goal, bound, proceed)
  return goal.ranging and STEPS.lookup(frame, goal, bound, proceed) or proceed
end

function STEPS.characters(frame, goal, bound, proceed)
  local values, subject = frame.values, frame:slot(goal[1])
  local position = binding.is_known(goal[2], bound) and frame:slot(goal[2])
  local visit = tuple_reader(frame, goal, bound, proceed, 1)
  local text, tuples
  return function()
    if text ~= values[subject] then
      text, tuples = values[subject], {}
      for character in text:gmatch(utf8.charpattern) do
        tuples[#tuples + 1] = { #tuples, character }
      end
    end
    if position then
      local tuple = tuples[values[position] + 1]
      return tuple and visit(tuple)
    end
    for _, tuple in ipairs(tuples) do
      if visit(tuple) then return true end
    end
  end
end

local COMPARISONS = {
  ["=="] = function(a, b) return a == b end,
  ["!="] = function(a, b) return a ~= b end,
  ["<"] = function(a, b) return a < b end,
  ["<="] = function(a, b) return a <= b end,
  [">"] = function(a, b) return a > b end,
  [">="] = function(a, b) return a >= b end,
}

function STEPS.compare(frame, goal, bound, proceed)
  local target, source = binding.assignment(goal, bound)
  if target then
    local values, slot, compute = frame.values, frame:slot(target), compile(source, frame)
    return function()
      values[slot] = compute()
      return proceed()
    end
  end
  local holds, left, right = COMPARISONS[goal.name], compile(goal[1], frame), compile(goal[2], frame)
  return function() return holds(left(), right()) and proceed() end
end

local function chain(frame, goals, given, first, last)
  local steps, run = order.arrange(goals, given, first, frame.upwards), last
  for i = #steps, 1, -1 do
    local goal = steps[i].goal
    run = STEPS[goal.tag](frame, goal, steps[i].bound, run)
  end
  return run
end

local function stop() return true end

STEPS["not"] = function(frame, goal, bound, proceed)
  local searches = {}
  for i, goals in ipairs(goal.alternatives) do searches[i] = chain(frame, goals, bound, nil, stop) end
  return function()
    for _, search in ipairs(searches) do
      if search() then return false end
    end
    return proceed()
  end
end

-- A column's value as it is stored: integers are held to their type, and entities are met.
local function head_column(frame, head, i, wanted)
  local compute, database, at = compile(head[i], frame), frame.database, head[i].at
  if wanted.kind == "entity" then
    return function()
      local entity = compute()
      database:meet(entity, at)
      return entity
    end
  end
  if wanted.kind ~= "integer" or wanted.least == math.mininteger then return compute end
  return function()
    local integer = compute()
    if integer >= wanted.least and integer <= wanted.most then return integer end
    fault.raise(at, "column %d of '%s' %s", i, head.name, value.mismatch(integer, wanted))
  end
end

local function derive(frame, head, types)
  local database, columns, tuple = frame.database, {}, {}
  local relation, left, count = database.relations[head.name], database.left, #head
  for i, wanted in ipairs(types) do columns[i] = head_column(frame, head, i, wanted) end
  return function()
    left.max_steps = left.max_steps - 1
    if left.max_steps < 0 then database:exceed("max_steps", head.at) end
    for i = 1, count do tuple[i] = columns[i]() end
    if relation:insert(tuple) then database:spend("max_tuples", 1, head.at) end
  end
end

--- A function that applies the rule once: to everything visible, or with `delta` only to the
--- combinations in which that goal is the first to use a new row.
---@param database bellman.terms.Database
---@param rule bellman.terms.Rule
---@param types bellman.terms.Type[] of the head's columns
---@param delta bellman.terms.Goal?
---@return function
return function(database, rule, types, delta)
  local frame = { database = database, values = {}, slots = {}, size = 0, delta = delta }
  frame.upwards, frame.before_delta = not order.builds(rule.body), {}
  for _, goal in ipairs(delta and rule.body or {}) do
    if goal == delta then break end
    if goal.tag == "lookup" or goal.ranging then frame.before_delta[goal] = true end
  end
  setmetatable(frame, Frame)
  return chain(frame, rule.body, {}, delta, derive(frame, rule.head, types))
end
