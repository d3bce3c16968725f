--- bellman check MODEL
local flags = require "bellman.cli.flags"
local support = require "bellman.cli.support"

---@type bellman.cli.Command
return {
  configure = function(parser)
    parser:usage "Usage: bellman check (DOMAIN PROBLEM | MODEL.lua) [OPTION...]"
    support.add_model_argument(parser)
    parser:option("--time-limit", "Seconds to look for. Default: 10."):argname "X"
    parser:option("--node-limit", "Visits to states; unlike time, it makes a run repeatable."):argname "N"
    parser:option("--memory-limit", "Bytes of states to keep at once. Default: 256M."):argname "SIZE"
    parser:option("--seed", "Seed of the sample."):argname "N"
    parser:option("--bound", "A further dual bound to test, in infix."):argname "EXPRESSION"
    parser:option("--hooks", "A hooks file, as for solve: its 'bound' is tested too."):argname "FILE.lua"
    parser:epilog "Exits with 0 if nothing is found, 1 with a counterexample or a failing expression, 2 on bad input."
  end,

  run = function(args)
    local model = support.load_model(args.model)
    -- The limits in a hooks file are meant for a search.
    local report = model:check {
      bound = flags.options(args, model).bound,
      time_limit = args.time_limit,
      node_limit = args.node_limit,
      memory_limit = args.memory_limit,
      seed = args.seed,
    }
    print(report)
    return report.ok and 0 or 1
  end,
}
