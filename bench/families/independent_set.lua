--- The heaviest set of vertices with no edge among them, in a random graph of `size` vertices.
--- Shape: sets of several hundred members, a table of sets, and a bound that sums over one.
local bm = require "bellman"

local DENSITY = 0.6

---@type bench.Family
local family = { size = 450, seed = 1 }

function family.draw(size)
  local data = { weight = {}, joined = {} }
  for v = 1, size do
    data.weight[v], data.joined[v] = math.random(1, 100), {}
    for u = 1, v - 1 do
      local edge = math.random() < DENSITY
      data.joined[u][v], data.joined[v][u] = edge, edge
    end
  end
  return data
end

function family.model(data)
  local size, everything = #data.weight, {}
  for v = 1, size do everything[v] = v end

  local m = bm.model("independent_set", { maximize = true })
  local vertex = m:object("vertex", size)
  local free = m:set_var("free", vertex, everything)
  local weight = m:table("weight", { vertex }, data.weight)
  -- Vertices are taken in ascending order, so that each set is built once.
  local may_follow = m:table("may_follow", { vertex }, function(v)
    local later = {}
    for u = v + 1, size do
      if not data.joined[v][u] then later[#later + 1] = u end
    end
    return later
  end, { type = "set", of = vertex })

  local v = m:parameter("v", free)
  m:transition { name = "take", over = { v }, effect = { [free] = free & may_follow[v] }, cost = weight[v] + bm.cost }
  m:base_case { when = { free:is_empty() } }
  m:dual_bound(free:sum(weight))
  return m
end

return family
