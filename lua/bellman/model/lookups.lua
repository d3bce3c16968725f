--- Reading tables and calling functions, one index at a time as in c[i][j], or at once as c(i, j).
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local hints = require "bellman.model.hints"
local raise = require("bellman.errors").raise

local Accessor = expression.Accessor

--- A table, dictionary, state function or extern, with a range { first, last } for each index.
---@class bellman.Source
---@field model bellman.Model
---@field kind "table"|"dictionary"|"function"|"extern"
---@field name string
---@field type bellman.Type
---@field object? bellman.Object

local lookups = {}

-- An accessor has no string keys of its own, so that any string is an index in infix.
local SOURCE, INDICES = {}, {}

local function refuse_count(source, count)
  local example = source.name .. ("ijklmnopqrstuvwxyz"):sub(1, #source):gsub(".", "[%0]")
  raise("'%s' takes %d %s, as in %s, but got %d", source.name, #source, #source == 1 and "index" or "indices",
    example, count)
end

local function entry(source, indices)
  local read = (source.kind == "table" or source.kind == "dictionary") and core.lookup or core.call
  return expression.new {
    model = source.model, type = source.type, object = source.object, source = source, indices = indices,
    node = read(source.model, source.name, expression.nodes(indices)),
  }
end

local function accessor(source, indices)
  return setmetatable({ [SOURCE] = source, [INDICES] = indices }, Accessor)
end

local function read_index(source, position, value)
  value = expression.operand(source.model, value)
  if value.recipe then raise("`cost` cannot be an index or an argument of '%s'", source.name) end
  if source.kind == "extern" then return value end
  local what = ("index %d of '%s'"):format(position, source.name)
  if value.literal and source[position] then expression.check_member(value.literal, source[position], what) end
  return expression.index(value, what)
end

local function extend(source, known, ...)
  local indices = table.move(known, 1, #known, 1, {})
  local is_fixed = source.kind == "table" or source.kind == "function"
  if is_fixed and #known + select("#", ...) > #source then refuse_count(source, #known + select("#", ...)) end
  for i = 1, select("#", ...) do indices[#known + i] = read_index(source, #known + i, (select(i, ...))) end
  return (#indices < #source and accessor or entry)(source, indices)
end

--- What the user gets for a source: its value if it has no indices, and otherwise an accessor.
---@param source bellman.Source
---@return bellman.Expression|bellman.Table
function lookups.open(source)
  if #source > 0 or source.kind == "dictionary" or source.kind == "extern" then return accessor(source, {}) end
  return entry(source, {})
end

--- The table behind a value that is a whole table of `rank` dimensions, or nil.
---@param value any
---@param rank integer
---@return bellman.Source?
function lookups.whole_table(value, rank)
  local source = getmetatable(value) == Accessor and #value[INDICES] == 0 and value[SOURCE]
  return source and source.kind == "table" and #source == rank and source or nil
end

---@param value bellman.Expression|bellman.Table
---@return bellman.Model?
function lookups.model_of(value) return (getmetatable(value) == Accessor and value[SOURCE] or value).model end

function Accessor.refuse(value)
  local source = value[SOURCE]
  if #source > 0 then refuse_count(source, #value[INDICES]) end
  raise("'%s' has no value by itself; write %s", source.name,
    source.name .. (source.kind == "extern" and "(x)" or "[i]"))
end

--- One more index on an expression, which only an entry of a dictionary takes.
function Accessor.extend(value, key)
  if not value.source and value.type == "set" and key == 1 then hints.refuse_loop(value) end
  if not value.source then
    raise("%s is not a table, and cannot be indexed%s", value, value.type == "set" and "; write s:contains(i)" or "")
  end
  return extend(value.source, value.indices, key)
end

function Accessor:__index(key)
  local source = self[SOURCE]
  if expression.methods[key] and not core.find_name(source.model, key) then Accessor.refuse(self) end
  return extend(source, self[INDICES], key)
end

function Accessor:__call(...) return extend(self[SOURCE], self[INDICES], ...) end

function Accessor:__newindex()
  raise("'%s' cannot be changed; give all its data when it is made", self[SOURCE].name)
end

function Accessor:__tostring()
  local text = self[SOURCE].name
  for _, index in ipairs(self[INDICES]) do text = ("%s[%s]"):format(text, index) end
  return text
end

function expression.Expression:__call(...)
  if not self.source and self.type == "set" and ... == nil then hints.refuse_loop(self) end
  if not self.source then raise("%s is not a function, and cannot be called", tostring(self)) end
  return extend(self.source, self.indices, ...)
end

return lookups
