--- Times the transitive closure of a short and a long chain, per tuple derived.
--- Usage: bellman run bench/closure.lua
local terms = require "bellman".terms

local SHORT, LONG, REPEATS = 300, 1000, 5

local RULES = {
  { "left-recursive", "rel path(a, b) = link(a, b) or path(a, m) and link(m, b)" },
  { "right-recursive", "rel path(a, b) = link(a, b) or link(a, m) and path(m, b)" },
}

--- Microseconds of processor time per tuple, reading the relation into Lua tables included.
---@param program bellman.terms.Program
---@param nodes integer
---@return number
local function cost_per_tuple(program, nodes)
  local links = {}
  for node = 1, nodes - 1 do links[node] = { node, node + 1 } end
  collectgarbage()
  local start = os.clock()
  local tuples = #program:run { link = links }.path
  local seconds = os.clock() - start
  assert(tuples == nodes * (nodes - 1) // 2, "the closure is wrong")
  return seconds * 1e6 / tuples
end

for _, rule in ipairs(RULES) do
  local program, short, long = terms.program(rule[2]), math.huge, math.huge
  for _ = 1, REPEATS do -- by turns, so that a busy spell hits both alike
    short = math.min(short, cost_per_tuple(program, SHORT))
    long = math.min(long, cost_per_tuple(program, LONG))
  end
  print(("%-15s  %d nodes: %.2f us a tuple  %d nodes: %.2f us a tuple  (x%.2f)")
    :format(rule[1], SHORT, short, LONG, long, long / short))
end
