--- The shortest ruler of `size` marks whose distances all differ, where some positions cannot take a mark.
--- Shape: sets of numbers, arithmetic on their members, and no two paths to one state.
local bm = require "bellman"

local SHORTEST = { [0] = 0, 1, 3, 6, 11, 17, 25, 34, 44, 55, 72, 85 } -- unhindered, by the number of gaps

---@type bench.Family
local family = { size = 9, seed = 2 }

function family.draw(size)
  local data = { marks = size, length = size * size, blocked = {} }
  for position = 1, data.length do data.blocked[position] = math.random() < 0.2 end
  return data
end

function family.model(data)
  local m = bm.model "golomb"
  local position = m:object("position", 0, data.length)
  local gaps = m:object("gaps", 0, data.marks - 1)
  local marks = m:set_var("marks", position, { 0 })
  local measured = m:set_var("measured", position, {})
  local last = m:element_var("last", position, 0)
  local left = m:element_var("left", gaps, data.marks - 1)
  local blocked = m:table("blocked", { position }, data.blocked, { default = false })
  local shortest = m:table("shortest", { gaps }, function(count) return SHORTEST[math.min(count, #SHORTEST)] end)

  local p = m:parameter("p", position)
  m:transition {
    name = "mark",
    over = { p },
    when = { p:gt(last), ~blocked[p], marks:all(function(k) return ~measured:contains(p - k) end) },
    effect = {
      [marks] = marks:add(p),
      [measured] = measured | position:filter(function(d) return d:le(p) & marks:contains(p - d) end),
      [last] = p,
      [left] = left - 1,
    },
    cost = p - last + bm.cost,
  }
  m:base_case { when = { left:eq(0) } }
  m:dual_bound(shortest[left])
  return m
end

return family
