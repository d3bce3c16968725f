--- Config files, as didp-yaml reads them: `solver`, `config` and `dump_to`.
local Job = require "bellman.search.job"
local core = require "bellman.core"
local document = require "bellman.document"
local options = require "bellman.search.options"

local config = {}

---@param node bellman.DocumentNode
---@param what string
---@return string
local function text_of(node, what)
  document.expect(node.text, node, what)
  return node.text
end

--- The Lua value of an option. Expressions are in prefix form, as in a model's files.
---@param model bellman.Model
---@param info table the option's row
---@param node bellman.DocumentNode
---@param given table the options so far
---@return any
local function option_value(model, info, node, given)
  if info.type == "function" then
    document.fail(node, "'%s' is a Lua function: give it with bellman solve --hooks", info.name)
  elseif info.type == "path" then
    return options.start_steps(text_of(node, "the name of a solution file"))
  elseif info.type == "costs" then
    local costs = {}
    for name, cost in document.entries(node, "'g'") do costs[name] = text_of(cost, "an expression") end
    return costs
  elseif info.type == "expression" then
    local real = info.name == "guide" or options.ranks_by_reals(model, info.name == "h" and given or {})
    local ok, parsed = pcall(model.sexpr, model, text_of(node, "an expression"), real and "real" or "integer")
    if not ok then document.fail(node, "%s", parsed) end
    return parsed
  end
  if node.value ~= nil then return node.value end
  return text_of(node, ("a value for '%s'"):format(info.name))
end

---@param model bellman.Model
---@param nodes { [1]: table, [2]: bellman.DocumentNode }[] each option's row and value
---@return table options
local function read_options(model, nodes)
  local given = {}
  for _, entry in ipairs(nodes) do
    if entry[1].name == "cost_type" then given.cost_type = entry[2].text end
  end
  local search <close> = core.search(model, options.STOP)
  for _, entry in ipairs(nodes) do
    local info, node = entry[1], entry[2]
    given[info.name] = option_value(model, info, node, given)
    document.expect(node.kind ~= "bool" or info.type == "bool" or info.is_own, node,
      ("a value for '%s'"):format(info.name))
    if not (info.is_own or info.name == "solver" and Job.registered[given.solver]) then
      local ok, message = options.set(search, model, given, info.name)
      if not ok then document.fail(node, "%s", message) end
    end
  end
  return given
end

---@param path string
---@param model bellman.Model
---@return table options, string? dump_to, bellman.DocumentNode root
function config.read(path, model)
  local root, nodes, dump_to = document.read(path), {}, nil
  local solver = document.fields(root, "a config").solver
  local registered = solver and Job.registered[solver.text]

  local function take(name, node, key)
    local info, nearest = core.option(name)
    if not info and registered and registered.defaults[name] ~= nil then info = { name = name, is_own = true } end
    if key.kind == "integer" and node.kind == "null" then
      document.fail(key, "a comma has cut a number in two before '%s'; write 1.5 or 1500, not 1,5 or 1,500", name)
    elseif not info then
      document.warn(key, "the unknown option '%s' is ignored%s", name,
        nearest and ("; did you mean '%s'?"):format(nearest) or "")
    elseif node.kind ~= "null" then
      nodes[#nodes + 1] = { info, node }
    end
  end

  for name, node, key in document.entries(root, "a config") do
    if name == "solver" then
      take(name, node, key)
    elseif name == "config" then
      for option, value, option_key in document.entries(node, "'config'") do take(option, value, option_key) end
    elseif name == "dump_to" then
      dump_to = node.kind ~= "null" and text_of(node, "a file name") or nil
    else
      document.warn(key, "the key '%s' is ignored; %s", name,
        core.option(name) and "options belong under 'config'" or "a config has 'solver', 'config' and 'dump_to'")
    end
  end
  return read_options(model, nodes), dump_to, root
end

return config
