-- The types of fields and columns, which Lua values they admit, and how those are written.
local value = {}

---@alias bellman.terms.Kind "integer"|"float"|"bool"|"char"|"string"|"entity"
---@alias bellman.terms.Value integer|number|boolean|string|bellman.terms.Entity

---@class bellman.terms.Type
---@field name string
---@field kind bellman.terms.Kind
---@field least? integer
---@field most? integer
---@field universe? bellman.terms.Universe where a declared type belongs

---@class bellman.terms.Record
---@field id integer
---@field variant bellman.terms.Variant
---@field [integer] bellman.terms.Value

--- An entity keeps its record under this key, where no assignment by a user reaches it.
local RECORD = {}
value.RECORD = RECORD

---@type table<string, bellman.terms.Type>
value.PRIMITIVES = {}

local function primitive(name, kind, least, most)
  value.PRIMITIVES[name] = { name = name, kind = kind, least = least, most = most }
end

for _, bits in ipairs { 8, 16, 32 } do
  primitive("i" .. bits, "integer", -(1 << (bits - 1)), (1 << (bits - 1)) - 1)
  primitive("u" .. bits, "integer", 0, (1 << bits) - 1)
end
for _, width in ipairs { "64", "size" } do
  primitive("i" .. width, "integer", math.mininteger, math.maxinteger)
  primitive("u" .. width, "integer", 0, math.maxinteger)
end
primitive("f32", "float")
primitive("f64", "float")
primitive("bool", "bool")
primitive("char", "char")
primitive("String", "string")

--- The type of a column that holds entities of any declared type.
---@type bellman.terms.Type
value.ANY_ENTITY = { name = "entity", kind = "entity" }

---@param candidate any
---@return bellman.terms.Record?
function value.record(candidate)
  return type(candidate) == "table" and rawget(candidate, RECORD) or nil
end

local CONVERT = {}

function CONVERT.integer(given, wanted)
  local integer = type(given) == "number" and math.tointeger(given)
  if integer and integer >= wanted.least and integer <= wanted.most then return integer end
end

-- Adding 0.0 also turns -0.0 into 0.0, so that equal values have equal bits.
function CONVERT.float(given)
  if type(given) == "number" and given - given == 0 then return given + 0.0 end
end

function CONVERT.bool(given)
  if type(given) == "boolean" then return given end
end

function CONVERT.char(given)
  if type(given) == "string" and utf8.len(given) == 1 then return given end
end

function CONVERT.string(given)
  if type(given) == "string" and utf8.len(given) then return given end
end

function CONVERT.entity(given, wanted)
  local record = value.record(given)
  if record and (record.variant.type == wanted or wanted == value.ANY_ENTITY) then return given end
end

--- `given` as a value of a type, or nil if it is not one.
---@param given any
---@param wanted bellman.terms.Type
---@return bellman.terms.Value?
function value.convert(given, wanted) return (CONVERT[wanted.kind](given, wanted)) end

local function float_text(number)
  local text
  for digits = 15, 17 do
    -- The host's locale may have a decimal comma.
    text = ("%." .. digits .. "g"):format(number):gsub(",", ".")
    if tonumber(text) == number then break end
  end
  return text:find "^-?%d+$" and text .. ".0" or text
end

local ESCAPES = { ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }

local function quoted(text, quote)
  local escaped = text:gsub("[\0-\31\127\\" .. quote .. "]", function(character)
    if character == quote or character == "\\" then return "\\" .. character end
    return ESCAPES[character] or ("\\u{%x}"):format(character:byte())
  end)
  return quote .. escaped .. quote
end

--- A value as plain text: a string without quotes, an entity by its id.
---@param given bellman.terms.Value
---@return string
function value.text(given)
  if math.type(given) == "float" then return float_text(given) end
  local record = value.record(given)
  return record and ("entity(0x%016x)"):format(record.id) or tostring(given)
end

--- A value as a program would write it, but an entity by its id.
---@param given bellman.terms.Value
---@param kind bellman.terms.Kind?
---@return string
function value.literal(given, kind)
  if type(given) == "string" then return quoted(given, kind == "char" and "'" or '"') end
  return value.text(given)
end

--- Any Lua value, for a message.
---@param given any
---@return string
function value.describe(given)
  local record = value.record(given)
  if record then return "an entity of type " .. record.variant.type.name end
  if type(given) == "string" and not utf8.len(given) then return "text that is not UTF-8" end
  if type(given) == "table" or type(given) == "function" then return "a " .. type(given) end
  return value.literal(given)
end

--- Why `given` is not of a type, to follow the name of the place that holds it.
---@param given any
---@param wanted bellman.terms.Type
---@return string
function value.mismatch(given, wanted)
  local record = value.record(given)
  local foreign = record and wanted.universe and record.variant.type.universe ~= wanted.universe
  local origin = foreign and " from another store" or ""
  return ("must be of type %s, not %s%s"):format(wanted.name, value.describe(given), origin)
end

return value
