-- The inside of a store: declared types, constants, and the one copy of each entity.
local fault = require "bellman.terms.fault"
local hash = require "bellman.terms.hash"
local new_entity = require "bellman.terms.entity"
local notation = require "bellman.terms.notation"
local suggest = require("bellman.arguments").suggest
local token = require "bellman.terms.token"
local value = require "bellman.terms.value"

local RECORD = value.RECORD

---@class bellman.terms.Variant
---@field name string
---@field type bellman.terms.Type
---@field fields bellman.terms.Type[]
---@field seed integer the hash of the name

--- A type as written: its variants, each with the names of its fields' types.
---@class bellman.terms.Definition
---@field name string
---@field at? integer
---@field [integer] { name: string, at?: integer, [integer]: { name: string, at?: integer } }

---@class bellman.terms.Universe
---@field types table<string, bellman.terms.Type>
---@field variants table<string, bellman.terms.Variant>
---@field constants table<string, { value: bellman.terms.Value, kind: bellman.terms.Kind }>
---@field entities bellman.terms.Entity[] in order of creation
---@field by_id table<integer, bellman.terms.Entity>
---@field patterns table<string, bellman.terms.Pattern> a cache
local Universe = {}
Universe.__index = Universe

local WEAK_VALUES = { __mode = "v" }

local function copy(map)
  local result = {}
  for key, item in pairs(map) do result[key] = item end
  return result
end

---@return bellman.terms.Universe
function Universe.new()
  return setmetatable({
    types = copy(value.PRIMITIVES),
    variants = {},
    constants = {},
    entities = {},
    by_id = {},
    patterns = setmetatable({}, WEAK_VALUES),
  }, Universe)
end

--- Runs `action`, and undoes its declarations and entities if it meets a fault.
---@param action function
---@return any
function Universe:atomically(action)
  local types, variants, constants = copy(self.types), copy(self.variants), copy(self.constants)
  local count = #self.entities
  local result, problem = fault.catch(action)
  if not problem then return result end
  self.types, self.variants, self.constants = types, variants, constants
  for i = #self.entities, count + 1, -1 do
    self.by_id[self.entities[i].id], self.entities[i] = nil, nil
  end
  error(problem, 0)
end

---@param name string
---@param at integer?
---@return bellman.terms.Type
function Universe:type(name, at)
  return self.types[name]
    or fault.raise(at, "unknown type '%s'%s", name, suggest(name, self.types))
end

--- The variant of this name, which must have `count` fields.
---@param name string
---@param count integer
---@param at integer?
---@return bellman.terms.Variant
function Universe:variant(name, count, at)
  local variant = self.variants[name]
    or fault.raise(at, "unknown variant '%s'%s", name, suggest(name, self.variants))
  if #variant.fields ~= count then
    fault.raise(at, "%s takes %s, not %d", name, fault.count(#variant.fields, "field"), count)
  end
  return variant
end

local function claim(self, name, at)
  local variant = self.variants[name]
  if variant then fault.raise(at, "'%s' is already a variant of %s", name, variant.type.name) end
  if self.constants[name] then fault.raise(at, "'%s' is already a constant", name) end
  self.patterns = setmetatable({}, WEAK_VALUES) -- they may have taken the name for a variable
end

--- Types declared together may refer to each other.
---@param definitions bellman.terms.Definition[]
function Universe:declare(definitions)
  for _, definition in ipairs(definitions) do
    local name, at = definition.name, definition.at
    if self.types[name] then fault.raise(at, "there is already a type '%s'", name) end
    if #definition < 2 then fault.raise(at, "the type '%s' needs two or more variants", name) end
    self.types[name] = { name = name, kind = "entity", universe = self }
  end
  for _, definition in ipairs(definitions) do
    for _, written in ipairs(definition) do
      claim(self, written.name, written.at)
      local fields = {}
      for i, field in ipairs(written) do fields[i] = self:type(field.name, field.at) end
      self.variants[written.name] = {
        name = written.name,
        type = self.types[definition.name],
        fields = fields,
        seed = hash.text(0, written.name),
      }
    end
  end
end

---@param name string
---@param constant bellman.terms.Value
---@param kind bellman.terms.Kind
---@param at integer?
function Universe:bind(name, constant, kind, at)
  claim(self, name, at)
  self.constants[name] = { value = constant, kind = kind }
end

local FOLD = {
  integer = hash.word,
  float = hash.float,
  char = hash.text,
  string = hash.text,
  bool = function(state, flag) return hash.word(state, flag and 1 or 0) end,
  entity = function(state, entity) return hash.word(state, entity[RECORD].id) end,
}

local function same_structure(record, variant, fields)
  for i = 1, #fields do
    if record[i] ~= fields[i] then return false end
  end
  return record.variant == variant
end

--- The entity with these fields. The list is taken over.
---@param variant bellman.terms.Variant
---@param fields any[]
---@param at integer?
---@return bellman.terms.Entity
function Universe:build(variant, fields, at)
  local id = variant.seed
  for i, wanted in ipairs(variant.fields) do
    local field = value.convert(fields[i], wanted)
    if field == nil then
      fault.raise(at, "field %d of %s %s", i, variant.name, value.mismatch(fields[i], wanted))
    end
    fields[i], id = field, FOLD[wanted.kind](id, field)
  end
  local entity = self.by_id[id]
  if not entity then
    fields.id, fields.variant = id, variant
    entity = new_entity(fields)
    self.by_id[id], self.entities[#self.entities + 1] = entity, entity
  elseif not same_structure(entity[RECORD], variant, fields) then
    fault.raise(at, "two different entities have the id 0x%016x", id)
  end
  return entity
end

--- The value of the constant of this name, and its kind.
---@param name string
---@param at integer?
---@return bellman.terms.Value
---@return bellman.terms.Kind
function Universe:constant(name, at)
  if self.variants[name] then fault.raise(at, "a variant takes parentheses: %s()", name) end
  local constant = self.constants[name]
    or fault.raise(at, "unknown constant '%s'%s", name, suggest(name, self.constants))
  return constant.value, constant.kind
end

--- The entity that a text spells. The offset of a fault is one in that text.
---@param text string
---@return bellman.terms.Entity
function Universe:parse(text)
  local term = notation.read(text, {
    literal = function(_, literal) return literal end,
    name = function(at, name) return (self:constant(name, at)) end,
    apply = function(at, name, fields)
      return self:build(self:variant(name, #fields, at), fields, at)
    end,
  })
  if not value.record(term) then token.missing(text, 1, "a variant") end
  return term
end

return Universe
