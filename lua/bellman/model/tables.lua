--- Lua data into the tables, dictionaries and constants of a model.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise

local show, number_type = arguments.show, math.type

local tables = {}

local TYPES = { "integer", "real", "element", "set", "bool" }
local CELL_LIMIT = 1 << 26

local function entry_name(name, indices, count)
  return name .. (count > 0 and "[" .. table.concat(indices, "][", 1, count) .. "]" or "")
end

--- The members of a list, a set value or a whole object, each checked against `object`.
---@param value any
---@param object bellman.Object
---@param what string
---@return integer[]
function tables.members(value, object, what)
  local members = {}
  if arguments.is_plain_table(value) then
    members = arguments.list(value, what)
  elseif core.is_set(value) or type(value) == "table" and (rawget(value, "is_object") or rawget(value, "last")) then
    for member in value:members() do members[#members + 1] = member end
  else
    raise("%s must be a list of members, not %s", what, show(value))
  end
  local range = ("'%s' in %s"):format(object.name, what)
  for _, member in ipairs(members) do expression.check_member(member, object, range) end
  return members
end

--- A value for an element. One past the last member is allowed, as the usual mark for "finished".
---@param value any
---@param object bellman.Object
---@param what string
---@return integer
function tables.element(value, object, what)
  if value == object.last + 1 then return object.last + 1 end
  if type(value) ~= "number" then raise("%s must be a member of '%s', not %s", what, object.name, show(value)) end
  return expression.check_member(value, object, ("'%s' in %s"):format(object.name, what))
end

-- Works out the entries that are expressions of other data, and tells whether any entry is a float.
local function make_plain(model, values, place)
  local has_float = false
  for i = 1, #values do
    local kind = number_type(values[i])
    if not kind and expression.is(values[i]) and not rawget(values[i], "is_object") then
      local value = expression.operand(model, values[i])
      if core.describe(value.node).reads_state then
        raise("%s is %s, which reads the state, but data is fixed; use m:state_function or bm.at", place(i), value)
      end
      values[i] = expression.starting_value(value, place(i))
      kind = number_type(values[i])
    end
    has_float = has_float or kind == "float"
  end
  return has_float
end

local function infer_type(sample, default, object, has_float)
  if sample == nil then sample = default end
  if type(sample) == "boolean" then return "bool" end
  if type(sample) == "table" or core.is_set(sample) then return "set" end
  if object then return sample == nil and "set" or "element" end
  return (has_float or math.type(default) == "float") and "real" or "integer"
end

local FITS = {
  bool = function(value) return type(value) == "boolean" end,
  integer = arguments.whole,
  real = function(value) return type(value) == "number" and value == value end,
  element = function(value) return (arguments.whole(value) or -1) >= 0 end,
}

-- By a table's type, the numbers that need no closer look.
local PLAIN_NUMBERS = { integer = { integer = true }, real = { integer = true, float = true } }

-- `place(key)` names the entry; it is only called when needed, as tables are large.
local function check_entry(value, type, object, place, key)
  if type == "set" then
    if not object then
      local found = core.is_set(value) and "a set." or "a Lua table. Is a dimension missing?"
      raise("%s is %s For sets, name their object: { of = city }", place(key), found)
    end
    return tables.members(value, object, place(key))
  end
  if not FITS[type](value) then raise("%s must be of type %s, not %s", place(key), type, show(value)) end
  if object and (value < object.first or value > object.last) then tables.element(value, object, place(key)) end
  return value
end

local function add(model, name, options, values, place, dimensions, keys)
  local object = options.of and names.check_object(model, options.of, "`of`")
  local has_float = make_plain(model, values, place)
  local type = options.type or infer_type(values[1], options.default, object, has_float)
  arguments.choice(type, TYPES, "the type")
  if type == "set" and options.type and not object then raise "a table of sets needs their object: { of = city }" end
  if object and type ~= "set" and type ~= "element" then raise "only sets and elements are `of` an object" end
  local default = options.default
  if default ~= nil then default = check_entry(default, type, object, function() return "the default" end) end
  local plain = PLAIN_NUMBERS[type] or {}
  for i = 1, #values do
    local value = values[i]
    if not plain[number_type(value)] or value ~= value then values[i] = check_entry(value, type, object, place, i) end
  end
  core.add_table(model, name, type, object and object.name, default, values, dimensions, keys)
  return names.get(model, name)
end

local function read_options(model, name, options, what)
  arguments.model(model)
  arguments.name(name, what)
  return arguments.fields(options, { "type", "of", "default" }, what)
end

local function read_dimension(model, value)
  local count = arguments.whole(value)
  if count and count >= 0 then return { first = 1, last = count } end
  local class = getmetatable(value)
  if class and class.__name == "bellman.range" and value.first >= 0 then return value end
  local object = names.check_object(model, value, "a dimension that is not a size")
  return { first = object.first, last = object.last, object = object.name }
end

local function check_row(row, dimension, place)
  if type(row) ~= "table" or expression.is(row) then
    raise("%s must be a Lua table keyed by %d..%d, not %s", place(), dimension.first, dimension.last, show(row))
  end
  local first, last = dimension.first, dimension.last
  for key in pairs(row) do
    if number_type(key) ~= "integer" or key < first or key > last then
      local hint = first == 0 and key == last + 1 and "; start the list with [0] = ..." or ""
      raise("%s has the key %s, but its members are %d..%d%s", place(), show(key), first, last, hint)
    end
  end
end

-- All the cells, the last index fastest.
local function flatten(name, dimensions, data, default)
  local cells, count, indices, rank = {}, 0, {}, #dimensions
  local compute = type(data) == "function" and data
  local function visit(row, depth)
    local dimension = dimensions[depth]
    if not compute then check_row(row, dimension, function() return entry_name(name, indices, depth - 1) end) end
    for member = dimension.first, dimension.last do
      indices[depth] = member
      local value = row[member]
      if depth < rank then
        visit(value == nil and {} or value, depth + 1)
      else
        if compute then value = compute(table.unpack(indices, 1, rank)) end
        if value == nil then value = default end
        if value == nil then
          raise("%s is missing; give it, or a default such as { default = 0 }", entry_name(name, indices, rank))
        end
        count = count + 1
        cells[count] = value
      end
    end
  end
  visit(compute and {} or data, 1)
  return cells
end

local function cell_name(name, dimensions, cell)
  local indices, rest = {}, cell - 1
  for depth = #dimensions, 1, -1 do
    local size = dimensions[depth].last - dimensions[depth].first + 1
    indices[depth], rest = dimensions[depth].first + rest % size, rest // size
  end
  return entry_name(name, indices, #dimensions)
end

---@param model bellman.Model
---@param name string
---@param value any
---@param options? bellman.TableOptions
---@return bellman.Expression
function tables.constant(model, name, value, options)
  options = read_options(model, name, options, "a constant")
  if value == nil then raise("the constant '%s' needs a value", name) end
  return add(model, name, options, { value }, function() return name end, {})
end

---@param model bellman.Model
---@param name string
---@param over any
---@param data table|function
---@param options? bellman.TableOptions
---@return bellman.Table
function tables.table(model, name, over, data, options)
  options = read_options(model, name, options, "a table")
  local dimensions, size = {}, 1.0
  for i, value in ipairs(arguments.list(over, "the dimensions")) do
    dimensions[i] = read_dimension(model, value)
    size = size * (dimensions[i].last - dimensions[i].first + 1)
  end
  if #dimensions == 0 then return tables.constant(model, name, data, options) end
  if type(data) ~= "table" and type(data) ~= "function" then
    raise("'%s' needs its data, as nested Lua tables or a function of the indices, not %s", name, show(data))
  end
  if size > CELL_LIMIT then raise("'%s' would have more than %d cells; use m:dictionary", name, CELL_LIMIT) end
  local cells = flatten(name, dimensions, data, options.default)
  return add(model, name, options, cells, function(cell) return cell_name(name, dimensions, cell) end, dimensions)
end

local function key_order(a, b)
  for i = 1, math.min(#a, #b) do
    if a[i] ~= b[i] then return a[i] < b[i] end
  end
  return #a < #b
end

local function collect_entries(name, data, prefix, holds_sets, keys)
  for key, value in pairs(data) do
    local indices = table.move(prefix, 1, #prefix, 1, {})
    for _, index in ipairs(arguments.list(key, "a key")) do
      if not FITS.element(index) then raise("the keys of '%s' must be members, not %s", name, show(index)) end
      indices[#indices + 1] = math.tointeger(index)
    end
    if #indices > 32 then raise("a key of '%s' has more than 32 indices", name) end
    if arguments.is_plain_table(value) and not (holds_sets and type(select(2, next(value))) ~= "table") then
      collect_entries(name, value, indices, holds_sets, keys)
    else
      indices.value, keys[#keys + 1] = value, indices
    end
  end
end

---@param model bellman.Model
---@param name string
---@param data table
---@param options? bellman.TableOptions
---@return bellman.Table
function tables.dictionary(model, name, data, options)
  options = read_options(model, name, options, "a dictionary")
  if not arguments.is_plain_table(data) then raise("'%s' needs a Lua table of entries, not %s", name, show(data)) end
  local keys, values = {}, {}
  collect_entries(name, data, {}, options.type == "set" or options.of and not options.type, keys)
  table.sort(keys, key_order)
  local function place(i) return entry_name(name, keys[i], #keys[i]) end
  for i, key in ipairs(keys) do
    if i > 1 and not key_order(keys[i - 1], key) then raise("%s is given twice", place(i)) end
    values[i] = key.value
  end
  return add(model, name, options, values, place, {}, keys)
end

return tables
