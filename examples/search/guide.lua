-- Try a heuristic as a Lua function, then restate it as an expression, which is compiled.
--   bellman run examples/search/guide.lua
local bm = require "bellman"

local folder = arg[0]:match "^(.-)[^/]*$" .. "../yaml/"
local m = assert(bm.load(folder .. "masts-domain.yaml", folder .. "masts-problem.yaml"))

local function try(label, guide)
  -- A narrow beam shows how well the guide ranks states.
  local result = m:solve { guide = guide, max_beam_size = 32 }
  print(("%-12s %d listeners, %d states, %.1f ms"):format(label, result.cost, result.expanded, 1000 * result.time))
end

-- The model's bound counts every free site, and so ranks highest the states that build nothing.
try("no guide", nil)

local listeners, audience = m:get "listeners", {}
for site in m:get "site":members() do audience[site] = m:eval(listeners[site]) end

-- The more sites are free, the smaller the share of them that can be used together.
try("function", function(state)
  local reach = 0
  for site in state.free:members() do reach = reach + audience[site] end
  return reach * 20 // (#state.free + 20)
end)

try("expression", "div(sum[site in free](listeners[site]) * 20, count(free) + 20)")
