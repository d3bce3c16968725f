local bm = require "bellman"
local helpers = require "spec.support.helpers"
local instances = require "spec.support.instances"
local oracles = require "spec.support.oracles"

local RANDOM_INSTANCES = tonumber(os.getenv "BELLMAN_GALLERY_INSTANCES") or 25

-- As `bellman run` does for a script's own folder.
package.path = package.path .. ";examples/?.lua"

-- The example's table of parts, without running its command line. `printed` collects its report.
local function load_problem(name, printed)
  local function find(module)
    return module == "gallery.run" and function(problem) return problem end or require(module)
  end
  local environment = { require = find, print = function(line) table.insert(printed, line) end }
  return assert(loadfile(("examples/%s.lua"):format(name), "t", setmetatable(environment, { __index = _G })))()
end

local function run(name, ...) return helpers.bellman { "run", ("examples/%s.lua"):format(name), ... } end

local NAMES = {
  "tsptw", "vehicle_routing", "pickup_delivery", "orienteering", "knapsack", "multi_knapsack", "bin_packing",
  "line_balancing", "open_stacks", "graph_clearing", "talent_scheduling", "weighted_tardiness",
}

for _, name in ipairs(NAMES) do
  describe("the gallery's " .. name, function()
    local printed = {}
    local problem = load_problem(name, printed)
    local known
    local function optimum_of_sample()
      known = known or oracles[name](problem.sample)
      return known
    end

    it("prints and draws the optimum of its sample", function()
      local drawing = problem.draw and helpers.folder() .. "/answer.svg"
      local answer = drawing and run(name, "--svg", drawing) or run(name)
      assert.same({ 0, "" }, { answer.code, answer.err })
      assert.equal(optimum_of_sample(), tonumber(answer.out:match ": (%d+)\nstatus: optimal\n$"))
      if drawing then assert.matches("^<svg .*<rect .*</svg>\n$", helpers.read(drawing)) end
    end)

    it("has the same optimum when saved as YAML", function()
      local loaded = assert(bm.load_string(problem.model(problem.sample):dump()))
      assert.equal(optimum_of_sample(), loaded:solve { engine = "portable" }.cost)
    end)

    it("keeps the promises of its bounds, preferences and forced transitions", function()
      local report = problem.model(problem.sample):check { node_limit = 20000 }
      assert.is_true(report.ok, tostring(report))
    end)

    it("agrees with exhaustive search on random instances", function()
      local solved = 0
      for seed = 1, RANDOM_INSTANCES do
        math.randomseed(seed)
        local instance = instances[name]()
        local optimum, result = oracles[name](instance), problem.model(instance):solve { engine = "portable" }
        assert.same({ optimum and "optimal" or "infeasible", optimum }, { result.status, result.cost }, "seed " .. seed)
        if optimum then
          problem.report(instance, result)
          assert.equal(optimum, tonumber(printed[#printed]:match "[%d.]+$"))
          if problem.draw then assert.is_nil(problem.draw(instance, result):find '"%-?[ni][an][nf]') end
          solved = solved + 1
        end
      end
      assert.is_true(solved > RANDOM_INSTANCES // 3)
    end)
  end)
end

describe("a gallery example", function()
  -- The example, its arguments, and the end of its answer. Each optimum can be checked by hand.
  for _, case in ipairs {
    { "tsptw", "solomon.txt", "tour length: 14" },
    { "tsptw", "windows.txt", "tour length: 18.5" },
    { "orienteering", "solomon.txt", "total prize: 60" },
    { "orienteering", "cordeau.txt", "total prize: 6.5" },
    { "vehicle_routing", "square.vrp", "total distance: 18" },
    { "vehicle_routing", "square.tsp", "total distance: 14" },
    { "knapsack", "pisinger.csv --instance 2", "value: 13" },
    { "graph_clearing", "rooms.txt", "robots: 8" },
    { "talent_scheduling", "film.txt", "wages: 52" },
    { "pickup_delivery", "square.pdtsp", "route length: 14" },
    { "pickup_delivery", "order.sop", "route length: 14" },
    { "knapsack", "knapsack.txt", "value: 13" },
    { "multi_knapsack", "mknap.txt --instance 2", "value: 7.5" },
    { "bin_packing", "binpack.txt --instance 2", "bins: 2" },
    { "line_balancing", "line.alb", "stations: 3" },
    { "line_balancing", "line.in2 --cycle 20", "stations: 1" },
    { "open_stacks", "stacks.txt", "most stacks open: 2" },
    { "weighted_tardiness", "wt3.txt --instance 2", "weighted tardiness: 4" },
  } do
    local name, arguments, answer = table.unpack(case)
    it(("%s reads %s"):format(name, arguments), function()
      local line = ("%s run examples/%s.lua examples/data/%s"):format(helpers.quote(helpers.command), name, arguments)
      helpers.contains(helpers.shell(line).out, answer .. "\nstatus: optimal\n")
    end)
  end

  it("gives its model to the other commands, unsolved", function()
    local answer = helpers.bellman { "solve", "examples/knapsack.lua", "--json", "--quiet" }
    assert.equal(oracles.knapsack(load_problem("knapsack").sample), require("dkjson").decode(answer.out).cost)
    assert.matches("^{", answer.out)
  end)

  it("refuses what it cannot solve, and says why", function()
    for message, answer in pairs {
      ["needs a CVRP"] = run("vehicle_routing", "examples/data/order.sop"),
      ["PDTSP or SOP"] = run("pickup_delivery", "examples/data/square.vrp"),
      ["add --cycle"] = run("line_balancing", "examples/data/line.in2"),
      ["has instances 1 to 2"] = run("bin_packing", "examples/data/binpack.txt", "--instance", "3"),
      ["a whole number from 1 on"] = run("bin_packing", "examples/data/binpack.txt", "--instance", "1.5"),
      ["--cycle goes with a file"] = run("line_balancing", "--cycle", "9"),
      ["must end with .svg"] = run("tsptw", "--svg", "examples/data/solomon.txt"),
      ["missing.txt: No such file"] = run("knapsack", "missing.txt"),
    } do
      assert.equal(1, answer.code)
      helpers.contains(answer.err, message)
    end
  end)

  it("keeps a title as text in its drawing", function()
    helpers.contains(require("gallery.draw").page("<a> & b"):finish(), "<title>&lt;a&gt; &amp; b</title>")
  end)

  it("sees that decimal weights fit exactly", function()
    local weight, value = { 0.1, 0.2, 0.3 }, { 1, 1, 1 }
    for name, case in pairs {
      knapsack = { 3, { value = value, weight = weight, capacity = 0.6 } },
      multi_knapsack = { 3, { value = value, weight = { weight }, capacity = { 0.6 } } },
      bin_packing = { 1, { weight = weight, capacity = 0.6 } },
    } do
      assert.equal(case[1], load_problem(name).model(case[2]):solve().cost, name)
    end
  end)
end)
