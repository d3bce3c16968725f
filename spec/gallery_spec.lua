local helpers = require "spec.support.helpers"
local instances = require "spec.support.instances"
local oracles = require "spec.support.oracles"

local RANDOM_INSTANCES = tonumber(os.getenv "BELLMAN_GALLERY_INSTANCES") or 25

-- The example's table of parts, without running its command line. `printed` collects its report.
local function load_problem(name, printed)
  local modules = { ["gallery.run"] = function(problem) return problem end }
  local function find(module)
    return modules[module] or module:find "^gallery" and require("examples." .. module) or require(module)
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

    it("prints and draws the optimum of its sample", function()
      local drawing = problem.draw and helpers.folder() .. "/answer.svg"
      local answer = drawing and run(name, "--svg", drawing) or run(name)
      assert.same({ 0, "" }, { answer.code, answer.err })
      assert.equal(oracles[name](problem.sample), tonumber(answer.out:match ": (%d+)\nstatus: optimal\n$"))
      if drawing then assert.matches("^<svg .*<rect .*</svg>\n$", helpers.read(drawing)) end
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
          assert.equal(optimum, tonumber(printed[#printed]:match "%d+$"))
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
    { "vehicle_routing", "square.vrp", "total distance: 18" },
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
    helpers.contains(require("examples.gallery.draw").schedule("<a> & b", {}), "<title>&lt;a&gt; &amp; b</title>")
  end)
end)
