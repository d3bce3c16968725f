--- Operators on sets, and folds over their members.
local arguments = require "bellman.arguments"
local chain = require "bellman.model.chain"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local raise = require("bellman.errors").raise

local apply, convert, operator = expression.apply, expression.convert, expression.operator

local sets = {}

local function as_set(value, peer) return convert(value, "set", nil, peer and peer.object) end

local function over(object, set)
  set.object = object
  return set
end

-- Of the objects of two sets, one that has all the members of the other if there is such.
local function wider(a, b)
  a, b = a.object, b.object
  if a and b and b.first <= a.first and a.last <= b.last then return b end
  return a or b
end

local function resize(set, capacity)
  if core.capacity(set.node) == capacity then return set end
  local node = core.resize(set.model, set.node, capacity)
  return expression.new { model = set.model, type = "set", object = set.object, node = node }
end

--- Two sets with one capacity, since the core holds sets of unequal capacity to differ.
---@param a bellman.Expression
---@param b bellman.Expression
---@return bellman.Expression
---@return bellman.Expression
function sets.level(a, b)
  a, b = as_set(a, b), as_set(b, a)
  local capacity = math.max(core.capacity(a.node), core.capacity(b.node))
  return resize(a, capacity), resize(b, capacity)
end

sets.union = operator(2, function(_, a, b)
  return over(wider(a, b), chain.link("union", as_set(a, b), as_set(b, a)))
end)

sets.intersection = operator(2, function(_, a, b)
  return over(wider(a, b), chain.link("intersection", as_set(a, b), as_set(b, a)))
end)

sets.symmetric_difference = operator(2, function(_, a, b)
  return over(wider(a, b), apply("symmetric_difference", "set", as_set(a, b), as_set(b, a)))
end)

sets.difference = operator(2, function(_, a, b)
  if b.type ~= "set" then raise("cannot subtract %s, from a set; write s:remove(i)", expression.describe(b)) end
  return over(a.object or b.object, apply("difference", "set", as_set(a, b), as_set(b, a)))
end)

sets.complement = operator(1, function(_, set)
  set = as_set(set)
  local object = set.object
  if not (object or set.source) then
    raise("cannot tell what %s ranges over, so it has no complement; subtract it from an object", set)
  end
  if object and (object.first > 0 or core.capacity(set.node) ~= object.last + 1) then
    return over(object, apply("difference", "set", object, set))
  end
  return over(object, apply("complement", "set", set))
end)

for name, op in pairs { add = "insert", remove = "remove" } do
  sets[name] = operator(2, function(_, set, member)
    set = as_set(set, member)
    local object = set.object
    if object and member.literal then expression.check_member(member.literal, object, "'" .. object.name .. "'") end
    if object and core.capacity(set.node) <= object.last then set = resize(set, object.last + 1) end
    return over(object, apply(op, "set", expression.index(member, "a member"), set))
  end)
end

sets.contains = operator(2, function(model, set, member)
  set = as_set(set, set.listed and not member.literal and member or nil)
  if member.literal and member.literal < 0 then return expression.truth(model, false) end
  local test = apply("is_in", "bool", expression.index(member, "a member"), set)
  if member.type ~= "integer" or member.element_difference or expression.fits_element(member) then return test end
  return apply("and", "bool", apply("ge", "bool", member, expression.literal(model, 0)), test)
end)

sets.is_subset = operator(2, function(_, a, b) return apply("is_subset", "bool", as_set(a, b), as_set(b, a)) end)
sets.is_empty = operator(1, function(_, set) return apply("is_empty", "bool", as_set(set)) end)
sets.size = operator(1, function(_, set) return apply("count", "integer", as_set(set)) end)

--- A new parameter that runs over `domain`.
---@param model bellman.Model
---@param name string
---@param domain any
---@return bellman.Expression
function sets.parameter(model, name, domain)
  domain = expression.coerce(model, domain, "set", ("what '%s' runs over"):format(name))
  return expression.new {
    model = model, type = "element", node = core.parameter(model, name), name = name, domain = domain,
    object = domain.object,
  }
end

local function body_type(fold, body)
  if fold == "and" or fold == "or" or fold == "filter" then return "bool" end
  if fold == "union" or fold == "intersection" then return "set" end
  if body.type == "real" then return "real" end
  return body.type == "element" and (fold == "min" or fold == "max") and "element" or "integer"
end

--- By the core's name for the fold: an operator on a set, a parameter and a body that reads it.
---@type table<string, fun(set: any, member: bellman.Expression, body: any): bellman.Expression>
sets.folds = {}

for _, fold in ipairs { "add", "multiply", "min", "max", "and", "or", "filter", "union", "intersection" } do
  sets.folds[fold] = operator(3, function(model, set, member, body)
    set, body = as_set(set), convert(body, body_type(fold, body), "the value for each member")
    local source = fold == "filter" and set or body
    local node = core.reduce(model, fold, member.node, set.node, body.node)
    return expression.new { model = model, type = source.type, object = source.object, node = node }
  end)
end

--- Calls `each` with a parameter over `set`, named as the function's own argument is.
---@param set any
---@param each any a function, or a table that lacks one index
---@return bellman.Expression parameter
---@return any body
function sets.each_member(set, each)
  if getmetatable(set) ~= expression.Expression or not set.model then
    raise("expected a set, got %s (call a method with a colon, not a dot)", arguments.show(set))
  end
  if type(each) ~= "function" and getmetatable(each) ~= expression.Accessor then
    raise("expected a function of the member, as in s:sum(function(k) return w[k] end), got %s", arguments.show(each))
  end
  local member = sets.parameter(set.model, type(each) == "function" and debug.getlocal(each, 1) or "k", set)
  local body = each(member)
  if body == nil then
    raise("the function gave nil. Is its `return` missing? Its argument is an expression, so it can index a "
      .. "table made by m:table, but not a plain Lua table")
  end
  return member, body
end

return sets
