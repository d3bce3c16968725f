-- The test vectors of the YAML language, through loading and solving.
local bm = require "bellman"
local helpers = require "spec.support.helpers"
local json = require "dkjson"

local QUIET = { on_warning = function() end }

local function assert_close(expected, actual)
  assert.is_number(actual)
  if expected ~= actual then assert.near(expected, actual, 1e-12 * math.abs(expected)) end
end

describe("the expression", function()
  local domain = helpers.read "spec/cases/expressions-domain.yaml"
  local problem = helpers.read "spec/cases/expressions-problem.yaml"
  local model = assert(bm.load_string(domain .. "base_cases: [[(= zero 0)]]\n", problem, QUIET))

  local function evaluate(case)
    return model:target()[model:sexpr(case.text, case.type == "continuous" and "real" or case.type)]
  end

  -- As the cost of a base case, the expression goes through the optimiser and an engine.
  local function solve(case)
    local cost = case.type == "bool" and ("(if %s 1 0)"):format(case.text) or case.text
    local base = ("cost_type: %s\nbase_cases: [{conditions: [(= zero 0)], cost: %s}]\n"):format(
      case.type == "bool" and "integer" or case.type, json.encode(cost))
    return assert(bm.load_string(domain .. base, problem, QUIET)):solve { engine = "portable" }.cost
  end

  -- A strict case is one that didp-yaml refuses and that a reader may give a meaning.
  for _, case in ipairs(helpers.cases "spec/cases/expression-cases.jsonl") do
    if case.error and not case.strict then
      it(("%s fails as %s"):format(case.text, case.type), function()
        local ok, message = pcall(evaluate, case)
        assert.is_false(ok)
        assert.matches("^spec/dypdl_cases_spec.lua:%d+: ", message)
      end)
    elseif not case.error then
      it(("%s is right as %s"):format(case.text, case.type), function()
        local value = evaluate(case)
        if case.type == "set" then
          assert.same(case.expect, value:list())
        elseif case.type == "bool" then
          assert.equal(case.expect, value)
          assert.equal(case.expect and 1 or 0, solve(case))
        else
          assert_close(case.expect, value)
          if case.type ~= "element" then assert_close(case.expect, solve(case)) end
        end
      end)
    end
  end
end)

describe("the model", function()
  for _, case in ipairs(helpers.cases "spec/cases/model-cases.jsonl") do
    local solvers = { "auto", case.f and "astar" }
    if not case.cyclic then solvers[case.f and 3 or 2] = "recursion" end

    it(case.name .. " is " .. case.expect.status, function()
      for _, solver in ipairs(solvers) do
        local ok, result = pcall(function()
          return assert(bm.load_string(case.domain, case.problem, QUIET)):solve { solver = solver, engine = "portable" }
        end)
        assert.equal(case.expect.status, ok and result.status or "error", solver .. ": " .. tostring(result))
        if case.expect.status == "optimal" then assert_close(case.expect.cost, result.cost) end
      end
    end)
  end
end)
