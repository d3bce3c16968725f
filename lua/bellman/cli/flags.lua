--- The options of a search on the command line: from a config file, a hooks file and flags.
local core = require "bellman.core"
local support = require "bellman.cli.support"

local flags = {}

local PLACEHOLDERS = {
  count = "N", real = "X", bytes = "SIZE", cost = "COST", choice = "NAME", text = "TEXT",
  expression = "EXPRESSION", path = "FILE", costs = "NAME=EXPRESSION",
}

---@param info table an option's row
---@return string
local function describe(info)
  local parts = { (info.help:gsub("%.?$", ".", 1)) }
  if info.choices then parts[#parts + 1] = "One of: " .. table.concat(info.choices, ", ") .. "." end
  if info.default and info.type ~= "bool" then parts[#parts + 1] = "Default: " .. info.default .. "." end
  if info.solvers then parts[#parts + 1] = "For " .. info.solvers .. "." end
  return table.concat(parts, " ")
end

---@param info table an option's row
---@return string
local function flag_name(info)
  return "--" .. info.name:gsub("_", "-")
end

---@param parser table
---@param info table an option's row
---@return table element
local function add_flag(parser, info)
  local name = flag_name(info)
  if info.type == "bool" then return parser:flag(name, describe(info)) end
  local option = parser:option(name, describe(info)):argname(PLACEHOLDERS[info.type])
  return info.type == "costs" and option:count "*" or option
end

---@param parser table
function flags.declare(parser)
  local shared, special = {
    parser:option("--config", "A config file, as for didp-yaml."):argname "FILE",
    parser:option("--hooks", "A Lua file that returns function(model), which returns options."):argname "FILE.lua",
  }, {}
  for _, info in ipairs(core.option_table()) do
    if info.type ~= "function" then table.insert(info.solvers and special or shared, add_flag(parser, info)) end
  end
  parser:group("Search options", table.unpack(shared))
  parser:group("Options of some solvers", table.unpack(special))
end

---@param info table an option's row
---@param given any what argparse has for it
---@return any
local function flag_value(info, given)
  if info.type ~= "costs" then return given end
  local costs = {}
  for _, entry in ipairs(given) do
    local name, expression = entry:match "^(.-)=(.*)$"
    if not name then support.fail("--%s takes NAME=EXPRESSION, not '%s'", info.name, entry) end
    costs[name] = expression
  end
  return next(costs) and costs or nil
end

---@param path string
---@param model bellman.Model
---@return table options
local function run_hooks(path, model)
  local hooks = support.run_script(path)
  if type(hooks) ~= "function" then support.fail("%s: a hooks file must return function(model)", path) end
  local options = hooks(model) or {}
  if type(options) ~= "table" then support.fail("%s: the function must return a table of options", path) end
  return options
end

--- A config may serve many solvers, but a flag that does nothing is a slip.
---@param info table an option's row
---@param solver? string
local function warn_if_unread(info, solver)
  local name = type(solver or "auto") == "string" and core.solver_name(solver or "auto")
  if name == "auto" then name = "cabs" end
  if not name or not info.solvers or info.solvers:find("%f[%w_]" .. name .. "%f[^%w_]") then return end
  io.stderr:write(("warning: %s does nothing for the solver %s; it is for %s\n"):format(
    flag_name(info), name, info.solvers))
end

--- Flags override the hooks, which override the config file.
---@param args table
---@param model bellman.Model
---@return table options, string? dump_to
function flags.options(args, model)
  -- The hooks run first: they may register the solver that the config names.
  local hooked = args.hooks and run_hooks(args.hooks, model) or {}
  local options, dump_to = {}, nil
  if args.config then options, dump_to = require("bellman.cli.config").read(args.config, model) end
  for name, value in pairs(hooked) do options[name] = value end
  for _, info in ipairs(core.option_table()) do
    local value = args[info.name] and flag_value(info, args[info.name])
    if value then
      options[info.name] = value
      warn_if_unread(info, args.solver or options.solver)
    end
  end
  return options, dump_to
end

return flags
