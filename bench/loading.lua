--- Loading YAML: a 1,000-city table beside didppy, growth with size, and the time to refuse.
--- Usage, from the project's root: build/bin/bellman run bench/loading.lua cities|growth|limits [PYTHON]
package.path = "./?.lua;" .. package.path
local big_models = require "spec.support.big_models"
local bm = require "bellman"
local shell = require "bench.race.shell"

local CITIES = 1000

local scratch <close> = shell.scratch_folder()
local domain_path, problem_path = scratch.path .. "/domain.yaml", scratch.path .. "/problem.yaml"

---@param domain string
---@param problem string
local function save(domain, problem)
  for path, text in pairs { [domain_path] = domain, [problem_path] = problem } do
    local file <close> = assert(io.open(path, "wb"))
    assert(file:write(text))
  end
end

---@return number seconds
local function our_time()
  collectgarbage()
  local start = os.clock()
  assert(bm.load(domain_path, problem_path))
  return os.clock() - start
end

---@return number seconds
local function peer_time()
  local printed = assert(shell.output { arg[2] or "python3", "bench/loading_peer.py", domain_path, problem_path })
  return tonumber(printed) or error(printed)
end

local TOUR = [[
objects: [city]
state_variables: [{name: todo, type: set, object: city}, {name: here, type: element, object: city}]
tables: [{name: distance, type: %s, args: [city, city]}]
cost_type: %s
transitions:
  - name: visit
    parameters: [{name: j, object: todo}]
    effect: {todo: (remove j todo), here: j}
    cost: (+ cost (distance here j))
base_cases: [{conditions: [(is_empty todo)]}]
]]

local LAYOUTS = {
  { name = "flow, integers", cell = "[%d, %d]: %d,", flow = true },
  { name = "flow, 17-digit reals", cell = "[%d, %d]: %.17g,", flow = true, real = true },
  { name = "block", cell = "[%d, %d]: %d" },
  { name = "didppy's dump", cell = "? - %d\n      - %d\n    : %d" },
  { name = "PyYAML's dump", cell = "? !!python/tuple\n    - %d\n    - %d\n    : %d" },
}

---@param layout table
---@return string domain, string problem
local function tour(layout)
  math.randomseed(1)
  local cities, cells = {}, {}
  for from = 0, CITIES - 1 do
    cities[from + 1] = from
    for to = 0, CITIES - 1 do
      cells[#cells + 1] = layout.cell:format(from, to, layout.real and 1000 * math.random() or math.random(1000))
    end
  end
  local kind = layout.real and "continuous" or "integer"
  local entries = table.concat(cells, "\n    ")
  return TOUR:format(kind, kind),
    ("object_numbers: {city: %d}\ntarget: {here: 0, todo: [%s]}\ntable_values:\n  distance:\n    %s\n"):format(
      CITIES, table.concat(cities, ", ", 2), layout.flow and "{" .. entries .. "}" or entries)
end

local parts = {}

function parts.cities()
  print "Processor seconds to load 1,000 cities"
  for _, layout in ipairs(LAYOUTS) do
    save(tour(layout))
    local ours, theirs = our_time(), peer_time()
    print(("  %-28s Bellman %.3f  didppy %.3f  ratio %.1f"):format(layout.name, ours, theirs, theirs / ours))
  end
end

function parts.growth()
  print "Processor seconds to load 10,000 and 100,000"
  local names = {}
  for name in pairs(big_models.growing) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do
    save(big_models.growing[name](10000))
    local small = math.min(our_time(), our_time(), our_time())
    save(big_models.growing[name](100000))
    local large = math.min(our_time(), our_time(), our_time())
    print(("  %-28s %.4f  %.4f  ratio %.1f"):format(name, small, large, large / small))
  end
end

function parts.limits()
  print "Elapsed seconds for the command to refuse, in 1 GB of address space"
  for _, case in ipairs(big_models.refused) do
    save(case[2]())
    local run = shell.measure({ "sh", "-c", 'ulimit -v 1000000; ! "$@" 2>&1', "sh", "build/bin/bellman", "solve",
      domain_path, problem_path }, 60)
    assert(run.out:find(case[1], 1, true), run.out)
    print(("  %-40s %.2f"):format(case[1], run.elapsed))
  end
end

assert(parts[arg[1]], "give cities, growth or limits")()
