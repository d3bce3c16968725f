--- One run of Bellman or of didppy on a row.
local bm = require "bellman"
local json = require "dkjson"
local shell = require "bench.race.shell"

---@class bench.Run
---@field failure? string why there is no proof; the other fields are then missing
---@field cost? number missing if the model is infeasible
---@field expanded integer
---@field seconds number
---@field peak_mib number

local PEER_SOLVERS = {
  cabs = "CABS", astar = "CAASDy", dfbb = "DFBB", cbfs = "CBFS", acps = "ACPS", apps = "APPS", dbdfs = "DBDFS",
  breadth_first = "BreadthFirstSearch", lnbs = "LNBS",
}
local PEER_OPERATORS = { { "+", "Plus" }, { "max", "Max" }, { "min", "Min" }, { "*", "Product" } }

local contestants = { solvers = {} }

for name in pairs(PEER_SOLVERS) do table.insert(contestants.solvers, name) end
table.sort(contestants.solvers)

--- Raises if a program that the race needs is missing.
---@param options table the command line
function contestants.check_tools(options)
  local function need(words, advice)
    if not shell.output(words) then error(advice, 0) end
  end
  need({ "env", "time", "-f", "%M", "true" }, "the race needs GNU time (the Debian package time)")
  need({ options.bellman, "--version" }, ("cannot run %s; name the command with --bellman"):format(options.bellman))
  if options.ours then return end
  need({ options.python, "-c", "import didppy" },
    ("%s has no didppy: install it with pip, or use --python or --ours"):format(options.python))
end

---@param words string[] a command that prints its result as JSON
---@param options table
---@return bench.Run
local function run(words, options)
  local measured = shell.measure(words, options.timeout)
  if measured.failure then return { failure = measured.failure } end
  local result = json.decode(measured.out)
  if type(result) ~= "table" then return { failure = "printed no result" } end
  if result.status ~= "optimal" and result.status ~= "infeasible" then return { failure = "ended without a proof" } end
  return {
    cost = result.cost, expanded = result.expanded, peak_mib = measured.peak_mib,
    seconds = options.cpu and math.max(measured.processor, 0.01) or measured.elapsed, -- time counts hundredths
  }
end

---@param row bench.Row
---@param options table
---@return bench.Run
function contestants.ours(row, options)
  return run({
    options.bellman, "solve", row.domain, row.problem, "--json", "--quiet", "--solver", options.solver,
    "--engine", options.engine, options.disabled_passes and "--disabled-passes=" .. options.disabled_passes,
  }, options)
end

--- didppy must be told how costs join. We infer that, and refuse an `f` that does not fit.
---@param row bench.Row
---@return string?, string?
local function peer_operator(row)
  local model, message = bm.load(row.domain, row.problem, { on_warning = function() end })
  if not model then return nil, message end
  for _, operator in ipairs(PEER_OPERATORS) do
    if pcall(model.solve, model, { solver = "cabs", f = operator[1], node_limit = 1, engine = "portable" }) then
      return operator[2]
    end
  end
  return nil, "no f_operator fits the costs"
end

---@param row bench.Row
---@param options table
---@return bench.Run
function contestants.peer(row, options)
  local operator, message = peer_operator(row)
  if not operator then return { failure = message } end
  return run({ options.python, options.peer_script, row.domain, row.problem, PEER_SOLVERS[options.solver], operator },
    options)
end

return contestants
