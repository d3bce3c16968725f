-- The optimum of each of the gallery's problems, straight from its definition and without Bellman.
-- Each gives nil for an instance that has no solution.
local oracles = {}

local function better(pick, a, b) return a and b and pick(a, b) or a or b end

-- The least `finish(state)` over all orders of first..last. `step` gives nil to refuse a next item.
local function best_order(first, last, start, step, finish)
  local used = {}
  local function extend(state, left)
    if left == 0 then return finish(state) end
    local best
    for item = first, last do
      local after = not used[item] and step(state, item, used)
      if after then
        used[item] = true
        best = better(math.min, best, extend(after, left - 1))
        used[item] = nil
      end
    end
    return best
  end
  return extend(start, last - first + 1)
end

local function has(mask, item) return mask >> (item - 1) & 1 == 1 end

local function sum_in(mask, amounts)
  local sum = 0
  for item, amount in ipairs(amounts) do sum = sum + (has(mask, item) and amount or 0) end
  return sum
end

local function all_used(items, used)
  for _, item in ipairs(items) do
    if not used[item] then return false end
  end
  return true
end

-- The least total of price(part, rest) over the splits of `count` items into at most `most` parts.
local function best_partition(count, most, price)
  local full, reached = (1 << count) - 1, { [0] = 0 }
  for _ = 1, math.min(most, count) do
    for done = full - 1, 0, -1 do
      local part = reached[done] and full & ~done or 0
      while part > 0 do
        local cost = price(part, done)
        reached[done | part] = better(math.min, reached[done | part], cost and reached[done] + cost)
        part = (part - 1) & full & ~done
      end
    end
  end
  return reached[full]
end

local function travel(instance, at, j)
  local time = math.max(at.time + instance.service[at.node] + instance.distance(at.node, j), instance.ready[j])
  if time > instance.due[j] then return nil end
  return { node = j, time = time, length = at.length + instance.distance(at.node, j) }
end

function oracles.tsptw(instance)
  return best_order(1, instance.size - 1, { node = 0, time = instance.ready[0], length = 0 },
    function(at, j) return travel(instance, at, j) end,
    function(at) return (travel(instance, at, 0) or {}).length end)
end

function oracles.orienteering(instance)
  local function extend(at, visited)
    local best = travel(instance, at, 0) and 0
    for j = 1, instance.size - 1 do
      local after = not has(visited, j) and travel(instance, at, j)
      local rest = after and extend(after, visited | 1 << (j - 1))
      if rest then best = better(math.max, best, instance.demand[j] + rest) end
    end
    return best
  end
  return extend({ node = 0, time = instance.ready[0], length = 0 }, 0)
end

-- The depot is node 1, so customer k is node k + 1.
function oracles.vehicle_routing(instance)
  local demand, tours = table.move(instance.demand, 2, instance.size, 1, {}), {}
  local function shortest(here, mask)
    local best = mask == 0 and instance.distance(here, 1) or nil
    for k = 1, #demand do
      if has(mask, k) then
        best = better(math.min, best, instance.distance(here, k + 1) + shortest(k + 1, mask & ~(1 << (k - 1))))
      end
    end
    return best
  end
  for mask = 1, (1 << #demand) - 1 do
    tours[mask] = sum_in(mask, demand) <= instance.capacity and shortest(1, mask) or nil
  end
  return best_partition(#demand, instance.vehicles, function(part) return tours[part] end)
end

function oracles.pickup_delivery(instance)
  return best_order(2, instance.size, { node = 1, load = 0, length = 0 }, function(at, j, used)
    local load = at.load + instance.demand[j]
    return load <= instance.capacity and all_used(instance.before[j], used)
      and { node = j, load = load, length = at.length + instance.distance(at.node, j) }
  end, function(at) return at.length + instance.distance(at.node, 1) end)
end

function oracles.multi_knapsack(instance)
  local best = 0
  for mask = 0, (1 << #instance.value) - 1 do
    local fits = true
    for r, capacity in ipairs(instance.capacity) do fits = fits and sum_in(mask, instance.weight[r]) <= capacity end
    if fits then best = math.max(best, sum_in(mask, instance.value)) end
  end
  return best
end

function oracles.knapsack(instance)
  local weight, capacity = { instance.weight }, { instance.capacity }
  return oracles.multi_knapsack { value = instance.value, weight = weight, capacity = capacity }
end

function oracles.line_balancing(instance)
  local needs = {}
  for part = 1, (1 << #instance.time) - 1 do
    if sum_in(part, instance.time) <= instance.cycle then
      needs[part] = 0
      for task, before in ipairs(instance.before) do
        for _, earlier in ipairs(has(part, task) and before or {}) do needs[part] = needs[part] | 1 << (earlier - 1) end
      end
    end
  end
  return best_partition(#instance.time, #instance.time, function(part, done)
    return needs[part] and needs[part] & ~(done | part) == 0 and 1 or nil
  end)
end

function oracles.bin_packing(instance)
  return oracles.line_balancing { time = instance.weight, cycle = instance.capacity, before = {} }
end

-- The best order of `count` items, where an item's price depends only on the set before it.
local function best_by_subsets(count, join, price)
  local reached = { [0] = 0 }
  for done = 0, (1 << count) - 2 do
    for item = 1, count do
      local after = done | 1 << (item - 1)
      if after ~= done then
        reached[after] = better(math.min, reached[after], join(reached[done], price(item, done)))
      end
    end
  end
  return reached[(1 << count) - 1]
end

local function add(a, b) return a + b end

-- Whether `item` is one of the party's events or lies between two of them.
local function is_present(events, item, done)
  local started, unfinished = false, false
  for _, event in ipairs(events) do
    started, unfinished = started or event == item or has(done, event), unfinished or not has(done, event)
  end
  return started and unfinished
end

function oracles.open_stacks(instance)
  return best_by_subsets(instance.products, math.max, function(product, done)
    local open = 0
    for _, order in ipairs(instance.orders) do open = open + (is_present(order, product, done) and 1 or 0) end
    return open
  end)
end

function oracles.talent_scheduling(instance)
  return best_by_subsets(#instance.days, add, function(scene, done)
    local wages = 0
    for a, roles in ipairs(instance.roles) do
      if is_present(roles, scene, done) then wages = wages + instance.wage[a] end
    end
    return wages * instance.days[scene]
  end)
end

function oracles.graph_clearing(instance)
  return best_by_subsets(#instance.sweep, math.max, function(room, clean)
    local robots = instance.sweep[room]
    for _, door in ipairs(instance.doors) do
      local a, b, guards = table.unpack(door)
      if a == room or b == room or has(clean, a) ~= has(clean, b) then robots = robots + guards end
    end
    return robots
  end)
end

function oracles.weighted_tardiness(instance)
  return best_by_subsets(#instance.time, add, function(job, done)
    return instance.weight[job] * math.max(0, sum_in(done, instance.time) + instance.time[job] - instance.due[job])
  end)
end

return oracles
