-- Infers the type of every column and expression by unification. What is known of a type is the
-- set of kinds that it may still have, and for an entity its declared type.
local fault = require "bellman.terms.fault"
local suggest = require("bellman.arguments").suggest
local value = require "bellman.terms.value"

local INTEGER, FLOAT, STRING, CHAR, BOOL, ENTITY = 1, 2, 4, 8, 16, 32
local NUMBER, TEXT, ANY = INTEGER | FLOAT, STRING | CHAR, 63
local ORDERED = NUMBER | TEXT

local KINDS =
  { integer = INTEGER, float = FLOAT, string = STRING, char = CHAR, bool = BOOL, entity = ENTITY }

-- Of the kinds that remain at the end, the lowest bit wins.
local DEFAULTS = {
  [INTEGER] = value.PRIMITIVES.i64,
  [FLOAT] = value.PRIMITIVES.f64,
  [STRING] = value.PRIMITIVES.String,
  [CHAR] = value.PRIMITIVES.char,
  [BOOL] = value.PRIMITIVES.bool,
  [ENTITY] = value.ANY_ENTITY,
}

local DESCRIPTIONS = {
  [INTEGER] = "an integer",
  [FLOAT] = "a float",
  [NUMBER] = "a number",
  [STRING] = "a String",
  [CHAR] = "a char",
  [TEXT] = "text",
  [ORDERED] = "a number or text",
  [BOOL] = "a bool",
  [ENTITY] = "an entity",
}

local function unknown(kinds) return { kinds = kinds or ANY } end

local function exactly(declared)
  return { kinds = KINDS[declared.kind], declared = declared.universe and declared }
end

local function root(cell)
  while cell.parent do
    cell.parent = cell.parent.parent or cell.parent
    cell = cell.parent
  end
  return cell
end

local function describe(cell)
  return cell.declared and "of type " .. cell.declared.name or DESCRIPTIONS[cell.kinds]
end

local function resolve(cell)
  cell = root(cell)
  return cell.declared or DEFAULTS[cell.kinds & -cell.kinds]
end

-- Returns nothing if the two agree, and otherwise a description of each.
local function unify(found, wanted)
  found, wanted = root(found), root(wanted)
  if found == wanted then return end
  local kinds, declared = found.kinds & wanted.kinds, found.declared or wanted.declared
  if kinds == 0 or declared ~= (wanted.declared or declared) then
    return describe(found), describe(wanted)
  end
  found.parent, wanted.kinds, wanted.declared = wanted, kinds, declared
end

-- An integer may be written for a float.
local function constant_cell(constant, kind)
  if kind == "entity" then return exactly(value.record(constant).variant.type) end
  return unknown(kind == "integer" and NUMBER or KINDS[kind])
end

local Checker = {}
Checker.__index = Checker

function Checker:expect(expression, wanted, place, ...)
  local found, needed = unify(self:infer(expression), wanted)
  if not found then return end
  local written = expression.tag == "variable" and expression.name:sub(1, 1) ~= "#"
  local subject = written and "'" .. expression.name .. "'" or "this"
  fault.raise(expression.at, "%s is %s, but %s is %s", subject, found, place:format(...), needed)
end

function Checker:expect_fields(variant, operands, offset)
  for i, field in ipairs(variant.fields) do
    self:expect(operands[i + offset], exactly(field), "field %d of %s", i, variant.name)
  end
end

function Checker:expect_alike(operation, kinds)
  local cell = unknown(kinds)
  self:expect(operation[1], cell, "an operand of '%s'", operation.name or "-")
  if operation[2] then self:expect(operation[2], cell, "the other side of '%s'", operation.name) end
  return cell
end

local FUNCTIONS = {
  format = { STRING, gives = STRING, variadic = true },
  string_length = { STRING, gives = INTEGER },
  parse_entity = { STRING, gives = ENTITY },
  print_entity = { ENTITY, gives = STRING },
}

function Checker:expect_arguments(call, label, signature)
  if #call < #signature or #call > #signature and not signature.variadic then
    fault.raise(call.at, "%s takes %s, not %d", label, fault.count(#signature, "argument"), #call)
  end
  for i, argument in ipairs(call) do
    self:expect(argument, unknown(signature[i]), "argument %d of %s", i, label)
  end
end

local INFER = {}

function INFER.variable(self, expression)
  self.variables[expression.name] = self.variables[expression.name] or unknown()
  return self.variables[expression.name]
end

function INFER.constant(_, expression) return constant_cell(expression.value, expression.kind) end

function INFER.build(self, expression)
  self:expect_fields(expression.variant, expression, 0)
  return exactly(expression.variant.type)
end

function INFER.arithmetic(self, expression) return self:expect_alike(expression, NUMBER) end

INFER.negate = INFER.arithmetic

function INFER.cast(self, expression)
  local target = expression.target
  local sources = ({ integer = NUMBER, float = NUMBER, string = ANY })[target.kind]
    or fault.raise(expression.at, "a cast gives a number or a String, not %s", target.name)
  self:expect(expression[1], unknown(sources), "what is cast to %s", target.name)
  return exactly(target)
end

function INFER.call(self, call)
  local name = call.name
  local signature = FUNCTIONS[name]
    or fault.raise(call.at, "unknown function '$%s'%s", name, suggest(name, FUNCTIONS))
  self:expect_arguments(call, "$" .. name, signature)
  return unknown(signature.gives)
end

function Checker:infer(expression)
  self.cells[expression] = INFER[expression.tag](self, expression)
  return self.cells[expression]
end

function Checker:columns_of(name, count, at)
  local columns = self.relations[name]
  if not columns then
    columns = {}
    for i = 1, count do columns[i] = unknown() end
    self.relations[name] = columns
  elseif #columns ~= count then
    fault.raise(at, "'%s' has %s, not %d", name, fault.count(#columns, "column"), count)
  end
  return columns
end

local GOALS = {}

function GOALS.lookup(self, goal)
  local place = goal.name:sub(1, 1) == "#" and "what the aggregate gives" or "column %d of '%s'"
  for i, column in ipairs(self:columns_of(goal.name, #goal, goal.at)) do
    self:expect(goal[i], column, place, i, goal.name)
  end
end

function GOALS.match(self, goal)
  self:expect(goal[1], exactly(goal.variant.type), "the pattern %s", goal.variant.name)
  self:expect_fields(goal.variant, goal, 1)
end

function GOALS.entity(self, goal) self:expect(goal[1], unknown(ENTITY), "what 'case' tests") end

function GOALS.characters(self, goal)
  self:expect_arguments(goal, goal.name, { STRING, INTEGER, CHAR })
end

function GOALS.compare(self, goal)
  self:expect_alike(goal, (goal.name == "==" or goal.name == "!=") and ANY or ORDERED)
end

GOALS["not"] = function(self, goal)
  for _, alternative in ipairs(goal.alternatives) do self:check_body(alternative) end
end

function Checker:check_body(goals)
  for _, goal in ipairs(goals) do GOALS[goal.tag](self, goal) end
end

function Checker:check_rule(rule)
  self.variables = {}
  self:check_body(rule.body)
  GOALS.lookup(self, rule.head)
  if rule.best then self:expect(rule.head[#rule.head], unknown(NUMBER), "a weight") end
end

local function fact_cell(given)
  if type(given) == "string" then return unknown(utf8.len(given) == 1 and TEXT or STRING) end
  if value.record(given) then return constant_cell(given, "entity") end
  local kind = math.type(given) or type(given) == "boolean" and "bool"
  return kind and constant_cell(given, kind)
end

-- The facts of an undeclared relation are what tells its types.
function Checker:learn_from(name, tuples)
  for row, tuple in ipairs(tuples) do
    for i, column in ipairs(self:columns_of(name, #tuple)) do
      local cell = fact_cell(tuple[i])
      if not cell or unify(cell, column) then
        local wanted = describe(root(column)) or "a number, text, a bool or an entity"
        local found = value.describe(tuple[i])
        fault.raise(nil, "fact %d of '%s': column %d must be %s, not %s", row, name, i, wanted, found)
      end
    end
  end
end

--- Sets `type` in every expression, and returns the types of every relation's columns.
---@param program bellman.terms.Lowered
---@param facts { name: string, tuples: any[][] }[]
---@return table<string, bellman.terms.Type[]>
return function(program, facts)
  local self = setmetatable({ relations = {}, cells = {} }, Checker)
  for name, declared in pairs(program.declared) do
    self.relations[name] = {}
    for i, column in ipairs(declared) do self.relations[name][i] = exactly(column) end
  end
  for _, rule in ipairs(program.rules) do self:check_rule(rule) end
  for _, given in ipairs(facts) do
    if not program.declared[given.name] then self:learn_from(given.name, given.tuples) end
  end
  for expression, cell in pairs(self.cells) do expression.type = resolve(cell) end
  local types = {}
  for name, columns in pairs(self.relations) do
    types[name] = {}
    for i, cell in ipairs(columns) do types[name][i] = resolve(cell) end
    types[name] = program.declared[name] or types[name]
  end
  return types
end
