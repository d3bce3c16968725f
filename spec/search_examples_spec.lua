local bm = require "bellman"
local helpers = require "spec.support.helpers"

-- Found by a branch and bound over clique covers, which shares nothing with the model.
local MOST_LISTENERS = 1364

local function output_of(name)
  local run = helpers.bellman { "run", ("examples/search/%s.lua"):format(name) }
  assert.same({ 0, "" }, { run.code, run.err })
  return run.out
end

local function number_in(text, pattern) return assert(tonumber(text:match(pattern)), text) end

describe("the example", function()
  it("guide.lua searches alike by a function and by an expression, and gains by them", function()
    local out = output_of "guide"
    assert.equal(assert(out:match "function +(.- states)"), out:match "expression +(.- states)")
    local guided = number_in(out, "function +(%d+)")
    assert.is_true(number_in(out, "no guide +(%d+)") < guided and guided <= MOST_LISTENERS)
  end)

  it("early_stopping.lua stops in three ways, with the optimum between its cost and its bound", function()
    local out = output_of "early_stopping"
    local enough, stalled = number_in(out, "good enough\t(%d+)"), number_in(out, "stalled\t(%d+)\tstopped")
    local close, bound = number_in(out, "close\t(%d+)\tgap"), number_in(out, "at most (%d+)")
    assert.is_true(1000 <= enough and enough <= MOST_LISTENERS)
    assert.is_true(stalled <= close and close <= MOST_LISTENERS and MOST_LISTENERS <= bound)
    assert.is_true(bound - close <= 0.6 * bound)
  end)

  it("mcts.lua proves the best of all the orders", function()
    local m = assert(bm.load("examples/yaml/repairs-domain.yaml", "examples/yaml/repairs-small-problem.yaml"))
    local minutes, households = m:get "minutes", m:get "households"
    local function least(here, now, done)
      local best
      for site = 1, 4 do
        if done >> site & 1 == 0 then
          local arrival = now + m:eval(minutes[here][site])
          local cost = arrival * m:eval(households[site]) + least(site, arrival, done | 1 << site)
          best = math.min(best or cost, cost)
        end
      end
      return best or 0
    end
    helpers.contains(output_of "mcts", ("\noptimal\t%d\tproved\n"):format(least(0, 0, 0)))
  end)
end)
