-- Patterns given as text from Lua.
local fault = require "bellman.terms.fault"
local notation = require "bellman.terms.notation"
local raise = require("bellman.errors").raise
local value = require "bellman.terms.value"

local RECORD = value.RECORD

local pattern = {}

--- A variant with a pattern per field, a variable, a value, or with none of these a wildcard.
---@class bellman.terms.Pattern
---@field at integer
---@field variant? bellman.terms.Variant
---@field variable? string
---@field value? bellman.terms.Value
---@field [integer] bellman.terms.Pattern

local function check_field(part, variant, i)
  local wanted, problem = variant.fields[i], nil
  if part.variant and part.variant.type ~= wanted then
    problem = ("must be of type %s, not %s"):format(wanted.name, part.variant.type.name)
  elseif part.value ~= nil and value.convert(part.value, wanted) == nil then
    problem = value.mismatch(part.value, wanted)
  end
  if problem then fault.raise(part.at, "field %d of %s %s", i, variant.name, problem) end
end

local function read(universe, text)
  local reader = {}
  function reader.literal(at, literal) return { at = at, value = literal } end
  function reader.name(at, name)
    local constant = universe.constants[name]
    if constant then return { at = at, value = constant.value } end
    if universe.variants[name] then fault.raise(at, "a variant takes parentheses: %s()", name) end
    return { at = at, variable = name ~= "_" and name or nil }
  end
  function reader.apply(at, name, parts)
    parts.at, parts.variant = at, universe:variant(name, #parts, at)
    for i, part in ipairs(parts) do check_field(part, parts.variant, i) end
    return parts
  end
  return notation.read(text, reader)
end

--- Raises at the caller's line if the text is not a pattern over the universe's types.
---@param universe bellman.terms.Universe
---@param text string
---@return bellman.terms.Pattern
function pattern.compile(universe, text)
  if type(text) ~= "string" then
    raise("a pattern is a string, not %s", value.describe(text))
  end
  local compiled = universe.patterns[text]
    or fault.guard({ name = "pattern", text = text }, read, universe, text)
  universe.patterns[text] = compiled
  return compiled
end

local function unify(part, subject, bindings)
  if part.variant then
    local record = subject[RECORD]
    if record.variant ~= part.variant then return false end
    for i = 1, #part do
      if not unify(part[i], record[i], bindings) then return false end
    end
    return true
  end
  if not part.variable then return part.value == nil or part.value == subject end
  if bindings[part.variable] == nil then bindings[part.variable] = subject end
  return bindings[part.variable] == subject
end

---@param compiled bellman.terms.Pattern
---@param entity bellman.terms.Entity
---@param bound table<string, bellman.terms.Value>? variables that already have a value
---@return table<string, bellman.terms.Value>? bindings
function pattern.match(compiled, entity, bound)
  local bindings = {}
  for name, given in pairs(bound or bindings) do bindings[name] = given end
  return unify(compiled, entity, bindings) and bindings or nil
end

return pattern
