local bm = require "bellman"
local helpers = require "spec.support.helpers"
local instances = require "spec.support.instances"
local mutants = require "spec.support.mutants"

local contains = helpers.contains

-- Count `n` down to 0, by ones at a cost of 3 or by twos at a cost of 4.
local function countdown(n, options)
  options = options or {}
  local m = bm.model("countdown", { cost_type = options.cost_type })
  m:int_var("n", n, { prefer = options.prefer })
  m:transition { name = "one", effect = { n = "n - 1" }, cost = "3 + cost", forced = options.forced }
  m:transition { name = "two", when = "n >= 2", effect = { n = "n - 2" }, cost = "4 + cost" }
  m:base_case "n == 0"
  return m
end

local function tour(size)
  local m = bm.model "tour"
  local city = m:object("city", size)
  m:table("c", { city, city }, function(i, j) return 1 + (i * 7 + j * j * 3) % 23 end)
  m:set_var("todo", city, city)
  m:element_var("here", city, 1)
  m:transition {
    name = "visit", over = "j in todo", effect = { todo = "remove(todo, j)", here = "j" }, cost = "c[here][j] + cost",
  }
  m:base_case "is_empty(todo)"
  return m
end

local function names(steps)
  local list = {}
  for i, step in ipairs(steps) do list[i] = tostring(step) end
  return table.concat(list, " ")
end

local function only_counterexample(m, options)
  local report = m:check(options)
  assert.same({ false, 1 }, { report.ok, #report.counterexamples })
  return report.counterexamples[1], tostring(report)
end

describe("m:check", function()
  it("passes true promises, and says what it covered", function()
    local m = countdown(9, { prefer = "less" })
    m:dual_bound "2 * n"
    local report = m:check()
    assert.same({ true, true, true, 10, 10 },
      { report.ok, report.complete, report.solvable, report.states, report.solved })
    assert.same({ "dual_bound", 10, "preference", 45 },
      { report.promises[1].kind, report.promises[1].tests, report.promises[2].kind, report.promises[2].tests })
    contains(report, "Visited all 10 reachable states")
    contains(report, "no proof")
  end)

  it("gives the smallest counterexample to a bound, with its path and place", function()
    local m = countdown(6)
    m:dual_bound "2 * n"
    m:dual_bound "3 * n"
    local line = debug.getinfo(1, "l").currentline - 1
    local found, text = only_counterexample(m)
    assert.same({ 2, "two two", 8 }, { found.lost.state.n, names(found.lost.path), found.lost.so_far })
    assert.same({ "two", 4, 6 }, { names(found.lost.rest), found.lost.value, found.bound })
    contains(text, ("check_spec.lua:%d: the dual bound 3 * n is false"):format(line))
  end)

  it("tests the option bound, as a function and as an expression", function()
    local found = only_counterexample(countdown(6), { bound = function(state) return 3 * state.n end })
    assert.same({ "bound", 6, 4 }, { found.promise.kind, found.bound, found.lost.value })
    assert.matches("check_spec.lua:%d+$", found.promise.place)
    assert.equal(6, only_counterexample(countdown(6), { bound = "3 * n" }).bound)
    assert.equal(math.huge, only_counterexample(countdown(6), { bound = function() return math.huge end }).bound)
    assert.is_true(countdown(6):check { bound = function(state) return 2 * state.n + 0.5 end }.ok)
  end)

  it("lets a bound function stop it, or raise intact", function()
    assert.is_false(countdown(6):check { bound = function() return bm.STOP end }.complete)
    local token, m = {}, countdown(6)
    assert.equal(token, select(2, pcall(m.check, m, { bound = function() error(token) end })))
    helpers.raises(function() m:check { bound = function() m:dual_bound(0) end } end, "the model is busy")
    m:dual_bound(0)
  end)

  it("allows for rounding, and no more", function()
    assert.is_true(countdown(6, { cost_type = "real" }):check { bound = "2 * n + 1e-12" }.ok)
    assert.is_false(countdown(6, { cost_type = "real" }):check { bound = "2 * n + 1e-6" }.ok)
  end)

  it("finds a flipped preference", function()
    local m = bm.model "fuel"
    m:int_var("day", 0)
    m:int_var("fuel", 0, { prefer = "less" })
    m:int_var("wear", 0, { prefer = "less" })
    m:transition { name = "fill", when = "day == 0", effect = { day = 1, fuel = 1 } }
    m:transition { name = "skip", when = "day == 0", effect = { day = 1 } }
    m:transition { name = "both", when = "day == 0", effect = { day = 1, fuel = 1, wear = 1 } }
    m:base_case { when = "day == 1", cost = "5 - 3 * fuel + wear" }
    local found = only_counterexample(m)
    assert.same({ "fuel", "skip", 5, "fill", 2 },
      { found.promise.name, names(found.kept.path), found.kept.value, names(found.lost.path), found.lost.value })
  end)

  it("finds a preferred state that must pass through one that it discards", function()
    local m = bm.model "wait"
    m:int_var("time", 0, { prefer = "less" })
    m:transition { name = "wait", effect = { time = "time + 1" }, cost = "1 + cost" }
    m:base_case "time == 3"
    assert.equal("infeasible", m:solve { solver = "astar" }.status)
    local found, text = only_counterexample(m)
    assert.is_true(found.longer)
    contains(text, "needs more steps")
  end)

  it("accepts a preference whose cheaper path makes up for a dearer rest", function()
    local m = bm.model "makespan"
    m:int_var("stage", 0)
    m:int_var("time", 0, { prefer = "less" })
    m:transition { name = "fast", when = "stage == 0", effect = { stage = 1, time = 2 }, cost = "2 + cost" }
    m:transition { name = "slow", when = "stage == 0", effect = { stage = 1, time = 5 }, cost = "5 + cost" }
    m:base_case { when = "stage == 1", cost = "9 - time" }
    local report = m:check()
    assert.same({ true, 1 }, { report.ok, report.promises[1].tests })
  end)

  it("finds a wrongly forced transition", function()
    local found, text = only_counterexample(countdown(4, { forced = true }))
    assert.same({ 2, "one one", 6, "two", 4 },
      { found.lost.state.n, names(found.kept.rest), found.kept.value, names(found.lost.rest), found.lost.value })
    contains(text, "the transition 'two' never applied: a forced or dominating transition always took its place")
  end)

  it("finds a forced transition that goes round in a circle", function()
    local m = countdown(2)
    m:transition { name = "idle", when = "n == 2", forced = true }
    local found, text = only_counterexample(m)
    assert.same({ "idle", 4 }, { found.promise.name, found.lost.value })
    contains(text, "no solution after idle")
  end)

  it("blames the one false dominance rule", function()
    local m = countdown(7)
    m:dominance { dominating = { "two" }, dominated = { "one" }, when = "n > 4" }
    assert.is_true(m:check().ok)
    m:dominance { dominating = { "one" }, dominated = { "two" }, when = "n == 2" }
    m:transition { name = "jump", when = "n == 7", effect = { n = 2 }, cost = "50 + cost" }
    local found = only_counterexample(m)
    assert.same({ "the dominance of 'one' over 'two'", 6, 4 },
      { found.promise.text, found.kept.value, found.lost.value })
  end)

  it("reports an expression that fails, with the way there", function()
    local m = countdown(5)
    m:constraint "div(6, n - 2) < 99"
    local report = m:check()
    assert.same({ false, false, "one" }, { report.ok, report.complete, names(report.failure.path) })
    contains(report.failure.message, "division by zero in div(6, n - 2)")
  end)

  it("does not report a failure that a forced transition guards against", function()
    local m = bm.model "guard"
    m:int_var("n", 3)
    m:transition { name = "step", when = "div(6, n - 1) > 0", effect = { n = "n - 1" } }
    m:transition { name = "last", when = "n == 1", effect = { n = 0 }, forced = true }
    m:base_case "n == 0"
    local report = m:check()
    assert.same({ true, false, 4 }, { report.ok, report.complete, report.states })
  end)

  it("says why a transition never applied", function()
    local m = countdown(5)
    m:transition { name = "never", when = { "n > 0", "n > 9" } }
    m:transition { name = "astray", effect = { n = -1 } }
    m:constraint "n >= 0"
    local report = m:check()
    local never, astray = table.unpack(report.unused)
    assert.same({ true, "inapplicable", "the precondition n > 9", 5, "constrained" },
      { report.ok, never.reason, never.refusal.text, never.refusal.count, astray.reason })
  end)

  it("names the conditions that make a model infeasible", function()
    local m = tour(5)
    m:constraint "here != 1 || count(todo) != 4"
    m:constraint "count(todo) > 2"
    local report = m:check()
    assert.same({ true, false, "the constraint count(todo) > 2", "the constraint here != 1 || count(todo) != 4", 1 },
      { report.complete, report.solvable, report.cutoffs[1].text, report.cutoffs[2].text, report.cutoffs[2].count })
    contains(report, "The model is infeasible")
    m:constraint "here != 1"
    assert.equal(0, m:check().states)
  end)

  it("samples a large model, alike for one seed", function()
    local m = tour(40)
    m:dual_bound "count(todo)"
    local function covered(seed)
      local report = m:check { node_limit = 3000, seed = seed, time_limit = 600 }
      assert.same({ true, false }, { report.ok, report.complete })
      contains(report, "That is no proof: only a sample was tested.")
      return { report.states, report.solved, report.promises[1].tests }
    end
    assert.same(covered(1), covered(1))
    assert.not_same(covered(1), covered(2))
  end)

  it("refutes a bound that is false only far from the end", function()
    local m = tour(40)
    m:dual_bound "count(todo) == 39 ? 200 : 0"
    assert.equal(39, #only_counterexample(m, { node_limit = 5000, time_limit = 600 }).lost.rest)
  end)

  it("goes on within its memory", function()
    local report = tour(30):check { node_limit = 6000, memory_limit = "200K", time_limit = 600 }
    assert.is_true(report.states > 2000)
    helpers.raises(function() tour(30):check { memory_limit = 100 } end, "no room")
  end)

  it("ends on endless models", function()
    local m = countdown(5)
    m:transition { name = "up", effect = { n = "n + 1" }, cost = "1 + cost" }
    assert.is_false(m:check { time_limit = 0.05 }.complete)
    assert.is_false(m:check { node_limit = 3000, bound = "3 * n" }.ok)
    m = countdown(5)
    m:transition { name = "gain", when = "n == 1", effect = { n = 4 }, cost = "cost - 50" }
    m:dual_bound(0)
    assert.is_false(m:check { node_limit = 3000 }.complete)
  end)

  it("finds no promise in a model that counts", function()
    local m = bm.model("ways", { reduce = "sum" })
    m:int_var("n", 4, { prefer = "greater" })
    m:transition { name = "one", effect = { n = "n - 1" } }
    m:base_case { when = "n == 0", cost = 1 }
    local report = m:check()
    assert.same({ true, {}, 5 }, { report.ok, report.promises, report.states })
  end)

  it("refuses a bad option", function()
    helpers.raises(function() countdown(1):check { time_limt = 1 } end, "did you mean 'time_limit'?")
    helpers.raises(function() countdown(1):check { time_limit = -1 } end, "time_limit")
  end)

  it("catches the gallery's broken promises, and raises no false alarm", function()
    local broken, caught = {}, {}
    for _, name in ipairs(mutants.PROBLEMS) do
      local problem = mutants.problem(name)
      for seed = 1, 6 do
        math.randomseed(seed)
        local instance = instances[name]()
        assert.is_true(problem.model(instance):check().ok, name)
        for _, mutant in ipairs((mutants.of(problem, instance))) do
          local found = not mutant.model:check().ok
          assert.is_true(mutant.is_false or not found, name .. ": " .. mutant.label)
          broken[mutant.kind] = (broken[mutant.kind] or 0) + (mutant.is_false and 1 or 0)
          caught[mutant.kind] = (caught[mutant.kind] or 0) + (found and 1 or 0)
        end
      end
    end
    for _, kind in ipairs { "dual_bound", "preference", "forced", "dominance" } do
      assert.is_true(broken[kind] >= 5 and caught[kind] >= 0.9 * broken[kind], kind)
    end
  end)
end)

describe("bellman check", function()
  local domain, problem = "examples/yaml/repairs-domain.yaml", "examples/yaml/repairs-small-problem.yaml"

  it("exits with 0 when it finds nothing", function()
    local run = helpers.bellman { "check", domain, problem }
    assert.same({ 0, "" }, { run.code, run.err })
    contains(run.out, "Nothing found")
  end)

  it("exits with 1, and names the line of a YAML file", function()
    local text = helpers.read(domain) .. "  - (* 3 (sum conflict broken broken))\n"
    local run = helpers.bellman { "check", helpers.write(helpers.folder() .. "/domain.yaml", text), problem }
    assert.equal(1, run.code)
    contains(run.out, ("domain.yaml:%d:5: the dual bound (* 3 (sum conflict broken broken)) is false")
      :format(select(2, text:gsub("\n", ""))))
  end)

  it("tests a bound from a flag or a hooks file", function()
    local hooks = helpers.write(helpers.folder() .. "/hooks.lua",
      "return function() return { threads = 1,\n bound = function() return 1 end } end")
    contains(helpers.bellman { "check", domain, problem, "--hooks", hooks }.out,
      "hooks.lua:2: the given bound function is")
    assert.equal(1, helpers.bellman { "check", domain, problem, "--bound", "1", "--seed", "4" }.code)
  end)

  it("exits with 2 on bad input", function()
    for _, words in ipairs { { "missing.lua" }, { domain }, { domain, problem, "--time-limit", "soon" }, {} } do
      local run = helpers.bellman { "check", table.unpack(words) }
      assert.same({ 2, "" }, { run.code, run.out })
    end
  end)
end)
