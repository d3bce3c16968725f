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
---@param options table
---@return string
local function summary(result, options)
  local lines = {}
  local function add(line, ...) lines[#lines + 1] = line:format(...) end
  if result.steps then
    add(result.steps[1] and "steps:" or "steps: none")
    for _, step in ipairs(result.steps) do add("  %s", step) end
  end
  local proved = result.reason == "proved"
  local remark = not proved and result.reason:gsub("_", " ")
    or result.status == "infeasible" and options.primal_bound and "nothing beats the primal bound"
  add("status: %s%s", result.status, remark and " (" .. remark .. ")" or "")
  if result.cost then add("cost: %s", numerals.exact(result.cost)) end
  if result.bound and not proved then add("bound: %s", numerals.exact(result.bound)) end
  if result.bound and result.cost and not proved then add("gap: %s", numerals.percent(result.gap)) end
  add("search: %d expanded, %d generated, %s (%s, %s engine)", result.expanded, result.generated,
    numerals.seconds(result.time), result.solver, result.engine)
  return table.concat(lines, "\n")
end

---@param model bellman.Model
---@param options table
---@param output? string
---@param dump_to? string
---@param history? bellman.report.History
---@return bellman.Result, bellman.cli.Recorder
local function search(model, options, output, dump_to, history)
  local progress <close> = not options.quiet and Progress.new() or nil
  if progress then
    options.on_solution = progress:making_room_for(options.on_solution)
    options.on_progress = progress:making_room_for(options.on_progress)
  end
  local job <close> = Job.new(model, options)
  local recorder = Recorder.new(output, true, dump_to)
  return job:finish(function(event)
    recorder:observe(event, job)
    if event == "other_solution" then return end
    local result = job:result()
    if progress then progress:observe(event, result) end
    if history then history:add(result) end
  end), recorder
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
    local history = args.report and require("bellman.report.history").new()

    local _ <close> = core.catch_interrupt()
    local result, recorder = search(model, options, args.output, dump_to, history)
    recorder:finish(result)
    support.note_slow_engine(result, options)
    print(args.json and require "bellman.cli.json"(result) or summary(result, options))
    if history then
      history:add(result)
      recorder:write(args.report, require "bellman.report.page"(model, result, history, table.concat(args.model, " ")))
    end
    return recorder.failed and 1 or 0
  end,
}
