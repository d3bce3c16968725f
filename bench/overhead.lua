-- What Lua adds: to each call of a trivial guide, and to the whole process on a tiny model.
--   build/bin/bellman run bench/overhead.lua [COMMAND]
local bm = require "bellman"
local clock = require("bellman.core").clock

local examples = arg[0]:match "^(.-)[^/]*$" .. "../examples/yaml/"

local function least_time(rounds, work)
  local least = math.huge
  for _ = 1, rounds do
    local start = clock()
    work()
    least = math.min(least, clock() - start)
  end
  return least
end

-- The same search twice, guided by the expression 0 and by a function that returns 0.
local model = assert(bm.load(examples .. "masts-domain.yaml", examples .. "masts-problem.yaml"))
local function guided(guide)
  return function() model:solve { guide = guide, node_limit = 300000, engine = "native" } end
end
local calls = 0
guided(function() calls = calls + 1 return 0 end)()
local extra = least_time(5, guided(function() return 0 end)) - least_time(5, guided(0))
print(("a trivial guide: %.3f microseconds a call, over %d calls"):format(1e6 * extra / calls, calls))

local line = ("exec %s solve %srepairs-domain.yaml %srepairs-small-problem.yaml >/dev/null 2>&1"):format(
  arg[1] or "build/bin/bellman", examples, examples)
print(("a tiny model: %.1f ms for the process"):format(1e3 * least_time(20, function() assert(os.execute(line)) end)))
