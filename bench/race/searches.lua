--- Runs `bellman solve`, with the script's own arguments, on several numbers of workers.
local json = require "dkjson"
local shell = require "bench.race.shell"

local root = (arg[0]:match "^(.*)/" or ".") .. "/.."
local command = (os.getenv "BELLMAN_BUILD" or root .. "/build") .. "/bin/bellman"

local searches = {}

---@param launcher any[]
---@param flags any[]
---@return bellman.Result
local function solve(launcher, flags)
  local words = {}
  for _, part in ipairs { launcher, { command, "solve", "--json", "--quiet", "--engine", "native" }, flags, arg } do
    table.move(part, 1, #part, #words + 1, words)
  end
  local text, failure = shell.output(words)
  return json.decode((text or error(failure, 0)):match "%b{}")
end

--- The counts take turns, so that a change in the machine's pace touches all alike.
---@param counts integer[]
---@param rounds integer
---@param words_for fun(count: integer): any[], any[] the words before the command, and its flags
---@return table<integer, bellman.Result> fastest by count
function searches.fastest(counts, rounds, words_for)
  if not arg[1] then error("give a model, as to 'bellman solve'", 0) end
  local fastest = {}
  for _ = 1, rounds do
    for _, count in ipairs(counts) do
      local result = solve(words_for(count))
      if not fastest[count] or result.time < fastest[count].time then fastest[count] = result end
    end
  end
  return fastest
end

return searches
