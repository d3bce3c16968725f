-- The gallery's TSPTW model in Lua, against the same model written by hand in YAML.
--   build/bin/bellman run bench/lua_against_yaml.lua [NODE_LIMIT]
-- Exits with 1 if the searches differ, or if on some engine the Lua model takes over 10% longer to solve.
-- Building is timed apart: the Lua model works out shortest paths, which the YAML file is given.
local bm = require "bellman"
local clock = require("bellman.core").clock

package.path = arg[0]:match "^(.-)[^/]*$" .. "../examples/?.lua;" .. package.path
package.loaded["gallery.run"] = function(problem) return problem end
local common, tsptw = require "gallery.common", require "tsptw"

local SIZE, WINDOW, ROUNDS = 61, 260, 5
local node_limit = math.tointeger(tonumber(arg[1] or 1000000))

local DOMAIN = [[
objects: [node]
state_variables:
  - {name: todo, type: set, object: node}
  - {name: here, type: element, object: node}
  - {name: time, type: integer, preference: less}
tables:
  - {name: distance, type: integer, args: [node, node]}
  - {name: trip, type: integer, args: [node, node]}
  - {name: fastest, type: integer, args: [node, node]}
  - {name: entry, type: integer, args: [node]}
  - {name: ready, type: integer, args: [node]}
  - {name: due, type: integer, args: [node]}
transitions:
  - name: visit
    parameters: [{name: j, object: todo}]
    preconditions: [(<= (+ time (trip here j)) (due j))]
    effect: {todo: (remove j todo), here: j, time: (max (+ time (trip here j)) (ready j))}
    cost: (+ (distance here j) cost)
base_cases:
  - conditions: [(is_empty todo), (<= (+ time (trip here 0)) (due 0))]
    cost: (distance here 0)
constraints:
  - forall: [{name: k, object: todo}]
    condition: (<= (+ time (fastest here k)) (due k))
dual_bounds:
  - (+ (sum entry todo) (entry 0))
]]

-- Random points, with windows round the times of one tour, so that there is a solution.
local function random_instance()
  math.randomseed(1)
  local instance = { size = SIZE, x = {}, y = {}, ready = {}, due = {}, service = {} }
  instance.distance = common.rounded_distance(instance.x, instance.y)
  local time = 0
  for i = 0, SIZE - 1 do
    instance.x[i], instance.y[i], instance.service[i] = math.random(0, 50), math.random(0, 50), 2
    time = i > 0 and time + 2 + instance.distance(i - 1, i) or 0
    instance.ready[i], instance.due[i] = math.max(0, time - math.random(WINDOW)), time + math.random(WINDOW)
  end
  instance.due[0] = time + 2 * WINDOW
  return instance
end

-- The problem file, with the data of the Lua model.
local function problem_text(m)
  local lines = {
    ("object_numbers: {node: %d}"):format(SIZE),
    ("target: {todo: [%s], here: 0, time: 0}"):format(table.concat(m:target().todo:list(), ", ")),
    "table_values:",
  }
  for name, rank in pairs { distance = 2, trip = 2, fastest = 2, entry = 1, ready = 1, due = 1 } do
    local data, cells = m:get(name), {}
    for i = 0, SIZE - 1 do
      if rank == 1 then cells[#cells + 1] = ("%d: %d"):format(i, m:eval(data[i])) end
      for j = 0, rank == 2 and SIZE - 1 or -1 do
        cells[#cells + 1] = ("[%d, %d]: %d"):format(i, j, m:eval(data(i, j)))
      end
    end
    lines[#lines + 1] = ("  %s: {%s}"):format(name, table.concat(cells, ", "))
  end
  return table.concat(lines, "\n")
end

local instance = random_instance()
local problem = problem_text(tsptw.model(instance))
local builders = {
  lua = function() return tsptw.model(instance) end,
  yaml = function() return assert(bm.load_string(DOMAIN, problem)) end,
}

local holds = true
for _, engine in ipairs { "portable", "native" } do
  local least, building, results = { lua = math.huge, yaml = math.huge }, { lua = math.huge, yaml = math.huge }, {}
  for _ = 1, ROUNDS do
    for name, build in pairs(builders) do
      local start = clock()
      local m = build()
      local built = clock()
      results[name] = m:solve { engine = engine, node_limit = node_limit }
      building[name] = math.min(building[name], built - start)
      least[name] = math.min(least[name], clock() - built)
    end
  end
  local lua, yaml, ratio = results.lua, results.yaml, least.lua / least.yaml
  local is_alike = lua.cost == yaml.cost and lua.generated == yaml.generated and lua.engine == yaml.engine
  print(("%-8s %d expanded: Lua %.3f s, YAML %.3f s, ratio %.2f; built in %.3f s and %.3f s%s"):format(lua.engine,
    lua.expanded, least.lua, least.yaml, ratio, building.lua, building.yaml,
    is_alike and "" or "; THE SEARCHES DIFFER"))
  holds = holds and is_alike and ratio <= 1.1
end
os.exit(holds)
