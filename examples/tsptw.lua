-- The travelling salesperson with time windows: leave the depot, node 0, reach every customer
-- within its window (waiting is allowed), and come back, travelling as little as possible.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "The travelling salesperson with time windows. Reads Solomon's format or a matrix." }

problem.sample = {
  size = 10,
  x = { [0] = 40, 12, 25, 62, 78, 70, 48, 20, 8, 55 },
  y = { [0] = 25, 40, 52, 50, 36, 10, 4, 8, 22, 34 },
  ready = { [0] = 0, 30, 60, 150, 140, 200, 0, 0, 20, 90 },
  due = { [0] = 400, 120, 140, 230, 260, 300, 320, 60, 100, 160 },
  service = { [0] = 0, 5, 5, 5, 5, 5, 5, 5, 5, 5 },
}
problem.sample.distance = common.rounded_distance(problem.sample.x, problem.sample.y)

problem.read = formats.time_windows

function problem.model(instance)
  local m = bm.model "tsptw"
  local node = m:object("node", 0, instance.size - 1)
  local function duration(i, j) return instance.service[i] + instance.distance(i, j) end

  local distance = m:table("distance", { node, node }, instance.distance)
  local trip = m:table("trip", { node, node }, duration)
  local fastest = m:table("fastest", { node, node }, common.shortest_paths(node, duration))
  local entry = m:table("entry", node, common.shortest_entry(node, instance.distance))
  local ready = m:table("ready", node, instance.ready)
  local due = m:table("due", node, instance.due)

  local todo = m:set_var("todo", node, node:remove(0))
  local here = m:element_var("here", node, 0)
  local is_whole = trip[0][0].type == "integer" and ready[0].type == "integer"
  local time = (is_whole and m.int_var or m.real_var)(m, "time", instance.ready[0], { prefer = "less" })

  local j = m:parameter("j", todo)
  local arrival = time + trip[here][j]
  m:transition {
    name = "visit",
    over = j,
    when = arrival:le(due[j]),
    effect = { [todo] = todo:remove(j), [here] = j, [time] = bm.max(arrival, ready[j]) },
    cost = distance[here][j] + bm.cost,
  }
  m:base_case { when = { todo:is_empty(), (time + trip[here][0]):le(due[0]) }, cost = distance[here][0] }

  -- Give up as soon as some customer can no longer be reached in time.
  m:constraint(todo:all(function(k) return (time + fastest[here][k]):le(due[k]) end))
  -- Each remaining customer, and the depot, must still be entered.
  m:dual_bound(todo:sum(entry) + entry[0])
  return m
end

function problem.report(instance, result)
  for _, step in ipairs(result.steps) do
    local j = step.args.j
    print(("customer %d at time %g, window %g to %g"):format(j + (instance.offset or 0), step.state.time,
      instance.ready[j], instance.due[j]))
  end
  print(("tour length: %.10g"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("A tour of length %.10g that meets every time window"):format(result.cost),
    "Each band is a customer's window, and its dot is the visit.")
  if instance.x then page:map(instance, 0, { common.round_trip(0, common.order(result)) }) end
  page:schedule(draw.visits("customer", instance, result), "time")
  return page:finish()
end

return require "gallery.run"(problem)
