-- Bin packing: put all items into as few bins as possible. Bins are filled one at a time.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Bin packing. Reads OR-Library's binpack files, and Scholl's." }

problem.sample = { capacity = 100, weight = { 33, 62, 21, 45, 27, 38, 51, 19, 34, 26, 44 } }

problem.options = { instance = "Which of the file's instances; by default the first." }

function problem.read(path, args) return common.pick(args, formats.bin_packing(path)) end

function problem.model(instance)
  local weights, capacity = common.in_whole_units(instance.weight, instance.capacity)
  local m = bm.model "bin packing"
  local item = m:object("item", #weights)
  local weight = m:table("weight", item, weights)

  local todo = m:set_var("todo", item, item)
  -- No bin is open at first, so not even a weightless item fits.
  local room = m:int_var("room", -1, { prefer = "greater" })

  local j = m:parameter("j", todo)
  m:transition {
    name = "pack",
    over = j,
    when = weight[j]:le(room),
    effect = { [todo] = todo:remove(j), [room] = room - weight[j] },
  }
  -- Once nothing fits, a new bin is needed, and the heaviest item may as well be its first.
  m:transition {
    name = "open bin",
    over = j,
    forced = true,
    when = { todo:min(weight):gt(room), weight[j]:eq(todo:max(weight)), weight[j]:le(capacity) },
    effect = { [todo] = todo:remove(j), [room] = capacity - weight[j] },
    cost = 1 + bm.cost,
  }
  m:base_case(todo:is_empty())

  -- Bins for the weight that the open bin cannot take; and no two large items share a bin.
  m:dual_bound((bm.max(todo:sum(weight) - bm.max(room, 0), 0) + capacity - 1) // capacity)
  local large = m:table("large", item, function(k) return 2 * weights[k] > capacity and 1 or 0 end)
  m:dual_bound(todo:sum(large) - (2 * room):gt(capacity))
  return m
end

function problem.report(instance, result)
  for number, items in ipairs(common.groups(result, "open bin")) do
    print(("bin %d: items %s, weight %.10g of %.10g"):format(number, table.concat(items, " "),
      common.total(items, instance.weight), instance.capacity))
  end
  print(("bins: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("%d items in %d bins"):format(#instance.weight, result.cost), "The mark is a bin's capacity.")
  page:schedule(draw.stacked("bin", common.groups(result, "open bin"), instance.weight, instance.capacity), "weight")
  return page:finish()
end

return require "gallery.run"(problem)
