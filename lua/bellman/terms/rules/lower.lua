-- Turns statements into flat rules: a head, and a list of goals that must all hold. `or` becomes
-- several rules, a nested pattern several goals, and aggregates and queries relations of their own.
-- Names that are made up here start with "#", which no program can write.
local fault = require "bellman.terms.fault"
local suggest = require("bellman.arguments").suggest

---@class bellman.terms.Expression
---@field tag "variable"|"constant"|"build"|"arithmetic"|"negate"|"cast"|"call"
---@field at integer
---@field name? string of the variable, operator or function
---@field value? bellman.terms.Value
---@field kind? bellman.terms.Kind of the constant as written
---@field variant? bellman.terms.Variant
---@field target? bellman.terms.Type of the cast
---@field type? bellman.terms.Type set by the type check
---@field [integer] bellman.terms.Expression

--- Only a comparison has operands other than variables and constants. The operands of a "match"
--- are the entity and then its fields; an "entity" goal has the first alone.
---@class bellman.terms.Goal
---@field tag "lookup"|"match"|"entity"|"characters"|"compare"|"not"
---@field at integer
---@field name? string of the relation or the operator
---@field variant? bellman.terms.Variant
---@field alternatives? bellman.terms.Goal[][] none of which may hold
---@field ranging? boolean set by the binding check: nothing else binds the entity
---@field needs? table<string, true> set by the binding check: what a negation reads
---@field [integer] bellman.terms.Expression

---@class bellman.terms.Rule
---@field head { name: string, at: integer, [integer]: bellman.terms.Expression }
---@field body bellman.terms.Goal[]
---@field best? { groups: integer, sign: integer } keeps each group's tuples of least last column

local ALTERNATIVE_LIMIT = 1024

local AGGREGATES = {
  argmin = { sign = 1, chooses = true },
  argmax = { sign = -1, chooses = true },
  min = { sign = 1 },
  max = { sign = -1 },
}

local Lowering = {}
Lowering.__index = Lowering

function Lowering:fresh_name()
  self.made_up = self.made_up + 1
  return "#" .. self.made_up
end

function Lowering:fresh(at) return { tag = "variable", at = at, name = self:fresh_name() } end

function Lowering:named(syntax)
  local name, at = syntax.name, syntax.at
  if name == "_" then fault.raise(at, "'_' has no value; it can only stand in a pattern") end
  if not (self.universe.constants[name] or self.universe.variants[name]) then
    return { tag = "variable", at = at, name = name }
  end
  local constant, kind = self.universe:constant(name, at)
  return { tag = "constant", at = at, value = constant, kind = kind }
end

function Lowering:expression(syntax)
  local tag, at = syntax.tag, syntax.at
  if tag == "name" then return self:named(syntax) end
  if tag == "literal" then
    return { tag = "constant", at = at, value = syntax.value, kind = syntax.kind }
  elseif tag == "cast" then
    local target = self.universe:type(syntax[2].name, syntax[2].at)
    return { tag = tag, at = at, target = target, self:expression(syntax[1]) }
  end
  local result = { tag = tag, at = at, name = syntax.name }
  if tag == "apply" or tag == "new" then
    result.tag, result.variant = "build", self.universe:variant(syntax.name, #syntax, at)
  elseif tag ~= "arithmetic" and tag ~= "negate" and tag ~= "call" then
    fault.raise(at, "expected a value, found a condition")
  end
  for i, operand in ipairs(syntax) do result[i] = self:expression(operand) end
  return result
end

local function equality(left, right)
  return { tag = "compare", name = "==", at = right.at, left, right }
end

-- A variable or constant that stands for the pattern. Shapes to test later go into `nested`.
function Lowering:operand(syntax, goals, nested)
  local stand_in = self:fresh(syntax.at)
  if syntax.tag == "apply" then
    nested[#nested + 1] = { stand_in, syntax }
  elseif syntax.tag ~= "name" or syntax.name ~= "_" then
    local expression = self:expression(syntax)
    if expression.tag == "variable" or expression.tag == "constant" then return expression end
    goals[#goals + 1] = equality(stand_in, expression)
  end
  return stand_in
end

-- Completes `goal` with an operand per pattern, no variable twice, and adds it to `goals`.
function Lowering:add_goal(goal, patterns, goals)
  local nested, seen = {}, {}
  if goal[1] and goal[1].name then seen[goal[1].name] = true end
  for _, syntax in ipairs(patterns) do
    local operand = self:operand(syntax, goals, nested)
    if seen[operand.name] then
      goals[#goals + 1] = equality(self:fresh(syntax.at), operand)
      operand = goals[#goals][1]
    end
    if operand.name then seen[operand.name] = true end
    goal[#goal + 1] = operand
  end
  goals[#goals + 1] = goal
  for _, pending in ipairs(nested) do self:add_match(pending[1], pending[2], goals) end
  return goal
end

function Lowering:add_match(subject, syntax, goals)
  local variant = self.universe:variant(syntax.name, #syntax, syntax.at)
  self:add_goal({ tag = "match", at = syntax.at, variant = variant, subject }, syntax, goals)
end

local CONDITIONS = {}

function CONDITIONS.apply(self, syntax, goals)
  local tag = syntax.name == "string_chars" and "characters" or "lookup"
  if tag == "characters" and syntax[1] and syntax[1].tag == "name" then self:named(syntax[1]) end
  return self:add_goal({ tag = tag, at = syntax.at, name = syntax.name }, syntax, goals)
end

function CONDITIONS.case(self, syntax, goals)
  local nested, shape = {}, syntax[2]
  local subject = self:operand(syntax[1], goals, nested)
  if nested[1] then goals[#goals + 1] = equality(subject, self:expression(syntax[1])) end
  if shape.tag == "apply" then return self:add_match(subject, shape, goals) end
  goals[#goals + 1] = { tag = "entity", at = syntax.at, subject }
  local same = self:operand(shape, goals, nested)
  goals[#goals + 1] = equality(subject, same)
end

function CONDITIONS.compare(self, syntax, goals)
  local left, right = self:expression(syntax[1]), self:expression(syntax[2])
  goals[#goals + 1] = { tag = "compare", at = syntax.at, name = syntax.name, left, right }
end

CONDITIONS["not"] = function(self, syntax, goals)
  goals[#goals + 1] = { tag = "not", at = syntax.at, alternatives = self:bodies(syntax[1]) }
end

-- The names in `syntax`, in order, leaving out what is inside an aggregate.
local function collect_names(syntax, names)
  if syntax.tag == "name" and not names[syntax.name] then
    names[syntax.name], names[#names + 1] = true, syntax
  end
  local first_only = syntax.tag == "aggregate" or syntax.tag == "cast"
  for i = 1, first_only and 1 or #syntax do collect_names(syntax[i], names) end
  return names
end

local function append(list, items) return table.move(items, 1, #items, #list + 1, list) end

local function check_aggregate(syntax)
  local name, results, chosen = syntax.name, syntax[1], syntax[2]
  local aggregate = AGGREGATES[name]
    or fault.raise(syntax.at, "unknown aggregate '%s'%s", name, suggest(name, AGGREGATES))
  if aggregate.chooses and (#chosen == 0 or #chosen ~= #results) then
    fault.raise(syntax.at, "%s needs one variable in [...] for each before ':='", name)
  elseif not aggregate.chooses and (#chosen > 0 or #results > 1) then
    fault.raise(syntax.at, "%s gives one value and takes no [...]; arg%s does", name, name)
  end
  return aggregate
end

-- Defines the relation of an aggregate's winners, and returns the lookup that stands for it.
-- The variables that it shares with the rest of the rule form the groups.
function Lowering:aggregate(syntax)
  local aggregate, at = check_aggregate(syntax), syntax.at
  local results, chosen, weight, body = table.unpack(syntax)
  local own, groups = collect_names(weight, collect_names(chosen, {})), {}
  for _, name in ipairs(collect_names(body, {})) do
    if self.shared[name.name] and not own[name.name] and name.name ~= "_" then
      groups[#groups + 1] = name
    end
  end
  local candidates = append(append({ at = at, name = self:fresh_name() }, groups), chosen)
  candidates[#candidates + 1] = weight
  self:add_rules(candidates, body)

  local source = { tag = "lookup", at = at, name = candidates.name }
  for i, column in ipairs(candidates) do source[i] = self:fresh(column.at) end
  local head = append({ at = at, name = self:fresh_name() }, source)
  local best = { groups = #groups, sign = aggregate.sign }
  table.insert(self.rules, { head = head, body = { source }, best = best })

  local lookup = append(append({ tag = "apply", at = at, name = head.name }, groups), results)
  if aggregate.chooses then lookup[#lookup + 1] = { tag = "name", at = at, name = "_" } end
  return lookup
end

function CONDITIONS.aggregate(self, syntax, goals)
  self.aggregates[syntax] = self.aggregates[syntax] or self:aggregate(syntax)
  CONDITIONS.apply(self, self.aggregates[syntax], goals)
end

-- Disjunctive normal form: a list of alternatives, each a list of conditions.
local function alternatives_of(syntax)
  if syntax.tag ~= "and" and syntax.tag ~= "or" then return { { syntax } } end
  local result = syntax.tag == "and" and { {} } or {}
  for _, operand in ipairs(syntax) do
    local choices = alternatives_of(operand)
    if (syntax.tag == "or" and #result + #choices or #result * #choices) > ALTERNATIVE_LIMIT then
      fault.raise(syntax.at, "this has more than %d alternatives; split it", ALTERNATIVE_LIMIT)
    end
    if syntax.tag == "and" then
      local starts, rests = result, choices
      result, choices = {}, {}
      for _, start in ipairs(starts) do
        for _, rest in ipairs(rests) do choices[#choices + 1] = append(append({}, start), rest) end
      end
    end
    append(result, choices)
  end
  return result
end

function Lowering:bodies(formula)
  local bodies = {}
  for i, conditions in ipairs(alternatives_of(formula)) do
    bodies[i] = {}
    for _, syntax in ipairs(conditions) do
      local lower = CONDITIONS[syntax.tag]
        or fault.raise(syntax.at, "expected a condition, found a value")
      lower(self, syntax, bodies[i])
    end
  end
  return bodies
end

function Lowering:add_rules(head, formula)
  local outer = self.shared
  self.shared = formula and collect_names(formula, collect_names(head, {}))
  for _, body in ipairs(formula and self:bodies(formula) or { {} }) do
    local lowered = { name = head.name, at = head.at }
    for i, column in ipairs(head) do lowered[i] = self:expression(column) end
    table.insert(self.rules, { head = lowered, body = body })
  end
  self.shared = outer
end

local STATEMENTS = {}

function STATEMENTS.rule(self, syntax) self:add_rules(syntax[1], syntax[2]) end

function STATEMENTS.facts(self, syntax)
  self.defined[syntax.name] = true
  for _, tuple in ipairs(syntax) do
    self:add_rules(append({ name = syntax.name, at = tuple.at }, tuple))
  end
end

function STATEMENTS.declaration(self, syntax)
  if self.declared[syntax.name] then
    fault.raise(syntax.at, "the columns of '%s' are already declared", syntax.name)
  end
  local types = {}
  for i, column in ipairs(syntax) do types[i] = self.universe:type(column.name, column.at) end
  self.declared[syntax.name], self.defined[syntax.name] = types, true
end

function STATEMENTS.query(self, syntax)
  local asked = syntax[1]
  local query = { relation = asked.name, at = asked.at, stop = asked.stop }
  if asked.tag == "apply" then
    local body = {}
    query.relation = self:fresh_name()
    local head = append({ name = query.relation, at = asked.at }, CONDITIONS.apply(self, asked, body))
    table.insert(self.rules, { head = head, body = body })
  end
  table.insert(self.queries, query)
end

---@class bellman.terms.Lowered
---@field universe bellman.terms.Universe
---@field rules bellman.terms.Rule[]
---@field declared table<string, bellman.terms.Type[]>
---@field defined table<string, true> the relations with a declaration, a fact or a rule
---@field queries { relation: string, at: integer, stop?: integer }[]

---@param universe bellman.terms.Universe
---@param statements bellman.terms.Syntax[]
---@return bellman.terms.Lowered
return function(universe, statements)
  local program = { universe = universe, rules = {}, declared = {}, defined = {}, queries = {} }
  local self = setmetatable({ made_up = 0, aggregates = {} }, Lowering)
  for key, part in pairs(program) do self[key] = part end
  for _, statement in ipairs(statements) do
    local lower = STATEMENTS[statement.tag]
    if lower then lower(self, statement) end
  end
  for _, rule in ipairs(program.rules) do
    if rule.head.name == "string_chars" then
      fault.raise(rule.head.at, "'string_chars' is built in and cannot be defined")
    end
    program.defined[rule.head.name] = true
  end
  return program
end
