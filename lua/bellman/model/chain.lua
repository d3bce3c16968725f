--- Chains of one operator, such as a sum built in a loop. Each step adds a link in constant time,
--- and the chain becomes one node with many operands when it is used.
local core = require "bellman.core"
local expression = require "bellman.model.expression"

local chain = {}

--- Up to this length, a chain keeps the very shape in which it was written.
chain.SHORT = 32

-- How many nodes of one chain may lie within each other.
local NESTING_LIMIT = 64

-- t + (a + b) rounds and overflows as (a + b) + t does, and not as (t + a) + b.
local APPENDS = { add = true, multiply = true }

local function flatten(last)
  local operands, appended, link = {}, {}, last
  local whole = false
  last.nesting = 1
  while true do
    table.insert(link.in_front and operands or appended, link.term)
    local before = link.before
    if before.fold ~= last.fold then break end
    if not whole and rawget(before, "node") then
      whole = before.nesting == NESTING_LIMIT
      if not whole then
        last.nesting = before.nesting + 1
        break
      end
    end
    link = before
  end
  operands[#operands + 1] = link.before.node
  for i = #appended, 1, -1 do operands[#operands + 1] = appended[i] end
  return core.apply(last.model, last.fold, operands)
end

--- `a` and `b`, which have one type, under the core's operator `fold`.
---@param fold string
---@param a bellman.Expression
---@param b bellman.Expression
---@return bellman.Expression
function chain.link(fold, a, b)
  local swapped = (b.length or 0) > math.max(a.length or 0, chain.SHORT)
  if swapped then a, b = b, a end
  -- Built now, so that building a chain never recurses into another.
  if a.fold ~= fold then assert(a.node) end
  return expression.new {
    model = a.model, type = a.type, make = flatten, fold = fold, before = a, term = b.node,
    in_front = swapped and not APPENDS[fold], length = math.max(a.length or 0, b.length or 0) + 1,
  }
end

return chain
