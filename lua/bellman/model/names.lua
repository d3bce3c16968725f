--- The Lua values of a model's names. They are made from the core's model on first use, so a loaded
--- model has them too.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local lookups = require "bellman.model.lookups"
local raise = require("bellman.errors").raise

local names = {}

--- The table `key` among the model's private fields.
---@param model bellman.Model
---@param key string
---@return table
function names.store(model, key)
  local fields = core.fields(model)
  fields[key] = fields[key] or {}
  return fields[key]
end

---@param model bellman.Model
---@param name? string
---@return bellman.Object?
function names.object(model, name)
  local objects = names.store(model, "objects")
  if not name or objects[name] then return objects[name] end
  local object = core.find_object(model, name)
  if not object then return nil end
  object.model, object.type, object.name, object.is_object, object.object = model, "set", name, true, object
  objects[name] = expression.new(object)
  return object
end

--- An object of this model, given as itself or by name.
---@param model bellman.Model
---@param value any
---@param what string
---@return bellman.Object
function names.check_object(model, value, what)
  if type(value) == "string" then
    return names.object(model, value) or raise("there is no object '%s'%s", value, names.suggest(model, value))
  end
  if getmetatable(value) ~= expression.Expression or not value.is_object then
    raise("%s must be an object made by m:object, not %s", what, arguments.show(value))
  end
  if value.model ~= model then raise("the object '%s' belongs to another model", value.name) end
  return value
end

--- A variable, table or function; otherwise an object; otherwise the latest parameter so named.
---@param model bellman.Model
---@param name string
---@return any
function names.get(model, name)
  local known = names.store(model, "names")
  if known[name] then return known[name] end
  local part = core.find_name(model, name)
  if not part then return names.object(model, name) or names.store(model, "parameters")[name] end
  part.model, part.object = model, names.object(model, part.object)
  known[name] = part.kind == "variable" and expression.new(part) or lookups.open(part)
  return known[name]
end

--- A node of the core as an expression.
---@param model bellman.Model
---@param node lightuserdata
---@return bellman.Expression
function names.wrap(model, node)
  local parts = core.describe(node)
  if parts.op == "variable" then return names.get(model, parts.name) end
  return expression.new { model = model, node = node, type = parts.type, object = names.object(model, parts.object) }
end

--- As arguments.suggest, among the model's names and the keys of any further tables.
---@param model bellman.Model
---@param name string
---@param ... table
---@return string
function names.suggest(model, name, ...)
  local known = {}
  for _, part in ipairs { "objects", "variables", "tables", "functions" } do
    for _, each in ipairs(core.names(model, part)) do known[each] = true end
  end
  return arguments.suggest(name, known, names.store(model, "parameters"), ...)
end

return names
