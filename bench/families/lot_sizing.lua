--- Meet the demand of `size` weeks at the least cost of set-ups, production, lorries and storage.
--- Shape: a parameter with hundreds of values, a state of two numbers, and nearly all successors duplicates.
local bm = require "bellman"

---@type bench.Family
local family = { size = 26, seed = 1 }

function family.draw(size)
  local data = { largest = 400, store = 1000, lorry = 60, fare = 90, demand = {}, capacity = {}, setup = {}, unit = {} }
  for week = 1, size do
    data.demand[week], data.capacity[week] = math.random(40, 220), math.random(250, data.largest)
    data.setup[week], data.unit[week] = math.random(300, 900), math.random(8, 14)
  end
  return data
end

function family.model(data)
  local horizon = #data.demand
  local m = bm.model "lot_sizing"
  local weeks = m:object("weeks", horizon + 1)
  m:object("lots", 0, data.largest)
  m:element_var("week", weeks, 1)
  m:int_var("stock", 0)
  for _, name in ipairs { "store", "lorry", "fare" } do m:constant(name, data[name]) end
  for _, name in ipairs { "demand", "capacity", "setup", "unit" } do
    m:table(name, { weeks }, data[name], { default = 0 })
  end
  m:table("still_due", { weeks }, function(from)
    local sum = 0
    for week = from, horizon do sum = sum + data.demand[week] end
    return sum
  end)
  m:constant("cheapest", math.min(table.unpack(data.unit)))

  m:transition {
    name = "make",
    over = "q in lots",
    when = { "q <= capacity[week]", "stock + q >= demand[week]", "stock + q - demand[week] <= store" },
    effect = { week = "week + 1", stock = "stock + q - demand[week]" },
    cost = "(q > 0 ? setup[week] : 0) + unit[week] * q + fare * ceil(q / lorry) + stock + cost",
  }
  m:base_case { when = "week > " .. horizon }
  m:dual_bound "cheapest * max(still_due[week] - stock, 0)"
  return m
end

return family
