-- A relation, as users see it: a sorted list of tuples.
local raise = require("bellman.errors").raise
local value = require "bellman.terms.value"

local rows = {}

---@class bellman.terms.Relation
---@field [integer] bellman.terms.Value[]
local methods = {}

local column_types = setmetatable({}, { __mode = "k" })

local Rows = { __index = methods, __name = "relation" }

---@param tuples bellman.terms.Value[][]
---@param types bellman.terms.Type[]
---@return bellman.terms.Relation
function rows.new(tuples, types)
  column_types[tuples] = types
  return setmetatable(tuples, Rows)
end

--- The tuples with these values in their first columns; nil leaves a column free.
---@param ... bellman.terms.Value?
---@return bellman.terms.Relation
function methods:where(...)
  local types, fixed, found = column_types[self], table.pack(...), {}
  if self[1] and fixed.n > #types then
    raise("%d values are too many for this relation, which has %d", fixed.n, #types)
  end
  for _, tuple in ipairs(self) do
    local i = 1
    while i <= fixed.n and (fixed[i] == nil or fixed[i] == tuple[i]) do i = i + 1 end
    if i > fixed.n then found[#found + 1] = tuple end
  end
  return rows.new(found, types)
end

---@param relation bellman.terms.Relation
---@param entity_text fun(entity: bellman.terms.Entity): string
---@return string
function rows.text(relation, entity_text)
  local types, lines = column_types[relation], {}
  for row, tuple in ipairs(relation) do
    local parts = {}
    for i, column in ipairs(types) do
      parts[i] = (column.kind == "entity" and entity_text or value.literal)(tuple[i], column.kind)
    end
    lines[row] = "(" .. table.concat(parts, ", ") .. ")"
  end
  return "{" .. table.concat(lines, ", ") .. "}"
end

function Rows:__tostring() return rows.text(self, tostring) end

return rows
