-- Try a heuristic as a Lua function, then restate it as an expression, which is compiled.
--   bellman run examples/search/guide.lua
local bm = require "bellman"

local folder = arg[0]:match "^(.-)[^/]*$" .. "../yaml/"
local m = assert(bm.load(folder .. "repairs-domain.yaml", folder .. "repairs-problem.yaml"))

local function try(label, guide)
  -- A narrow beam shows how well the guide ranks states.
  local result = m:solve { guide = guide, max_beam_size = 16 }
  print(("%-12s cost %d, %d states, %.1f ms"):format(label, result.cost, result.expanded, 1000 * result.time))
end

try("no guide", nil)

-- Those still in the dark wait, on average, for half of the drives that are left.
local households = m:get "households"
local size = {}
for site in m:target().broken:members() do size[site] = m:eval(households[site]) end

try("function", function(state)
  local dark = 0
  for site in state.broken:members() do dark = dark + size[site] end
  return 6 * dark * #state.broken
end)

try("expression", "6 * sum[site in broken](households[site]) * count(broken)")
