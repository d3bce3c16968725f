-- Graph clearing: robots sweep the rooms of a building one by one. A sweep takes the room's own
-- robots and guards on all its doors, while other guards hold every door between a clean room and
-- a dirty one. Find the order that needs the smallest team.
local bm = require "bellman"
local common = require "gallery.common"
local formats = require "bellman.formats"

local problem = { about = "Clearing a graph with as few robots as possible. Reads room weights and a matrix." }

-- The robots that sweep each room, and the doors as { room, room, guards }.
problem.sample = {
  sweep = { 3, 5, 2, 6, 4, 2, 7, 3 },
  doors = {
    { 1, 2, 2 }, { 1, 3, 1 }, { 2, 4, 3 }, { 3, 4, 1 }, { 3, 5, 2 }, { 4, 6, 2 }, { 5, 6, 4 }, { 5, 7, 1 },
    { 6, 8, 3 }, { 7, 8, 2 }, { 2, 7, 1 },
  },
}

problem.read = formats.graph_clearing

function problem.model(instance)
  local m = bm.model "graph clearing"
  local room = m:object("room", #instance.sweep)

  local between = {}
  for k in room:members() do between[k] = {} end
  for _, door in ipairs(instance.doors) do
    local a, b, count = table.unpack(door)
    between[a][b] = (between[a][b] or 0) + count
    between[b][a] = between[a][b]
  end
  local guards = m:table("guards", { room, room }, between, { default = 0 })
  local sweep = m:table("sweep", room, instance.sweep)

  local dirty = m:set_var("dirty", room, room)
  local frontier = m:state_function("frontier", (~dirty):sum(function(k) return dirty:sum(guards[k]) end))

  -- The doors from j to clean rooms are in the frontier already.
  local j = m:parameter("j", dirty)
  m:transition {
    name = "sweep",
    over = j,
    effect = { [dirty] = dirty:remove(j) },
    cost = bm.max(sweep[j] + dirty:sum(guards[j]) + frontier, bm.cost),
  }
  m:base_case(dirty:is_empty())
  m:dual_bound(frontier)
  return m
end

function problem.report(instance, result)
  local is_clean = {}
  for _, room in ipairs(common.order(result)) do
    local guards = 0
    for _, door in ipairs(instance.doors) do
      local a, b, count = table.unpack(door)
      if a == room or b == room or is_clean[a] ~= is_clean[b] then guards = guards + count end
    end
    print(("room %d: %d sweep, %d guard doors"):format(room, instance.sweep[room], guards))
    is_clean[room] = true
  end
  print(("robots: %d"):format(result.cost))
end

return require "gallery.run"(problem)
