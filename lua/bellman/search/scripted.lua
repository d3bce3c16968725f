--- Runs a registered solver in a coroutine, behind the interface of the core's searches.
---
--- Limits are tested whenever the solver calls m:successors or its context. One that is reached
--- unwinds the solver by raising HALT.
local core = require "bellman.core"
local errors = require "bellman.errors"
local options = require "bellman.search.options"

local HALT = setmetatable({}, { __tostring = function() return "the search has ended" end })
local LIMITS = { "time_limit", "node_limit", "memory_limit", "gap", "progress_interval", "primal_bound" }

---@class bellman.search.ScriptedRun
local Run = {}
Run.__index = Run

---@return boolean whether cost `a` beats `b`, which may be nil
function Run:is_better(a, b)
  if b == nil then return true end
  if self.maximize then return a > b end
  return a < b
end

---@return number
function Run:elapsed()
  return self.time + (self.resumed_at and core.clock() - self.resumed_at or 0)
end

---@return integer bytes what Lua's heap has grown by, and the solver's registries
function Run:memory()
  local bytes = math.max(0, math.floor(collectgarbage "count" * 1024) - self.heap_at_start)
  for registry in pairs(self.registries) do bytes = bytes + registry:bytes() end
  return bytes
end

---@return number
function Run:gap()
  if self.reason == "proved" or self.cost and self.cost == self.bound then return 0.0 end
  if not self.cost or not self.bound then return 1.0 end
  return math.abs(self.cost + 0.0 - self.bound) / math.max(math.abs(self.cost + 0.0), math.abs(self.bound + 0.0))
end

---@return string? reason
function Run:limit_reached()
  local limits, target = self.limits, self.cost or self.limits.primal_bound
  if self.bound and target and not self:is_better(self.bound, target) then return "proved" end
  if core.interrupted() then return "interrupted" end
  if limits.time_limit and self:elapsed() >= limits.time_limit then return "time_limit" end
  if limits.gap and self.cost and self.bound and self:gap() <= limits.gap then return "gap" end
  if limits.memory_limit and self:memory() > limits.memory_limit then
    collectgarbage()
    if self:memory() > limits.memory_limit then return "memory_limit" end
  end
end

---@param reason string
function Run:halt(reason)
  self.reason = self.reason or reason
  error(HALT)
end

--- Hands over what there is to report, where the solver can be suspended, and tests the limits.
function Run:checkpoint()
  if self:elapsed() >= self.next_progress then self.progress_due = true end
  if (self.solution_due or self.progress_due) and coroutine.running() == self.thread and coroutine.isyieldable() then
    coroutine.yield()
  end
  local reason = self.reason or self:limit_reached()
  if reason then self:halt(reason) end
end

--- Calls the user's callback. What it does with the model is not the solver's work.
---@param callback function
---@return any
function Run:ask(callback, ...)
  self.fields.scripted_run = nil
  local answer = callback(...)
  self.fields.scripted_run = self
  if answer == options.STOP then self:halt "stopped" end
  return answer
end

---@param name string the option whose function gave the answer
---@param answer any
---@return number
local function number_from(name, answer)
  if type(answer) == "number" and answer == answer then return answer end
  errors.raise("%s must give a number for each state, but gave %s", name, answer ~= answer and "NaN" or type(answer))
end

--- Called by m:successors.
---@return boolean expand false if `prune` drops the state
function Run:admit(state, g)
  self:checkpoint()
  local given = self.given
  if self.expanded == self.limits.node_limit then self:halt "node_limit" end
  if given.prune and self:ask(given.prune, state, g) then
    self.pruned = true
    return false
  end
  if given.on_expand then self:ask(given.on_expand, state, g) end
  self.expanded = self.expanded + 1
  return true
end

---@param steps bellman.Step[]|bellman.Result
---@param what string
---@return boolean improved
function Run:offer(steps, what)
  if type(steps) ~= "table" then errors.raise("%s must be a result or a list of steps, not a %s", what, type(steps)) end
  local cost, message = core.replay(self.model, steps)
  if not cost then errors.raise("%s is no solution: %s", what, message) end
  if not self:is_better(cost, self.cost or self.limits.primal_bound) then return false end
  self.cost, self.steps = core.replay(self.model, steps, true)
  self.solution_due = true
  return true
end

--- The value of the option `guide` or `bound` in a state, if it was given.
---@param name string
---@return number?
function Run:measure(name, state, g)
  local given = self.given[name]
  if not given then return nil end
  if type(given) == "function" then return number_from(name, self:ask(given, state, g)) end
  self.expressions[name] = self.expressions[name] or self.model:expr(given)
  return state[self.expressions[name]]
end

--- What the solver is given beside the model.
---@return bellman.SolverContext
function Run:new_context()
  local context, methods = { options = self.given, maximize = self.maximize }, {}

  function methods.offer(steps)
    local improved = self:offer(steps, "what the solver offers")
    self:checkpoint()
    return improved
  end

  function methods.improves(cost)
    if type(cost) ~= "number" then errors.raise("a cost is a number, not a %s", type(cost)) end
    return self:is_better(cost, self.cost or self.limits.primal_bound)
  end

  function methods.set_bound(bound)
    if type(bound) ~= "number" or bound ~= bound then errors.raise "a bound is a number" end
    if not self.pruned and (not self.bound or self:is_better(self.bound, bound)) then self.bound = bound end
    self:checkpoint()
  end

  function methods.bound(state)
    local own, given = core.bound(self.model, state), self:measure("bound", state)
    return given and (not own or self:is_better(own, given)) and given or own
  end

  function methods.estimate(state, g)
    if not self.given.guide_batch then return self:measure("guide", state, g) or methods.bound(state) end
    local estimates = self:ask(self.given.guide_batch, { state }, { g })
    if type(estimates) ~= "table" then errors.raise("guide_batch must return a list, not a %s", type(estimates)) end
    return number_from("guide_batch", estimates[1])
  end

  function methods.prove() self:halt(self.pruned and "pruned" or "proved") end

  function methods.check() self:checkpoint() end

  for name, method in pairs(methods) do
    context[name] = function(owner, ...)
      if owner ~= context then errors.raise("call search:%s with a colon, not a dot", name) end
      return method(...)
    end
  end
  return context
end

function Run:resume()
  local outer = self.fields.scripted_run
  self.fields.scripted_run, self.resumed_at = self, core.clock()
  local ok, problem = coroutine.resume(self.thread)
  self.time = self:elapsed()
  self.fields.scripted_run, self.resumed_at = outer, nil
  if coroutine.status(self.thread) ~= "dead" then return end
  self:close()
  self.reason = self.reason or "finished"
  if not ok and problem ~= HALT then error(problem, 0) end
end

---@return bellman.search.Event?
function Run:run()
  while true do
    if self.solution_due then
      self.solution_due = false
      return "solution"
    elseif not self.thread then
      return nil
    elseif self.progress_due then
      self.progress_due, self.next_progress = false, self:elapsed() + (self.limits.progress_interval or math.huge)
      return "progress"
    end
    self:resume()
  end
end

function Run:stop()
  self.reason = self.reason or "stopped"
end

---@param with_steps? boolean
---@return table
function Run:result(with_steps)
  local proved, bound = self.reason == "proved", self.bound
  if proved or bound and self.cost and self:is_better(self.cost, bound) then bound = self.cost end
  return {
    status = self.cost and (proved and "optimal" or "feasible") or (proved and "infeasible" or "unknown"),
    reason = self.reason or "running",
    cost = self.cost,
    bound = bound,
    gap = self:gap(),
    expanded = self.expanded,
    generated = self.generated,
    time = self.time,
    memory = self:memory(),
    solver = self.given.solver,
    engine = "portable",
    engine_note = "the solver is written in Lua",
    steps = with_steps and self.steps or nil,
  }
end

function Run:close()
  local _ <close>, thread = self.hold, self.thread
  self.hold, self.thread = nil, nil
  if thread then coroutine.close(thread) end
end

---@param model bellman.Model
---@param solver { solve: function, defaults: table }
---@param given table
---@return bellman.search.ScriptedRun
local function new(model, solver, given)
  local merged, own, limits = {}, { solver = true }, {}
  for name, default in pairs(solver.defaults) do
    merged[name] = default
    if not core.option(name) then own[name] = true end
  end
  for name, value in pairs(given) do merged[name] = value end
  merged.start = options.start_steps(merged.start)
  local checked <close> = options.new_search(model, merged, own)
  for _, name in ipairs(LIMITS) do limits[name] = checked:get(name) end
  merged.seed = checked:get "seed"

  local reduce = core.outline(model).reduce
  if reduce ~= "min" and reduce ~= "max" then
    errors.raise "a registered solver needs a model that seeks a best path"
  end
  local self = setmetatable({
    model = model,
    fields = core.fields(model),
    given = merged,
    limits = limits,
    maximize = reduce == "max",
    expanded = 0,
    generated = 1,
    time = 0.0,
    next_progress = limits.progress_interval or math.huge,
    heap_at_start = math.floor(collectgarbage "count" * 1024),
    registries = setmetatable({}, { __mode = "k" }),
    expressions = {},
  }, Run)
  if merged.start then self:offer(merged.start, "the start") end
  self.hold = core.hold(model)
  self.thread = coroutine.create(function()
    self:checkpoint()
    local steps = solver.solve(model, self:new_context())
    if steps then self:offer(steps, "what the solver returns") end
    if self:limit_reached() == "proved" then self:halt "proved" end
  end)
  return self
end

return { new = new }
