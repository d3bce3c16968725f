local bm = require "bellman"
local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

describe("loading", function()
  it("reads two files", function()
    local folder = helpers.folder { d = tours.domain, p = tours.problem(6) }
    assert.equal(tours.optimum(6), assert(bm.load(folder .. "/d", folder .. "/p")):solve().cost)
  end)

  it("gives nil and a message for a missing or a bad file", function()
    local model, message = bm.load("no-such-domain.yaml", "no-such-problem.yaml")
    assert.is_nil(model)
    helpers.contains(message, "no-such-domain.yaml")
    model, message = bm.load_string(tours.domain:gsub("remove j todo", "remove j tudo"), tours.problem(3))
    assert.is_nil(model)
    assert.matches("^domain:10:%d+: .*tudo", message)
  end)

  it("raises at the caller for a mistake in the call", function()
    assert.matches("^spec/solve_spec.lua:%d+: ", helpers.raises(function() bm.load "one" end, "takes two strings"))
  end)

  it("passes on warnings", function()
    local warnings = {}
    assert(bm.load_string(tours.domain .. "dual_bound: [0]\n", tours.problem(3),
      { on_warning = function(message) warnings[#warnings + 1] = message end }))
    assert.equal(1, #warnings)
    assert.matches("^domain:15:1: .*dual_bound", warnings[1])
  end)

  it("takes what dump and save write", function()
    local model, folder = tours.model(6), helpers.folder()
    assert.equal(tours.optimum(6), assert(bm.load_string(model:dump())):solve().cost)
    assert.is_true(model:save(folder .. "/d", folder .. "/p"))
    assert.same({ model:dump() }, { helpers.read(folder .. "/d"), helpers.read(folder .. "/p") })
    local ok, message = model:save(folder .. "/none/d", folder .. "/p")
    assert.is_nil(ok)
    helpers.contains(message, "none/d")
  end)
end)

describe("m:solve", function()
  it("gives the status, the figures and the steps", function()
    local result, optimum = tours.model(7):solve(), tours.optimum(7)
    assert.same({ "optimal", "proved", optimum, optimum, 0, "cabs" },
      { result.status, result.reason, result.cost, result.bound, result.gap, result.solver })
    assert.is_true(result.expanded > 0 and result.generated > 0 and result.time > 0)
    assert.equal("optimal, cost " .. optimum, tostring(result))
    local here, cost = 0, 0
    for i, step in ipairs(result.steps) do
      assert.equal("visit j:" .. step.args.j, tostring(step))
      assert.same({ "visit", step.args.j, 6 - i }, { step.name, step.state.here, #step.state.todo })
      here, cost = step.args.j, cost + tours.distance(here, step.args.j)
    end
    assert.equal(optimum, cost + tours.distance(here, 0))
  end)

  it("takes a limit and infeasibility as results", function()
    local limited = tours.model(14):solve { node_limit = 200 }
    assert.same({ "feasible", "node_limit" }, { limited.status, limited.reason })
    local none = tours.model(6):solve { primal_bound = tours.optimum(6) }
    assert.same({ "infeasible" }, { none.status, none.cost, none.steps })
  end)

  it("refuses a bad option by name, at the caller's line", function()
    local model = tours.model(3)
    for part, options in pairs {
      ["did you mean 'time_limit'"] = { timelimit = 1 },
      ["did you mean 'cabs'"] = { solver = "cab" },
      threads = { threads = 1.5 },
      time_limit = { time_limit = {} },
      ["'on_solution' takes a function"] = { on_solution = 1 },
      ["'guide' takes an expression"] = { guide = {} },
      ["given by name"] = { "cabs" },
      ["must be a table"] = "cabs",
    } do
      assert.matches("^spec/solve_spec.lua:%d+: ", helpers.raises(function() model:solve(options) end, part))
    end
    helpers.raises(function() model.solve {} end, "colon")
  end)

  it("starts every solver from steps or from a result", function()
    local model, steps, cost = tours.model(9), tours.plain_steps(9)
    for _, solver in ipairs(require("bellman.core").option("solver").choices) do
      local result = model:solve { solver = solver, start = steps, node_limit = 0, time_limit = 10 }
      assert.equal(cost, result.cost, solver)
      assert.equal(cost, model:solve { solver = solver, start = result, node_limit = 0, time_limit = 10 }.cost)
    end
    helpers.raises(function() model:solve { start = { { name = "visitt" } } } end, "did you mean 'visit'")
    helpers.raises(function() model:solve { start = { steps[1], steps[1] } } end, "step 2")
    helpers.raises(function() model:solve { start = model:solve { node_limit = 0 } } end, "the result has no steps")
  end)

  it("starts from the file that a result was saved in", function()
    local model, path = tours.model(7), helpers.folder() .. "/best.yaml"
    helpers.raises(function() model:solve { start = path } end, "best.yaml")
    local saved, message = model:solve { node_limit = 0 }:save(path)
    assert.same({ nil, false }, { saved, helpers.exists(path) })
    helpers.contains(message, "no steps")
    assert.is_true(model:solve():save(path))
    bm.register_solver("idle", function() end)
    for _, solver in ipairs { "cabs", "idle" } do
      assert.equal(tours.optimum(7), model:solve { solver = solver, start = path, node_limit = 0 }.cost)
    end
  end)
end)

describe("m:solutions", function()
  it("yields each improvement, and brings the last up to date", function()
    local model, results = tours.model(10), {}
    for result in model:solutions() do
      assert.equal(result.cost, model:validate(result))
      assert.is_true(not results[1] or result.cost < results[#results].cost)
      results[#results + 1] = result
    end
    assert.is_true(#results > 1)
    assert.same({ "feasible", "optimal", tours.optimum(10) },
      { results[1].status, results[#results].status, results[#results].cost })
  end)

  it("drops the note on the portable engine from a search that ends on the native one", function()
    local last
    for result in tours.model(6):solutions { engine = "native" } do last, result.engine_note = result, "building" end
    assert.same({ "native" }, { last.engine, last.engine_note })
  end)

  it("stays at its end", function()
    local next_result = tours.model(2):solutions()
    assert.is_table(next_result())
    assert.is_nil(next_result())
    assert.is_nil(next_result())
  end)
end)

describe("m:validate", function()
  it("gives the cost, or the step that is wrong", function()
    local model, steps, cost = tours.model(5), tours.plain_steps(5)
    assert.equal(cost, model:validate(steps))
    for part, wrong in pairs {
      ["step 2"] = { steps[1], steps[1] },
      ["step 1"] = { { name = "visit", args = { k = 1 } } },
      base = { steps[1] },
    } do
      local none, message = model:validate(wrong)
      assert.is_nil(none)
      helpers.contains(message, part)
    end
    helpers.raises(function() model:validate { "visit" } end, "step 1 must be a table")
    helpers.raises(function() model:validate(steps[1]) end, "got one step")
  end)

  it("tells apart transitions of one name", function()
    local model = assert(bm.load_string([=[
state_variables: [{name: x, type: integer}]
transitions: [{name: go, effect: {x: 1}, cost: (+ cost 5)}]
base_cases: [[(= x 1)]]
]=], "target: {x: 0}\ntransitions: [{name: go, effect: {x: 1}, cost: (+ cost 2)}]"))
    assert.equal(2, model:validate(model:solve()))
  end)
end)

describe("ties", function()
  for _, solver in ipairs { "astar", "weighted_astar", "dfbb", "cbfs", "acps", "apps", "dbdfs" } do
    it(("are crossed by %s in one dive, along the first transitions"):format(solver), function()
      local m = bm.model "plateau"
      m:int_var("depth", 0)
      m:int_var("path", 0)
      m:object("ways", 3)
      m:transition {
        name = "go", over = "way in ways",
        effect = { depth = "depth + 1", path = "4 * path + way" }, cost = "cost",
      }
      m:base_case { when = "depth == 8" }
      m:dual_bound(0)
      local result = m:solve { solver = solver, weight = solver == "weighted_astar" and 2 or nil }
      assert.same({ "optimal", 8 }, { result.status, result.expanded })
      for _, step in ipairs(result.steps) do assert.equal("go way:1", tostring(step)) end
    end)
  end
end)
