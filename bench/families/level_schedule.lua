--- Order the cars of `size` models on an assembly line so that every part is drawn at an even rate.
--- Shape: counters only, and state functions with a parameter under a forall and in a sum.
local bm = require "bellman"

local PARTS, TOLERANCE = 8, 8

---@type bench.Family
local family = { size = 8, seed = 2 }

function family.draw(size)
  local data = { parts = PARTS, tolerance = TOLERANCE, demand = {}, needs = {} }
  for car = 1, size do
    data.demand[car], data.needs[car] = math.random(size // 2, size), {}
    for part = 0, PARTS - 1 do data.needs[car][part] = math.random(0, 6) end
  end
  return data
end

function family.model(data)
  local m = bm.model "level_schedule"
  local car, part = m:object("car", #data.demand), m:object("part", 0, data.parts - 1)
  local needs = m:table("needs", { car, part }, data.needs)
  local slot = m:int_var("slot", 0)
  local built, slots = {}, 0
  for c, demand in ipairs(data.demand) do built[c], slots = m:int_var("built" .. c, 0), slots + demand end
  local total = m:table("total", { part }, function(p)
    local sum = 0
    for c, demand in ipairs(data.demand) do sum = sum + demand * data.needs[c][p] end
    return sum
  end)

  -- How far a part's use is ahead of an even rate, times the number of slots to keep it whole.
  local ahead = m:state_function("ahead", { part }, function(p)
    local used = 0
    for c, count in ipairs(built) do used = used + needs[c][p] * count end
    return slots * used - slot * total[p]
  end)
  local unevenness = m:state_function("unevenness", part:sum(function(p) return bm.abs(ahead[p]) end))

  for c, count in ipairs(built) do
    m:transition {
      name = "build" .. c,
      when = { count:lt(data.demand[c]) },
      effect = { [count] = count + 1, [slot] = slot + 1 },
      cost = unevenness + bm.cost,
    }
  end
  m:constraint(part:all(function(p) return bm.abs(ahead[p]):le(data.tolerance * slots) end))
  m:base_case { when = { slot:eq(slots) } }
  m:dual_bound(unevenness)
  return m
end

return family
