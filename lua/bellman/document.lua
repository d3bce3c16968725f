--- Reading the trees of core.read_document. Every mistake is reported at its place.
local core = require "bellman.core"

---@class bellman.DocumentNode
---@field kind "null"|"bool"|"integer"|"real"|"string"|"list"|"map"
---@field place string file:line:column
---@field text? string a scalar as written
---@field value? boolean|number
---@field keys? bellman.DocumentNode[] of a map
---@field [integer] bellman.DocumentNode the items of a list, or the values of a map

local document = {}

---@param node bellman.DocumentNode
---@param message string
function document.fail(node, message, ...)
  error(node.place .. ": " .. message:format(...), 0)
end

---@param node bellman.DocumentNode
---@param message string
function document.warn(node, message, ...)
  io.stderr:write("warning: ", node.place, ": ", message:format(...), "\n")
end

--- Fails unless `holds`, saying what was due and what was found.
---@param holds any
---@param node bellman.DocumentNode
---@param due string
function document.expect(holds, node, due)
  if holds then return end
  local found = node.kind == "null" and "nothing" or node.text and ("'%s'"):format(node.text) or "a " .. node.kind
  if node.kind == "string" and tonumber(node.text) then found = found .. " as quoted text" end
  document.fail(node, "expected %s, found %s", due, found)
end

--- The keys and values of a map, in order. Nothing does as an empty map.
---@param node? bellman.DocumentNode
---@param what string
---@return fun(): string?, bellman.DocumentNode value, bellman.DocumentNode key
function document.entries(node, what)
  if node and node.kind ~= "null" then document.expect(node.kind == "map", node, what .. " as a map") end
  local i = 0
  return function()
    i = i + 1
    if not (node and node[i]) then return nil end
    local key = node.keys[i]
    document.expect(key.text, key, "a name")
    return key.text, node[i], key
  end
end

---@param node bellman.DocumentNode
---@param what string
---@return table<string, bellman.DocumentNode> fields but those that are null
function document.fields(node, what)
  local fields = {}
  for name, value in document.entries(node, what) do
    if value.kind ~= "null" then fields[name] = value end
  end
  return fields
end

---@param path string
---@return bellman.DocumentNode
function document.read(path)
  local root, message = core.read_document(path)
  return root or error(message, 0)
end

return document
