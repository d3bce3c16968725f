--- A table of options, handed to the core.
local core = require "bellman.core"
local errors = require "bellman.errors"

local options = {}

--- What a callback returns to end the search.
options.STOP = setmetatable({}, { __tostring = function() return "bellman.STOP" end })

--- Whether the solver `beam` ranks by reals or by integers.
---@param model bellman.Model
---@param given table
---@return boolean
function options.ranks_by_reals(model, given)
  return (given.cost_type or core.outline(model).cost_type) ~= "integer"
end

--- The option `start` as the core takes it: a file's name stands for the steps in that file.
---@param start string|bellman.Result|bellman.Step[]
---@return bellman.Result|bellman.Step[]
function options.start_steps(start)
  return type(start) == "string" and require("bellman.search.solution_file").read(start) or start
end

--- Sets one of the options in `given`.
---@param search userdata from core.search
---@param model bellman.Model
---@param given table
---@param name string
---@return true?, string?
function options.set(search, model, given, name)
  local value, info = given[name], core.option(name)
  -- As `wanted and callback` gives.
  if value == false and info and info.type ~= "bool" then return true end
  if info and info.type == "expression" and (type(value) == "string" or type(value) == "number") then
    value = model:expr(value)
  end
  if name == "start" then value = options.start_steps(value) end
  return search:set(name, value, name == "g" and options.ranks_by_reals(model, given))
end

--- A search that has its options and has not started.
---@param model bellman.Model
---@param given table
---@param own? table<string, any> names that are not for the core
---@return userdata
function options.new_search(model, given, own)
  local search = core.search(model, options.STOP)
  if type(given) ~= "table" then errors.raise("the options must be a table, not a %s", type(given)) end
  local names = {}
  for name in pairs(given) do
    if type(name) ~= "string" then errors.raise("options are given by name, as in { time_limit = 10 }") end
    if not own or own[name] == nil then names[#names + 1] = name end
  end
  table.sort(names)
  for _, name in ipairs(names) do
    local ok, message = options.set(search, model, given, name)
    if not ok then
      local hint = own and not core.option(name) and require("bellman.arguments").suggest(name, own) or ""
      errors.raise(hint ~= "" and ("unknown option '%s'%s"):format(name, hint) or message)
    end
  end
  return search
end

return options
