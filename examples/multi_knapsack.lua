-- The multi-dimensional knapsack: each item uses several resources, and every resource has a limit.
-- A Lua loop writes one variable, one condition and one bound for each resource.
local bm = require "bellman"
local common = require "gallery.common"
local formats = require "bellman.formats"

local problem = { about = "The multi-dimensional knapsack. Reads OR-Library's mknap files." }

problem.sample = {
  value = { 52, 31, 77, 24, 45, 68, 19, 59, 36, 83, 28, 41 },
  weight = {
    { 11, 4, 19, 6, 12, 9, 3, 17, 8, 21, 5, 13 },
    { 3, 12, 10, 2, 9, 20, 8, 6, 14, 15, 7, 4 },
    { 14, 5, 8, 11, 2, 13, 4, 12, 3, 18, 10, 9 },
  },
  capacity = { 62, 55, 50 },
}

problem.options = { instance = "Which of the file's instances; by default the first." }

function problem.read(path, args) return common.pick(args, formats.multi_knapsack(path)) end

function problem.model(instance)
  local m = bm.model("multi-dimensional knapsack", { maximize = true })
  local item = m:object("item", #instance.value)
  local value = m:table("value", item, instance.value)

  local i = m:element_var("i", item, 1)
  local undecided = m:state_function("undecided", item:filter(function(k) return k:ge(i) end))

  local fits, after_taking = {}, { [i] = i + 1 }
  for resource = 1, #instance.capacity do
    local weights, capacity = common.in_whole_units(instance.weight[resource], instance.capacity[resource])
    local weight = m:table("weight" .. resource, item, weights)
    local room = m:int_var("room" .. resource, capacity)
    fits[resource], after_taking[room] = weight[i]:le(room), room - weight[i]

    local bound = bm.fractional_knapsack(undecided, room, value, weight)
    m:dual_bound(value[i].type == "integer" and bm.floor(bound) or bound)
  end

  m:transition { name = "take", when = fits, effect = after_taking, cost = value[i] + bm.cost }
  m:transition { name = "leave", effect = { [i] = i + 1 } }
  m:base_case(i:gt(#item))
  return m
end

function problem.report(instance, result)
  local taken = common.steps_named(result, "take")
  print("items: " .. table.concat(taken, " "))
  for resource, capacity in ipairs(instance.capacity) do
    print(("resource %d: %.10g of %.10g"):format(resource, common.total(taken, instance.weight[resource]), capacity))
  end
  print(("value: %.10g"):format(result.cost))
end

return require "gallery.run"(problem)
