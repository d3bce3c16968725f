--- bellman run SCRIPT.lua [ARG...]
local support = require "bellman.cli.support"

---@type bellman.cli.Command
return {
  error_code = 1,
  verbatim = true,

  configure = function(parser)
    parser:handle_options(false)
    parser:argument("script", "A Lua file, or - for standard input. It can require the modules beside it.")
    parser:argument("arguments", "Given to the script as arg and as '...'."):args "*"
    parser:usage "Usage: bellman run <script> [<arguments>] ..."
  end,

  run = function(args)
    support.run_script(args.script, args.arguments)
  end,
}
