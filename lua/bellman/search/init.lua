--- Solving a model.
local Job = require "bellman.search.job"
local cluster = require "bellman.search.cluster"
local core = require "bellman.core"
local errors = require "bellman.errors"
local options = require "bellman.search.options"

---@param name string
---@param solve fun(model: bellman.Model, search: bellman.SolverContext): bellman.Step[]?
---@param defaults? table<string, any> the solver's own options
local function register_solver(name, solve, defaults)
  if type(name) ~= "string" or type(solve) ~= "function" or type(defaults or {}) ~= "table" then
    errors.raise "register_solver takes a name, a function and, optionally, a table of default options"
  end
  if core.solver_name(name) then errors.raise("'%s' is a built-in solver; choose another name", name) end
  for option in pairs(defaults or {}) do
    if type(option) ~= "string" then errors.raise "default options are given by name, as in { rounds = 100 }" end
  end
  Job.registered[name] = { solve = solve, defaults = defaults or {} }
end

---@type bellman.Part
return {
  functions = { STOP = options.STOP, register_solver = register_solver, mpi_rank = cluster.rank },
  methods = { solve = Job.solve, solutions = Job.solutions },
}
