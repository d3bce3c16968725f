-- Entities in a model's state. An expression holds an entity as its id, an integer; externs
-- translate at the border.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local fault = require "bellman.terms.fault"
local names = require "bellman.model.names"
local notation = require "bellman.terms.notation"
local pattern = require "bellman.terms.pattern"
local raise = require("bellman.errors").raise
local value = require "bellman.terms.value"

local variables = {}

local EXTERN_TYPES = { integer = "integer", float = "real", bool = "bool", entity = "integer" }
local PRIMITIVES = value.PRIMITIVES
local MODEL_TYPES = { integer = PRIMITIVES.i64, element = PRIMITIVES.u64, real = PRIMITIVES.f64 }
local SHOWN_BYTES = 200

local function universe_of(model, method)
  return names.store(model, "term_variables").universe or raise("m:%s needs an m:term_var before it", method)
end

local function import(given, wanted)
  if wanted.kind == "entity" then given = wanted.universe.by_id[given] end
  if wanted.kind == "bool" and (given == 0 or given == 1) then return given == 1 end -- as infix writes them
  return value.convert(given, wanted)
end

local function declare(model, name, parameters, result, compute)
  return model:extern(name, result == MODEL_TYPES.element and "element" or EXTERN_TYPES[result.kind], function(...)
    local given = { ... }
    if #given ~= #parameters then
      raise("'%s' takes %s, not %d", name, fault.count(#parameters, "argument"), #given)
    end
    for i, wanted in ipairs(parameters) do
      local argument = import(given[i], wanted)
      if argument == nil then
        local entity = wanted.universe and wanted.universe.by_id[given[i]]
        raise("argument %d of '%s' %s", i, name, value.mismatch(entity or given[i], wanted))
      end
      given[i] = argument
    end
    local answer = compute(table.unpack(given))
    if result.kind ~= "entity" then return answer end
    return (value.convert(answer, result) or raise("the result of '%s' %s", name, value.mismatch(answer, result))).id
  end)
end

local function fits_expressions(variant)
  for _, field in ipairs(variant.fields) do
    if not EXTERN_TYPES[field.kind] then return false end
  end
  return true
end

-- The variants of a type and of the types within it that have no extern yet, by name.
local function variants_to_declare(root, declared)
  local found, types, seen = {}, { root }, { [root] = true }
  for _, type in ipairs(types) do
    for name, variant in pairs(root.universe.variants) do
      if variant.type == type then
        if not declared[variant] and fits_expressions(variant) then found[#found + 1] = name end
        for _, field in ipairs(variant.fields) do
          if field.kind == "entity" and not seen[field] then types[#types + 1], seen[field] = field, true end
        end
      end
    end
  end
  table.sort(found)
  return found
end

--- A state variable that holds an entity. Each variant of its type becomes an extern that builds one.
---@param model bellman.Model
---@param name string
---@param target bellman.terms.Entity
---@return bellman.Expression
function variables.term_var(model, name, target)
  arguments.name(name, "a variable")
  local record = value.record(target)
    or raise("the starting value of '%s' must be an entity, not %s", name, value.describe(target))
  local known, universe = names.store(model, "term_variables"), record.variant.type.universe
  if (known.universe or universe) ~= universe then raise "the term variables of a model must share one store" end
  local missing = variants_to_declare(record.variant.type, known)
  for _, variant in ipairs(missing) do
    if variant == name or core.find_name(model, variant) then
      raise("the variant '%s' cannot become an extern, as the model has that name already", variant)
    end
  end
  local variable = model:int_var(name, record.id)
  known.universe = universe
  for _, each in ipairs(missing) do
    local variant = universe.variants[each]
    declare(model, each, variant.fields, variant.type, function(...)
      return fault.guard(nil, universe.build, universe, variant, { ... })
    end)
    known[variant] = true
  end
  return variable
end

-- The types of a pattern's variables, by name.
local function variable_types(part, types)
  for i, field in ipairs(part) do
    if field.variable then types[field.variable] = part.variant.fields[i] end
    variable_types(field, types)
  end
  return types
end

--- An extern of one entity: whether it matches or, given a variable of the pattern, that one's value.
---@param model bellman.Model
---@param name string
---@param text string
---@param variable string?
---@return bellman.Table
function variables.term_pattern(model, name, text, variable)
  local compiled = pattern.compile(universe_of(model, "term_pattern"), text)
  if not compiled.variant then raise("the pattern must start with a variant, but is %s", arguments.show(text)) end
  local subject = { compiled.variant.type }
  if variable == nil then
    return declare(model, name, subject, PRIMITIVES.bool, function(entity)
      return pattern.match(compiled, entity) ~= nil
    end)
  end
  local result = variable_types(compiled, {})[variable]
    or raise("the pattern %s has no variable %s", text, arguments.show(variable))
  if not EXTERN_TYPES[result.kind] then raise("'%s' is text, which an expression cannot hold", variable) end
  return declare(model, name, subject, result, function(entity)
    local bindings = pattern.match(compiled, entity)
      or raise("'%s' was given %s, which does not match %s", name,
        notation.write(entity, SHOWN_BYTES) or value.text(entity), text)
    return bindings[variable]
  end)
end

local function find_type(universe, name)
  local type = MODEL_TYPES[name] or universe.types[name]
    or raise("unknown type %s%s", arguments.show(name), arguments.suggest(name, MODEL_TYPES, universe.types))
  return EXTERN_TYPES[type.kind] and type or raise("%s is text, which an expression cannot hold", name)
end

--- As m:extern, for a function that takes or gives entities.
---@param model bellman.Model
---@param name string
---@param parameters string|string[] the names of their types
---@param result string
---@param callback function
---@return bellman.Table
function variables.term_extern(model, name, parameters, result, callback)
  local universe, types = universe_of(model, "term_extern"), {}
  for i, parameter in ipairs(arguments.list(parameters, "the types of the arguments")) do
    types[i] = find_type(universe, parameter)
  end
  if type(callback) ~= "function" then
    raise("the extern %s needs a Lua function, not %s", arguments.show(name), arguments.show(callback))
  end
  return declare(model, name, types, find_type(universe, result), callback)
end

return variables
