-- The 0-1 knapsack: choose the items of greatest total value that fit. Items are decided in turn.
local bm = require "bellman"
local common = require "gallery.common"
local formats = require "bellman.formats"

local problem = { about = "The 0-1 knapsack. Reads Pisinger's files, or a count, a capacity, then values and weights." }

problem.sample = {
  capacity = 67,
  value = { 41, 27, 58, 19, 33, 72, 12, 46, 25, 38, 64, 9 },
  weight = { 13, 8, 21, 7, 12, 26, 3, 17, 11, 14, 23, 4 },
}

problem.options = { instance = "Which of the file's instances; by default the first." }

function problem.read(path, args) return common.pick(args, formats.knapsack(path)) end

function problem.model(instance)
  local weights, capacity = common.in_whole_units(instance.weight, instance.capacity)
  local m = bm.model("knapsack", { maximize = true })
  local item = m:object("item", #instance.value)
  local value = m:table("value", item, instance.value)
  local weight = m:table("weight", item, weights)

  local i = m:element_var("i", item, 1)
  local room = m:int_var("room", capacity, { prefer = "greater" })

  m:transition {
    name = "take",
    when = weight[i]:le(room),
    effect = { [i] = i + 1, [room] = room - weight[i] },
    cost = value[i] + bm.cost,
  }
  m:transition { name = "leave", effect = { [i] = i + 1 } }
  m:base_case(i:gt(#item))

  local undecided = item:filter(function(k) return k:ge(i) end)
  local bound = bm.fractional_knapsack(undecided, room, value, weight)
  m:dual_bound(value[i].type == "integer" and bm.floor(bound) or bound)
  return m
end

function problem.report(instance, result)
  local taken = common.steps_named(result, "take")
  print("items: " .. table.concat(taken, " "))
  print(("weight: %.10g of %.10g"):format(common.total(taken, instance.weight), instance.capacity))
  print(("value: %.10g"):format(result.cost))
end

return require "gallery.run"(problem)
