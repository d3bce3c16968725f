--- Checks on what the caller passes, with messages that give the fix.
local core = require "bellman.core"
local raise = require("bellman.errors").raise

local arguments = {}

local function edit_distance(a, b)
  local rows = {}
  for i = 0, #a do
    local row, above = { [0] = i }, rows[i - 1]
    for j = 1, #b do
      row[j] = i == 0 and j
        or math.min(above[j - 1] + (a:byte(i) == b:byte(j) and 0 or 1), above[j] + 1, row[j - 1] + 1)
      local swapped = i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j)
      if swapped then row[j] = math.min(row[j], rows[i - 2][j - 2] + 1) end
    end
    rows[i] = row
  end
  return rows[#a][#b]
end

--- "; did you mean 'x'?" if a key of one of the tables is close to `name`, and otherwise "".
---@param name any
---@param ... table
---@return string
function arguments.suggest(name, ...)
  if type(name) ~= "string" then return "" end
  local best, least = nil, math.min(#name // 2, 2 + #name // 8)
  for _, known in ipairs { ... } do
    for key in pairs(known) do
      local distance = type(key) == "string" and edit_distance(name:lower(), key:lower())
      if distance and (distance < least or distance == least and (not best or key < best)) then
        best, least = key, distance
      end
    end
  end
  return best and ("; did you mean '%s'?"):format(best) or ""
end

--- A value as a message shows it.
---@param value any
---@return string
function arguments.show(value)
  if type(value) == "string" then return ("%q"):format(value) end
  if type(value) == "function" then return "a function" end
  if type(value) == "table" and not getmetatable(value) then return "a Lua table" end
  return tostring(value)
end

--- The integer that a number equals, if any. Unlike math.tointeger, takes no string.
---@param value any
---@return integer?
function arguments.whole(value)
  return type(value) == "number" and math.tointeger(value) or nil
end

---@param value any
---@return boolean
function arguments.is_plain_table(value)
  return type(value) == "table" and getmetatable(value) == nil
end

---@param model any
function arguments.model(model)
  if not core.is_model(model) then
    raise("expected a model, got %s (call a method with a colon, not a dot)", arguments.show(model))
  end
end

---@param name any
---@param what string
function arguments.name(name, what)
  if type(name) ~= "string" or name == "" or name:find "[%z`]" then
    raise("%s needs a name (a string without backticks), not %s", what, arguments.show(name))
  end
end

---@param value any
---@param choices string[]
---@param what string
function arguments.choice(value, choices, what)
  for _, choice in ipairs(choices) do
    if value == choice then return end
  end
  raise('%s must be "%s", not %s', what, table.concat(choices, '" or "'), arguments.show(value))
end

--- Refuses arguments past the last, which Lua would drop without a word.
---@param fix string
---@param ... any
function arguments.no_more(fix, ...)
  for i = 1, select("#", ...) do
    if select(i, ...) ~= nil then raise("too many arguments; %s", fix) end
  end
end

--- Refuses a table with a key outside `keys`. Nil counts as empty.
---@param given any
---@param keys string[]
---@param what string
---@return table
function arguments.fields(given, keys, what)
  if given == nil then return {} end
  local listing, known = table.concat(keys, ", "), {}
  if not arguments.is_plain_table(given) then
    raise("%s takes a table with the keys %s, not %s", what, listing, arguments.show(given))
  end
  for _, key in ipairs(keys) do known[key] = true end
  for key in pairs(given) do
    if not known[key] then
      local hint = arguments.suggest(key, known)
      raise("%s has no key %s%s", what, arguments.show(key), hint ~= "" and hint or "; it takes " .. listing)
    end
  end
  return given
end

--- A list as it is, nil as an empty one, and anything else as a list of one. A gap is refused,
--- since ipairs would stop there without a word.
---@param value any
---@param what string
---@return any[]
function arguments.list(value, what)
  if not arguments.is_plain_table(value) then return { value } end
  local count = 0
  for key in pairs(value) do
    if not math.type(key) then raise("%s must be a list, but it has the key %s", what, arguments.show(key)) end
    count = count + 1
  end
  for i = 1, count do
    if value[i] == nil then raise("%s must be a list without gaps or keys, but its item %d is nil", what, i) end
  end
  return value
end

return arguments
