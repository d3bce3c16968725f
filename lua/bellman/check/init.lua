--- m:check: looks for counterexamples to what a model promises.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local options = require "bellman.search.options"

---@class bellman.CheckOptions
---@field time_limit? number seconds; 10 by default
---@field node_limit? integer visits to states
---@field memory_limit? integer|string
---@field seed? integer
---@field bound? bellman.Operand|fun(state: bellman.State): number tested beside the model's own

---@class bellman.Promise
---@field kind "dual_bound"|"bound"|"preference"|"forced"|"dominance"
---@field name? string of the variable or the forced transition
---@field text string
---@field place? string
---@field tests integer

--- A state, the way to it, and the best way on that the check knows.
---@class bellman.Route
---@field state bellman.State
---@field path bellman.Step[]
---@field so_far? number the cost of `path`, unless that is empty or no operator joins the costs
---@field rest bellman.Step[]
---@field value? number the cost of `rest`; nil if that leads to no solution

---@class bellman.Counterexample
---@field promise bellman.Promise
---@field lost bellman.Route a solution that the promise lets a solver discard
---@field kept? bellman.Route the best that it keeps instead
---@field bound? number
---@field longer? boolean the preferred state's solution is as good, but has more steps

---@class bellman.Cutoff
---@field text string
---@field place? string
---@field count integer

---@class bellman.Unused
---@field name string
---@field place? string
---@field reason "inapplicable"|"overridden"|"constrained"
---@field refusal? bellman.Cutoff the precondition that failed most often

---@class bellman.CheckReport
---@field ok boolean
---@field complete boolean
---@field solvable boolean
---@field counterexamples bellman.Counterexample[] the smallest first
---@field failure? { message: string, path?: bellman.Step[] }
---@field promises bellman.Promise[]
---@field unused bellman.Unused[]
---@field cutoffs bellman.Cutoff[]
---@field states integer
---@field solved integer
---@field time number
local Report = { __name = "bellman.check_report" }

function Report.__tostring(report) return require "bellman.check.text"(report) end

---@param model bellman.Model
---@param route? { steps: bellman.Step[], at: integer, so_far?: number, value?: number }
---@return bellman.Route?
local function split(model, route)
  if not route then return nil end
  local steps, at = route.steps, route.at
  return {
    state = at > 0 and steps[at].state or core.target(model),
    path = table.move(steps, 1, at, 1, {}),
    so_far = route.so_far,
    rest = table.move(steps, at + 1, #steps, 1, {}),
    value = route.value,
  }
end

---@param model bellman.Model
---@param promises table[] as the core gives them
---@return bellman.Counterexample[]
local function take_counterexamples(model, promises)
  local found, order = {}, {}
  for i, promise in ipairs(promises) do
    local evidence = promise.evidence
    promise.evidence, order[promise] = nil, i
    found[#found + 1] = evidence and {
      promise = promise,
      lost = split(model, evidence.lost),
      kept = split(model, evidence.kept),
      bound = evidence.bound,
      longer = evidence.longer,
    }
  end
  table.sort(found, function(a, b)
    if #a.lost.rest ~= #b.lost.rest then return #a.lost.rest < #b.lost.rest end
    return order[a.promise] < order[b.promise]
  end)
  return found
end

---@param callback function
---@return string?
local function place_of(callback)
  local info = debug.getinfo(callback, "S")
  if info.linedefined < 0 then return nil end
  return ("%s:%d"):format(info.source:match "^@(.*)" or info.short_src, info.linedefined)
end

---@param model bellman.Model
---@param given? bellman.CheckOptions
---@return bellman.CheckReport
local function check(model, given)
  arguments.model(model)
  given = arguments.fields(given, { "time_limit", "node_limit", "memory_limit", "seed", "bound" }, "m:check")
  local search <close> = options.new_search(model, given)
  local _ <close> = core.catch_interrupt()
  local report = core.check(search, core.interrupted)

  for _, promise in ipairs(report.promises) do
    if promise.kind == "bound" and type(given.bound) == "function" then promise.place = place_of(given.bound) end
  end
  local route = report.failure_route
  report.failure = report.failure and { message = report.failure, path = route and route.steps }
  report.failure_route = nil
  report.counterexamples = take_counterexamples(model, report.promises)
  report.ok = not report.failure and not report.counterexamples[1]
  return setmetatable(report, Report)
end

---@type bellman.Part
return { methods = { check = check } }
