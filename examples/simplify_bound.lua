--- A bound written the way it was reasoned out, and shortened by m:rewrite. One equality is false on
--- purpose, to show a refusal.
--- Usage: bellman run examples/simplify_bound.lua
local bm = require "bellman"

-- Jobs on one machine, each with a setup that is shorter after a job of its own family. The cost is
-- the sum of the completion times.
local m = bm.model("setups", { on_warning = function() end })
local job = m:object("job", 7)
m:table("work", job, { 5, 2, 8, 3, 6, 4, 7 })
m:table("warm", job, { 1, 1, 2, 1, 0, 2, 1 })
m:table("cold", job, { 4, 6, 3, 5, 4, 7, 2 })
m:table("family", job, { 1, 2, 1, 3, 2, 3, 1 })
m:set_var("todo", job, job)
m:int_var("tooling", 0)

m:transition {
  name = "run",
  over = "j in todo",
  effect = { todo = "remove(todo, j)", tooling = "family[j]" },
  cost = "count(todo) * ((family[j] == tooling ? warm[j] : cold[j]) + work[j]) + cost",
}
m:base_case "is_empty(todo)"

-- Each job takes its own time, warm or cold, and all but the first wait for the shortest.
m:dual_bound [[
  sum[k in todo](min(warm[k] + work[k], cold[k] + work[k])) + sum[k in todo](min[i in job](work[i]))
    - min[i in job](work[i]) * (is_empty(todo) ? 0 : 1)
]]

local before = m:solve()
local report = m:rewrite({
  "min(a + c, b + c) = min(a, b) + c",
  "sum[k in s](a) + sum[k in s](b) = sum[k in s](a + b)",
  "min(warm[k], cold[k]) = warm[k]", -- true of this data
  "(p ? a : b) = b",
}, { parts = "dual_bounds" })

for _, refusal in ipairs(report.refused) do print(("refused %s: %s"):format(refusal.equality, refusal.reason)) end
for _, change in ipairs(report.changes) do
  print(("%s is lighter by %d"):format(change.what, change.saved))
  print("  was " .. tostring(change.before))
  print("  now " .. tostring(change.after))
end
print(("optimum: %d before, %d after"):format(before.cost, m:solve().cost))
