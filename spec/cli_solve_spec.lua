local helpers = require "spec.support.helpers"
local json = require "dkjson"
local tours = require "spec.support.tours"

local optimum = tours.optimum(8)

-- Runs the command among a tour's files and `files`; gives the run and the folder.
local function run(line, files)
  local all = { ["d.yaml"] = tours.domain, ["p.yaml"] = tours.problem(8) }
  for name, text in pairs(files or {}) do all[name] = text end
  local folder = helpers.folder(all)
  return helpers.shell(helpers.quote(helpers.command) .. " " .. line, folder), folder
end

local function assert_fails(code, part, line, files)
  local outcome = run(line, files)
  helpers.contains(outcome.err, part)
  assert.equal(code, outcome.code)
end

local REAL = {
  ["d.yaml"] = [=[
cost_type: continuous
objects: [o]
state_variables: [{name: x, type: integer}]
transitions:
  - name: move
    parameters: [{name: to, object: o}, {name: from, object: o}]
    preconditions: [(= x 0), (> to from)]
    effect: {x: 1}
    cost: (+ cost 0.5)
  - {name: "no: rest", preconditions: [(= x 1)], effect: {x: 2}, cost: (+ cost 2.5)}
base_cases: [[(= x 2)]]
]=],
  ["p.yaml"] = "object_numbers: {o: 2}\ntarget: {x: 0}",
  ["c.yaml"] = "solver: caasdy\nconfig: {quiet: true}",
}

describe("bellman DOMAIN PROBLEM CONFIG", function()
  it("prints and writes what didp-yaml does", function()
    local outcome, folder = run("d.yaml p.yaml c.yaml", REAL)
    assert.equal("Preparing time: Ts\ntransitions:\nmove to:1 from:0\nno: rest\ncost: 3\noptimal cost: 3\n"
      .. "Expanded: 2\nGenerated: 3\nSearch time: Ts\n", (outcome.out:gsub("%d+%.%d+s", "Ts")))
    assert.same({ 0, "" }, { outcome.code, outcome.err })
    assert.equal("---\ncost: 3.0\ntransitions:\n  - name: move\n    parameters:\n      from: 0\n      to: 1\n"
      .. '  - name: "no: rest"\n    parameters: {}\n', helpers.read(folder .. "/solution.yaml"))
    assert.equal("Solution is valid.\ncost: 3\n",
      helpers.bellman({ "validate", "d.yaml", "p.yaml", "solution.yaml" }, folder).out)
  end)

  it("prints progress and logs each solution", function()
    local outcome, folder = run("d.yaml p.yaml c.yaml",
      { ["c.yaml"] = "solver: dual_bound_cabs\ndump_to: log.csv", ["log.csv"] = "stale\n" })
    for _, start in ipairs { "New primal bound: " .. optimum, "New dual bound: %d+", "Searched with beam size: 2" } do
      assert.matches("\n" .. start .. ", expanded: %d+, elapsed time: [%d.]+\n", outcome.out)
    end
    local log = helpers.read(folder .. "/log.csv")
    assert.equal("", (log:gsub("[%d.]+, %d+, %d+, %d+\n", "")))
    assert.matches((", %d, %s, %%d+\n$"):format(optimum, outcome.out:match "Expanded: (%d+)"), log)
  end)

  it("writes no solution when there is none", function()
    for part, config in pairs {
      ["The problem is infeasible.\nExpanded"] = "primal_bound: 1",
      ["Reached time limit.\nCould not find a solution.\n"] = "time_limit: 0",
    } do
      local outcome, folder = run("d.yaml p.yaml c.yaml", { ["c.yaml"] = "solver: cabs\nconfig: {" .. config .. "}" })
      helpers.contains(outcome.out, part)
      assert.same({ 0, false }, { outcome.code, helpers.exists(folder .. "/solution.yaml") })
    end
  end)

  it("reads expressions in a config", function()
    for _, config in ipairs {
      "solver: expression_astar\nconfig: {h: (* 1 |todo|)}",
      "solver: expression_beam_search\nconfig: {beam_size: 1000, h: 0, g: {visit: (+ cost (c here j))}}",
      "solver: beam\nconfig: {h: 0.5, g: {visit: (+ cost 0.5)}, cost_type: continuous}",
    } do
      helpers.contains(run("d.yaml p.yaml c.yaml", { ["c.yaml"] = config }).out, "\ncost: " .. optimum .. "\n")
    end
  end)

  it("warns of what a config has in vain", function()
    local outcome = run("d.yaml p.yaml c.yaml", { ["c.yaml"] = "solver: cabs\nquiet: true\nconfig: {timelimit: 0}" })
    helpers.contains(outcome.out, "optimal cost: " .. optimum)
    assert.equal("warning: c.yaml:2:1: the key 'quiet' is ignored; options belong under 'config'\n"
      .. "warning: c.yaml:3:10: the unknown option 'timelimit' is ignored; did you mean 'time_limit'?\n", outcome.err)
  end)

  it("names the place of a mistake", function()
    for part, config in pairs {
      ["c.yaml:1:1: a config needs the key 'solver'"] = "config: {}",
      ["c.yaml:1:9: "] = "solver: cab",
      ["c.yaml:2:22: "] = "solver: cabs\nconfig: {time_limit: soon}",
      ["c.yaml:2:22: expected a value"] = "solver: cabs\nconfig: {time_limit: false}",
      ["c.yaml:2:9: expected 'config' as a map"] = "solver: cabs\nconfig: [1]",
      ["c.yaml:2:13: "] = "solver: astar\nconfig: {h: (+ 1 nothing)}",
      ["c.yaml:2:24: a comma has cut a number"] = "solver: cabs\nconfig: {time_limit: 1,5}",
      ["both name solution.yaml"] = "solver: cabs\ndump_to: solution.yaml",
      ["would overwrite the input p.yaml"] = "solver: cabs\ndump_to: ./p.yaml",
    } do
      assert_fails(1, part, "d.yaml p.yaml c.yaml", { ["c.yaml"] = config })
    end
    assert_fails(1, "none.yaml", "d.yaml p.yaml none.yaml")
    assert_fails(1, "unknown command 'slove'; did you mean 'solve'?", "slove d.yaml p.yaml")
  end)

  it("names the transition and the state when an expression fails", function()
    local outcome = run("d.yaml p.yaml c.yaml",
      { ["d.yaml"] = tours.domain:gsub("%(c here j%) cost", "(/ 1 (- |todo| 7)) cost"), ["c.yaml"] = "solver: cabs" })
    assert.equal(1, outcome.code)
    assert.matches("^bellman: d.yaml:11:.*visit.*todo = ", outcome.err)
  end)
end)

describe("bellman solve", function()
  it("prints the result, and progress apart from it", function()
    local outcome = run "solve d.yaml p.yaml"
    assert.matches("^steps:\n  visit j:%d\n.*\nstatus: optimal\ncost: " .. optimum .. "\nsearch: ", outcome.out)
    assert.equal("",
      (outcome.err:gsub("time [%d.]+ s  cost %d+  bound %S+  gap %S+  states/s %S+  memory [^\n]+\n", "")))
    helpers.contains(outcome.err, "cost " .. optimum)
    assert.equal("", run "solve d.yaml p.yaml --quiet".err)
  end)

  it("prints JSON, which serves as a solution file", function()
    local outcome, folder = run "solve d.yaml p.yaml --json --quiet | tee out.json"
    local result = json.decode(outcome.out)
    assert.same({ "optimal", optimum, 7 }, { result.status, result.cost, #result.steps })
    local last = result.steps[7]
    assert.same({ name = "visit", args = { j = last.args.j }, state = { todo = {}, here = last.args.j } }, last)
    assert.equal(0, helpers.bellman({ "validate", "d.yaml", "p.yaml", "out.json" }, folder).code)
    helpers.contains(run "solve d.yaml p.yaml --json --primal-bound -5".out,
      '"infeasible","reason":"proved","cost":null')
    helpers.contains(run("solve d.yaml p.yaml --json", REAL).out, '"args":{},')
  end)

  it("lets flags override hooks, and hooks the config", function()
    local files = {
      ["c.yaml"] = "solver: cbfs\nconfig: {node_limit: 1}",
      ["h.lua"] = "return function(m) assert(m:target().here == 0) return { node_limit = 2 } end",
    }
    for expanded, extra in ipairs { "", " --hooks h.lua", " --hooks h.lua --node-limit 3" } do
      local result = json.decode(run("solve d.yaml p.yaml --json --config c.yaml" .. extra, files).out)
      assert.same({ "cbfs", expanded }, { result.solver, result.expanded })
    end
  end)

  it("has a flag for every option that is no function", function()
    local help = run "solve --help".out
    for _, info in ipairs(require("bellman.core").option_table()) do
      assert.equal(info.type ~= "function",
        help:find("--" .. info.name:gsub("_", "-") .. " ", 1, true) ~= nil, info.name)
    end
  end)

  it("resumes from its own output", function()
    local _, folder = run "solve d.yaml p.yaml --output best.yaml"
    local again = helpers.bellman({ "solve", "d.yaml", "p.yaml", "--start", "best.yaml", "--node-limit", "0" }, folder)
    helpers.contains(again.out, "status: feasible (node limit)\ncost: " .. optimum)
  end)

  it("still prints the answer when it cannot write it", function()
    local outcome = run "solve d.yaml p.yaml --quiet --output /dev/full"
    helpers.contains(outcome.out, "cost: " .. optimum)
    assert.equal(1, outcome.code)
    assert.matches("^bellman: [^\n]*/dev/full[^\n]*\n$", outcome.err)
  end)

  it("logs solutions, and on request those that are no better", function()
    local function costs(flags)
      local _, folder = run("solve d.yaml p.yaml --solver dfbb --dump-to log.csv " .. flags)
      local list = {}
      for cost in helpers.read(folder .. "/log.csv"):gmatch "[%d.]+, (%d+), %d+, %d+\n" do
        list[#list + 1] = tonumber(cost)
      end
      assert.equal(optimum, list[#list])
      return list
    end
    local function ever_rises(list)
      for i = 2, #list do
        if list[i] > list[i - 1] then return true end
      end
      return false
    end
    assert.same({ false, true }, { ever_rises(costs ""), ever_rises(costs "--get-all-solutions") })
  end)

  it("says why a long search was not compiled", function()
    local folder = helpers.folder { ["d.yaml"] = tours.domain, ["p.yaml"] = tours.problem(40) }
    local outcome = helpers.shell(("BELLMAN_CC=none %s solve d.yaml p.yaml --time-limit 1.05"):format(
      helpers.quote(helpers.command)), folder)
    assert.matches("\nnote: the search ran on the slower, portable engine: [^\n]*'none'", outcome.err)
  end)

  it("warns of a flag that the solver does not read", function()
    assert.equal("warning: --weight does nothing for the solver cabs; it is for weighted_astar\n",
      run "solve d.yaml p.yaml --quiet --weight 2".err)
    helpers.contains(run "solve d.yaml p.yaml --solver caasdy --weight 2".err, "for the solver astar")
    assert.equal("", run "solve d.yaml p.yaml --quiet --weight 2 --solver dual_bound_weighted_astar".err)
  end)

  it("runs a solver from the hooks, with its own options from the config", function()
    local outcome = run("solve d.yaml p.yaml --quiet --hooks h.lua --config c.yaml", {
      ["c.yaml"] = "solver: mine\nconfig: {rounds: 7, eager: true}",
      ["h.lua"] = [[return function()
        require("bellman").register_solver("mine", function(_, search)
          print(search.options.rounds, search.options.eager)
        end, { rounds = 1, eager = false })
      end]],
    })
    assert.equal("", outcome.err)
    helpers.contains(outcome.out, "7\ttrue\nstatus: unknown (finished)")
  end)

  it("takes a Lua model", function()
    helpers.contains(run("solve m.lua", { ["m.lua"] = 'return require("bellman").load("d.yaml", "p.yaml")' }).out,
      "cost: " .. optimum)
    assert_fails(1, "must end with 'return' and its model", "solve m.lua", { ["m.lua"] = "" })
  end)

  it("refuses bad arguments", function()
    assert_fails(1, "--time-limit", "solve d.yaml p.yaml --time-limt 1")
    assert_fails(1, "time_limit", "solve d.yaml p.yaml --time-limit soon")
    assert_fails(1, "two YAML files", "solve d.yaml")
    assert_fails(1, "a config goes after --config", "solve d.yaml p.yaml c.yaml")
    assert_fails(1, "'bellman run m.lua data.txt'", "solve m.lua data.txt")
    assert_fails(1, "--report: the folder of none/r.html does not exist", "solve d.yaml p.yaml --report none/r.html")
    assert_fails(1, "--output: . is a folder", "solve d.yaml p.yaml --output .")
    assert_fails(1, "would overwrite the input s", "solve d.yaml p.yaml --start s --report s", { s = "" })
    assert_fails(1, "--output would overwrite the input d.yaml", "solve d.yaml p.yaml --output d.yaml")
    assert_fails(1, "--output and --report both name", "solve d.yaml p.yaml --output new --report ./new")
    assert_fails(1, "must return function(model)", "solve d.yaml p.yaml --hooks h.lua", { ["h.lua"] = "return {}" })
  end)

  it("leaves an earlier log alone when it refuses the options", function()
    for _, line in ipairs { "solve d.yaml p.yaml --dump-to log --time-limit soon", "d.yaml p.yaml c.yaml" } do
      local outcome, folder = run(line, { log = "kept", ["c.yaml"] = "{solver: cabs, config: {f: max}, dump_to: log}" })
      assert.same({ 1, "kept" }, { outcome.code, helpers.read(folder .. "/log") })
    end
  end)

  it("tells a primal bound that nothing beats from a model without solutions", function()
    helpers.contains(run("solve d.yaml p.yaml --primal-bound " .. optimum).out,
      "status: infeasible (nothing beats the primal bound)\n")
  end)

  it("gives the best solution so far on Ctrl-C", function()
    -- The hook interrupts its own process, once there is a solution.
    local outcome, folder = run("solve d.yaml p.yaml --hooks h.lua --output best.yaml --time-limit 60", {
      ["p.yaml"] = tours.problem(40),
      ["h.lua"] = [[return function() return { on_solution = function()
        io.popen("kill -INT $PPID"):close()
      end } end]],
    })
    assert.equal(0, outcome.code)
    local cost = outcome.out:match "status: feasible %(interrupted%)\ncost: (%d+)\nbound: %d+"
    assert.equal("Solution is valid.\ncost: " .. cost .. "\n",
      helpers.bellman({ "validate", "d.yaml", "p.yaml", "best.yaml" }, folder).out)
  end)
end)

describe("bellman validate", function()
  local STEPS = '\ntransitions: [{name: move, parameters: {from: 0, to: 1}}, {name: "no: rest"}]'

  local function validate(solution, flags)
    return (run("validate d.yaml p.yaml s.yaml " .. (flags or ""),
      { ["d.yaml"] = REAL["d.yaml"], ["p.yaml"] = REAL["p.yaml"], ["s.yaml"] = solution }))
  end

  it("compares the cost within the tolerances", function()
    assert.equal(0, validate(STEPS).code)
    assert.same(
      { code = 1, out = "Solution is invalid: it states the cost 3.1, but its transitions cost 3\n", err = "" },
      validate("cost: 3.1" .. STEPS))
    assert.equal(0, validate("cost: 3.1" .. STEPS, "--abs-tol 0.2").code)
    assert.equal(0, validate("cost: 3.1" .. STEPS, "--rel-tol 0.04").code)
    assert.equal(1, validate("cost: 3.1" .. STEPS, "--rel-tol 0.03").code)
  end)

  it("warns of a key that it ignores", function()
    helpers.contains(validate("Cost: 4" .. STEPS).err, "s.yaml:1:1: the key 'Cost' is ignored")
  end)

  it("tells an invalid solution from bad input", function()
    assert.equal(1, validate 'transitions: [{name: "no: rest"}]'.code)
    assert.equal(1, validate "transitions: []".code)
    assert.equal(2, validate(STEPS, "--rel-tol -1").code)
    for part, solution in pairs {
      ["s.yaml:1:1: a solution needs the list 'transitions'"] = "cost: 3",
      ["s.yaml:1:7: expected a number"] = "cost: three" .. STEPS,
      ["found '3' as quoted text"] = "cost: '3'" .. STEPS,
      ["s.yaml:1:45: expected a member"] = "transitions: [{name: move, parameters: {to: -1}}]",
    } do
      local outcome = validate(solution)
      helpers.contains(outcome.err, part)
      assert.equal(2, outcome.code)
    end
  end)
end)

describe("bellman explain", function()
  it("shows the program, or its C", function()
    helpers.contains(run "explain d.yaml p.yaml".out, "visit")
    local outcome = run "explain d.yaml p.yaml --emit-c > kernel.c && cc -fsyntax-only kernel.c && wc -l < kernel.c"
    assert.is_true(tonumber(outcome.out) > 10, outcome.err)
  end)
end)

describe("a real number", function()
  local numerals = require "bellman.numerals"

  it("is printed in the fewest digits that read back, with no exponent", function()
    for text, number in pairs { ["0.30000000000000004"] = 0.1 + 0.2, ["-0.00000025"] = -2.5e-7, ["0"] = 0.0,
      ["1000000000000000000000"] = 1e21, ["12.5"] = 12.5, ["-inf"] = -math.huge } do
      assert.equal(text, numerals.exact(number))
    end
    math.randomseed(3)
    for _ = 1, 300 do
      local number = (math.random() - 0.5) * 10.0 ^ math.random(-30, 30)
      assert.equal(number, tonumber(numerals.typed(number)))
    end
  end)
end)
