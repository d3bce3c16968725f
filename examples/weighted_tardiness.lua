-- Weighted tardiness: order the jobs of one machine. Each costs its weight for every unit of time by
-- which it ends after its due date. The order is built from its end, where most of the cost lies, so
-- that a bad choice shows early.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Total weighted tardiness on one machine. Reads OR-Library's wt files." }

problem.sample = {
  time = { 12, 7, 19, 5, 14, 9, 16, 8 },
  weight = { 4, 1, 6, 3, 2, 7, 5, 2 },
  due = { 30, 18, 42, 61, 25, 20, 58, 70 },
}

problem.options = {
  instance = "Which of the file's instances; by default the first.",
  jobs = "The jobs in an instance; by default the number in a name such as wt40.txt.",
}

function problem.read(path, args) return common.pick(args, formats.weighted_tardiness(path, args.jobs)) end

-- The jobs that are no shorter, no heavier and due no sooner than i. Some optimal order has them after it.
local function followers(instance, i)
  local time, weight, due, found = instance.time, instance.weight, instance.due, {}
  for j = 1, #time do
    local no_worse = time[i] <= time[j] and weight[i] >= weight[j] and due[i] <= due[j]
    local is_twin = time[i] == time[j] and weight[i] == weight[j] and due[i] == due[j]
    if no_worse and (i < j or not is_twin) then found[#found + 1] = j end
  end
  return found
end

function problem.model(instance)
  local m = bm.model "weighted tardiness"
  local job = m:object("job", #instance.time)
  local time = m:table("time", job, instance.time)
  local weight = m:table("weight", job, instance.weight)
  local due = m:table("due", job, instance.due)
  local after = m:table("after", job, function(i) return followers(instance, i) end, { of = job })

  local todo = m:set_var("todo", job, job)
  local finish = m:int_var("finish", job:sum(time))
  local function penalty_if_last(k) return weight[k] * bm.max(finish - due[k], 0) end

  local j = m:parameter("j", todo)
  local may_be_last = (after[j] & todo):is_empty()
  local effect = { [todo] = todo:remove(j), [finish] = finish - time[j] }
  -- A job that is on time even in the last place may as well take it.
  m:transition { name = "on time", over = j, forced = true, when = { finish:le(due[j]), may_be_last }, effect = effect }
  m:transition { name = "late", over = j, when = may_be_last, effect = effect, cost = penalty_if_last(j) + bm.cost }
  m:base_case(todo:is_empty())
  m:dual_bound(todo:min(penalty_if_last, 0))
  return m
end

-- The jobs from first to last.
local function timetable(instance, result)
  local runs = {}
  for _, step in ipairs(result.steps) do
    local j, start = step.args.j, step.state.finish
    table.insert(runs, 1, { job = j, from = start, to = start + instance.time[j], due = instance.due[j] })
  end
  return runs
end

function problem.report(instance, result)
  for _, run in ipairs(timetable(instance, result)) do
    local late = run.to > run.due and (", %d late"):format(run.to - run.due) or ""
    print(("job %d: %d to %d, due %d%s"):format(run.job, run.from, run.to, run.due, late))
  end
  print(("weighted tardiness: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("A job order with a weighted tardiness of %d"):format(result.cost),
    "The mark is a job's due date, and a red line its delay. In brackets is its weight.")
  local rows = {}
  for i, run in ipairs(timetable(instance, result)) do
    rows[i] = { name = ("job %d (%d)"):format(run.job, instance.weight[run.job]), mark = run.due }
    if run.to > run.due then rows[i][1] = { from = run.due, to = run.to, style = "delay" } end
    table.insert(rows[i], { from = run.from, to = run.to, style = run.to > run.due and "late" or nil })
  end
  page:schedule(rows, "time")
  return page:finish()
end

return require "gallery.run"(problem)
