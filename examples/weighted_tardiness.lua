-- Weighted tardiness: order the jobs of one machine. Each costs its weight for every unit of time by
-- which it ends after its due date.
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

-- The jobs that are no longer, no lighter and due no later than j. Some optimal order has them first.
local function betters(instance, j)
  local time, weight, due, found = instance.time, instance.weight, instance.due, {}
  for i = 1, #time do
    local no_worse = time[i] <= time[j] and weight[i] >= weight[j] and due[i] <= due[j]
    local is_twin = time[i] == time[j] and weight[i] == weight[j] and due[i] == due[j]
    if no_worse and (i < j or not is_twin) then found[#found + 1] = i end
  end
  return found
end

function problem.model(instance)
  local m = bm.model "weighted tardiness"
  local job = m:object("job", #instance.time)
  local time = m:table("time", job, instance.time)
  local weight = m:table("weight", job, instance.weight)
  local due = m:table("due", job, instance.due)
  local before = m:table("before", job, function(j) return betters(instance, j) end, { of = job })

  local todo = m:set_var("todo", job, job)
  local now = m:int_var("now", 0)
  local function penalty_if_next(k) return weight[k] * bm.max(now + time[k] - due[k], 0) end

  local j = m:parameter("j", todo)
  m:transition {
    name = "run",
    over = j,
    when = (before[j] & todo):is_empty(),
    effect = { [todo] = todo:remove(j), [now] = now + time[j] },
    cost = penalty_if_next(j) + bm.cost,
  }
  m:base_case(todo:is_empty())
  m:dual_bound(todo:sum(penalty_if_next))
  return m
end

function problem.report(instance, result)
  for _, step in ipairs(result.steps) do
    local j, finish = step.args.j, step.state.now
    local late = finish > instance.due[j] and (", %d late"):format(finish - instance.due[j]) or ""
    print(("job %d: %d to %d, due %d%s"):format(j, finish - instance.time[j], finish, instance.due[j], late))
  end
  print(("weighted tardiness: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("A job order with a weighted tardiness of %d"):format(result.cost),
    "The mark is a job's due date, and a red line its delay. In brackets is its weight.")
  local rows = {}
  for i, step in ipairs(result.steps) do
    local j, finish = step.args.j, step.state.now
    local due = math.max(instance.due[j], 0)
    rows[i] = { name = ("job %d (%d)"):format(j, instance.weight[j]), mark = due }
    if finish > due then rows[i][1] = { from = due, to = finish, style = "delay" } end
    table.insert(rows[i], { from = finish - instance.time[j], to = finish, style = finish > due and "late" or nil })
  end
  page:schedule(rows, "time")
  return page:finish()
end

return require "gallery.run"(problem)
