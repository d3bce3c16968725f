--- Bellman: combinatorial optimisation by dynamic programming.
---
--- The module and the model class start empty. A name that is missing loads the parts below, in
--- order, until one has it, so a program pays only for what it uses.
local core = require "bellman.core"

---@class bellman.Part
---@field functions? table<string, any> fields of the module
---@field methods? table<string, function> methods of a model

--- Modules that return a bellman.Part; the most used first.
local PARTS = {
  "bellman.yaml",
  "bellman.search",
  "bellman.search.space",
  "bellman.model",
  "bellman.check",
  "bellman.formats.part",
  "bellman.temporal.part",
  "bellman.terms.part",
}

core.set_library(debug.getinfo(1, "S").source:match "^(.*[/\\])" or "")

local bellman = { version = core.version }
local loaded = 0

---@return boolean found false once every part is in
local function load_next_part()
  local name = PARTS[loaded + 1]
  if not name then return false end
  local part = require(name)
  for key, value in pairs(part.functions or {}) do bellman[key] = value end
  for key, value in pairs(part.methods or {}) do core.Model[key] = value end
  loaded = loaded + 1
  return true
end

local lazy = {}

function lazy.__index(owner, key)
  while rawget(owner, key) == nil and load_next_part() do end
  return rawget(owner, key)
end

function lazy.__pairs(owner)
  while load_next_part() do end
  return next, owner
end

setmetatable(core.Model, lazy)
return setmetatable(bellman, lazy)
