-- How many broken promises m:check catches, on the gallery's samples and on seeded random instances.
-- Usage, from the project's root: bellman run bench/check.lua [RANDOM_INSTANCES]
package.path = "./?.lua;" .. package.path
local instances = require "spec.support.instances"
local mutants = require "spec.support.mutants"

local RANDOM_INSTANCES = tonumber(arg[1]) or 20
local KINDS = { "dual_bound", "preference", "forced", "dominance" }

local rows = {}
for _, kind in ipairs(KINDS) do rows[kind] = { made = 0, alarms = 0, wrong = 0, caught = 0, large = 0, sampled = 0 } end

for _, name in ipairs(mutants.PROBLEMS) do
  local problem = mutants.problem(name)
  for seed = 0, RANDOM_INSTANCES do
    math.randomseed(seed)
    local list, states = mutants.of(problem, seed == 0 and problem.sample or instances[name]())
    for _, mutant in ipairs(list) do
      local row = rows[mutant.kind]
      local function add(column, condition) row[column] = row[column] + (condition and 1 or 0) end
      local found = not mutant.model:check().ok
      add("made", true)
      add("alarms", found and not mutant.is_false)
      add("wrong", mutant.is_false)
      add("caught", found and mutant.is_false)
      -- These instances are small enough to visit whole, so the sampling is put to the test apart.
      if mutant.is_false and states >= 200 then
        add("large", true)
        add("sampled", not mutant.model:check { node_limit = states // 10 }.ok)
      end
      if found ~= mutant.is_false then
        io.stderr:write(("%s: %s, seed %d, %s\n"):format(found and "alarm" or "missed", name, seed, mutant.label))
      end
    end
  end
end

print "| Promise | Changed | False | Caught | False alarms | Caught within a tenth of the states |"
print "|---|---|---|---|---|---|"
for _, kind in ipairs(KINDS) do
  local row = rows[kind]
  print(("| %s | %d | %d | %d | %d | %d of %d |"):format(kind, row.made, row.wrong, row.caught, row.alarms, row.sampled,
    row.large))
end
