--- Progress on standard error: one live line on a terminal, and plain lines in a pipe.
local core = require "bellman.core"
local numerals = require "bellman.numerals"

--- Seconds between two lines that tell of no better solution.
local REDRAW_INTERVAL, PIPE_INTERVAL = 0.1, 5
local ERASE, DIM, BOLD, PLAIN = "\r\27[K", "\27[2m", "\27[1m", "\27[0m"

---@class bellman.cli.Progress
---@field private live boolean
---@field private colour boolean
---@field private shown_at number
---@field private drawn? string the live line, while it is on the screen
local Progress = {}
Progress.__index = Progress

---@return bellman.cli.Progress
function Progress.new()
  local live = core.terminal_width() ~= nil and os.getenv "TERM" ~= "dumb"
  return setmetatable({ live = live, colour = live and (os.getenv "NO_COLOR" or "") == "", shown_at = 0 }, Progress)
end

---@param result bellman.Result
---@return { [1]: string, [2]: string }[] fields labels and values, the most telling first
local function fields(result)
  return {
    { "time", numerals.seconds(result.time) },
    { "cost", result.cost and numerals.short(result.cost) or "-" },
    { "bound", result.bound and numerals.short(result.bound) or "-" },
    { "gap", result.cost and result.bound and numerals.percent(result.gap) or "-" },
    { "states/s", result.time > 0 and numerals.count(result.expanded / result.time) or "-" },
    { "memory", numerals.bytes(result.memory) },
  }
end

---@param result bellman.Result
---@return string
function Progress:line(result)
  -- A line that wrapped could not be redrawn.
  local room, parts = self.live and core.terminal_width() or math.huge, {}
  for i, field in ipairs(fields(result)) do
    local label, value = field[1], field[2]
    room = room - #label - #value - 3
    if room < 0 then break end
    parts[i] = self.colour and DIM .. label .. PLAIN .. " " .. BOLD .. value .. PLAIN or label .. " " .. value
  end
  return table.concat(parts, "  ")
end

---@param event bellman.search.Event
---@param result bellman.Result
function Progress:observe(event, result)
  local due = result.time - self.shown_at >= (self.live and REDRAW_INTERVAL or PIPE_INTERVAL)
  if not due and (self.live or event ~= "solution") then return end
  local line = self:line(result)
  self.shown_at, self.drawn = result.time, self.live and line or nil
  io.stderr:write(self.live and ERASE .. line or line .. "\n")
end

--- What a callback prints goes above the live line, and not into it.
---@generic T
---@param callback T
---@return T
function Progress:making_room_for(callback)
  if not self.live or type(callback) ~= "function" then return callback end
  return function(result)
    if self.drawn then io.stderr:write(ERASE) end
    local answer = callback(result)
    if self.drawn then io.stderr:write(ERASE .. self.drawn) end
    return answer
  end
end

function Progress:__close()
  if self.drawn then io.stderr:write(ERASE) end
end

return Progress
