--- The pieces for a search of one's own: states, successors, a registry and a queue.
local Queue = require "bellman.search.queue"
local core = require "bellman.core"

local methods = {
  target = core.target,
  state = core.state,
  base_cost = core.base_cost,
  bound = core.bound,
  meets_constraints = core.meets_constraints,
}

--- The operator that joins weights along a path and its identity, or nil and why none does.
---@param model bellman.Model
---@return ("+"|"*"|"max"|"min")?, number|string
function methods.cost_operator(model)
  local fields, revision = core.fields(model), core.revision(model)
  local known = fields.cost_operator
  if not known or known.revision ~= revision then
    known = { revision = revision, core.cost_operator(model) }
    fields.cost_operator = known
  end
  return known[1], known[2]
end

local function nothing() end

---@param model bellman.Model
---@param state bellman.State
---@param g? number the cost so far, for the callbacks of a registered solver
---@return fun(): bellman.Step?, number?
function methods.successors(model, state, g)
  local run = core.fields(model).scripted_run
  if run and not run:admit(state, g) then return nothing end
  local operator, identity = methods.cost_operator(model)
  local steps, weights = core.successors(model, state, operator and identity)
  if run then run.generated = run.generated + #steps end
  local i = 0
  return function()
    i = i + 1
    return steps[i], weights[i]
  end
end

---@param model bellman.Model
---@param steps bellman.Step[]|bellman.Result
---@return number? cost, string? message
function methods.validate(model, steps)
  return core.replay(model, steps)
end

---@param model bellman.Model
---@return bellman.Registry
local function registry(model)
  local made = core.registry(model)
  local run = core.fields(model).scripted_run
  if run then run.registries[made] = true end
  return made
end

---@type bellman.Part
return { functions = { registry = registry, queue = Queue.new }, methods = methods }
