-- Three ways to settle for a good solution without waiting for the proof.
--   bellman run examples/search/early_stopping.lua
local bm = require "bellman"

local folder = arg[0]:match "^(.-)[^/]*$" .. "../yaml/"
local m = assert(bm.load(folder .. "masts-domain.yaml", folder .. "masts-problem.yaml"))

-- Leave the loop at the first solution that is good enough.
for result in m:solutions() do
  if result.cost >= 1000 then
    print("good enough", result.cost)
    break
  end
end

-- Stop once the search has gone a long way without an improvement.
local improved_at = 0
local stalled = m:solve {
  on_solution = function(result) improved_at = result.expanded end,
  on_progress = function(stats)
    if stats.expanded > improved_at + 20000 then return bm.STOP end
  end,
}
print("stalled", stalled.cost, stalled.reason)

-- Go on from there until the bound shows that little is left to gain.
local close = m:solve { start = stalled, gap = 0.6 }
print("close", close.cost, close.reason, "at most " .. close.bound)
