--- The command under MPI: rank 0 prints and writes, and the others only search. Every error of
--- theirs reaches rank 0 too, so they need not report it.
local Job = require "bellman.search.job"
local cluster = require "bellman.search.cluster"
local document = require "bellman.document"

local ranks = {}

local function leave_quietly()
  os.exit(1, true)
end

--- Drops warnings, and what a model's file prints, until the value is closed. Rank 0 shows the same.
---@return table
local function mute()
  local function redirect(printer, stdout, stderr, output)
    rawset(_G, "print", printer)
    rawset(io, "stdout", stdout)
    rawset(io, "stderr", stderr)
    io.output(output)
  end
  local before, nowhere = { print, io.stdout, io.stderr, io.output() }, assert(io.open("/dev/null", "w"))
  redirect(function() end, nowhere, nowhere, nowhere)
  return setmetatable({}, { __close = function() redirect(table.unpack(before)) end })
end

--- Looks ahead into a config, since the model is read before it. Its mistakes are reported later.
---@param path? string
---@return boolean
function ranks.config_asks(path)
  local file <close> = path and io.open(path, "rb")
  -- A pipe cannot be read twice.
  if not (file and file:seek()) then return false end
  local ok, node = pcall(function()
    return document.fields(document.fields(document.read(path), "a config").config, "'config'").mpi
  end)
  return ok and node ~= nil and cluster.is_wanted { mpi = node.text }
end

--- Reads the input. Under MPI, an error on any rank is reported once.
---@param is_shared? boolean
---@param read function
---@return any ... what `read` returns
function ranks.read_input(is_shared, read)
  if not is_shared then return read() end
  if cluster.rank() == 0 then return cluster.together(read) end
  local _ <close> = mute()
  local outcome = table.pack(pcall(cluster.together, read))
  if not outcome[1] then leave_quietly() end
  return table.unpack(outcome, 2, outcome.n)
end

--- On a rank other than 0, does its part of the search.
---@param model bellman.Model
---@param options table
---@return boolean followed false where the command must go on to search and report
function ranks.follow(model, options)
  if not cluster.is_wanted(options) or cluster.rank() == 0 then return false end
  if not pcall(Job.solve, model, options) then leave_quietly() end
  return true
end

return ranks
