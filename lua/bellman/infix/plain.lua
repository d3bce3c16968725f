--- The infix language's ordinary values, and its operators on them.
local core = require "bellman.core"
local raise = require("bellman.errors").raise
local suggest = require("bellman.arguments").suggest

local plain = {}

---@class bellman.infix.Range
---@field first integer
---@field last integer below `first` in an empty range
local Range = { __name = "bellman.range" }
Range.__index = Range

---@return fun(): integer?
function Range:members()
  local member, more = self.first - 1, self.first <= self.last
  return function()
    if not more then return nil end
    member = member + 1
    more = member < self.last
    return member
  end
end

---@param value any
---@return boolean
function Range:contains(value)
  return math.type(value) == "integer" and self.first <= value and value <= self.last
end

function Range:__len() return self.first <= self.last and self.last - self.first + 1 or 0 end
function Range:__tostring() return self.first .. ".." .. self.last end

---@param first integer
---@param last integer
---@return bellman.infix.Range
function plain.range(first, last)
  if math.type(first) ~= "integer" or math.type(last) ~= "integer" then
    raise("a range needs integers, not %s and %s", plain.type(first), plain.type(last))
  end
  return setmetatable({ first = first, last = last }, Range)
end

local Module = { __name = "bellman.module" }

---@param name string
---@param globals table<string, any>
---@return table
function plain.module(name, globals)
  if type(name) ~= "string" or type(globals) ~= "table" then
    raise "a module needs a name and a table of its globals"
  end
  return setmetatable({ name = name, globals = globals }, Module)
end

--- The language's name for the type of an ordinary value.
---@param value any
---@return string
function plain.type(value)
  if core.is_set(value) then return "set" end
  if type(value) ~= "table" then return math.type(value) or type(value) end
  local meta = getmetatable(value)
  return meta == Range and "range" or meta == Module and "module" or "map"
end

--- A Lua value as the language sees it: booleans are the integers 0 and 1.
---@param value any
---@return any
function plain.import(value)
  if type(value) == "boolean" then return value and 1 or 0 end
  return value
end

---@param value any
---@return boolean
function plain.truth(value)
  if math.type(value) ~= "integer" then
    raise("a condition must be 0 or 1, not a value of type %s", plain.type(value))
  elseif value ~= 0 and value ~= 1 then
    raise("a condition must be 0 or 1, not %d", value)
  end
  return value == 1
end

--- The shortest text that reads back as the same float.
---@param value number
---@return string
function plain.float_text(value)
  if value ~= value then return "nan" end
  if math.abs(value) == math.huge then return value > 0 and "inf" or "-inf" end
  local decimals = -1
  local text
  repeat
    decimals = decimals + 1
    text = ("%." .. decimals .. "e"):format(value)
  until tonumber(text) == value
  local power = tonumber(text:match "e(.*)")
  if -5 < power and power < 16 then
    text = ("%." .. math.max(1, decimals - power) .. "f"):format(value)
  end
  return (text:gsub(",", "."))
end

local function mismatch(operator, a, b)
  raise("'%s' does not apply to %s and %s", operator, plain.type(a), plain.type(b))
end

local HAS_TEXT = { integer = true, float = true, string = true, ["nil"] = true }

local function texts(operator, a, b)
  if not (HAS_TEXT[plain.type(a)] and HAS_TEXT[plain.type(b)]) then mismatch(operator, a, b) end
  local function text(value)
    return math.type(value) == "float" and plain.float_text(value) or tostring(value)
  end
  return text(a), text(b)
end

local function exact(result, overflowed)
  if overflowed then raise "the result does not fit in a 64-bit integer" end
  return result
end

local ON_INTEGERS = {
  ["+"] = function(a, b) return exact(a + b, (a ~ (a + b)) & (b ~ (a + b)) < 0) end,
  ["-"] = function(a, b) return exact(a - b, (a ~ b) & (a ~ (a - b)) < 0) end,
  ["*"] = function(a, b)
    return exact(a * b, a == -1 and b == math.mininteger or a ~= 0 and (a * b) // a ~= b)
  end,
  ["%"] = function(a, b)
    if b == 0 then raise "the remainder of a division by 0 is undefined" end
    return math.fmod(a, b)
  end,
}

local ON_NUMBERS = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
}

local RELATIONS = {
  ["<"] = function(a, b) return a < b end,
  [">"] = function(a, b) return a > b end,
  ["<="] = function(a, b) return a <= b end,
  [">="] = function(a, b) return a >= b end,
  ["=="] = function(a, b) return a == b end,
  ["!="] = function(a, b) return a ~= b end,
}

-- Lua's own order of strings follows the locale.
local function byte_order(a, b)
  for i = 1, math.min(#a, #b) do
    if a:byte(i) ~= b:byte(i) then return a:byte(i) - b:byte(i) end
  end
  return #a - #b
end

local function compare(operator, a, b)
  local holds = RELATIONS[operator]
  if a == nil or b == nil then
    if operator ~= "==" and operator ~= "!=" then mismatch(operator, a, b) end
    return holds(a, b)
  elseif type(a) == "string" or type(b) == "string" then
    return holds(byte_order(texts(operator, a, b)), 0)
  elseif type(a) ~= "number" or type(b) ~= "number" then
    mismatch(operator, a, b)
  end
  if math.type(a) ~= math.type(b) then return holds(a + 0.0, b + 0.0) end
  return holds(a, b)
end

local function contains(container, value)
  local kind = plain.type(container)
  if kind == "range" or kind == "set" then return container:contains(value) end
  if kind ~= "map" then mismatch("in", value, container) end
  for _, entry in pairs(container) do
    if plain.import(entry) == value or getmetatable(entry) == Range and entry:contains(value) then return true end
  end
  return false
end

---@param operator string
---@param a any
---@param b any
---@return any
function plain.binary(operator, a, b)
  if RELATIONS[operator] then return plain.import(compare(operator, a, b)) end
  if operator == "in" then return plain.import(contains(b, a)) end
  if operator == ".." then return plain.range(a, b) end
  if operator == "..." then
    plain.range(a, b)
    return a < b and plain.range(a, b - 1) or plain.range(0, -1)
  end
  if operator == "+" and (type(a) == "string" or type(b) == "string") then
    local left, right = texts(operator, a, b)
    return left .. right
  end
  local apply = math.type(a) == "integer" and math.type(b) == "integer" and ON_INTEGERS[operator]
    or type(a) == "number" and type(b) == "number" and ON_NUMBERS[operator]
  if not apply then mismatch(operator, a, b) end
  return apply(a, b)
end

---@param operator "!"|"-"|"+"
---@param value any
---@return number
function plain.unary(operator, value)
  if operator == "!" then return plain.import(not plain.truth(value)) end
  if type(value) ~= "number" then raise("'%s' does not apply to %s", operator, plain.type(value)) end
  if operator == "+" then return value end
  return exact(-value, math.type(value) == "integer" and value == math.mininteger)
end

-- The Lua table behind a map or a module.
local function entries(container, key)
  local kind = plain.type(container)
  if kind == "module" then
    if type(key) ~= "string" then raise("a module's keys are strings, not %s", plain.type(key)) end
    return container.globals
  end
  if kind ~= "map" then raise("a value of type %s has no entries", kind) end
  if key == nil then raise "nil cannot be a key" end
  return container
end

-- Lua would take the key 2.0 for 2, which the language keeps apart. So a map's whole floats are
-- keyed by tokens, one for each value, that live as long as a map holds them.
local float_keys = setmetatable({}, { __mode = "v" })

local function stored(key)
  if math.type(key) ~= "float" or not math.tointeger(key) then return key end
  local token = float_keys[key] or { float = key }
  float_keys[key] = token
  return token
end

---@param container any
---@param key any
---@return any
function plain.index(container, key) return plain.import(entries(container, key)[stored(key)]) end

---@param container any
---@param name string
---@return any
function plain.member(container, name)
  local value = plain.index(container, name)
  if value == nil then
    raise("there is no member '%s'%s", name, suggest(name, entries(container, name)))
  end
  return value
end

---@param container any
---@param key any
---@param value any
function plain.store(container, key, value)
  if key ~= key then raise "nan cannot be a key" end
  entries(container, key)[stored(key)] = value
end

local function key_order(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "string" then return byte_order(a, b) < 0 end
  return type(a) == "number" and a < b
end

--- The members of a range or a set, or a map's values in the order of their keys.
---@param container any
---@return fun(): any
function plain.values(container)
  local kind = plain.type(container)
  if kind == "range" or kind == "set" then return container:members() end
  if kind ~= "map" then raise("cannot run over a value of type %s", kind) end
  local keys, position = {}, 0
  for key in pairs(container) do keys[#keys + 1] = key end
  table.sort(keys, key_order)
  return function()
    position = position + 1
    if position <= #keys then return plain.import(container[keys[position]]) end
  end
end

return plain
