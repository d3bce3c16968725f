--- A model's names and values as text for a page or a drawing.
local core = require "bellman.core"
local numerals = require "bellman.numerals"

local text = {}

--- Characters kept at each end of a long label.
local LABEL_END = 30

--- Valid UTF-8 without control characters.
---@param name string
---@return string
local function printable(name)
  if not utf8.len(name) then name = name:gsub("[\128-\255]", "\u{FFFD}") end
  return (name:gsub("[\0-\31\127]", " "))
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

---@param name string
---@return string
function text.html(name)
  return (printable(name):gsub("[&<>\"']", ENTITIES))
end

--- For the inside of a quoted label, where Graphviz reads both backslashes and entities. It wraps no
--- line, so a long one loses its middle.
---@param name string
---@return string
function text.dot(name)
  name = printable(name)
  if utf8.len(name) > 2 * LABEL_END + 1 then
    name = name:sub(1, utf8.offset(name, LABEL_END + 1) - 1) .. "…" .. name:sub(utf8.offset(name, -LABEL_END))
  end
  return (name:gsub('["\\]', "\\%0"):gsub("&", "&amp;"))
end

--- The model's name, unless it has only the default one.
---@param model bellman.Model
---@return string?
function text.title(model)
  local name = core.outline(model).name
  return name ~= "" and name ~= "model" and name or nil
end

--- As in "1–4, 7", cut short after `limit` runs.
---@param members integer[] ascending
---@param limit integer
---@return string
function text.members(members, limit)
  local runs, i = {}, 1
  while members[i] and #runs < limit do
    local last = i
    while members[last + 1] == members[last] + 1 do last = last + 1 end
    if last < i + 2 then last = i end
    runs[#runs + 1] = last > i and members[i] .. "–" .. members[last] or members[i]
    i = last + 1
  end
  return table.concat(runs, ", ") .. (members[i] and ", …" or "")
end

---@param value number|bellman.Set
---@return string
function text.value(value)
  return core.is_set(value) and "{" .. text.members(value:list(), 8) .. "}" or numerals.short(value)
end

return text
