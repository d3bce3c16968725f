--- A search that the ranks of an MPI job share, behind the interface of the core's searches.
---
--- The core keeps the ranks in step while it runs. This keeps them so before and after, where Lua
--- code may raise on one rank alone: then all raise.
local core = require "bellman.core"
local errors = require "bellman.errors"
local options = require "bellman.search.options"

local MODULE = "bellman.core_mpi"

local cluster = {}

--- Joins the job, the first time.
---@return lightuserdata
local function world()
  if not package.loaded[MODULE] and not package.searchpath(MODULE, package.cpath) then
    errors.raise("this Bellman was built without MPI: install Open MPI (on Debian, apt-get install " ..
      "libopenmpi-dev openmpi-bin), then configure and build Bellman again")
  end
  local ok, module = pcall(require, MODULE)
  if not ok then
    errors.raise("cannot load MPI (on Debian, apt-get install libopenmpi-dev openmpi-bin): %s", module)
  end
  if module.version ~= core.version then
    errors.raise("%s is of Bellman %s, not %s; build it again", MODULE, module.version, core.version)
  end
  return module.cluster
end

---@param given any the options of a search
---@return boolean
function cluster.is_wanted(given)
  return type(given) == "table" and tostring(given.mpi):lower() == "true"
end

---@return integer rank from 0, integer count
function cluster.rank()
  return core.cluster_rank(world())
end

--- Every rank calls this. If `work` raises on any, it raises on all.
---@param work function
---@return any ... what `work` returns
function cluster.together(work, ...)
  local handle = world()
  local outcome = table.pack(pcall(work, ...))
  local agreed, message = core.cluster_agree(handle, not outcome[1] and tostring(outcome[2]) or nil)
  if not outcome[1] then error(outcome[2], 0) end
  if not agreed then errors.raise(message) end
  return table.unpack(outcome, 2, outcome.n)
end

---@class bellman.search.SharedRun
---@field private search userdata
---@field private loads? bellman.RankLoad[]
---@field private has_parted? boolean
local Run = {}
Run.__index = Run

--- The last word between the ranks.
---@param failure any what this rank is raising, if anything
---@return boolean? agreed, string? message
function Run:part(failure)
  if self.has_parted then return true end
  self.has_parted = true
  return core.cluster_agree(world(), failure ~= nil and tostring(failure) or nil)
end

---@return bellman.search.Event?
function Run:run()
  local event = self.search:run()
  if event then return event end
  self.loads = self.loads or core.cluster_loads(world())
  local agreed, message = self:part()
  if not agreed then errors.raise(message) end
end

---@param with_steps? boolean
---@return table
function Run:result(with_steps)
  local result = self.search:result(with_steps)
  result.ranks = self.loads
  return result
end

function Run:stop()
  self.search:stop()
end

---@param failure any what this rank is raising, if anything
function Run:close(failure)
  self.search:close()
  self:part(failure)
end

Run.__gc = Run.close

--- These callbacks would hear the same on every rank, and they print and write.
---@param given table
---@return table
local function without_reports(given)
  return setmetatable({ on_solution = false, on_progress = false }, { __index = given })
end

---@param model bellman.Model
---@param given table
---@param is_registered boolean whether the solver is written in Lua
---@return bellman.search.SharedRun, table options those of `given` that are for this rank
function cluster.new_search(model, given, is_registered)
  local search = cluster.together(function()
    if is_registered then errors.raise("option 'mpi' needs the solver 'cabs', but the solver is '%s'", given.solver) end
    local search = options.new_search(model, given)
    if require("bellman.model.names").store(model, "term_variables").universe then
      errors.raise "option 'mpi' cannot take a term variable: an entity is known only to the process that built it"
    end
    return search
  end)
  core.cluster_attach(world(), search)
  search:start()
  return setmetatable({ search = search }, Run), cluster.rank() == 0 and given or without_reports(given)
end

return cluster
