-- How long it takes to declare large models from Lua.
--   build/bin/bellman run bench/modelling.lua
-- Exits with 1 if a long sum is not linear in its length, or the table takes a second.
local bm = require "bellman"
local clock = require("bellman.core").clock

local ROUNDS, SIDE = 3, 1000
local has_failed = false

local function least_time(work)
  local least, outcome = math.huge, nil
  for _ = 1, ROUNDS do
    collectgarbage()
    local start = clock()
    outcome = work()
    least = math.min(least, clock() - start)
  end
  return least, outcome
end

local function report(label, figure, holds)
  print(("%-52s %s%s"):format(label, figure, holds == false and "  FAILED" or ""))
  has_failed = has_failed or holds == false
end

-- Every term reads the state and differs from the others, so none can be folded or shared.
local function long_sum(terms)
  local m = bm.model "long sum"
  local n = m:int_var("n", 3)
  local sum = 0
  for i = 1, terms do sum = sum + bm.max(n, i) end
  m:transition { name = "pay", effect = { [n] = n - 1 }, cost = sum + bm.cost }
  m:base_case(n:eq(0))
  return m
end

local per_term = {}
for _, terms in ipairs { 25000, 100000 } do
  local building, m = least_time(function() return long_sum(terms) end)
  local solving, result = least_time(function() return m:solve() end)
  per_term[terms] = (building + solving) / terms
  report(("a sum of %d terms"):format(terms), ("%.2f s to build, %.2f s to solve"):format(building, solving),
    result.cost == 3 * terms * (terms + 1) // 2 + 4)
end
local growth = per_term[100000] / per_term[25000]
report("time per term, long over short (4 if quadratic)", ("%.2f"):format(growth), growth < 2)

local function nested(cell)
  local rows = {}
  for i = 1, SIDE do
    rows[i] = {}
    for j = 1, SIDE do rows[i][j] = cell(i, j) end
  end
  return rows
end

local function whole(i, j) return (31 * i + j) % 1000 end
local function fraction(i, j) return whole(i, j) / 8 end

for _, case in ipairs {
  { "nested integers", whole, nested(whole) }, { "nested reals", fraction, nested(fraction) },
  { "a function", whole, whole },
} do
  local label, cell, data = table.unpack(case)
  local time, last = least_time(function()
    local m = bm.model "large table"
    local node = m:object("node", SIDE)
    return m:eval(m:table("distance", { node, node }, data)[SIDE][SIDE - 1])
  end)
  report(("a %d by %d table from %s"):format(SIDE, SIDE, label), ("%.2f s"):format(time),
    time < 1 and last == cell(SIDE, SIDE - 1))
end

os.exit(not has_failed)
