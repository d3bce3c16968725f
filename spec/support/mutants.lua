-- The gallery's models with one promise broken on purpose, and a brute force that tells whether the
-- changed promise is really false.
local bm = require "bellman"
local core = require "bellman.core"

local mutants = {}

mutants.PROBLEMS = {
  "tsptw", "vehicle_routing", "pickup_delivery", "orienteering", "knapsack", "multi_knapsack", "bin_packing",
  "line_balancing", "open_stacks", "graph_clearing", "talent_scheduling", "weighted_tardiness",
}

package.path = package.path .. ";examples/?.lua"

-- The example's table of parts, without running its command line.
function mutants.problem(name)
  local function find(module)
    return module == "gallery.run" and function(problem) return problem end or require(module)
  end
  return assert(loadfile(("examples/%s.lua"):format(name), "t", setmetatable({ require = find }, { __index = _G })))()
end

-- Builds a model while `edits[method](count, model, ...)` rewrites the arguments of each such call.
local function build(problem, instance, edits)
  local originals = {}
  for method, edit in pairs(edits) do
    local original, count = core.Model[method], 0
    originals[method] = original
    core.Model[method] = function(...)
      count = count + 1
      return original(edit(count, ...))
    end
  end
  local ok, model = pcall(problem.model, instance)
  for method, original in pairs(originals) do core.Model[method] = original end
  return assert(ok and model, model)
end

local function forcing(choose)
  return function(count, model, spec)
    spec.forced = choose(count, spec)
    return model, spec
  end
end

-- Each moves a bound by `by(bound)` to the side on which it may become false.
local INFLATIONS = {
  { "by 1", function() return 1 end },
  { "by 5%", function(bound) return bm.floor(bound * 0.05) end },
  { "by 30%", function(bound) return bm.floor(bound * 0.3) end },
}

-- A list of { kind, label, make, resources }. Making a flipped model fills in the last.
local function list_mutations(problem, instance)
  local list, transitions = {}, {}
  local function add(kind, label, edits, finish)
    local resources = {}
    list[#list + 1] = { kind = kind, label = label, resources = resources, make = function()
      local model = build(problem, instance, edits)
      if finish then finish(model) end
      return model
    end }
    return resources
  end

  local function note_bound(index, ...)
    for _, inflation in ipairs(INFLATIONS) do
      local label = ("bound %d inflated %s"):format(index, inflation[1])
      add("dual_bound", label, { dual_bound = function(count, model, bound)
        if count ~= index then return model, bound end
        bound = model:expr(bound)
        local sign = core.outline(model).reduce == "max" and -1 or 1
        return model, bound + sign * inflation[2](bound)
      end })
    end
    return ...
  end

  local function note_variable(_, model, name, target, options)
    local resources
    local function flip(_, owner, other, start, given)
      if other == name then given = { prefer = given.prefer == "less" and "greater" or "less" } end
      resources[other] = given and given.prefer
      return owner, other, start, given
    end
    if options and options.prefer then
      resources = add("preference", name .. " flipped", { int_var = flip, real_var = flip })
    end
    return model, name, target, options
  end

  local function note_transition(index, model, spec)
    if not spec.forced then
      transitions[#transitions + 1] = spec
      add("forced", spec.name .. " forced", { transition = forcing(function(count, other)
        return count == index or other.forced
      end) })
    end
    return model, spec
  end

  build(problem, instance,
    { dual_bound = note_bound, int_var = note_variable, real_var = note_variable, transition = note_transition })

  -- The gallery states its orders as preconditions, so each order of moves is added both ways round.
  for _, a in ipairs(transitions) do
    for _, b in ipairs(transitions) do
      local object = a.over and b.over and (type(a.over) == "string" and "todo" or a.over.domain.name)
      for _, order in ipairs(object and { "<", ">" } or not a.over and not b.over and a ~= b and { "" } or {}) do
        add("dominance", ("%s over %s %s"):format(a.name, b.name, order), {}, function(model)
          model:dominance(object and {
            over = { "p in " .. object, "q in " .. object },
            dominating = ("`%s`(p)"):format(a.name), dominated = ("`%s`(q)"):format(b.name),
            when = "p " .. order .. " q",
          } or { dominating = { a.name }, dominated = { b.name } })
        end)
      end
    end
  end
  return list
end

-- Losses, so that less is better whatever the direction; no solution is an infinite loss.
local function losses(model)
  local sign = core.outline(model).reduce == "max" and -1 or 1
  local join = model:cost_operator() == "max" and math.max or function(a, b) return a + b end
  return sign, function(weight, rest) return rest < math.huge and join(sign * weight, rest) or rest end
end

-- The loss of every state, by key, with nothing forced. The gallery's models have no cycles.
local function solve_all(problem, instance)
  local model, known = build(problem, instance, { transition = forcing(function() return false end) }), {}
  local sign, join = losses(model)
  local function loss(state)
    local key = state:key()
    if not known[key] then
      local base = model:base_cost(state)
      local best = base and sign * base or math.huge
      for step, weight in model:successors(state) do best = math.min(best, join(weight, loss(step.state))) end
      known[key] = best
    end
    return known[key]
  end
  if model:meets_constraints(model:target()) then loss(model:target()) end
  return known
end

local function has_false_preference(resources, states, known)
  local groups = {}
  for _, state in ipairs(states) do
    local parts = {}
    for name, value in pairs(state) do parts[#parts + 1] = not resources[name] and tostring(value) or nil end
    local likeness = table.concat(parts, ";")
    groups[likeness] = groups[likeness] or {}
    table.insert(groups[likeness], state)
  end
  local function dominates(a, b)
    for name, prefer in pairs(resources) do
      if prefer == "less" and a[name] > b[name] or prefer == "greater" and a[name] < b[name] then return false end
    end
    return true
  end
  for _, group in pairs(groups) do
    for _, a in ipairs(group) do
      for _, b in ipairs(group) do
        if known[a:key()] > known[b:key()] + 1e-6 and dominates(a, b) then return true end
      end
    end
  end
  return false
end

local function is_false(mutant, known)
  local model, kind = mutant.model, mutant.kind
  local sign, join = losses(model)
  local states, seen = { next(known) and model:target() or nil }, {}
  for _, state in ipairs(states) do
    local loss, kept = known[state:key()], math.huge
    if kind == "dual_bound" and sign * model:bound(state) > loss + 1e-6 then return true end
    for step, weight in model:successors(state) do
      local key = step.state:key()
      kept = math.min(kept, join(weight, known[key]))
      if not seen[key] then seen[key], states[#states + 1] = true, step.state end
    end
    if kept > loss + 1e-6 and not model:base_cost(state) then return true end
  end
  return kind == "preference" and has_false_preference(mutant.resources, states, known)
end

-- A list of { kind, label, model, is_false }, and the number of the instance's states.
function mutants.of(problem, instance)
  local known, count = solve_all(problem, instance), 0
  for _ in pairs(known) do count = count + 1 end
  local list = list_mutations(problem, instance)
  for _, mutant in ipairs(list) do
    mutant.model = mutant.make()
    mutant.is_false = is_false(mutant, known)
  end
  return list, count
end

return mutants
