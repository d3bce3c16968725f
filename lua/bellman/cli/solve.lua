--- bellman solve MODEL [options]
local Job = require "bellman.search.job"
local Progress = require "bellman.cli.progress"
local Recorder = require "bellman.cli.recorder"
local core = require "bellman.core"
local flags = require "bellman.cli.flags"
local numerals = require "bellman.numerals"
local ranks = require "bellman.cli.ranks"
local support = require "bellman.cli.support"

--- The verdict comes last, where a long path leaves it in sight.
---@param result bellman.Result
---@return string
local function summary(result)
  local lines = {}
  local function add(line, ...) lines[#lines + 1] = line:format(...) end
  if result.steps then
    add(result.steps[1] and "steps:" or "steps: none")
    for _, step in ipairs(result.steps) do add("  %s", step) end
  end
  local proved = result.reason == "proved"
  add("status: %s%s", result.status, proved and "" or " (" .. result.reason:gsub("_", " ") .. ")")
  if result.cost then add("cost: %s", numerals.exact(result.cost)) end
  if result.bound and not proved then add("bound: %s", numerals.exact(result.bound)) end
  if result.bound and result.cost and not proved then add("gap: %s", numerals.percent(result.gap)) end
  add("search: %d expanded, %d generated, %s (%s, %s engine)", result.expanded, result.generated,
    numerals.seconds(result.time), result.solver, result.engine)
  return table.concat(lines, "\n")
end

---@param model bellman.Model
---@param options table
---@param recorder bellman.cli.Recorder
---@param history? bellman.report.History
---@return bellman.Result
local function search(model, options, recorder, history)
  local progress <close> = not options.quiet and Progress.new() or nil
  return Job.solve(model, options, function(event, job)
    recorder:observe(event, job)
    if event == "other_solution" then return end
    local result = job:result()
    if progress then progress:observe(event, result) end
    if history then history:add(result) end
  end)
end

---@type bellman.cli.Command
return {
  error_code = 1,

  configure = function(parser)
    parser:usage "Usage: bellman solve (DOMAIN PROBLEM | MODEL.lua) [OPTION...]"
    support.add_model_argument(parser)
    parser:group("Output",
      parser:flag("--json", "Print the result as one JSON object."),
      parser:option("--output", "Write each better solution to this file at once."):argname "FILE",
      parser:option("--report", "Write a page with charts of the search and the solution."):argname "FILE.html",
      parser:option("--dump-to", "Log the time, cost and counts of each solution as CSV."):argname "FILE")
    flags.declare(parser)
  end,

  run = function(args)
    local model, options, dump_to = ranks.read_input(args.mpi, function()
      local model = support.load_model(args.model)
      return model, flags.options(args, model)
    end)
    if ranks.follow(model, options) then return 0 end
    dump_to = args.dump_to or dump_to
    support.check_outputs({ ["--output"] = args.output, ["--report"] = args.report, dump_to = dump_to },
      { args.model[1], args.model[2], args.config, args.hooks })
    -- Only a better solution may replace the start.
    support.check_outputs({ ["--report"] = args.report, dump_to = dump_to }, { args.start })
    local recorder = Recorder.new(args.output, true, dump_to)
    local history = args.report and require("bellman.report.history").new()

    local _ <close> = core.catch_interrupt()
    local result = search(model, options, recorder, history)
    recorder:finish(result)
    support.note_slow_engine(result, options)
    print(args.json and require "bellman.cli.json"(result) or summary(result))
    if history then
      history:add(result)
      recorder:write(args.report, require "bellman.report.page"(model, result, history, table.concat(args.model, " ")))
    end
    return recorder.failed and 1 or 0
  end,
}
