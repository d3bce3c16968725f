--- Three stacks of numbered crates. Move one top crate at a time until the first stack holds them all,
--- the highest number at the bottom. Each stack is a term in the state.
--- Usage: bellman run examples/stacking.lua
local bm = require "bellman"

local START = { left = { 2, 5, 1 }, middle = { 3 }, right = { 4 } } -- from the bottom up
local PLACES, CRATES = { "left", "middle", "right" }, 5

local store = bm.terms.store()
local Stack = store:type("Stack", { Floor = {}, On = { "i32", "Stack" } })

local function stack_of(crates)
  local stack = Stack.Floor()
  for _, crate in ipairs(crates) do stack = Stack.On(crate, stack) end
  return stack
end

local function height(stack) return stack.variant == "On" and 1 + height(stack[2]) or 0 end

-- The part at the bottom that is already as in the goal.
local function settled(stack)
  if stack.variant == "Floor" then return 0 end
  local crate, below = table.unpack(stack)
  local count = settled(below)
  return count == height(below) and crate == CRATES - count and count + 1 or count
end

local m = bm.model "stacking"
for _, place in ipairs(PLACES) do m:term_var(place, stack_of(START[place])) end
m:term_pattern("top", "On(crate, _)", "crate")
m:term_pattern("below", "On(_, rest)", "rest")
m:term_extern("height", "Stack", "integer", height)
m:term_extern("settled", "Stack", "integer", settled)
m:constant("crates", CRATES)

for _, from in ipairs(PLACES) do
  for _, to in ipairs(PLACES) do
    if from ~= to then
      m:transition {
        name = ("%s to %s"):format(from, to),
        when = from .. " != Floor()",
        effect = { [from] = ("below(%s)"):format(from), [to] = ("On(top(%s), %s)"):format(from, to) },
        cost = "1 + cost",
      }
    end
  end
end
m:base_case "settled(left) == crates"
-- Every crate that is not settled must come to the left, and those there must first leave.
m:dual_bound "crates - settled(left) + height(left) - settled(left)"

local result = m:solve { solver = "astar" }
for _, step in ipairs(result.steps) do print(("%-16s %s"):format(step.name, store:entity(step.state.left))) end
print(("moves: %d, %s"):format(result.cost, result.status))
