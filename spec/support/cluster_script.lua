-- Run by 3 ranks for cluster_spec.lua. It is one script, since MPI is slow to start.
package.path = package.path .. ";./?.lua"
local bm = require "bellman"
local tours = require "spec.support.tours"

local rank, count = bm.mpi_rank()
assert(count == 3)
local tour, optimum = tours.model(9), tours.optimum(9)

local function wide(options)
  options.mpi, options.initial_beam_size = true, 384
  return options
end

local function raises(part, action, ...)
  local ok, message = pcall(action, ...)
  assert(not ok and tostring(message):find(part, 1, true), ("expected %q, not %s"):format(part, message))
end

do -- Every rank has the result, guides run on all, and rank 0 alone reports.
  local guided, reported = 0, 0
  local result = tour:solve(wide {
    guide = function(state) guided = guided + 1; return 20 * #state.todo end,
    on_solution = function() reported = reported + 1 end,
  })
  assert(result.status == "optimal" and result.cost == optimum and tour:validate(result) == optimum)
  assert(guided > 100 and (reported > 0) == (rank == 0))
end

do -- A model written in Lua, whose effects come in another order on each rank, with an extern.
  local m, calls = bm.model "tour", 0
  local city = m:object("city", 0, 8)
  m:set_var("todo", city, { 1, 2, 3, 4, 5, 6, 7, 8 })
  m:element_var("here", city, 0)
  m:int_var("legs", 0)
  m:extern("c", "integer", function(i, j) calls = calls + 1; return tours.distance(i, j) end)
  m:transition {
    name = "visit", over = "j in todo", cost = "c(here, j) + cost",
    effect = { todo = "remove(todo, j)", here = "j", legs = "legs + 1" },
  }
  m:base_case { when = "legs == 8", cost = "c(here, 0)" }
  assert(m:solve(wide {}).cost == optimum and calls > 100)
end

do -- One rank leaves the loop, which ends the others'.
  local last
  for result in tours.model(30):solutions { mpi = true } do
    last = result
    if rank == 1 then break end
  end
  assert(last.reason == (rank == 1 and "running" or "stopped"))
end

assert(tours.model(30):solve { mpi = true, on_solution = function() return bm.STOP end }.reason == "stopped")

-- An error on one rank is raised on all, wherever it comes from.
raises("full disk", tour.solve, tour, wide { on_solution = function() error "full disk" end })
raises("in the loop", function()
  for _ in tour:solutions { mpi = true } do assert(rank ~= 2, "in the loop") end
end)
raises("time_limit", tour.solve, tour, { mpi = true, time_limit = rank == 1 and "soon" or 10 })
raises("rank 2 holds another model", tour.solve, rank == 2 and tours.model(8) or tour, { mpi = true })
raises("rank 1 holds another model, guide", tour.solve, tour, { mpi = true, guide = rank == 1 and "1" or "0" })
raises("another search is using", tour.solve, tour, wide { on_expand = function() tour:solve { mpi = true } end })
bm.register_solver("idle", function() end)
raises("needs the solver 'cabs'", tour.solve, tour, { mpi = true, solver = "idle" })

do
  local m = bm.model "count"
  m:term_var("n", bm.terms.store():type("Count", { Zero = {}, Next = { "Count" } }).Zero())
  m:base_case { when = bm.TRUE }
  raises("cannot take a term variable", m.solve, m, { mpi = true })
end

do -- The value that a callback raises stays intact on its own rank.
  local token = {}
  local _, raised = pcall(tour.solve, tour, wide { on_expand = function() assert(rank ~= 1, token) end })
  assert(rank == 1 and raised == token or rank ~= 1 and raised:find "rank 1: ")
end

assert(tour:solve { mpi = true, start = tours.plain_steps(9) }.cost == optimum)
if rank ~= 1 then raises("rank 1 has exited", tour.solve, tour, { mpi = true }) end
print "done"
