-- Pickup and delivery: one vehicle of limited capacity visits every stop, each after the stops that
-- must come before it, driving as little as possible.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Pickup and delivery with one vehicle. Reads TSPLIB files of the types PDTSP and SOP." }

-- What stops 2 to 5 load, stops 6 to 9 unload.
problem.sample = {
  size = 9, depot = 1, finish = 1, capacity = 8,
  x = { 8, 20, 42, 78, 60, 84, 58, 30, 40 },
  y = { 26, 50, 54, 48, 4, 20, 34, 6, 26 },
  demand = { 0, 4, 3, 5, 2, -4, -3, -5, -2 },
  before = { {}, {}, {}, {}, {}, { 2 }, { 3 }, { 4 }, { 5 } },
}
problem.sample.distance = common.rounded_distance(problem.sample.x, problem.sample.y)

function problem.read(path)
  local instance, message = formats.tsplib(path)
  if not instance then return nil, message end
  if not instance.before or instance.type ~= "SOP" and instance.type ~= "PDTSP" then
    return nil, path .. ": this model needs a file of the type PDTSP or SOP"
  end
  if instance.due then return nil, path .. ": this model knows no time windows" end
  instance.finish = instance.type == "SOP" and instance.size or instance.depot
  instance.demand, instance.capacity = instance.demand or {}, instance.capacity or math.maxinteger
  return instance
end

function problem.model(instance)
  local m = bm.model "pickup and delivery"
  local stop = m:object("stop", instance.size)

  local distance = m:table("distance", { stop, stop }, instance.distance)
  -- An SOP file has -1 for an arc that the order forbids.
  local function allowed_distance(i, k) return instance.distance(i, k) >= 0 and instance.distance(i, k) or nil end
  local entry = m:table("entry", stop, common.shortest_entry(stop, allowed_distance))
  local demand = m:table("demand", stop, instance.demand, { default = 0 })
  local before = m:table("before", stop, instance.before, { of = stop })

  local todo = m:set_var("todo", stop, stop - { instance.depot, instance.finish })
  local here = m:element_var("here", stop, instance.depot)
  local load = m:int_var("load", 0)

  local j = m:parameter("j", todo)
  m:transition {
    name = "visit",
    over = j,
    when = { (before[j] & todo):is_empty(), (load + demand[j]):le(instance.capacity) },
    effect = { [todo] = todo:remove(j), [here] = j, [load] = load + demand[j] },
    cost = distance[here][j] + bm.cost,
  }
  m:base_case { when = todo:is_empty(), cost = distance[here][instance.finish] }

  m:dual_bound(todo:sum(entry) + entry[instance.finish])
  return m
end

function problem.report(instance, result)
  for _, step in ipairs(result.steps) do
    local change = instance.demand[step.args.j] or 0
    local action = change > 0 and "load " .. change or change < 0 and "unload " .. -change or "call"
    print(("stop %d: %s, carrying %d"):format(step.args.j, action, step.state.load))
  end
  print(("route length: %.10g"):format(result.cost))
end

function problem.draw(instance, result)
  local route = common.round_trip(instance.depot, common.order(result))
  route[#route] = instance.finish
  local is_paired = instance.type ~= "SOP"
  local page = draw.page(("A route of length %.10g"):format(result.cost),
    is_paired and "A dashed line joins a pickup to its delivery. Beside a stop is the change in load." or nil)
  page:map(instance, 1, { route }, {
    links = is_paired and instance.before or nil,
    note = function(stop) return (instance.demand[stop] or 0) ~= 0 and ("%+d"):format(instance.demand[stop]) or nil end,
  })
  return page:finish()
end

return require "gallery.run"(problem)
