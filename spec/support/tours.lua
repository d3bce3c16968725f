-- Seeded round trips in YAML, with their optimum from a plain dynamic program.
local bm = require "bellman"

local tours = {}

tours.domain = [[
objects: [city]
state_variables:
  - {name: todo, type: set, object: city}
  - {name: here, type: element, object: city}
tables:
  - {name: c, type: integer, args: [city, city]}
transitions:
  - name: visit
    parameters: [{name: j, object: todo}]
    effect: {todo: (remove j todo), here: j}
    cost: (+ (c here j) cost)
base_cases:
  - {conditions: [(is_empty todo)], cost: (c here 0)}
dual_bounds: ["|todo|"]
]]

function tours.distance(i, j)
  return i == j and 0 or 1 + (i * 7919 + j * 104729 + i * j * 31) % 97
end

function tours.problem(size)
  local todo, cells = {}, {}
  for i = 0, size - 1 do
    todo[i] = i
    for j = 0, size - 1 do cells[#cells + 1] = ("[%d, %d]: %d"):format(i, j, tours.distance(i, j)) end
  end
  return ("object_numbers: {city: %d}\ntarget: {todo: [%s], here: 0}\ntable_values: {c: {%s}}\n"):format(
    size, table.concat(todo, ", "), table.concat(cells, ", "))
end

function tours.model(size)
  return assert(bm.load_string(tours.domain, tours.problem(size)))
end

-- The cost to go from a state, as a function of the bits of `todo` and of `here`.
function tours.exact(size)
  local known = {}
  local function value(todo, here)
    if todo == 0 then return tours.distance(here, 0) end
    local key = todo * size + here
    if not known[key] then
      local best = math.maxinteger
      for j = 1, size - 1 do
        if todo >> j & 1 == 1 then best = math.min(best, tours.distance(here, j) + value(todo ~ 1 << j, j)) end
      end
      known[key] = best
    end
    return known[key]
  end
  return function(state)
    local todo = 0
    for j in state.todo:members() do todo = todo | 1 << j end
    return value(todo, state.here)
  end
end

function tours.optimum(size)
  return tours.exact(size)(tours.model(size):target())
end

-- The cities in ascending order, and what that costs.
function tours.plain_steps(size)
  local steps, cost = {}, tours.distance(size - 1, 0)
  for j = 1, size - 1 do steps[j], cost = { name = "visit", args = { j = j } }, cost + tours.distance(j - 1, j) end
  return steps, cost
end

return tours
