--- Line balancing with tables derived by rules. A task and all that must follow it need a certain
--- number of stations, which gives a bound that the direct precedences do not show.
--- Usage: bellman solve examples/precedence_closure.lua
local bm = require "bellman"

local CYCLE = 10
local TIME = { 6, 6, 5, 7, 4, 6, 2, 6, 3, 7, 1, 6 }
local ARCS = {
  { 1, 2 }, { 1, 3 }, { 2, 4 }, { 3, 4 }, { 3, 5 }, { 4, 6 }, { 5, 7 }, { 6, 8 }, { 7, 8 }, { 8, 10 }, { 9, 10 },
  { 10, 12 }, { 11, 12 },
}

local times = {}
for task, time in ipairs(TIME) do times[task] = { task, time } end

local derived = bm.terms.program [[
  rel precedes(a, b) = arc(a, b) or precedes(a, m) and arc(m, b)
  rel needs(b, a) = precedes(a, b)
  rel circular(a) = precedes(a, a)

  // Two tasks cannot share a station if they overfill it, alone or with a task between them.
  rel apart(a, b) = precedes(a, b) and time(a, s) and time(b, t) and cycle(c) and
    (s + t > c or precedes(a, m) and precedes(m, b) and time(m, u) and s + t + u > c)

  // A chain of n such pairs starts at a, so n stations follow that of a.
  rel chain(a, 0) = time(a, _)
  rel chain(a, n + 1) = apart(a, b) and chain(b, n) and not circular(a)
  rel tail(a, longest) = longest := max(n: chain(a, n))
]]:run { arc = ARCS, time = times, cycle = { CYCLE } }
assert(#derived.circular == 0, "the precedences form a cycle")

local m = bm.model "line balancing with derived tables"
local task = m:object("task", #TIME)
m:constant("cycle", CYCLE)
m:table("time", task, TIME)
m:relation("needs", task, derived.needs, { of = task })
m:relation("tail", task, derived.tail)

m:set_var("todo", task, task)
m:int_var("idle", 0, { prefer = "greater" })
m:state_function("fits", "k in task", "time[k] <= idle && is_empty(intersection(needs[k], todo))")
m:transition {
  name = "assign",
  over = "j in todo : fits(j)",
  effect = { todo = "remove(todo, j)", idle = "idle - time[j]" },
}
m:transition {
  name = "open station",
  when = "and[k in todo](!fits(k))",
  effect = { idle = "cycle" },
  cost = "1 + cost",
}
m:base_case "is_empty(todo)"

m:dual_bound "ceil((sum[k in todo](time[k]) - idle) / cycle)"
m:dual_bound "is_empty(todo) ? 0 : max[k in todo](tail[k] + (time[k] > idle))"

return m
