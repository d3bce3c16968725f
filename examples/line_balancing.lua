-- Assembly line balancing (SALBP-1): give tasks to as few stations as possible, so that no station
-- works longer than the cycle time and no task comes before its predecessors. Written in infix.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Assembly line balancing. Reads Scholl's .alb and .IN2 files." }

problem.sample = {
  cycle = 20,
  time = { 9, 6, 11, 4, 8, 13, 5, 7, 10, 3, 12, 6 },
  before = { {}, { 1 }, { 1 }, {}, { 2, 4 }, { 3 }, { 3 }, { 5 }, { 6, 7 }, { 8 }, { 9 }, { 10, 11 } },
}

problem.options = { cycle = "The cycle time, which an .IN2 file does not give." }

function problem.read(path, args)
  local instance, message = formats.line_balancing(path)
  if not instance then return nil, message end
  instance.cycle = args.cycle or instance.cycle
  return instance.cycle and instance, path .. " gives no cycle time; add --cycle"
end

function problem.model(instance)
  local m = bm.model "line balancing"
  local task = m:object("task", #instance.time)
  m:constant("cycle", instance.cycle, { type = "integer" })
  m:table("time", task, instance.time, { type = "integer" })
  m:table("before", task, instance.before, { of = task })

  m:set_var("todo", task, task)
  -- No station is open at first, so not even a task that takes no time fits.
  m:int_var("idle", -1, { prefer = "greater" })
  m:state_function("fits", "k in task", "time[k] <= idle && is_empty(intersection(before[k], todo))")

  m:transition {
    name = "assign",
    over = "j in todo : fits(j)",
    effect = { todo = "remove(todo, j)", idle = "idle - time[j]" },
  }
  -- Leaving a station while a task still fits never helps.
  m:transition {
    name = "open station",
    when = "idle < cycle && and[k in todo](!fits(k))",
    effect = { idle = "cycle" },
    cost = "1 + cost",
  }
  m:base_case "is_empty(todo)"

  m:dual_bound "div(max(sum[k in todo](time[k]) - max(idle, 0), 0) + cycle - 1, cycle)"
  m:dual_bound "count[k in todo](2 * time[k] > cycle) - (2 * idle > cycle)"
  return m
end

function problem.report(instance, result)
  for number, tasks in ipairs(common.groups(result, "open station")) do
    print(("station %d: tasks %s, busy %d of %d"):format(number, table.concat(tasks, " "),
      common.total(tasks, instance.time), instance.cycle))
  end
  print(("stations: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("%d tasks on %d stations"):format(#instance.time, result.cost), "The mark is the cycle time.")
  page:schedule(draw.stacked("station", common.groups(result, "open station"), instance.time, instance.cycle), "time")
  return page:finish()
end

return require "gallery.run"(problem)
