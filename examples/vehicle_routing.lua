-- Capacitated vehicle routing: serve every customer from one depot with a limited fleet, driving as
-- little as possible. The routes are built one after another, as one long tour.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Capacitated vehicle routing. Reads CVRPLIB files, and TSPLIB's tours as one vehicle." }

problem.sample = {
  size = 11, depot = 1, vehicles = 3, capacity = 20,
  x = { 45, 10, 22, 40, 66, 84, 80, 62, 34, 14, 58 },
  y = { 28, 40, 54, 50, 55, 42, 14, 4, 6, 16, 38 },
  demand = { 0, 6, 4, 7, 5, 8, 3, 6, 9, 4, 3 },
}
problem.sample.distance = common.rounded_distance(problem.sample.x, problem.sample.y)

problem.options = { vehicles = "The size of the fleet; by default what the file says, or else unlimited." }

function problem.read(path, args)
  local instance, message = formats.tsplib(path)
  if not instance then return nil, message end
  if instance.type == "TSP" or instance.type == "ATSP" then
    instance.type, instance.vehicles, instance.capacity, instance.demand = "CVRP", 1, 0, {}
    for node = 1, instance.size do instance.demand[node] = 0 end
  end
  local is_plain = (instance.type or "CVRP"):find "^A?CVRP$" and not (instance.due or instance.distance_limit)
  if not (is_plain and instance.capacity and instance.demand) then
    return nil, path .. ": this model needs a CVRP with CAPACITY and DEMAND_SECTION, and no other limits"
  end
  for node, demand in ipairs(instance.demand) do
    if demand < 0 then return nil, ("%s: node %d has a negative demand"):format(path, node) end
  end
  instance.capacity = math.floor(instance.capacity)
  instance.vehicles = args.vehicles or instance.vehicles or instance.size
  return instance
end

function problem.model(instance)
  local m = bm.model "vehicle routing"
  local node = m:object("node", instance.size)
  local depot, capacity = instance.depot, instance.capacity

  local distance = m:table("distance", { node, node }, instance.distance)
  local entry = m:table("entry", node, common.shortest_entry(node, instance.distance))
  local demand = m:table("demand", node, instance.demand)

  local todo = m:set_var("todo", node, node:remove(depot))
  local here = m:element_var("here", node, depot)
  local room = m:int_var("room", capacity, { prefer = "greater" })
  local spare = m:int_var("spare", instance.vehicles - 1, { prefer = "greater" })

  local j = m:parameter("j", todo)
  m:transition {
    name = "visit",
    over = j,
    when = demand[j]:le(room),
    effect = { [todo] = todo:remove(j), [here] = j, [room] = room - demand[j] },
    cost = distance[here][j] + bm.cost,
  }
  m:transition {
    name = "start route",
    over = j,
    when = { here:ne(depot), spare:gt(0), demand[j]:le(capacity) },
    effect = { [todo] = todo:remove(j), [here] = j, [room] = capacity - demand[j], [spare] = spare - 1 },
    cost = distance[here][depot] + distance[depot][j] + bm.cost,
  }
  m:base_case { when = todo:is_empty(), cost = distance[here][depot] }

  m:constraint(todo:sum(demand):le(room + spare * capacity))
  m:dual_bound(todo:sum(entry) + entry[depot])
  return m
end

local function load_text(instance, stops)
  if instance.capacity == 0 then return "" end
  return (", load %d of %d"):format(common.total(stops, instance.demand), instance.capacity)
end

function problem.report(instance, result)
  for number, stops in ipairs(common.groups(result, "start route")) do
    local route = table.concat(common.round_trip(instance.depot, stops), " ")
    print(("vehicle %d: %s%s"):format(number, route, load_text(instance, stops)))
  end
  print(("total distance: %.10g"):format(result.cost))
end

function problem.draw(instance, result)
  local routes, names = {}, {}
  for i, stops in ipairs(common.groups(result, "start route")) do
    routes[i], names[i] = common.round_trip(instance.depot, stops), "no. " .. i .. load_text(instance, stops)
  end
  local page = draw.page(("Vehicle routes of total length %.10g"):format(result.cost),
    instance.capacity > 0 and "The square is the depot. Beside each customer is its demand." or nil)
  page:map(instance, 1, routes, {
    note = function(node) return instance.demand[node] > 0 and instance.demand[node] or nil end,
  })
  page:legend(names)
  return page:finish()
end

return require "gallery.run"(problem)
