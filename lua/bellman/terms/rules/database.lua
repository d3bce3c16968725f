-- The state of one run: its relations, the entities that it has met, and what it may still spend.
local Relation = require "bellman.terms.rules.relation"
local fault = require "bellman.terms.fault"
local value = require "bellman.terms.value"

local RECORD = value.RECORD

---@class bellman.terms.Limits
---@field max_entities? integer
---@field max_tuples? integer over all relations
---@field max_rounds? integer of one group of recursive rules
---@field max_steps? integer tuples derived, new or not
---@field max_text? integer bytes of text built

---@class bellman.terms.Database
---@field universe bellman.terms.Universe
---@field relations table<string, bellman.terms.Table>
---@field shapes table<table, bellman.terms.Table> entities by variant (with fields) and by type
---@field known table<bellman.terms.Entity, true>
---@field limits bellman.terms.Limits
---@field left bellman.terms.Limits
local Database = {}
Database.__index = Database

Database.LIMITS = {
  { name = "max_entities", default = 1000000, unit = "entities" },
  { name = "max_tuples", default = 5000000, unit = "tuples" },
  { name = "max_rounds", default = 100000, unit = "rounds" },
  { name = "max_steps", default = 100000000, unit = "derivations" },
  { name = "max_text", default = 100000000, unit = "bytes of text" },
}

local UNITS = {}
for _, limit in ipairs(Database.LIMITS) do UNITS[limit.name] = limit.unit end

---@param universe bellman.terms.Universe
---@param types table<string, bellman.terms.Type[]>
---@param limits bellman.terms.Limits
---@return bellman.terms.Database
function Database.new(universe, types, limits)
  local self = { universe = universe, relations = {}, shapes = {}, known = {} }
  self.limits, self.left = {}, {}
  for _, limit in ipairs(Database.LIMITS) do
    self.limits[limit.name] = limits[limit.name] or limit.default
    self.left[limit.name] = self.limits[limit.name]
  end
  for name, columns in pairs(types) do self.relations[name] = Relation.new(#columns) end
  return setmetatable(self, Database)
end

---@param limit string
---@param at integer?
function Database:exceed(limit, at)
  local format = "stopped at the limit of %d %s (%s); these rules may never end"
  local problem = fault.new(at, format, self.limits[limit], UNITS[limit], limit)
  problem.limit = limit
  error(problem, 0)
end

---@param limit string
---@param amount integer
---@param at integer?
function Database:spend(limit, amount, at)
  local left = self.left[limit] - amount
  if left < 0 then self:exceed(limit, at) end
  self.left[limit] = left
end

--- The relation that a goal reads, if any. Ask for all of them before the first entity arrives.
---@param goal bellman.terms.Goal
---@return bellman.terms.Table?
function Database:source(goal)
  if goal.tag == "lookup" then return self.relations[goal.name] end
  local shape = goal.tag == "match" and goal.variant or goal.tag == "entity" and goal[1].type
  if not shape then return nil end
  self.shapes[shape] = self.shapes[shape] or Relation.new(#goal)
  return self.shapes[shape]
end

local function file_under(relation, entity, record)
  if relation then relation:insert { entity, table.unpack(record, 1, relation.arity - 1) } end
end

--- Makes an entity and its subterms visible to the pattern tests that range.
---@param entity bellman.terms.Entity
---@param at integer?
function Database:meet(entity, at)
  local known, shapes = self.known, self.shapes
  if known[entity] then return end
  local pending = { entity }
  known[entity] = true
  while #pending > 0 do
    local current = table.remove(pending)
    local record = current[RECORD]
    self:spend("max_entities", 1, at)
    file_under(shapes[record.variant], current, record)
    file_under(shapes[record.variant.type], current, record)
    file_under(shapes[value.ANY_ENTITY], current, record)
    for _, field in ipairs(record) do
      if type(field) == "table" and not known[field] then
        known[field], pending[#pending + 1] = true, field
      end
    end
  end
end

return Database
