local helpers = require "spec.support.helpers"
local oracles = require "spec.support.oracles"

local function printed(name)
  local run = helpers.bellman { "run", ("examples/%s.lua"):format(name) }
  assert.same({ 0, "" }, { run.code, run.err })
  return run.out
end

describe("the example", function()
  it("precedence_closure derives a bound that is valid and beats the plain one", function()
    local m = dofile "examples/precedence_closure.lua"
    local instance = { cycle = m:eval "cycle", time = {}, before = {} }
    for task in m:get "task":members() do
      instance.time[task], instance.before[task] = m:eval(m:get "time"[task]), m:eval(m:get "needs"[task]):list()
    end
    assert.same({ 1, 2, 3, 4 }, instance.before[6])
    local optimum, bounds = oracles.line_balancing(instance), m:expressions "dual_bounds"
    assert.equal(optimum, m:solve().cost)
    assert.is_true(m:eval(bounds[1].expression) < m:eval(bounds[2].expression))
    assert.is_true(m:eval(bounds[2].expression) <= optimum)
  end)

  it("simplify_bound shortens the bound, and refuses the false equality", function()
    local out = printed "simplify_bound"
    helpers.contains(out, "refused (p ? a : b) = b: ")
    helpers.contains(out, "now sum[k in todo](warm[k] + work[k] + min[")
    assert.matches("optimum: (%d+) before, %1 after\n$", out)
  end)

  it("stacking takes as few moves as a breadth-first search", function()
    local queue, moves = { "251/3/4" }, { ["251/3/4"] = 0 }
    for _, yard in ipairs(queue) do
      for from = 1, 3 do
        for to = 1, 3 do
          local stacks = { yard:match "(%d*)/(%d*)/(%d*)" }
          local top = stacks[from]:sub(-1)
          stacks[from] = stacks[from]:sub(1, -2)
          stacks[to] = stacks[to] .. top
          local after = table.concat(stacks, "/")
          if not moves[after] then queue[#queue + 1], moves[after] = after, moves[yard] + 1 end
        end
      end
    end
    helpers.contains(printed "stacking",
      ("On(1, On(2, On(3, On(4, On(5, Floor())))))\nmoves: %d, optimal\n"):format(moves["54321//"]))
  end)
end)
