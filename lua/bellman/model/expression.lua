--- What an expression is in Lua: how other values become one, and how it changes type.
---
--- An expression wraps a node of the core. Where the best node depends on the use (a literal, a
--- link of a long chain), it is built when `node` is first read.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local dropped = require "bellman.model.dropped"
local hints = require "bellman.model.hints"
local raise = require("bellman.errors").raise

---@alias bellman.Type "bool"|"element"|"integer"|"real"|"set"

---@class bellman.Recipe
---@field build fun(model: bellman.Model, ...: bellman.Expression): bellman.Expression
---@field operands any[]

--- The fields behind the public class, which lua/bellman/meta describes.
---@class bellman.Expression
---@field package model? bellman.Model nil until it meets one, as in `bm.cost + 1`
---@field package node lightuserdata
---@field package make? fun(self: bellman.Expression): lightuserdata builds `node`
---@field package object? bellman.Object what a set or an element ranges over
---@field package literal? number
---@field package listed? bellman.Expression[] the members of a set written as a list
---@field package branches? bellman.Expression[] the condition and the two sides of an `if`
---@field package recipe? bellman.Recipe how to build it in a model, or again for another cost type
---@field package cost_type? bellman.Type what `cost` was when it was built

local expression = { methods = {} }

local Expression = { __name = "bellman.expression" }
--- A table or a function that still lacks indices; see lookups.lua.
local Accessor = { __name = "bellman.table" }
expression.Expression, expression.Accessor = Expression, Accessor

-- Elements wrap round where integers report overflow, so only modest numbers are taken as elements.
local ELEMENT_LITERAL_LIMIT = 1 << 32

local ARTICLES = {
  bool = "a condition", element = "an element", integer = "an integer", real = "a real number", set = "a set",
}

---@param fields table
---@return bellman.Expression
function expression.new(fields) return setmetatable(fields, Expression) end
local new = expression.new

---@param value any
---@return boolean
function expression.is(value)
  local class = getmetatable(value)
  return class == Expression or class == Accessor
end

---@param operands bellman.Expression[]
---@return lightuserdata[]
function expression.nodes(operands)
  local nodes = {}
  for i, operand in ipairs(operands) do nodes[i] = operand.node end
  return nodes
end

--- The core's operator `op` on operands that already have the types it needs.
---@param op string
---@param type bellman.Type
---@param ... bellman.Expression
---@return bellman.Expression
function expression.apply(op, type, ...)
  local model = (...).model
  return new { model = model, type = type, node = core.apply(model, op, expression.nodes { ... }) }
end
local apply = expression.apply

local function make_literal(self) return core.constant(self.model, self.type, self.literal) end

---@param model bellman.Model
---@param value number
---@param type? bellman.Type
---@return bellman.Expression
function expression.literal(model, value, type)
  type = type or (math.type(value) == "integer" and "integer" or "real")
  return new { model = model, type = type, literal = value, make = make_literal }
end
local literal = expression.literal

---@param model bellman.Model
---@param value boolean
---@return bellman.Expression
function expression.truth(model, value)
  return new { model = model, type = "bool", node = core.constant(model, "bool", value) }
end

--- As in "time + 1, an integer".
---@param value bellman.Expression
---@return string
function expression.describe(value)
  return ("%s, %s"):format(core.text(value.node, 120), ARTICLES[value.type])
end

--- Refuses a number outside the range { first, last }.
---@param value any
---@param range { first: integer, last: integer }
---@param what string names the range
---@return integer
function expression.check_member(value, range, what)
  local member = arguments.whole(value)
  if member and range.first <= member and member <= range.last then return member end
  local hint = member == 0 and range.first == 1 and " (members start at 1 unless the object says otherwise)" or ""
  raise("%s is out of range for %s, which runs over %d..%d%s", arguments.show(value), what, range.first,
    range.last, hint)
end

-- Sets written as lists --

local function build_set(model, members, object)
  local constants, computed, capacity = {}, {}, 0
  for _, member in ipairs(members) do
    object = object or member.object
    table.insert(member.literal and constants or computed, member.literal or member)
  end
  if not object and #computed > 0 then
    raise("cannot tell what this set ranges over; write it as object:set { ... }")
  end
  for i, member in ipairs(constants) do
    if not object and (arguments.whole(member) or -1) < 0 then
      raise("the members of a set are whole numbers from 0 on, and %s is none. To choose among other numbers, "
        .. "run over their positions: for -2..2, take k in 0..4 and write k - 2", member)
    end
    constants[i] = expression.check_member(member, object or { first = 0, last = math.maxinteger - 1 },
      object and "'" .. object.name .. "'" or "a set")
    capacity = math.max(capacity, constants[i] + 1)
  end
  local set = new { model = model, type = "set" }
  set.node = core.constant(model, "set", constants, object and object.last + 1 or capacity)
  for _, member in ipairs(computed) do set = apply("insert", "set", expression.convert(member, "element"), set) end
  set.object = object
  return set
end

local function make_set(self) return build_set(self.model, self.listed).node end

local function listed_set(model, list)
  local members = {}
  for i, member in ipairs(arguments.list(list, "a set")) do members[i] = expression.operand(model, member) end
  return new { model = model, type = "set", listed = members, make = make_set }
end

-- Recipes --

local function is_stale(value, model)
  return getmetatable(value) == Expression and value.recipe
    and not (value.model == model and value.cost_type == core.cost_type(model))
end

local function follow(model, build, operands)
  local result = build(model, table.unpack(operands))
  local reads_cost = false
  for _, operand in ipairs(operands) do
    if rawequal(operand, result) then return result end
    reads_cost = reads_cost or operand.recipe ~= nil
  end
  if reads_cost then result.recipe, result.cost_type = { build = build, operands = operands }, core.cost_type(model) end
  return result
end

-- Without recursion, for a sum that starts from bm.cost may be very long.
local function rebuild(model, root)
  local stack, built = { root }, {}
  while not built[root] do
    local top, operands = stack[#stack], {}
    local height = #stack
    for _, operand in ipairs(top.recipe.operands) do
      if not built[operand] and is_stale(operand, model) then stack[#stack + 1] = operand end
    end
    if #stack == height then
      for i, operand in ipairs(top.recipe.operands) do
        operands[i] = built[operand] or expression.operand(model, operand)
      end
      built[top], stack[height] = built[top] or follow(model, top.recipe.build, operands), nil
    end
  end
  return built[root]
end

--- An expression of no model, which `build` makes anew in each model that it meets.
---@param build fun(model: bellman.Model, ...: bellman.Expression): bellman.Expression
---@param operands? any[]
---@return bellman.Expression
function expression.pending(build, operands)
  return new { recipe = { build = build, operands = operands or {} } }
end

--- Marks a result of `build` as reading `cost`, so that it is built again if costs turn real.
---@param value bellman.Expression
---@param build fun(model: bellman.Model): bellman.Expression
---@return bellman.Expression
function expression.reading_cost(value, build)
  value.recipe, value.cost_type = { build = build, operands = {} }, core.cost_type(value.model)
  return value
end

local function build_cost(model)
  local cost = new { model = model, type = core.cost_type(model), node = core.cost(model) }
  return expression.reading_cost(cost, build_cost)
end

expression.cost = expression.pending(build_cost)
expression.TRUE = expression.pending(function(model) return expression.truth(model, true) end)
expression.FALSE = expression.pending(function(model) return expression.truth(model, false) end)

-- Coercion --

local function refuse(value)
  if type(value) == "boolean" then
    raise("got the plain boolean %s where an expression is due. Lua's ==, ~= and `not` cannot build a "
      .. "condition: write x:eq(y), x:ne(y) or ~x, and bm.TRUE or bm.FALSE for a constant", value)
  end
  local hint = value == nil and ". Is a name misspelt? Or does an expression index a plain Lua table? Then "
    .. "put such data in m:table" or type(value) == "function" and ". A model holds formulas: write the "
    .. "expression itself, or make the function callable with m:extern" or ""
  raise("expected an expression, a number or an infix string, got %s%s", arguments.show(value), hint)
end

--- Any value that may stand for an expression, as an expression of `model`.
---@param model bellman.Model
---@param value any
---@return bellman.Expression
function expression.operand(model, value)
  local class = getmetatable(value)
  if class == Expression then
    if value.model and value.model ~= model then
      raise("%s belongs to another model; build it from this model's own variables and tables",
        core.text(value.node, 120))
    end
    dropped.mark_used(value)
    return is_stale(value, model) and rebuild(model, value) or value
  end
  if type(value) == "number" then
    return value == value and literal(model, value) or raise "nan cannot be part of an expression"
  end
  if type(value) == "string" then return require("bellman.infix.scope").expression(model, value) end
  if class == Accessor then Accessor.refuse(value) end
  if arguments.is_plain_table(value) then return listed_set(model, value) end
  if class and (class.__name == "bellman.set" or class.__name == "bellman.range") then
    local members = {}
    for member in value:members() do members[#members + 1] = member end
    return listed_set(model, members)
  end
  refuse(value)
end

--- The model of the first value that has one.
---@param values any[]
---@param count integer
---@return bellman.Model?
local function model_among(values, count)
  for i = 1, count do
    local value = values[i]
    if value == nil or type(value) == "boolean" then refuse(value) end
    if getmetatable(value) == Accessor then Accessor.refuse(value) end
  end
  for i = 1, count do
    local value = values[i]
    local model = getmetatable(value) == Expression and value.model
    if model then return model end
  end
end

--- Makes an operator for users out of `build`, which gets `arity` expressions of one model. If all
--- operands are plain numbers, `on_numbers` computes the result at once.
---@param arity integer
---@param build fun(model: bellman.Model, ...: bellman.Expression): bellman.Expression
---@param on_numbers? function
---@return fun(...): any
function expression.operator(arity, build, on_numbers)
  return function(...)
    if select("#", ...) ~= arity then
      local hint = select("#", ...) < arity and " (call a method with a colon, not a dot)" or ""
      raise("expected %d operand(s), got %d%s", arity, select("#", ...), hint)
    end
    local operands = { ... }
    local model = model_among(operands, arity)
    if not model then
      if on_numbers and type(operands[1]) == "number" and type(operands[arity]) == "number" then
        return on_numbers(...)
      end
      return expression.pending(build, operands)
    end
    for i = 1, arity do operands[i] = expression.operand(model, operands[i]) end
    return follow(model, build, operands)
  end
end

--- Whether an expression is an element, or can be written as one with no conversion at run time.
---@param value bellman.Expression
---@return boolean
function expression.fits_element(value)
  if value.type == "element" then return true end
  if value.branches then
    return expression.fits_element(value.branches[2]) and expression.fits_element(value.branches[3])
  end
  return value.type == "integer" and value.literal ~= nil and 0 <= value.literal
    and value.literal < ELEMENT_LITERAL_LIMIT
end

--- An `if` whose sides have one type.
---@param condition bellman.Expression
---@param a bellman.Expression
---@param b bellman.Expression
---@return bellman.Expression
function expression.choice(condition, a, b)
  local choice = apply("if", a.type, condition, a, b)
  choice.object, choice.branches = a.object or b.object, { condition, a, b }
  return choice
end

local function mismatch(value, type, what)
  local hint = value.type == "real" and (type == "integer" or type == "element")
    and "; round it with bm.floor, bm.ceil or bm.round, or divide with //"
    or type == "bool" and "; compare it, as in x:ne(0) or ~s:is_empty()"
    or value.type == "set" and (what and what:find "^index" and "; to run over its members, write s:sum(w)"
      or "; #s is a set's size, s:add(i) adds a member, and a | b joins two sets") or ""
  raise("%s must be %s, but got %s%s", what or "this operand", ARTICLES[type], expression.describe(value), hint)
end

local function convert_literal(value, type, what)
  local number = value.literal
  if type == "real" then return literal(value.model, number + 0.0) end
  if type == "bool" and value.type == "integer" and (number == 0 or number == 1) then
    return expression.truth(value.model, number == 1)
  end
  if type == "bool" or type == "set" or not math.tointeger(number) then mismatch(value, type, what) end
  if type == "element" and number < 0 then raise("%s cannot be negative, but got %d", what or "an element", number) end
  return literal(value.model, math.tointeger(number), type)
end

--- The expression as `type`. Conditions count as 0 and 1; a real is never rounded unasked.
---@param value bellman.Expression
---@param type bellman.Type
---@param what? string names the place in a message
---@param object? bellman.Object gives a set that is written as a list its range
---@return bellman.Expression
function expression.convert(value, type, what, object)
  local model, convert = value.model, expression.convert
  if type == "set" and value.listed then return build_set(model, value.listed, object) end
  if value.branches and (value.type ~= type or type == "set" and object and not value.object) then
    local condition, a, b = table.unpack(value.branches)
    return expression.choice(condition, convert(a, type, what, object), convert(b, type, what, object))
  end
  if value.type == type then return value end
  if value.literal then return convert_literal(value, type, what) end
  if type == "bool" or type == "set" or value.type == "set" or value.type == "real" then mismatch(value, type, what) end
  if value.type == "bool" then return expression.choice(value, literal(model, 1, type), literal(model, 0, type)) end
  if type == "real" then return apply("to_real", type, convert(value, "integer")) end
  return apply("to_" .. type, type, value)
end

--- Any value that may stand for an expression, as an expression of `model` and `type`.
---@param model bellman.Model
---@param value any
---@param type bellman.Type
---@param what? string
---@param object? bellman.Object
---@return bellman.Expression
function expression.coerce(model, value, type, what, object)
  return expression.convert(expression.operand(model, value), type, what, object)
end

--- The value in the first state, for a place where a plain one is due.
---@param value bellman.Expression
---@param what string
---@return any
function expression.starting_value(value, what)
  local parts = core.describe(value.node)
  if parts.reads_cost or parts.free_parameters[1] then
    raise("%s cannot read `cost` or a parameter, but got %s", what, expression.describe(value))
  end
  return core.evaluate(value.model, value.node, {}, {}, {})
end

--- The expression as an element, for a place where one out of range fails or is no member. There
--- `i - 1` may wrap round, and so needs no conversions.
---@param value bellman.Expression
---@param what string
---@return bellman.Expression
function expression.index(value, what)
  local sides = value.element_difference
  if not sides then return expression.convert(value, "element", what) end
  return apply("subtract", "element", expression.index(sides[1], what), expression.convert(sides[2], "element"))
end

-- The fields that an expression may lack. Listing them keeps their many reads off the slow path.
local OPTIONAL = {}
for field in ([[model type make object literal listed branches recipe cost_type name kind index domain source indices
  is_object first last fold before term in_front length nesting element_difference]]):gmatch "%S+" do
  OPTIONAL[field] = true
end

function Expression:__index(key)
  if OPTIONAL[key] then return nil end
  if key == "node" then
    self.node = self:make()
    return self.node
  end
  if type(key) ~= "string" then return Accessor.extend(self, key) end
  return expression.methods[key] or hints.refuse_method(key, expression.methods)
end

function Expression:__newindex(key, value)
  if type(key) ~= "string" then
    raise("%s cannot be changed; a transition's `effect` gives new values, such as s:remove(i)", self)
  end
  rawset(self, key, value)
end

function Expression:__pairs() hints.refuse_loop(self) end
Accessor.__pairs = Expression.__pairs

--- For test_expr of the binding.
function Expression:__node(model) return expression.operand(model, self).node end
Accessor.__node = Expression.__node

function Expression:__tostring()
  if self.is_object then return self.name end
  return core.text(expression.operand(self.model or core.new_model(nil, "min"), self).node, 1 << 20)
end

return expression
