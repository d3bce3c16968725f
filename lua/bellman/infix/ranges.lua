--- Ranges a..b where an end, or a value to find in them, is a model expression.
local arithmetic = require "bellman.model.arithmetic"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"

local ranges = {}

-- A set needs a capacity, and each state pays for all of it. These are that of a range whose end may
-- be any integer, and the most that is taken on the word of an expression such as min(x, 5000).
local OPEN_CAPACITY, LARGEST_CAPACITY = 1024, 1 << 16

local DEPTH_LIMIT = 6

local function plus(a, b) return a + b end
local JOINS = { add = plus, min = math.min, max = math.max, ["if"] = math.max, to_integer = plus, to_element = plus }

--- A float that the node never passes, if no element passes `last_element`.
local function greatest(node, last_element, depth)
  local parts = core.describe(node)
  local op, operands = parts.op, parts.operands
  if op == "constant" then return parts.value + 0.0 end
  if op == "count" then return core.capacity(operands[1]) + 0.0 end
  if depth == DEPTH_LIMIT then return math.huge end
  local function of(position) return greatest(operands[position], last_element, depth + 1) end
  if op == "subtract" then
    local taken = core.describe(operands[2])
    local is_element = taken.op == "to_integer" and core.describe(taken.operands[1]).type == "element"
    return of(1) - (taken.op == "constant" and taken.value or is_element and 0 or -math.huge)
  end
  if not JOINS[op] then return parts.type == "element" and last_element + 0.0 or math.huge end
  local first = op == "if" and 2 or 1
  local most = of(first)
  for position = first + 1, #operands do most = JOINS[op](most, of(position)) end
  return most
end

local function capacity_for(model, last)
  if last.literal then return math.max(last.literal + 1, 0) end
  local last_element = 0
  for _, name in ipairs(core.names(model, "objects")) do
    last_element = math.max(last_element, names.object(model, name).last + 1)
  end
  local most = greatest(last.node, last_element, 0)
  if most < LARGEST_CAPACITY then return math.max(math.floor(most) + 1, 0) end
  return math.max(OPEN_CAPACITY, last_element + 1)
end

local function check_whole(...)
  for _, value in ipairs { ... } do
    if value.type ~= "integer" and value.type ~= "element" then
      raise("a range needs integers, but got %s", expression.describe(value))
    end
  end
end

--- The condition `value in first..last`. It makes no set, so any integers will do.
ranges.contains = expression.operator(3, function(_, first, last, value)
  check_whole(first, last, value)
  return arithmetic.and_(arithmetic.le(first, value), arithmetic.le(value, last))
end)

--- The set first..last.
ranges.set = expression.operator(2, function(model, first, last)
  check_whole(first, last)
  local node = core.constant(model, "set", {}, capacity_for(model, last))
  local empty = expression.new { model = model, type = "set", node = node }
  local member = sets.parameter(model, "k", expression.apply("complement", "set", empty))
  local set = sets.folds.filter(member.domain, member, ranges.contains(first, last, member))
  -- Adding the ends changes nothing, but fails if one lies outside the set's capacity.
  if not expression.fits_element(first) then set = sets.add(set, first) end
  if not last.literal then set = sets.add(set, last) end
  return arithmetic.if_(arithmetic.le(first, last), set, empty)
end)

return ranges
