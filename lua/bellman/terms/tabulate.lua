-- A relation as a table of a model.
local arguments = require "bellman.arguments"
local count = require("bellman.terms.fault").count
local raise = require("bellman.errors").raise
local tuples_of = require("bellman.terms.arguments").tuples
local value = require "bellman.terms.value"

local tabulate = {}

local function index(name, row, tuple, column)
  return arguments.whole(tuple[column])
    or raise("tuple %d of '%s': column %d must be a member, not %s", row, name, column,
      value.describe(tuple[column]))
end

-- Nested tables keyed by the first `rank` columns, under the key 1 so that rank 0 is no exception.
local function nest(name, tuples, rank, width, gathers)
  local root = {}
  for row, tuple in ipairs(tuples) do
    if #tuple ~= width then
      raise("tuple %d of '%s' has %s, but this table takes %d: one for each dimension%s", row, name,
        count(#tuple, "column"), width, width > rank and ", and the entry" or "")
    end
    local cells, key = root, 1
    for column = 1, rank do
      cells[key] = cells[key] or {}
      cells, key = cells[key], index(name, row, tuple, column)
    end
    local entry = width == rank or tuple[width]
    if gathers then
      cells[key] = cells[key] or {}
      table.insert(cells[key], index(name, row, tuple, width))
    elseif cells[key] == nil or cells[key] == entry then
      cells[key] = entry
    else
      raise("tuple %d of '%s' gives an entry a second value, %s after %s; keep one by min or max, or "
        .. "gather a set with { of = object }", row, name, value.describe(entry), value.describe(cells[key]))
    end
  end
  return root[1]
end

--- With a column for each dimension, the table tells which tuples there are. One more column gives
--- its entries, or with `of` the members of its sets.
---@param model bellman.Model
---@param name string
---@param over any the dimensions, as for m:table
---@param relation bellman.terms.Relation|any[]
---@param options bellman.TableOptions?
---@return bellman.Table|bellman.Expression
function tabulate.relation(model, name, over, relation, options)
  arguments.name(name, "a table")
  options = arguments.fields(options, { "type", "of", "default" }, "a relation's table")
  local tuples, rank = tuples_of(relation, "the relation"), #arguments.list(over, "the dimensions")
  local type, default = options.type or options.of and "set", options.default
  local has_entries = tuples[1] and #tuples[1] > rank or default ~= nil or type and type ~= "bool"
  if not has_entries then type, default = "bool", false end
  if type == "set" and default == nil then default = {} end
  local data = nest(name, tuples, rank, has_entries and rank + 1 or rank, type == "set")
  if data == nil and rank > 0 then data = {} end
  if data == nil then data = default end
  return model:table(name, over, data, { type = type, of = options.of, default = default })
end

return tabulate
