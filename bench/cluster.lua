--- Speed, memory, traffic and balance of one search on 1, 2 and 4 MPI ranks, as a table.
--- Usage, from the project's root: build/bin/bellman run bench/cluster.lua MODEL [OPTION...]
--- The arguments are those of `bellman solve`. mpirun takes its settings from the environment.
local root = (arg[0]:match "^(.*)/" or ".") .. "/.."
package.path = ("%s/?.lua;%s"):format(root, package.path)

local searches = require "bench.race.searches"

local RANK_COUNTS, ROUNDS = { 1, 2, 4 }, 5

---@param result bellman.Result
---@param key string
---@return number sum, number greatest
local function over_ranks(result, key)
  local sum, greatest = 0, 0
  for _, load in ipairs(result.ranks) do sum, greatest = sum + load[key], math.max(greatest, load[key]) end
  return sum, greatest
end

local fastest = searches.fastest(RANK_COUNTS, ROUNDS, function(count)
  return { "mpirun", "-n", count }, { "--mpi" }
end)

print("| Ranks | Cost | Seconds | Speed | Expanded | Busiest rank | Memory of a rank | Bytes per expansion "
  .. "| Exchanges | In exchanges |")
print(("|---"):rep(10) .. "|")
local _, memory_alone = over_ranks(fastest[1], "memory")
for _, count in ipairs(RANK_COUNTS) do
  local result = fastest[count]
  local expanded, busiest = over_ranks(result, "expanded")
  local _, memory = over_ranks(result, "memory")
  print(("| %d | %s | %.2f | %.2f | %d | %+.1f%% | %.0f MiB (%.0f%%) | %.0f | %d | %.0f%% |"):format(
    count, result.cost, result.time, fastest[1].time / result.time, expanded,
    100 * (busiest * count / expanded - 1), memory / 2 ^ 20, 100 * memory / memory_alone,
    over_ranks(result, "bytes_sent") / expanded, result.ranks[1].exchanges,
    100 * over_ranks(result, "exchange_time") / count / result.time))
end
