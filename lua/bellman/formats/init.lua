--- bellman.formats: the instance files of well-known problems, as plain Lua tables.
local Reader = require "bellman.formats.reader"
local arguments = require "bellman.arguments"
local packing = require "bellman.formats.packing"
local raise = require("bellman.errors").raise
local scheduling = require "bellman.formats.scheduling"
local time_windows = require "bellman.formats.time_windows"
local tsplib = require "bellman.formats.tsplib"

local formats = {}

local function read(path, parse, ...)
  if type(path) ~= "string" then raise("expected the path of a file, not %s", arguments.show(path)) end
  return Reader.run(path, parse, ...)
end

for _, readers in ipairs { { tsplib = tsplib }, time_windows, packing, scheduling } do
  for name, parse in pairs(readers) do
    formats[name] = function(path) return read(path, parse) end
  end
end

---@param path string
---@param jobs? integer
---@return bellman.formats.WeightedTardiness[]?
---@return string?
function formats.weighted_tardiness(path, jobs)
  if jobs ~= nil and (arguments.whole(jobs) or 0) < 1 then
    raise("the number of jobs must be a whole number from 1 on, not %s", arguments.show(jobs))
  end
  return read(path, scheduling.weighted_tardiness, arguments.whole(jobs))
end

return formats
