--- bellman explain MODEL [--emit-c | --dot]
local flags = require "bellman.cli.flags"
local options = require "bellman.search.options"
local support = require "bellman.cli.support"

---@param text string
---@return integer?, string?
local function state_count(text)
  local count = math.tointeger(tonumber(text))
  if count and count > 0 then return count end
  return nil, ("--max-states takes a whole number from 1 up, not '%s'"):format(text)
end

---@type bellman.cli.Command
return {
  error_code = 1,

  configure = function(parser)
    parser:usage "Usage: bellman explain (DOMAIN PROBLEM | MODEL.lua) [--emit-c | --dot] [OPTION...]"
    support.add_model_argument(parser)
    parser:mutex(
      parser:flag("--emit-c", "Print the C that the native engine would build."),
      parser:flag("--dot", "Print the state space for Graphviz, with the best path marked."))
    parser:option("--max-states", "How many states --dot draws beside the best path.", "60", state_count):argname "N"
    flags.declare(parser)
  end,

  run = function(args)
    local model = support.load_model(args.model)
    local given = flags.options(args, model)
    if args.dot then
      given.time_limit = given.time_limit or 10
      io.stdout:write(require "bellman.report.dot"(model, model:solve(given), args.max_states))
    else
      local search <close> = options.new_search(model, given)
      io.stdout:write(search:explain(args.emit_c))
    end
  end,
}
