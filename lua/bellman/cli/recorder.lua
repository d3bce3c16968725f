--- The files that a run keeps up to date: the solution, and the log that `dump_to` names.
---
--- A file that cannot be written does not cost the answer: the run goes on, and fails at its end.
local core = require "bellman.core"
local numerals = require "bellman.numerals"
local solution_file = require "bellman.search.solution_file"
local support = require "bellman.cli.support"

---@class bellman.cli.Recorder
---@field private solution_path? string
---@field private eager boolean whether to write each better solution at once
---@field private log? file*
---@field private logged? bellman.Result the last row
---@field failed? boolean
local Recorder = {}
Recorder.__index = Recorder

--- Empties the log, so call it only once the search has accepted its options.
---@param solution_path? string
---@param eager boolean
---@param log_path? string
---@return bellman.cli.Recorder
function Recorder.new(solution_path, eager, log_path)
  local log = log_path and support.check(io.open(log_path, "w"))
  return setmetatable({ solution_path = solution_path, eager = eager, log = log }, Recorder)
end

---@param ok any
---@param message? string
function Recorder:note(ok, message)
  if ok then return end
  if message ~= self.message then io.stderr:write("bellman: ", message, "\n") end
  self.failed, self.message = true, message
end

---@param path string
---@param text string
function Recorder:write(path, text)
  self:note(core.replace_file(path, text))
end

---@param result bellman.Result
function Recorder:add_row(result)
  self.logged = result
  self.log:write(("%s, %s, %d, %d\n"):format(
    numerals.exact(result.time), numerals.exact(result.cost), result.expanded, result.generated))
  local ok, message = self.log:flush()
  self:note(ok, ("cannot write the file that dump_to names: %s"):format(message))
end

---@param event bellman.search.Event
---@param job bellman.search.Job
function Recorder:observe(event, job)
  if event == "progress" then return end
  if self.log then self:add_row(job:result()) end
  if event == "solution" and self.solution_path and self.eager then
    self:write(self.solution_path, solution_file.text(job:result(true)))
    self.written = true
  end
end

---@param result bellman.Result
function Recorder:finish(result)
  if result.cost and self.solution_path and (self.failed or not self.written) then
    self:write(self.solution_path, solution_file.text(result))
  end
  if not self.log then return end
  local last = self.logged
  if result.cost and not (last and last.expanded == result.expanded and last.cost == result.cost) then
    self:add_row(result)
  end
  self.log:close()
end

return Recorder
