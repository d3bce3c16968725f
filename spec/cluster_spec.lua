local helpers = require "spec.support.helpers"
local json = require "dkjson"
local tours = require "spec.support.tours"

local optimum = tours.optimum(10)
local bellman = helpers.quote(helpers.command)

local function folder_with(size, files)
  files = files or {}
  files["d.yaml"], files["p.yaml"] = files["d.yaml"] or tours.domain, tours.problem(size)
  return helpers.folder(files)
end

local function mpirun(ranks, line, folder)
  return helpers.shell(("timeout -k 5 60 mpirun --quiet -n %d %s %s"):format(ranks, bellman, line), folder)
end

local function count(text, part)
  return select(2, text:gsub(part, ""))
end

local function valid_cost(folder)
  local outcome = helpers.bellman({ "validate", "d.yaml", "p.yaml", "best.yaml" }, folder)
  return tonumber((assert(outcome.out:match "^Solution is valid.\ncost: (%d+)", outcome.out .. outcome.err)))
end

-- Hooks that run `action` on rank 1, once the beam is wide enough for it to have states.
local function on_rank_1(action)
  return ([[return function()
    local is_due = require "bellman".mpi_rank() == 1
    return { on_expand = function()
      if is_due then is_due = false; %s end
    end }
  end]]):format(action)
end

local HOOKED = "solve d.yaml p.yaml --mpi --quiet --hooks h.lua --output best.yaml"

describe("without the module for MPI", function()
  it("the option says what to install", function()
    local script = [[
      require "bellman.core"
      package.cpath = ""
      local m = assert(require "bellman".load("d.yaml", "p.yaml"))
      print(m:solve { mpi = false }.status)
      m:solve { mpi = true }]]
    local outcome = helpers.bellman({ "run", "s.lua" }, folder_with(4, { ["s.lua"] = script }))
    assert.equal("optimal\n", outcome.out)
    helpers.contains(outcome.err, "s.lua:5: this Bellman was built without MPI")
    helpers.contains(outcome.err, "libopenmpi-dev openmpi-bin")
  end)
end)

describe("under mpirun", function()
  local it = helpers.has_mpi and it or pending

  it("rank 0 alone prints the result, warns and writes", function()
    local folder = folder_with(10, {
      ["d.yaml"] = tours.domain .. "colour: red\n",
      ["h.lua"] = "io.write 'read' print 'ing' return function() end",
    })
    local outcome = mpirun(3, HOOKED .. " --json", folder)
    assert.same({ 0, 1 }, { outcome.code, count(outcome.err, "colour") })
    local result = json.decode((assert(outcome.out:match "^reading\n(%b{})\n$", outcome.out)))
    assert.same({ "optimal", optimum, optimum, 3 }, { result.status, result.cost, valid_cost(folder), #result.ranks })
    local expanded = 0
    for _, rank in ipairs(result.ranks) do
      assert.is_true(rank.expanded > 0 and rank.bytes_sent > 0 and rank.memory > 0)
      expanded = expanded + rank.expanded
    end
    assert.equal(result.expanded, expanded)
  end)

  it("ranks search as the same number of threads do", function()
    local folder = folder_with(20)
    local line = "solve d.yaml p.yaml --quiet --json --initial-beam-size 512 --max-beam-size 2048"
    local ranks = json.decode(mpirun(3, line .. " --mpi", folder).out)
    local threads = json.decode(helpers.shell(("%s %s --threads 3"):format(bellman, line), folder).out)
    assert.is_true(ranks.expanded > 10000)
    for _, field in ipairs { "cost", "bound", "expanded", "generated" } do
      assert.equal(assert(threads[field]), ranks[field])
    end
  end)

  it("a config for didp-yaml may ask for MPI", function()
    local folder = folder_with(10, { ["c.yaml"] = "solver: dual_bound_cabs\nconfig: {mpi: true, quiet: true}" })
    local outcome = mpirun(2, "d.yaml p.yaml c.yaml", folder)
    assert.same({ 0, 1 }, { outcome.code, count(outcome.out, "optimal cost: " .. optimum) })
  end)

  it("bad input on one rank is reported once", function()
    local hooks = [[if require "bellman".mpi_rank() == 1 then error "no data here" end return function() end]]
    local outcome = mpirun(3, HOOKED, folder_with(4, { ["h.lua"] = hooks }))
    assert.same({ 1, "bellman: rank 1: h.lua:1: no data here\n" }, { outcome.code, outcome.err })
  end)

  it("a callback's error ends all ranks, and the solution is kept", function()
    local folder = folder_with(30, { ["h.lua"] = on_rank_1 "error 'bad guess'" })
    local outcome = mpirun(2, HOOKED, folder)
    assert.same({ 1, "bellman: rank 1: h.lua:4: bad guess\n" }, { outcome.code, outcome.err })
    assert.is_number(valid_cost(folder))
  end)

  it("an interrupt of one rank ends all with the best solution", function()
    local folder = folder_with(30, { ["h.lua"] = on_rank_1 "io.popen('kill -INT $PPID'):close()" })
    local outcome = mpirun(2, HOOKED, folder)
    assert.equal(0, outcome.code)
    helpers.contains(outcome.out, ("status: feasible (interrupted)\ncost: %d\n"):format(valid_cost(folder)))
  end)

  it("a killed rank fails the job, and a new one resumes from its file", function()
    local folder = folder_with(30, { ["h.lua"] = on_rank_1 "io.popen('kill -KILL $PPID'):close()" })
    assert.equal(128 + 9, mpirun(2, HOOKED, folder).code)
    local cost = valid_cost(folder)
    local outcome = mpirun(2, "solve d.yaml p.yaml --mpi --start best.yaml --output best.yaml --node-limit 1", folder)
    helpers.contains(outcome.out, ("status: feasible (node limit)\ncost: %d\n"):format(cost))
  end)

  it("the manual's Slurm script resumes when it is run again", function()
    local folder = folder_with(30, {
      ["job.sh"] = helpers.read "docs/cluster.md":match "file=job.sh\n(.-)```",
      srun = '#!/bin/sh\nshift\nexec mpirun -n 2 "$@"',
    })
    local job = ("chmod +x srun; PATH=.:%s:$PATH sh job.sh d.yaml p.yaml --node-limit "):format(
      helpers.quote(helpers.build .. "/bin"))
    assert.equal(0, helpers.shell(job .. 100, folder).code)
    helpers.contains(helpers.shell(job .. 1, folder).out, ("(node limit)\ncost: %d\n"):format(valid_cost(folder)))
  end)

  it("a rank that exits in a search fails the job", function()
    local outcome = mpirun(2, HOOKED, folder_with(30, { ["h.lua"] = on_rank_1 "os.exit(0)" }))
    assert.equal(1, outcome.code)
    helpers.contains(outcome.err, "rank 1 exited in the middle of a search")
  end)

  it("a script solves on every rank", function()
    local outcome = mpirun(3, "run spec/support/cluster_script.lua")
    assert.same({ code = 0, out = "done\ndone\ndone\n", err = "" }, outcome)
  end)
end)
