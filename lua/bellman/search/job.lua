--- One run of a solver, built in or registered, from event to event.
local cluster = require "bellman.search.cluster"
local core = require "bellman.core"
local errors = require "bellman.errors"
local options = require "bellman.search.options"

---@alias bellman.search.Event "solution"|"other_solution"|"progress"

--- The command's view of a run. `result(true)` includes the steps.
---@alias bellman.search.Observer fun(event: bellman.search.Event, job: bellman.search.Job)

---@class bellman.search.Job
---@field private model bellman.Model
---@field private search table|userdata has run, result, stop and close
---@field private given table the options
---@field private stopped? boolean a callback has asked to stop, and so hears no more
local Job = {}
Job.__index = Job

---@type table<string, { solve: function, defaults: table }>
Job.registered = {}

local Result = { __name = "bellman.result", __index = {} }

--- Each result's model, kept apart so that a result holds plain fields only.
local models = setmetatable({}, { __mode = "k" })

---@param result any
---@return bellman.Model
local function model_of(result)
  return models[result] or errors.raise "expected a result (call a method with a colon, not a dot)"
end

function Result.__index.signal(result, given)
  return require("bellman.temporal.columns").signal(model_of(result), result.steps, given)
end

function Result.__index.save(result, path)
  model_of(result)
  if type(path) ~= "string" then errors.raise("save takes the name of a file, not a %s", type(path)) end
  if not result.steps then return nil, ("cannot write %s: the result has no steps"):format(path) end
  return core.replace_file(path, require("bellman.search.solution_file").text(result))
end

function Result.__tostring(result)
  local parts = { result.status }
  if result.cost then parts[#parts + 1] = "cost " .. result.cost end
  if result.bound and result.reason ~= "proved" then parts[#parts + 1] = "bound " .. result.bound end
  return table.concat(parts, ", ")
end

--- The core words the message for an unknown solver, but cannot suggest these names.
---@param name any
---@return { solve: function, defaults: table }?
local function registered_solver(name)
  if type(name) ~= "string" or core.solver_name(name) then return nil end
  if Job.registered[name] then return Job.registered[name] end
  local hint = require("bellman.arguments").suggest(name, Job.registered)
  if hint ~= "" then errors.raise("unknown solver '%s'%s", name, hint) end
end

---@param model bellman.Model
---@param given? table
---@return bellman.search.Job
function Job.new(model, given)
  if given == nil then given = {} end
  local solver = type(given) == "table" and registered_solver(given.solver)
  if core.outline(model).base_cases == 0 then
    require("bellman.model.hints").warn(model, "no path can end, so there is no solution: add an m:base_case")
  end
  local before_solving = core.fields(model).before_solving
  if before_solving then before_solving(model) end
  local search
  if cluster.is_wanted(given) then
    search, given = cluster.new_search(model, given, solver ~= nil)
  elseif solver then
    search = require("bellman.search.scripted").new(model, solver, given)
  else
    search = options.new_search(model, given)
    search:start()
  end
  return setmetatable({ model = model, search = search, given = given }, Job)
end

---@param with_steps? boolean
---@return bellman.Result
function Job:result(with_steps)
  local result = setmetatable(self.search:result(with_steps), Result)
  models[result] = self.model
  return result
end

--- Runs to the next better solution.
---@param observer? bellman.search.Observer
---@return boolean found false at the end
function Job:advance(observer)
  repeat
    local event = self.search:run()
    if not event then return false end
    if observer then observer(event, self) end
    local callback = self.given[event == "progress" and "on_progress" or "on_solution"]
    if callback and not self.stopped and callback(self:result(event ~= "progress")) == options.STOP then
      self.stopped = true
      self.search:stop()
    end
  until event == "solution"
  return true
end

--- Runs to the end.
---@param observer? bellman.search.Observer
---@return bellman.Result
function Job:finish(observer)
  local _ <close> = core.catch_interrupt()
  while self:advance(observer) do end
  return self:result(true)
end

---@param failure any the error that ends the job, if one does
function Job:close(failure)
  self.search:close(failure)
end

Job.__close = Job.close

---@param model bellman.Model
---@param given? table
---@return bellman.Result
function Job.solve(model, given)
  local job <close> = Job.new(model, given)
  return job:finish()
end

---@param model bellman.Model
---@param given? table
---@return fun(): bellman.Result? next, nil, nil, bellman.search.Job closing
function Job.solutions(model, given)
  local job = Job.new(model, given)
  local last, busy, ended

  local function step()
    local _ <close> = core.catch_interrupt()
    if job:advance() then
      last = job:result(true)
      return last
    end
    -- The proof comes after the last solution, which is what a loop keeps.
    if last then
      last.engine_note, last.milestone = nil, nil
      for key, value in pairs(job:result()) do last[key] = value end
    end
  end

  return function()
    if busy then errors.raise "a callback cannot resume the search that called it" end
    if ended then return nil end
    busy = true
    local ok, result = pcall(step)
    busy, ended = false, not (ok and result)
    if ended then job:close(not ok and result or nil) end
    if not ok then error(result, 0) end
    return result
  end, nil, nil, job
end

return Job
