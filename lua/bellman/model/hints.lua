--- Warnings, and messages for habits that come from plain Lua or from other libraries.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local raise = require("bellman.errors").raise

local hints = {}

local SPELLINGS = {
  size = "#s", len = "#s", complement = "~s", symmetric_difference = "a ~ b", insert = "s:add(i)",
  discard = "s:remove(i)", has = "s:contains(i)", empty = "s:is_empty()", is_superset = "b:is_subset(a)",
  is_disjoint = "(a & b):is_empty()", forall = "s:all(f)", exists = "s:any(f)", and_ = "a & b", or_ = "a | b",
  not_ = "~a", equals = "x:eq(y)", less = "x:lt(y)", greater = "x:gt(y)", eval = "m:eval(x)",
  if_ = "bm.if_(test, a, b)",
}

for _, name in ipairs { "abs", "floor", "ceil", "round", "trunc", "sqrt", "log" } do
  SPELLINGS[name] = ("bm.%s(x)"):format(name)
end

--- Raises if `key` looks meant as a method. Any other key reads as nil, for code that probes values.
---@param key string
---@param methods table<string, function>
function hints.refuse_method(key, methods)
  local hint = SPELLINGS[key] and "; write " .. SPELLINGS[key] or #key > 4 and arguments.suggest(key, methods) or ""
  if hint ~= "" then raise("an expression has no method '%s'%s", key, hint) end
end

--- For a Lua loop over an expression or a table of a model.
---@param value bellman.Expression|bellman.Table
function hints.refuse_loop(value)
  if rawget(value, "is_object") then raise("to loop over an object, write `for i in %s:members() do`", value) end
  if rawget(value, "type") == "set" then
    raise("Lua cannot loop over %s, whose members are not known until the search. Fold it, as in "
      .. "s:sum(function(k) return w[k] end), or give a transition a parameter over it", value)
  end
  raise("Lua cannot loop over %s; loop over an object's :members(), or over your own data", value)
end

--- Tells the model's listener, or standard error, of something doubtful at the caller's line.
---@param model bellman.Model
---@param message string
---@param place? string in place of the caller's line
function hints.warn(model, message, place)
  local file, line = core.caller()
  local listener = core.fields(model).on_warning or function(text) io.stderr:write("warning: ", text, "\n") end
  listener(("%s: %s"):format(place or file and file .. ":" .. line or "?", message))
end

return hints
