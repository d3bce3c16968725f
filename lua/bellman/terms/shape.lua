-- A node of a model as a variant, a label and operands, and back. The view as terms and the
-- rewriting both see expressions this way.
local core = require "bellman.core"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise

local shape = {}

---@class bellman.terms.Shape
---@field variant string
---@field label? any a literal's value; a name; for Param and Other, the node
---@field [integer] lightuserdata

-- A longer chain stays one node: taking it apart costs the square of its length.
local CHAIN_LIMIT = 64

local LITERALS = { Int = "integer", Real = "real", Elem = "element", Bool = "bool" }

local UNARY = {
  Neg = "negate", Abs = "abs", Sqrt = "sqrt", Ceil = "ceil", Floor = "floor", Round = "round", Trunc = "trunc",
  ToElem = "to_element", ToInt = "to_integer", ToReal = "to_real", Count = "count", Complement = "complement",
  IsEmpty = "is_empty", Not = "not",
}

local CHAINS = {
  Add = "add", Mul = "multiply", Min = "min", Max = "max", And = "and", Or = "or", Union = "union",
  Intersection = "intersection", SymmetricDifference = "symmetric_difference",
}

local BINARY = {
  Sub = "subtract", Div = "divide", Rem = "remainder", Pow = "pow", Log = "log", Difference = "difference",
  Insert = "insert", Remove = "remove", Eq = "eq", Ne = "ne", Lt = "lt", Le = "le", Gt = "gt", Ge = "ge",
  IsSubset = "is_subset", IsIn = "is_in",
}

--- The variants whose operands are a parameter, a set and a body, each with the core's fold.
shape.FOLDS = {
  Sum = "add", Product = "multiply", MinOver = "min", MaxOver = "max", All = "and", Any = "or",
  UnionOver = "union", IntersectionOver = "intersection", Filter = "filter",
}

--- The fields of every variant, as a store declares them.
---@type table<string, string[]>
shape.FIELDS = {
  Int = { "i64" }, Real = { "f64" }, Elem = { "u64" }, Bool = { "bool" }, Var = { "String" }, Cost = {},
  Param = { "String", "i64" }, Lookup = { "String", "Args" }, Call = { "String", "Args" },
  Other = { "String", "i64", "Args" },
}

local OPS, VARIANTS, FOLD_VARIANTS, LITERAL_VARIANTS = {}, {}, {}, {}
for ops, arity in pairs { [UNARY] = 1, [CHAINS] = 2, [BINARY] = 2, [{ If = "if" }] = 3 } do
  for variant, op in pairs(ops) do
    OPS[variant], VARIANTS[op] = op, variant
    shape.FIELDS[variant] = table.move({ "Expr", "Expr", "Expr" }, 1, arity, 1, {})
  end
end
for variant, fold in pairs(shape.FOLDS) do
  FOLD_VARIANTS[fold], shape.FIELDS[variant] = variant, { "Expr", "Expr", "Expr" }
end
for variant, type in pairs(LITERALS) do LITERAL_VARIANTS[type] = variant end

--- Whether a variant is a number or a truth value.
---@param variant string
---@return boolean
function shape.is_literal(variant) return LITERALS[variant] ~= nil end

-- A field holds no infinity, NaN or -0.0, nor an element from 2^63 on.
local function fits_field(type, number)
  if type == "real" then return number - number == 0 and (number ~= 0 or 1 / number > 0) end
  return type ~= "set" and (type ~= "element" or number >= 0)
end

local function split_chain(model, node, parts)
  local operands = parts.operands
  local last = #operands
  if last == 2 then return operands end
  if parts.from_right then return { operands[1], core.rebuild(model, node, table.move(operands, 2, last, 1, {})) } end
  return { core.rebuild(model, node, table.move(operands, 1, last - 1, 1, {})), operands[last] }
end

local NAMED = { variable = "Var", lookup = "Lookup", call = "Call", cost = "Cost" }

local function classify(model, node, parts)
  local op, operands = parts.op, parts.operands
  if NAMED[op] then return NAMED[op], operands, parts.name end
  if op == "parameter" then return "Param", operands, node end
  if op == "constant" and fits_field(parts.type, parts.value) then
    return LITERAL_VARIANTS[parts.type], operands, parts.value
  end
  local fold = parts.parameter and FOLD_VARIANTS[parts.fold or op]
  if fold then return fold, { parts.parameter, operands[1], operands[2] } end
  local variant = VARIANTS[op]
  if variant and not CHAINS[variant] then return variant, operands end
  if variant and #operands > 1 and #operands <= CHAIN_LIMIT then return variant, split_chain(model, node, parts) end
  return "Other", operands, node
end

---@param model bellman.Model
---@param node lightuserdata
---@return bellman.terms.Shape
function shape.of(model, node)
  local variant, result, label = classify(model, node, core.describe(node))
  result.variant, result.label = variant, label
  return result
end

-- (a + b) + c is one node of three operands, so that a long sum is not a deep one.
local function join_chain(model, op, operands)
  local left = core.describe(operands[1])
  if left.op ~= op or left.from_right or #left.operands >= CHAIN_LIMIT then return core.apply(model, op, operands) end
  table.insert(left.operands, operands[2])
  return core.apply(model, op, left.operands)
end

local KINDS = { variable = "Var", table = "Lookup", dictionary = "Lookup", ["function"] = "Call", extern = "Call" }
local NOUNS = { Var = "variable", Lookup = "table", Call = "function" }

local function build_named(model, variant, name, operands)
  local part = core.find_name(model, name)
  if not part or KINDS[part.kind] ~= variant then
    raise("the model has no %s '%s'%s", NOUNS[variant], name, part and "" or names.suggest(model, name))
  end
  return variant == "Var" and part.node or (variant == "Call" and core.call or core.lookup)(model, name, operands)
end

--- Raises if the operands do not fit. Nothing is converted.
---@param model bellman.Model
---@param variant string
---@param label any
---@param operands lightuserdata[]
---@return lightuserdata
function shape.build(model, variant, label, operands)
  if LITERALS[variant] then return core.constant(model, LITERALS[variant], label) end
  if NOUNS[variant] then return build_named(model, variant, label, operands) end
  if shape.FOLDS[variant] then return core.reduce(model, shape.FOLDS[variant], table.unpack(operands)) end
  if CHAINS[variant] then return join_chain(model, OPS[variant], operands) end
  if OPS[variant] then return core.apply(model, OPS[variant], operands) end
  return variant == "Cost" and core.cost(model) or core.rebuild(model, label, operands)
end

return shape
