local bm = require "bellman"
local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

local function counter(extra)
  return assert(bm.load_string([[
state_variables: [{name: x, type: integer}, {name: fuel, type: integer, preference: greater}]
transitions:
  - {name: one, effect: {x: (+ x 1)}, cost: (max cost 3)}
  - {name: two, effect: {x: (+ x 2)}, cost: (max cost 4)}
constraints: [(!= x 3)]
base_cases: [{conditions: [(>= x 4)], cost: 1}]
]] .. (extra or ""), "target: {x: 0, fuel: 5}"))
end

describe("a state", function()
  it("reads by name, by variable and by expression", function()
    local model = tours.model(4)
    local state = model:state { here = 2, [model:get "todo"] = { 1, 3 } }
    assert.same({ 2, 2, 4 }, { state.here, state[model:get "here"], state[model:expr "here + count(todo)"] })
    assert.same({ 2, true, false, false }, { #state.todo, state.todo:contains(3), state.todo:contains(2),
      state.todo:contains(-1) })
    local members, names = {}, {}
    for member in state.todo:members() do members[#members + 1] = member end
    for name in pairs(state) do names[#names + 1] = name end
    assert.same({ { 1, 3 }, { 1, 3 }, { "todo", "here" } }, { members, state.todo:list(), names })
    assert.equal("todo = {1, 3}, here = 2", tostring(state))
  end)

  it("has a key that is equal just when the state is", function()
    local model = tours.model(4)
    local target, same, other = model:target(), model:state { here = 0 }, model:state { here = 1 }
    assert.same({ true, true, false, false, true },
      { target == same, target:key() == same:key(), target == other, target:key() == other:key(),
        target.todo == other.todo })
  end)

  it("explains each misuse", function()
    local model = tours.model(4)
    local state = model:target()
    helpers.raises(function() return state.hre end, "did you mean 'here'")
    helpers.raises(function() state.here = 1 end, "cannot be changed")
    helpers.raises(function() model:state { todo = { 9 } } end, "does not fit the set variable 'todo'")
    helpers.raises(function() model:state { todo = { [1] = true } } end, "does not fit")
    helpers.raises(function() tours.model(4):bound(state) end, "another model")
    helpers.raises(function() model:bound {} end, "expected a state")
    model:int_var("late", 0)
    assert.equal(0, state.here)
    helpers.raises(function() return state.late end, "out of date")
    helpers.raises(function() model:successors(state) end, "out of date")
  end)
end)

describe("m:successors", function()
  local function listed(model, x)
    local found = {}
    for step, weight in model:successors(model:state { x = x }) do
      found[#found + 1] = { step.name, step.state.x, weight }
    end
    return found
  end

  it("gives steps and weights, but no state that breaks a constraint or follows a base state", function()
    local model = counter()
    assert.equal("max", (model:cost_operator()))
    assert.same({ { "one", 1, 3 }, { "two", 2, 4 } }, listed(model, 0))
    assert.same({ { "two", 4, 4 } }, listed(model, 2))
    assert.same({}, listed(model, 4))
    assert.is_false(model:meets_constraints(model:state { x = 3 }))
  end)

  it("goes with base costs and bounds", function()
    local model = counter "dual_bounds: [0, (- 1 x)]"
    assert.same({ 1, 1, 0 }, { model:base_cost(model:state { x = 4 }), model:bound(model:target()),
      model:bound(model:state { x = 2 }) })
    assert.is_nil(model:base_cost(model:target()))
    model = counter()
    assert.is_nil(model:bound(model:target()))
  end)
end)

describe("bm.registry", function()
  it("finds duplicates and dominance", function()
    local model = counter()
    local registry <close>, poor, rich = bm.registry(model), model:state { fuel = 1 }, model:state { fuel = 9 }
    assert.same({ true, false, true, 2 },
      { registry:insert(poor, 5), registry:insert(poor, 5), registry:insert(rich, 6), #registry })
    assert.is_true(registry:insert(rich, 5))
    assert.same({ 1, false, true }, { #registry, registry:contains(poor, 5), registry:covers(poor, 5) })
    helpers.raises(function() registry:insert(poor) end, "cost of the path")
    registry:clear()
    assert.equal(0, #registry)
    model:int_var("late", 0)
    helpers.raises(function() registry:insert(model:target(), 0) end, "the registry is out of date")
  end)
end)

describe("bm.queue", function()
  it("agrees with a scan for the oldest least item", function()
    local queue, list = bm.queue(), {}
    math.randomseed(5)
    for item = 1, 3000 do
      if math.random() < (item < 1200 and 0.7 or 0.3) then
        list[#list + 1] = { item, math.random(12) }
        queue:push(table.unpack(list[#list]))
      else
        local least = 1
        for i, entry in ipairs(list) do least = entry[2] < list[least][2] and i or least end
        local expected = table.remove(list, least) or {}
        assert(expected[1] == queue:peek() and expected[1] == queue:pop() and #list == #queue)
      end
    end
    helpers.raises(function() queue:push(1, 0 / 0) end, "priority")
    helpers.raises(function() queue.pop() end, "with a colon")
  end)
end)

describe("a registered solver", function()
  local function best_first(model, search)
    local open, seen = bm.queue(), bm.registry(model)
    open:push({ state = model:target(), g = 0 }, 0)
    while #open > 0 do
      local node, f = open:pop()
      search:set_bound(f)
      local base = model:base_cost(node.state)
      if base and search:improves(node.g + base) then search:offer(node) end
      for step, weight in model:successors(node.state, node.g) do
        local g, steps = node.g + weight, { table.unpack(node.steps or {}) }
        steps[#steps + 1] = step
        if seen:insert(step.state, g) then
          open:push({ state = step.state, g = g, steps = steps }, g + search:bound(step.state))
        end
      end
    end
    search:prove()
  end
  bm.register_solver("best_first", best_first)

  it("gives an ordinary result", function()
    local model, seen = tours.model(6), {}
    local result = model:solve { solver = "best_first", on_solution = function(found) seen[#seen + 1] = found.cost end }
    assert.same({ "optimal", "proved", tours.optimum(6), "best_first", result.cost },
      { result.status, result.reason, model:validate(result), result.solver, seen[#seen] })
    assert.equal("infeasible", model:solve { solver = "best_first", primal_bound = result.cost }.status)
    assert.is_true(model:solve { solver = "best_first", bound = tours.exact(6) }.expanded < result.expanded)
  end)

  it("is held to the limits and the callbacks", function()
    local model, steps, cost = tours.model(20), tours.plain_steps(20)
    for reason, options in pairs {
      node_limit = { node_limit = 7 },
      time_limit = { time_limit = 0.01 },
      memory_limit = { memory_limit = "100K" },
      gap = { gap = 0.99 },
      stopped = { on_expand = function(_, g) return g > 0 and bm.STOP end },
      pruned = { prune = function(_, g) return g > 0 end },
    } do
      options.solver, options.start = "best_first", steps
      local result = model:solve(options)
      assert.same({ "feasible", reason, cost }, { result.status, result.reason, result.cost })
      assert.is_true(result.bound < cost and result.expanded <= (options.node_limit or math.huge))
    end
  end)

  it("takes options of its own, and may return its steps", function()
    bm.register_solver("plain", function(_, search) return (tours.plain_steps(search.options.size)) end, { size = 4 })
    local result = tours.model(5):solve { solver = "plain", size = 5 }
    assert.same({ "feasible", "finished", select(2, tours.plain_steps(5)) },
      { result.status, result.reason, result.cost })
    helpers.raises(function() tours.model(5):solve { solver = "plain" } end, "what the solver returns is no solution")
    helpers.raises(function() tours.model(5):solve { solver = "plain", sise = 5 } end, "did you mean 'size'")
    helpers.raises(function() tours.model(5):solve { solver = "plian" } end, "did you mean 'plain'")
    helpers.raises(function() bm.register_solver("caasdy", print) end, "built-in")
  end)

  it("is suspended by m:solutions, and closed when the loop is left", function()
    local model, log = tours.model(5), {}
    bm.register_solver("twice", function(_, search)
      local _ <close> = setmetatable({}, { __close = function() log[#log + 1] = "closed" end })
      search:offer(tours.plain_steps(5))
      log[#log + 1] = "went on"
    end)
    for _ in model:solutions { solver = "twice" } do -- luacheck: ignore 512
      helpers.raises(function() model:dual_bound(0) end, "search")
      break
    end
    assert.same({ "closed" }, log)
    model:dual_bound(0)
  end)

  it("is told of each misuse", function()
    local function fails(part, solve, options)
      bm.register_solver("slip", solve, options)
      helpers.raises(function() tours.model(3):solve { solver = "slip" } end, part)
    end
    local function estimate(model, search) search:estimate(model:target(), 0) end
    fails("call search:offer with a colon", function(_, search) search.offer {} end)
    fails("a cost is a number, not a nil", function(_, search) search:improves() end)
    fails("what the solver returns must be a result or a list of steps, not a number", function() return 7 end)
    fails("guide must give a number for each state, but gave nil", estimate, { guide = function() end })
    fails("bound must give a number for each state, but gave NaN", estimate, { bound = function() return 0 / 0 end })
    fails("guide_batch must return a list", estimate, { guide_batch = function() return 0 end })
  end)

  it("passes its error on intact", function()
    local model, problem = tours.model(3), {}
    bm.register_solver("broken", function() error(problem) end)
    assert.equal(problem, select(2, pcall(model.solve, model, { solver = "broken" })))
    model:dual_bound(0)
  end)
end)
