--- bm.infix: the infix language on the caller's own values.
local arguments = require "bellman.arguments"
local evaluate = require "bellman.infix.evaluate"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise

local infix = { range = plain.range, module = plain.module }

---@param text string
---@param names? table<string, any> read, and written by assignments
---@return any
function infix.eval(text, names)
  if type(text) ~= "string" then raise("expected the text of an expression, not %s", arguments.show(text)) end
  if names ~= nil and type(names) ~= "table" then raise("the names must be a table, not %s", arguments.show(names)) end
  names = names or {}
  return evaluate.text(text, "expression", {
    find = function(name) return names[name] end,
    suggest = function(name, builtins) return arguments.suggest(name, names, builtins) end,
    store = function(name, value) names[name] = value end,
  }, evaluate.node)
end

return infix
