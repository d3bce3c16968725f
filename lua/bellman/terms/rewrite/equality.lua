-- An equality in the infix language, such as "min(a + c, b + c) = min(a, b) + c", as two templates.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local evaluate = require "bellman.infix.evaluate"
local expression = require "bellman.model.expression"
local library = require "bellman.infix.library"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"
local symbolic = require "bellman.infix.symbolic"

local equality = {}

--- A pattern variable, a number, the empty set, one node, or an operator over templates.
---@class bellman.terms.Template
---@field variable? string
---@field number? number
---@field empty? boolean
---@field node? lightuserdata
---@field variants? table<string, true> what the operator matches
---@field label? string the name of the table or function
---@field real? boolean whether it matches only reals, or only others
---@field build? fun(...: bellman.Expression): any
---@field [integer] bellman.terms.Template

---@class bellman.terms.Equality
---@field text string
---@field left bellman.terms.Template
---@field right bellman.terms.Template
---@field when? bellman.terms.Template

local SMALL_LITERAL = 1 << 31

local OPERATORS = {
  ["+"] = "Add", ["-"] = "Sub Difference", ["*"] = "Mul", ["/"] = "Div", ["%"] = "Rem", ["&&"] = "And",
  ["||"] = "Or", ["<"] = "Lt", ["<="] = "Le", [">"] = "Gt", [">="] = "Ge", ["=="] = "Eq", ["!="] = "Ne",
  ["in"] = "IsIn",
}

-- The variant and the number of arguments; with none, two or more.
local FUNCTIONS = {
  min = { "Min" }, max = { "Max" }, union = { "Union" }, intersection = { "Intersection" },
  abs = { "Abs", 1 }, sqrt = { "Sqrt", 1 }, floor = { "Floor", 1 }, ceil = { "Ceil", 1 }, round = { "Round", 1 },
  trunc = { "Trunc", 1 }, count = { "Count", 1 }, complement = { "Complement", 1 }, is_empty = { "IsEmpty", 1 },
  pow = { "Pow", 2 }, log = { "Log", 2 }, div = { "Div", 2, real = false }, is_subset = { "IsSubset", 2 },
  difference = { "Difference", 2 }, symmetric_difference = { "SymmetricDifference", 2 }, if_ = { "If", 3 },
  add = { "Insert", 2, reversed = true }, remove = { "Remove", 2, reversed = true },
  contains = { "IsIn", 2, reversed = true },
}

local AGGREGATES = {
  sum = "Sum", prod = "Product", product = "Product", min = "MinOver", max = "MaxOver", ["and"] = "All",
  all = "All", ["or"] = "Any", any = "Any", union = "UnionOver", intersection = "IntersectionOver",
  filter = "Filter",
}

local function operator(variants, build, template)
  template.variants, template.build = {}, build
  for variant in variants:gmatch "%a+" do template.variants[variant] = true end
  return template
end

local READ = {}

-- `side` has the model, the infix run (for the caret) and the variables; `binds` on the left only.
local function read(side, tree)
  side.run.at = tree.at
  return (READ[tree.tag] or raise "an equality cannot hold this")(side, tree)
end

local function read_all(side, trees)
  local templates = {}
  for i, tree in ipairs(trees) do templates[i] = read(side, tree) end
  return templates
end

local function variable(side, name)
  if not (side.binds or side.variables[name]) then
    raise("'%s' is neither on the left side nor in the model%s", name, names.suggest(side.model, name, side.variables))
  end
  side.variables[name] = true
  return { variable = name }
end

function READ.literal(_, tree)
  return type(tree[1]) == "number" and { number = tree[1] } or raise "an equality cannot hold this"
end

function READ.map(_, tree) return #tree == 0 and { empty = true } or raise "the only list in an equality is {}" end

function READ.name(side, tree)
  local name, model = tree[1], side.model
  if side.variables[name] then return { variable = name } end
  if type(library.names[name]) == "number" then return { number = library.names[name] } end
  local own = core.find_name(model, name) and names.get(model, name) or names.object(model, name)
  if getmetatable(own) == expression.Expression then return { node = own.node } end
  if name == "cost" then return { node = core.cost(model) } end
  if own then raise("'%s' is the model's own and needs its indices; give a pattern variable another name", name) end
  return variable(side, name)
end

function READ.unary(side, tree)
  local symbol, operand = tree[1], read(side, tree[2])
  if symbol == "-" and operand.number then return { number = -operand.number } end
  if symbol ~= "-" and symbol ~= "!" then return symbol == "+" and operand or raise "an equality cannot hold this" end
  return operator(symbol == "-" and "Neg" or "Not", function(x) return symbolic.unary(symbol, x) end, { operand })
end

function READ.chain(side, tree)
  local left = read(side, tree[1])
  for i = 2, #tree do
    local at, symbol, operand = table.unpack(tree[i])
    side.run.at = at
    if not OPERATORS[symbol] then raise "an equality cannot hold this" end
    if i > 2 and symbol:find "[<>=i]" then raise "join two comparisons with &&" end
    left = operator(OPERATORS[symbol], function(a, b) return symbolic.binary(symbol, a, b) end,
      { left, read(side, operand), real = symbol == "/" or nil })
  end
  return left
end
READ.logic = READ.chain

function READ.choice(side, tree) return operator("If", symbolic.choice, read_all(side, tree)) end

local function read_builtin(side, name, tree)
  local entry = FUNCTIONS[name]
    or raise("an equality knows no table or function '%s'%s", name, names.suggest(side.model, name, FUNCTIONS))
  local variant, arity, build = entry[1], entry[2], library.names[name]
  if #tree ~= 2 or tree[2].tag ~= "call" or #tree[2] ~= (arity or math.max(#tree[2], 2)) then
    raise("%s takes %s in parentheses", name, arity == 1 and "one argument" or (arity or "2 or more") .. " arguments")
  end
  local operands = read_all(side, tree[2])
  if entry.reversed then
    return operator(variant, function(a, b) return build(b, a) end, { operands[2], operands[1] })
  end
  operands.real = entry.real
  if arity then return operator(variant, build, operands) end
  local left = operands[1]
  for i = 2, #operands do left = operator(variant, build, { left, operands[i] }) end
  return left
end

function READ.path(side, tree)
  if tree[1].tag ~= "name" then raise "an equality cannot hold this" end
  local name, indices = tree[1][1], {}
  local part = core.find_name(side.model, name)
  if not part or part.kind == "variable" then return read_builtin(side, name, tree) end
  for i = 2, #tree do
    if tree[i].tag == "member" then raise "an equality cannot hold this" end
    table.move(read_all(side, tree[i]), 1, #tree[i], #indices + 1, indices)
  end
  if (part.kind == "table" or part.kind == "function") and #indices ~= #part then
    side.run.at = tree.at
    raise("'%s' takes %d %s, not %d", name, #part, #part == 1 and "index" or "indices", #indices)
  end
  indices.label = name
  return operator("Lookup Call", names.get(side.model, name), indices)
end

function READ.aggregate(side, tree)
  local name, binders, body = table.unpack(tree)
  if not AGGREGATES[name] or #binders > 1 or binders[1][3] then
    raise "an aggregate in an equality has one name, no test and is not count; use filter, and nest them"
  end
  local fold = sets.folds[name == "filter" and name or library.folds[name].fold]
  local set = read(side, binders[1][2])
  side.run.at = binders[1].at
  local member = variable(side, binders[1][1])
  return operator(AGGREGATES[name], function(k, s, each) return fold(s, k, each) end, { member, set, read(side, body) })
end

local function read_text(side, text, action)
  return evaluate.text(text, "expression", nil, function(run, tree)
    side.run = run
    return action(side, tree)
  end)
end

local function read_sides(side, tree)
  if tree.tag ~= "assign" or tree[3] ~= "=" then raise "an equality has the form left = right" end
  local left = read(side, tree[1])
  if left.variable then raise "the left side must be more than a pattern variable" end
  side.binds = false
  return { left = left, right = read(side, tree[4]) }
end

---@param model bellman.Model
---@param written string|{ [1]: string, when: string? }
---@return bellman.terms.Equality
function equality.read(model, written)
  if not arguments.is_plain_table(written) then written = { written } end
  arguments.fields(written, { 1, "when" }, "an equality")
  if type(written[1]) ~= "string" or type(written.when or "") ~= "string" then
    raise('an equality is a string such as "x + 0 = x", or { "abs(n) = n", when = "n >= 0" }')
  end
  local side = { model = model, variables = {}, binds = true }
  local result = read_text(side, written[1], read_sides)
  result.text, result.when = written[1], written.when and read_text(side, written.when, read)
  return result
end

-- The 2 of x / 2 is a real in the model, and the 1 of w[1] an element, but both were written as integers.
local function as_written(model, node)
  local constant = core.describe(node).value
  local whole = arguments.whole(constant)
  local is_plain = whole and 0 < whole and whole < SMALL_LITERAL or constant == 0 and 1 / constant > 0
  return is_plain and expression.literal(model, whole) or names.wrap(model, node)
end

--- The template as an expression, converted as the infix language converts. Raises if it is ill-typed.
---@param model bellman.Model
---@param template bellman.terms.Template
---@param nodes table<string, lightuserdata> for its variables
---@return bellman.Expression
function equality.fill(model, template, nodes)
  local node = template.node or nodes[template.variable]
  if node then return as_written(model, node) end
  if not template.build then return expression.operand(model, template.number or {}) end
  local operands = {}
  for i, operand in ipairs(template) do operands[i] = equality.fill(model, operand, nodes) end
  return expression.operand(model, template.build(table.unpack(operands)))
end

return equality
