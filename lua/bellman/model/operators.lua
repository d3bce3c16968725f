--- How users spell the operators: Lua's own, the methods of an expression, and the functions of bm.
local arguments = require "bellman.arguments"
local arithmetic = require "bellman.model.arithmetic"
local arrays = require "bellman.model.arrays"
local dropped = require "bellman.model.dropped"
local expression = require "bellman.model.expression"
local raise = require("bellman.errors").raise
local relaxations = require "bellman.model.relaxations"
local sets = require "bellman.model.sets"

local methods = expression.methods

-- An operator with one meaning for sets and another for the rest.
local function overloaded(arity, on_sets, otherwise)
  return expression.operator(arity, function(_, ...)
    local a, b = ...
    return (a.type == "set" or b and b.type == "set") and on_sets(...) or otherwise(...)
  end)
end

local function refuse_order()
  raise("Lua cannot compare expressions with < <= > >=, math.min or math.max. Write x:lt(y), x:le(y), x:gt(y) or "
    .. "x:ge(y) for a condition, and bm.min or bm.max for an extreme")
end

local invert = overloaded(1, sets.complement, arithmetic.not_)
local minus = overloaded(2, sets.difference, arithmetic.subtract)

local metamethods = {
  __add = arithmetic.add,
  __sub = minus,
  __mul = arithmetic.multiply,
  __div = arithmetic.divide,
  __idiv = arithmetic.floor_divide,
  __mod = arithmetic.modulo,
  __pow = arithmetic.pow,
  __band = overloaded(2, sets.intersection, arithmetic.and_),
  __bor = overloaded(2, sets.union, arithmetic.or_),
  __bxor = overloaded(2, sets.symmetric_difference, function(a, b)
    return arithmetic.ne(arithmetic.condition(a), arithmetic.condition(b))
  end),
  __lt = refuse_order,
  __le = refuse_order,
  __unm = function(value) return arithmetic.negate(value) end,
  __bnot = function(value) return invert(value) end,
  __len = function(value)
    return rawget(value, "is_object") and value.last - value.first + 1 or sets.size(value)
  end,
}

for _, name in ipairs { "__band", "__bor", "__bnot" } do metamethods[name] = dropped.watching(metamethods[name]) end

for name, metamethod in pairs(metamethods) do
  expression.Expression[name], expression.Accessor[name] = metamethod, metamethod
end

local functions = {
  cost = expression.cost,
  TRUE = expression.TRUE,
  FALSE = expression.FALSE,
  at = arrays.at,
  mst = relaxations.mst,
  fractional_knapsack = relaxations.fractional_knapsack,
}

for _, name in ipairs { "lt", "le", "gt", "ge", "eq", "ne" } do
  functions[name] = dropped.watching(arithmetic[name])
  methods[name] = functions[name]
end

for _, name in ipairs { "abs", "floor", "ceil", "round", "trunc", "sqrt", "log", "pow", "if_" } do
  functions[name] = arithmetic[name]
end

for _, name in ipairs { "add", "remove", "contains", "is_empty", "is_subset", "difference" } do
  methods[name] = sets[name]
end

-- A function of any number of operands, or of one list of them.
local function variadic(name, join, identity)
  return function(...)
    local operands = select("#", ...) == 1 and arguments.list((...), "the operands of bm." .. name) or table.pack(...)
    local count = select("#", ...) == 1 and (...) ~= nil and #operands or select("#", ...)
    if count == 0 then return identity or raise("bm.%s needs at least one operand", name) end
    local result = operands[1]
    if getmetatable(result) == expression.Expression and result.type == "set" then
      raise("bm.%s joins its operands; for the members of a set, write s:%s(function(k) return ... end)", name, name)
    end
    if count == 1 and type(result) ~= "number" then return join(result, identity or result) end
    for i = 2, count do result = join(result, operands[i]) end
    return result
  end
end

functions.min = variadic("min", arithmetic.min)
functions.max = variadic("max", arithmetic.max)
functions.sum = variadic("sum", arithmetic.add, 0)
functions.product = variadic("product", arithmetic.multiply, 1)
functions.all = variadic("all", arithmetic.and_, expression.TRUE)
functions.any = variadic("any", arithmetic.or_, expression.FALSE)

local ONE_TEST = "give one function, and join its tests with & or |"

for name, fold in pairs { all = "and", any = "or", filter = "filter" } do
  methods[name] = function(set, test, ...)
    arguments.no_more(ONE_TEST, ...)
    return sets.folds[fold](set, sets.each_member(set, test))
  end
end

-- Only an argument that is left out means the members themselves: a nil one is more likely a slip.
local function fold_numbers(fold, set, ...)
  return sets.folds[fold](set, sets.each_member(set, select("#", ...) == 0 and function(k) return k end or (...)))
end

for name, fold in pairs { sum = "add", product = "multiply" } do
  methods[name] = function(set, ...)
    arguments.no_more(("to leave members out, write s:filter(test):%s(f)"):format(name), select(3, set, ...))
    return fold_numbers(fold, set, ...)
  end
end

for _, fold in ipairs { "min", "max" } do
  methods[fold] = function(set, ...)
    if getmetatable(set) == expression.Expression and set.type ~= "set" then
      raise(":%s runs over a set; for two numbers, write bm.%s(x, y)", fold, fold)
    end
    local extreme, if_empty = fold_numbers(fold, set, ...), ({ ... })[2]
    return if_empty == nil and extreme or arithmetic.if_(sets.is_empty(set), if_empty, extreme)
  end
end

for _, fold in ipairs { "union", "intersection" } do
  methods[fold] = function(set, other, ...)
    arguments.no_more("join several sets as a | b | c, or a & b & c", ...)
    if type(other) ~= "function" and getmetatable(other) ~= expression.Accessor then return sets[fold](set, other) end
    return sets.folds[fold](set, sets.each_member(set, other))
  end
end

for _, name in ipairs { "contains", "is_empty", "is_subset", "all", "any" } do
  methods[name] = dropped.watching(methods[name])
end

function methods.count(set, test, ...)
  arguments.no_more(ONE_TEST, ...)
  return sets.size(test == nil and set or methods.filter(set, test))
end

local function check_object(value, method)
  if not (expression.is(value) and rawget(value, "is_object")) then
    raise("only an object has :%s; the members of a set are not known until the search", method)
  end
end

function methods.members(object)
  check_object(object, "members")
  local member = object.first - 1
  return function()
    member = member + 1
    return member <= object.last and member or nil
  end
end

function methods.set(object, members, ...)
  check_object(object, "set")
  arguments.no_more("put the members in a list: object:set { a, b }", ...)
  return expression.coerce(object.model, members or {}, "set", "the members", object)
end

return { functions = functions, minus = minus }
