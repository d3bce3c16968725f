-- A program, as users see it.
local Database = require "bellman.terms.rules.database"
local arguments = require "bellman.terms.arguments"
local compile = require "bellman.terms.rules.compile"
local declare = require "bellman.terms.rules.declare"
local evaluate = require "bellman.terms.rules.evaluate"
local fault = require "bellman.terms.fault"
local fields = require("bellman.arguments").fields
local parse = require "bellman.terms.rules.grammar"
local raise = require("bellman.errors").raise
local rows = require "bellman.terms.rows"
local store = require "bellman.terms.store"

local program = {}

---@class bellman.terms.Program
---@field store bellman.terms.Store holds the program's types, constants and entities
local methods = {}
local Program = { __index = methods, __name = "program" }

---@class bellman.terms.Answer
---@field query string as written
---@field tuples bellman.terms.Relation

local insides = setmetatable({}, { __mode = "k" })

--- Throws a fault, leaving the store as it was, if the text is not a correct program.
---@param source bellman.terms.Source
---@param home bellman.terms.Store
---@return bellman.terms.Program
function program.new(source, home)
  local universe, statements = store.universe(home), parse(source.text)
  universe:atomically(function()
    declare(universe, statements)
    compile(universe, statements)
  end)
  local self = setmetatable({ store = home }, Program)
  insides[self] = { source = source, statements = statements, universe = universe }
  return self
end

-- Each relation is sorted and copied out when it is first read.
local function relations_of(database, types)
  local public = {}
  for name in pairs(types) do public[name] = name:sub(1, 1) ~= "#" or nil end
  local lazy = {}
  function lazy:__index(name)
    if not public[name] then return nil end
    self[name] = rows.new(database.relations[name]:sorted(), types[name])
    return self[name]
  end
  function lazy:__pairs()
    for name in pairs(public) do self[name] = self[name] end
    return next, self
  end
  return setmetatable({}, lazy)
end

--- Throws a fault if the facts do not fit, a computation fails or a limit is reached.
---@param self bellman.terms.Program
---@param facts { name: string, tuples: any[][] }[]
---@param limits bellman.terms.Limits
---@param entity bellman.terms.Entity? one more for the pattern tests to range over
---@return { relations: table<string, bellman.terms.Relation>, answers: bellman.terms.Answer[] }
function program.run(self, facts, limits, entity)
  local inside = insides[self]
  local compiled = compile(inside.universe, inside.statements, facts)
  local database = Database.new(inside.universe, compiled.types, limits)
  evaluate(database, compiled, facts, entity)
  local relations, answers = relations_of(database, compiled.types), {}
  for i, query in ipairs(compiled.program.queries) do
    local name = query.relation
    answers[i] = {
      query = query.stop and inside.source.text:sub(query.at, query.stop):gsub("%s*\n%s*", " ") or name,
      tuples = relations[name] or rows.new(database.relations[name]:sorted(), compiled.types[name]),
    }
  end
  return { relations = relations, answers = answers }
end

--- The relations of a run without facts, whose pattern tests range over an entity and its subterms.
---@param self bellman.terms.Program
---@param entity bellman.terms.Entity
---@return table<string, bellman.terms.Relation>
function program.run_over(self, entity)
  return fault.guard(insides[self].source, program.run, self, {}, {}, entity).relations
end

---@param candidate any
---@return boolean
function program.is(candidate) return getmetatable(candidate) == Program end

---@param self bellman.terms.Program
---@return string
function program.name(self) return insides[self].source.name end

local LIMITS = {}
for i, limit in ipairs(Database.LIMITS) do LIMITS[i] = limit.name end

--- Applies the rules until nothing is new. Each run starts afresh.
---@param facts table<string, any[]>? the tuples of input relations, by name
---@param limits bellman.terms.Limits?
---@return table<string, bellman.terms.Relation> relations
---@return bellman.terms.Answer[] answers to the program's queries
function methods:run(facts, limits)
  if not insides[self] then raise "call this as program:run(...)" end
  local given, checked = {}, {}
  for i, name in ipairs(arguments.names(facts or {}, "the facts")) do
    given[i] = { name = name, tuples = arguments.tuples(facts[name], "the facts of " .. name) }
  end
  for name, limit in pairs(fields(limits, LIMITS, "the table of limits")) do
    checked[name] = arguments.positive(limit, name)
  end
  local outcome = fault.guard(insides[self].source, program.run, self, given, checked)
  return outcome.relations, outcome.answers
end

return program
