-- Small random instances of the gallery's problems. They have zeros, ties and distances that break
-- the triangle inequality, and some have no solution.
local instances = {}

local random = math.random

local function list(count, low, high, first)
  local values = {}
  for i = first or 1, (first or 1) + count - 1 do values[i] = random(low, high) end
  return values
end

local function subset(count, chance)
  local members = {}
  for i = 1, count do members[#members + 1] = random() < chance and i or nil end
  return members
end

local function each(count, make)
  local values = {}
  for i = 1, count do values[i] = make(i) end
  return values
end

local function distances(size)
  local lengths = list((size + 1) * (size + 1), 0, 20, 0)
  return function(i, j) return i == j and 0 or lengths[i * (size + 1) + j] end
end

local function with_windows(horizon)
  local size = random(2, 7)
  local ready, due = list(size, 0, 40, 0), {}
  for i = 0, size - 1 do due[i] = ready[i] + random(0, 50) end
  ready[0], due[0] = random(0, 3), horizon
  return {
    size = size, distance = distances(size), ready = ready, due = due, service = list(size, 0, 3, 0),
    demand = list(size, 0, 9, 0),
  }
end

function instances.tsptw() return with_windows(random(50, 100)) end

function instances.orienteering()
  local instance, unit = with_windows(random(10, 60)), random(2) == 1 and 1 or 0.125
  for site, prize in pairs(instance.demand) do instance.demand[site] = prize * unit end
  return instance
end

function instances.vehicle_routing()
  local size = random(2, 7)
  local demand = list(size, 0, 8)
  demand[1] = 0
  return {
    size = size, depot = 1, distance = distances(size), demand = demand, capacity = random(6, 15),
    vehicles = random(1, 4),
  }
end

function instances.pickup_delivery()
  local requests, demand, before = random(1, 3), { 0 }, { {} }
  for k = 1, requests do
    local load = random(0, 6)
    demand[2 * k], demand[2 * k + 1], before[2 * k], before[2 * k + 1] = load, -load, {}, { 2 * k }
  end
  return {
    size = #demand, depot = 1, finish = 1, distance = distances(#demand), demand = demand, before = before,
    capacity = random(5, 9),
  }
end

function instances.knapsack()
  local count = random(1, 8)
  return { value = list(count, 0, 20), weight = list(count, 0, 12), capacity = random(0, 30) }
end

function instances.multi_knapsack()
  local count, resources = random(1, 8), random(1, 3)
  local weight = each(resources, function() return list(count, 0, 12) end)
  return { value = list(count, 0, 20), weight = weight, capacity = list(resources, 0, 30) }
end

function instances.bin_packing() return { weight = list(random(1, 7), 0, 10), capacity = random(9, 14) } end

function instances.line_balancing()
  local count = random(1, 7)
  local before = each(count, function(task) return subset(task - 1, 0.3) end)
  return { time = list(count, 0, 10), cycle = random(9, 14), before = before }
end

function instances.open_stacks()
  local products = random(1, 6)
  return { products = products, orders = each(random(1, 7), function() return subset(products, 0.35) end) }
end

function instances.graph_clearing()
  local count, doors = random(1, 6), {}
  for a = 1, count do
    for _, b in ipairs(subset(a - 1, 0.5)) do doors[#doors + 1] = { a, b, random(0, 4) } end
  end
  return { sweep = list(count, 0, 6), doors = doors }
end

function instances.talent_scheduling()
  local scenes, actors = random(1, 6), random(1, 5)
  local roles = each(actors, function() return subset(scenes, 0.45) end)
  return { days = list(scenes, 1, 4), wage = list(actors, 0, 9), roles = roles }
end

function instances.weighted_tardiness()
  local count = random(1, 6)
  return { time = list(count, 0, 4), weight = list(count, 0, 3), due = list(count, 0, 9) }
end

return instances
