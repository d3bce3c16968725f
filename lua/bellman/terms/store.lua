-- A store, as users see it.
local Universe = require "bellman.terms.universe"
local arguments = require "bellman.terms.arguments"
local declare = require "bellman.terms.rules.declare"
local fault = require "bellman.terms.fault"
local parse = require "bellman.terms.rules.grammar"
local pattern = require "bellman.terms.pattern"
local raise = require("bellman.errors").raise
local suggest = require("bellman.arguments").suggest
local token = require "bellman.terms.token"
local value = require "bellman.terms.value"

---@alias bellman.terms.Constructor fun(...: bellman.terms.Value): bellman.terms.Entity

--- Types, constants and entities that belong together.
---@class bellman.terms.Store
local methods = {}
local Store = { __index = methods, __name = "store" }

local universes = setmetatable({}, { __mode = "k" })

local store = {}

---@return bellman.terms.Store
function store.new()
  local self = setmetatable({}, Store)
  universes[self] = Universe.new()
  return self
end

---@param self any
---@return bellman.terms.Universe
function store.universe(self)
  return universes[self] or raise("expected a store, not %s", value.describe(self))
end

local function constructor(universe, name)
  local function build(count, fields) return universe:build(universe:variant(name, count), fields) end
  return function(...) return fault.guard(nil, build, select("#", ...), { ... }) end
end

local function check_name(name)
  if not token.is_name(name) then raise("%s is not a name", value.describe(name)) end
  return name
end

--- The constructor of a variant, or the value of a constant.
---@param name string
---@return bellman.terms.Constructor|bellman.terms.Value
function methods:get(name)
  local universe = store.universe(self)
  if universe.variants[name] then return constructor(universe, name) end
  if universe.constants[name] then return universe.constants[name].value end
  local hint = suggest(name, universe.variants, universe.constants)
  raise("there is no variant or constant '%s'%s", tostring(name), hint)
end

-- Gives the constructors and constants of the statements, by name.
local function add(self, source, statements)
  local universe, named = store.universe(self), {}
  fault.guard(source, universe.atomically, universe, function() declare(universe, statements) end)
  for _, statement in ipairs(statements) do
    for _, part in ipairs(statement.tag == "type" and statement or { statement }) do
      named[part.name] = self:get(part.name)
    end
  end
  return named
end

--- Declares a type: `store:type("Stack", { Floor = {}, On = { "i32", "Stack" } })`.
---@param name string
---@param variants table<string, string[]>
---@return table<string, bellman.terms.Constructor>
function methods:type(name, variants)
  local definition = { tag = "type", name = check_name(name) }
  for i, variant in ipairs(arguments.names(variants, "the variants")) do
    definition[i] = { name = check_name(variant) }
    arguments.check(variants[variant], "table", "the fields of " .. variant)
    for j, field in ipairs(variants[variant]) do definition[i][j] = { name = check_name(field) } end
  end
  return add(self, nil, { definition })
end

--- Declares types and constants written as in a program.
---@param text string
---@return table<string, bellman.terms.Constructor|bellman.terms.Value>
function methods:define(text)
  arguments.check(text, "string", "the definitions")
  local source = { name = "definitions", text = text }
  local statements = fault.guard(source, parse, text)
  for _, statement in ipairs(statements) do
    if statement.tag ~= "type" and statement.tag ~= "const" then
      local message = "a store takes types and constants; relations belong in a program"
      fault.guard(source, fault.raise, statement.at, message)
    end
  end
  return add(self, source, statements)
end

local function check_entity(universe, entity)
  local record = value.record(entity)
  if not record or record.variant.type.universe ~= universe then
    raise("expected an entity of this store, not %s", value.describe(entity))
  end
end

--- Names an entity, for terms, patterns and programs.
---@param name string
---@param entity bellman.terms.Entity
---@return bellman.terms.Entity
function methods:const(name, entity)
  local universe = store.universe(self)
  check_entity(universe, entity)
  fault.guard(nil, universe.bind, universe, check_name(name), entity, "entity")
  return entity
end

--- The inverse of `tostring`.
---@param text string
---@return bellman.terms.Entity? entity
---@return string? message
function methods:parse(text)
  local universe = store.universe(self)
  arguments.check(text, "string", "a term's text")
  local entity, problem = fault.catch(universe.parse, universe, text)
  if problem then return nil, fault.describe(problem, { name = "term", text = text }) end
  return entity
end

---@param id integer
---@return bellman.terms.Entity?
function methods:entity(id) return store.universe(self).by_id[id] end

--- Iterates over the entities stored so far that match, oldest first, each with its bindings.
---@param text string
---@return fun(): bellman.terms.Entity?, table<string, bellman.terms.Value>?
function methods:matches(text)
  local universe = store.universe(self)
  local compiled, i, count = pattern.compile(universe, text), 0, #universe.entities
  return function()
    while i < count do
      i = i + 1
      local bindings = pattern.match(compiled, universe.entities[i])
      if bindings then return universe.entities[i], bindings end
    end
  end
end

function Store:__len() return #store.universe(self).entities end

return store
