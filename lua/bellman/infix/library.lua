--- The names that the infix language has built in.
local arithmetic = require "bellman.model.arithmetic"
local expression = require "bellman.model.expression"
local operators = require "bellman.model.operators"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"
local symbolic = require "bellman.infix.symbolic"

local library = { ["true"] = 1, ["false"] = 0, inf = math.huge, nan = 0 / 0 }

-- A function of the modelling API, which would take a string for more infix text.
local function adopt(apply)
  return function(...)
    local operands = table.pack(...)
    for i = 1, operands.n do operands[i] = symbolic.operand(operands[i]) end
    return apply(table.unpack(operands, 1, operands.n))
  end
end

local SHARED = { "abs", "floor", "ceil", "round", "trunc", "sqrt", "log", "pow", "mst", "fractional_knapsack" }

for _, name in ipairs(SHARED) do library[name] = adopt(operators.functions[name]) end
for _, name in ipairs { "add", "remove", "complement", "is_subset" } do library[name] = adopt(sets[name]) end

local function joining(join, operator)
  return function(a, b) return join(operator, a, b) end
end

--- How each aggregate joins two values, its value over nothing, and the core's name for it.
---@type table<string, { join: function, identity: integer?, fold: string }>
local folds = {
  sum = { join = joining(symbolic.binary, "+"), identity = 0, fold = "add" },
  prod = { join = joining(symbolic.binary, "*"), identity = 1, fold = "multiply" },
  ["and"] = { join = joining(symbolic.logic, "&&"), identity = 1, fold = "and" },
  ["or"] = { join = joining(symbolic.logic, "||"), identity = 0, fold = "or" },
  min = { join = adopt(operators.functions.min), fold = "min" },
  max = { join = adopt(operators.functions.max), fold = "max" },
  union = { join = adopt(sets.union), fold = "union" },
  intersection = { join = adopt(sets.intersection), fold = "intersection" },
}
folds.all, folds.any, folds.product = folds["and"], folds["or"], folds.prod

local function is_collection(value)
  local kind = not expression.is(value) and plain.type(value)
  return kind == "map" or kind == "range" or kind == "set"
end

local OF_MEMBERS = { [folds.sum] = "sum", [folds.prod] = "product", [folds.min] = "min", [folds.max] = "max" }

-- As a function, an aggregate joins its arguments, or the values of a lone map, range or set.
for name, fold in pairs(folds) do
  library[name] = function(...)
    local values = table.pack(...)
    local only = values.n == 1 and getmetatable(values[1]) == expression.Expression and values[1]
    if only and only.type == "set" and OF_MEMBERS[fold] then return expression.methods[OF_MEMBERS[fold]](only) end
    if values.n == 1 and is_collection(values[1]) then
      values = { n = 0 }
      for value in plain.values(...) do values[values.n + 1], values.n = value, values.n + 1 end
    end
    if values.n == 0 then return fold.identity or raise("%s needs at least one value", name) end
    local result = fold.join(fold.identity or values[1], values[1])
    if not fold.identity and values.n > 1 then result = values[1] end
    for i = 2, values.n do result = fold.join(result, values[i]) end
    return result
  end
end

function library.count(set)
  if symbolic.is_of_model(set) or not is_collection(set) then return sets.size(symbolic.operand(set)) end
  if plain.type(set) ~= "map" then return #set end
  local count = 0
  for _ in pairs(set) do count = count + 1 end
  return count
end

function library.is_empty(set)
  return is_collection(set) and plain.import(library.count(set) == 0) or sets.is_empty(symbolic.operand(set))
end

function library.contains(set, member) return symbolic.binary("in", member, set) end

function library.div(a, b)
  if expression.is(a) or expression.is(b) then return arithmetic.quotient(symbolic.operand(a), symbolic.operand(b)) end
  local multiple = plain.binary("-", a, plain.binary("%", a, b))
  return b == -1 and plain.unary("-", multiple) or multiple // b
end

library.difference = adopt(sets.difference)
library.symmetric_difference = adopt(sets.symmetric_difference)
library.if_, library.at = symbolic.choice, symbolic.entry
library.set = adopt(function(object, ...) return expression.methods.set(object, { ... }) end)

-- For names that other languages have.
local hints = { len = "; write count(s)", size = "; write count(s)", mod = "; write a % b" }

return { names = library, folds = folds, hints = hints }
