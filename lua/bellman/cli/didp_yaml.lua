--- bellman DOMAIN PROBLEM CONFIG: the arguments, output and files of didp-yaml.
local Job = require "bellman.search.job"
local Recorder = require "bellman.cli.recorder"
local config = require "bellman.cli.config"
local core = require "bellman.core"
local document = require "bellman.document"
local numerals = require "bellman.numerals"
local ranks = require "bellman.cli.ranks"
local support = require "bellman.cli.support"

---@param seconds number
---@return string
local function duration(seconds)
  return numerals.float("%.9f", seconds)
end

---@return bellman.search.Observer
local function progress_printer()
  local bound
  return function(event, job)
    local result = job:result()
    local function say(what)
      io.stdout:write(("%s, expanded: %d, elapsed time: %s\n"):format(what, result.expanded, duration(result.time)))
      io.stdout:flush()
    end
    if event == "solution" then say("New primal bound: " .. numerals.exact(result.cost)) end
    if event == "progress" and result.milestone then say(result.milestone) end
    if result.bound and result.bound ~= bound then say("New dual bound: " .. numerals.exact(result.bound)) end
    bound = result.bound
  end
end

---@param result bellman.Result
---@return string
local function answer(result)
  local lines = {}
  local function add(line) lines[#lines + 1] = line .. "\n" end
  if result.steps then
    add "transitions:"
    for _, step in ipairs(result.steps) do add(tostring(step)) end
  end
  if result.cost then
    add("cost: " .. numerals.exact(result.cost))
  else
    add(result.status == "infeasible" and "The problem is infeasible." or "Could not find a solution.")
  end
  if result.status == "optimal" then
    if result.steps then add("optimal cost: " .. numerals.exact(result.cost)) end
  elseif result.bound and result.status ~= "infeasible" then
    add("best bound: " .. numerals.exact(result.bound))
  end
  add("Expanded: " .. result.expanded)
  add("Generated: " .. result.generated)
  add("Search time: " .. duration(result.time) .. "s")
  return table.concat(lines)
end

local ENDINGS = {
  time_limit = "Reached time limit.",
  beam_limit = "Reached the maximum beam size.",
  node_limit = "Reached node limit.",
  memory_limit = "Reached memory limit.",
  gap = "Reached the gap.",
  interrupted = "Interrupted.",
  improving_cycle = "A cycle of transitions improves the cost without end.",
}

---@param domain string
---@param problem string
---@param config_path string
---@return integer code
return function(domain, problem, config_path)
  local started = core.clock()
  local model = support.load_model { domain, problem }
  local options, dump_to, root = config.read(config_path, model)
  if not options.solver then document.fail(root, "a config needs the key 'solver', as in 'solver: cabs'") end
  if ranks.follow(model, options) then return 0 end
  support.check_outputs({ ["the solution"] = "solution.yaml", dump_to = dump_to }, { domain, problem, config_path })
  io.stdout:write("Preparing time: ", duration(core.clock() - started), "s\n")
  io.stdout:flush()

  local show = not options.quiet and progress_printer()
  local _ <close> = core.catch_interrupt()
  local job <close> = Job.new(model, options)
  local recorder = Recorder.new("solution.yaml", dump_to ~= nil, dump_to)
  local result = job:finish(function(event)
    if show then show(event, job) end
    recorder:observe(event, job)
  end)
  recorder:finish(result)
  support.note_slow_engine(result, options)
  if show and ENDINGS[result.reason] then print(ENDINGS[result.reason]) end
  io.stdout:write(answer(result))
  return recorder.failed and 1 or 0
end
