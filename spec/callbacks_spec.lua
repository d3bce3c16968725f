local bm = require "bellman"
local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

local SIZE = 8
local optimum, exact = tours.optimum(SIZE), tours.exact(SIZE)
local CALLBACKS = { "on_solution", "on_progress", "on_expand", "guide", "guide_batch", "bound", "prune" }

local function each(measure)
  return function(states)
    local values = {}
    for i, state in ipairs(states) do values[i] = measure(state) end
    return values
  end
end

-- The callback `name`, which does `action` and otherwise changes nothing.
local function harmless(name, action)
  local answers = { guide = function() return 0 end, bound = function() return 0 end }
  answers.guide_batch = each(answers.guide)
  return function(...)
    action(...)
    return answers[name] and answers[name](...)
  end
end

describe("the callback", function()
  local model
  before_each(function() model = tours.model(SIZE) end)

  it("on_solution sees each improvement with its steps", function()
    local costs = {}
    model:solve { on_solution = function(result) costs[#costs + 1] = model:validate(result) end }
    assert.equal(optimum, costs[#costs])
  end)

  it("on_progress sees a valid bound", function()
    local calls = 0
    model:solve { on_progress = function(stats)
      calls = calls + 1
      assert.is_true((stats.bound or 0) <= optimum and stats.expanded >= 0 and stats.time >= 0)
    end }
    assert.is_true(calls > 0)
  end)

  it("on_expand sees every expansion, and its states stay valid", function()
    local seen = {}
    local result = model:solve { solver = "astar", on_expand = function(state, g)
      if #state.todo > 0 then seen[#seen + 1] = { state, g, tostring(state) } end
    end }
    model = nil
    collectgarbage()
    assert.equal(result.expanded, #seen)
    assert.same({ 0, 0 }, { seen[1][1].here, seen[1][2] })
    for _, entry in ipairs(seen) do
      assert.equal(entry[3], tostring(entry[1]))
      assert.is_true(entry[2] + exact(entry[1]) >= optimum)
    end
  end)

  it("guide leads straight to the optimum if it is perfect, and spoils no proof if it is not", function()
    for _, options in ipairs { { guide = exact }, { guide_batch = each(exact) } } do
      options.max_beam_size = 1
      assert.equal(optimum, model:solve(options).cost)
    end
    assert.is_true(model:solve { max_beam_size = 1 }.cost > optimum)
    local misled = model:solve { guide = function(state) return -1000 * exact(state) end }
    assert.same({ "optimal", optimum }, { misled.status, misled.cost })
  end)

  it("guide searches alike as a function, a text and an expression", function()
    local expanded = model:solve { guide = function(state) return 9 * #state.todo + 5 * state.here end }.expanded
    local text = "9 * count(todo) + 5 * here"
    assert.equal(expanded, model:solve { guide = text }.expanded)
    assert.equal(expanded, model:solve { guide = model:expr(text) }.expanded)
  end)

  it("bound prunes", function()
    local result = model:solve { bound = exact }
    assert.same({ "optimal", optimum }, { result.status, result.cost })
    assert.is_true(result.expanded < model:solve().expanded / 10)
  end)

  it("prune forfeits the proof only once it has dropped a state", function()
    assert.equal("optimal", model:solve { prune = function() return false end }.status)
    local result = model:solve { prune = function(state) return #state.todo == SIZE - 2 and state.here ~= 3 end }
    assert.same({ "feasible", "pruned", 3 }, { result.status, result.reason, result.steps[1].args.j })
  end)

  it("is refused if it gives no number", function()
    for _, name in ipairs { "guide", "bound" } do
      helpers.raises(function() model:solve { [name] = function() end } end, name .. " must return a number")
      helpers.raises(function() model:solve { [name] = function() return 0 / 0 end } end, "gave NaN")
    end
    helpers.raises(function() model:solve { guide_batch = function() return {} end } end, "a number for each state")
  end)

  it("for each state needs one thread", function()
    helpers.raises(function() model:solve { threads = 2, guide = exact } end, "threads")
  end)

  for _, name in ipairs(CALLBACKS) do
    describe(name, function()
      it("ends the search with bm.STOP", function()
        local calls = 0
        local result = model:solve { [name] = function()
          calls = calls + 1
          return bm.STOP
        end }
        assert.same({ "stopped", 1 }, { result.reason, calls })
      end)

      it("passes its error on intact, and frees the model", function()
        local problem = {}
        local options = { [name] = function() error(problem) end }
        assert.equal(problem, select(2, pcall(model.solve, model, options)))
        assert.equal(problem, select(2, pcall(function() for _ in model:solutions(options) do end end)))
        model:dual_bound(0)
        assert.equal(optimum, model:solve().cost)
      end)

      it("can raise in the middle of any solver's search", function()
        local small = tours.model(5)
        for _, solver in ipairs(require("bellman.core").option("solver").choices) do
          local calls, fatal = 0, name:find "^on_[sp]" and 1 or 3
          local ok, problem = pcall(small.solve, small, { solver = solver, time_limit = 60, progress_interval = 0,
            [name] = harmless(name, function()
              calls = calls + 1
              if calls == fatal then error(small) end
            end) })
          -- Recursion has no order to guide, and no use for a bound.
          local is_unused = solver == "recursion" and (name:find "guide" or name == "bound")
          assert.is_true(ok and is_unused and calls == 0 or problem == small and calls == fatal, solver)
          small:dual_bound(0)
        end
      end)

      it("cannot change the model", function()
        helpers.raises(function() model:solve { [name] = function() model:int_var("late", 0) end } end, "search")
      end)

      it("cannot resume its own search", function()
        local next_result
        next_result = model:solutions { [name] = function() next_result() end }
        helpers.raises(function() while next_result() do end end, "cannot resume the search")
      end)

      it("may solve the same model again", function()
        local inner
        local outer = model:solve { [name] = harmless(name, function()
          inner = inner or model:solve { guide = exact }.cost
        end) }
        assert.same({ optimum, optimum }, { outer.cost, inner })
      end)

      it("may collect garbage", function()
        local calls = 0
        local result = tours.model(4):solve { [name] = harmless(name, function()
          calls = calls + 1
          if calls <= 3 then collectgarbage() end
        end) }
        assert.equal(tours.optimum(4), result.cost)
      end)

      it("runs inside a coroutine", function()
        local options = { [name] = harmless(name, function() end) }
        assert.equal(optimum, coroutine.wrap(function() return model:solve(options).cost end)())
      end)
    end)
  end
end)

describe("a search that is left early", function()
  it("frees the model at once after break or an error", function()
    local model = tours.model(SIZE)
    for _ in model:solutions() do -- luacheck: ignore 512
      helpers.raises(function() model:dual_bound(0) end, "search")
      break
    end
    model:dual_bound(0)
    helpers.raises(function() for _ in model:solutions { threads = 2 } do error "enough" end end, "enough")
    model:dual_bound(0)
  end)

  it("is collected, even if its callback refers to it", function()
    local model = tours.model(SIZE)
    do
      local next_result
      next_result = model:solutions { on_expand = function() return next_result and nil end }
      next_result()
    end
    collectgarbage()
    collectgarbage()
    model:dual_bound(0)
  end)
end)

-- In a process of its own, where the heap is small enough to sweep at every step.
it("a search survives a full collection at every step, and being open at exit", function()
  local folder = helpers.folder { ["main.lua"] = [[
    local bm, tours = require "bellman", require "spec.support.tours"
    local kept = {}
    local function sweep(state) kept[1] = state collectgarbage() return 0 end
    local options = { guide = sweep, bound = sweep, on_expand = sweep, on_solution = sweep, on_progress = sweep }
    collectgarbage("incremental", 1, 1000)
    local last
    for result in tours.model(4):solutions(options) do last = result end
    collectgarbage()
    print(last.cost, last.steps[3].state.todo)
    kept.open = tours.model(6):solutions()
    kept.open()
    kept.registry = bm.registry(tours.model(3))
  ]] }
  assert.same({ code = 0, out = tours.optimum(4) .. "\t{}\n", err = "" },
    helpers.bellman { "run", folder .. "/main.lua" })
end)
