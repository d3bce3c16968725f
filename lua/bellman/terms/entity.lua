-- What a user can do with an entity.
local notation = require "bellman.terms.notation"
local pattern = require "bellman.terms.pattern"
local raise = require("bellman.errors").raise
local value = require "bellman.terms.value"

local RECORD = value.RECORD

--- An immutable term. Equal terms of one store are the same object.
---@class bellman.terms.Entity
---@field id integer the same for the same structure, in every run
---@field variant string
---@field type string
---@field [integer] bellman.terms.Value the fields
local methods = {}

--- The values of the pattern's variables, or nil if the entity has another shape.
---@param text string
---@param bound table<string, bellman.terms.Value>? variables that already have a value
---@return table<string, bellman.terms.Value>?
function methods:match(text, bound)
  return pattern.match(pattern.compile(self[RECORD].variant.type.universe, text), self, bound)
end

local Entity = { __name = "entity" }

function Entity:__index(key)
  local record = self[RECORD]
  if key == "variant" then return record.variant.name end
  if key == "type" then return record.variant.type.name end
  return methods[key] or record[key]
end

function Entity.__newindex() raise "an entity cannot be changed; build another" end

function Entity:__len() return #self[RECORD] end

function Entity:__pairs() return ipairs(self) end

function Entity:__tostring() return notation.write(self) end

---@param record bellman.terms.Record
---@return bellman.terms.Entity
return function(record) return setmetatable({ [RECORD] = record }, Entity) end
