--- Times the monitor on a response rule, across window widths and signal lengths.
--- Usage: bellman run bench/temporal.lua [PYTHON]
--- With a Python that has rtamt, it also times that on the same signal.
local temporal = require "bellman.temporal"

local ROWS, NARROW, WIDE, REPEATS = 1000000, 10, 100000, 9

---@param width integer
---@return string
local function rule(width) return ("(G (0 inf) (-> (> x0 1) (F (0 %d) (< x1 0))))"):format(width) end

--- Uniform noise in [-2, 2], so that every row is a breakpoint.
---@param rows integer
---@return bellman.Signal
local function noise(rows)
  math.randomseed(1)
  local columns = { {}, {} }
  for row = 1, rows do
    for _, column in ipairs(columns) do column[row] = math.random(-2000000, 2000000) / 1e6 end
  end
  return temporal.signal(columns)
end

--- The least processor time of each action. They take turns, so that a busy spell hits all alike.
---@param actions function[]
---@return number ...
local function best_times(actions)
  local best = {}
  for _ = 1, REPEATS do
    for i, action in ipairs(actions) do
      local start = os.clock()
      action()
      best[i] = math.min(best[i] or math.huge, os.clock() - start)
    end
  end
  return table.unpack(best)
end

---@param word string
---@return string
local function quoted(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

local long, short = noise(ROWS), noise(ROWS // 10)
local path = os.tmpname()
local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
assert(long:save(path))
collectgarbage()

local seconds = {}
for _, mode in ipairs { "truth", "robust" } do
  local function monitor(signal, width)
    return function() temporal.eval(rule(width), signal, { robust = mode == "robust" }) end
  end
  local narrow, wide, tenth = best_times { monitor(long, NARROW), monitor(long, WIDE), monitor(short, NARROW) }
  print(("%-6s  k = %d: %.3f s  k = %d: %.3f s (x%.2f)  a tenth of the rows: %.4f s (1/%.1f)")
    :format(mode, NARROW, narrow, WIDE, wide, wide / narrow, tenth, narrow / tenth))
  seconds[mode] = narrow
end
print(("reading the CSV file: %.3f s"):format(best_times { function() assert(temporal.read(path)) end }))

if arg[1] then
  local script = arg[0]:gsub("[^/]*$", "rtamt_peer.py", 1)
  local pipe <close> = assert(io.popen(("%s %s %s %d"):format(quoted(arg[1]), quoted(script), quoted(path), NARROW)))
  local margin, peer = pipe:read("n", "n")
  assert(peer, "rtamt gave no result")
  assert(margin == temporal.eval(rule(NARROW), long, { robust = true }), "rtamt gives another margin")
  print(("rtamt   k = %d: %.2f s, the same margin; %.0f times our robust time")
    :format(NARROW, peer, peer / seconds.robust))
end
