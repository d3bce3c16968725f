--- Release water through a chain of three dams for `size` hours, for the most revenue.
--- Shape: continuous costs with square roots, no set variable, three parameters and many narrow layers.
local bm = require "bellman"

local DAMS, CAPACITY, MOST_RELEASED = 3, 20, 3

---@type bench.Family
local family = { size = 24, seed = 1 }

function family.draw(size)
  local data = { hours = size, capacity = CAPACITY, most = MOST_RELEASED, price = {}, rain = {}, start = {}, drop = {} }
  for hour = 1, size do
    data.price[hour] = 40 + 15 * math.sin(hour * math.pi / 12) + 10 * math.random()
    data.rain[hour] = { math.random(0, 3), math.random(0, 1), math.random(0, 1) }
  end
  for dam = 1, DAMS do data.start[dam], data.drop[dam] = math.random(2, CAPACITY - 2), 5 + 10 * math.random() end
  return data
end

function family.model(data)
  local m = bm.model("hydro", { maximize = true })
  local hours, dams = m:object("hours", data.hours + 1), m:object("dams", DAMS)
  local amount = m:object("amount", 0, data.most)
  local hour = m:element_var("hour", hours, 1)
  local price = m:table("price", { hours }, data.price, { default = 0.0 })
  local rain = m:table("rain", { hours, dams }, data.rain, { default = 0 })

  local releases, enough, effect, power, full_power = {}, {}, { [hour] = hour + 1 }, 0, 0
  for dam = 1, DAMS do
    local level = m:int_var("level" .. dam, data.start[dam])
    local release = m:parameter("release" .. dam, amount)
    releases[dam], enough[dam] = release, release:le(level)
    effect[level] = bm.min(level - release + rain[hour][dam] + (releases[dam - 1] or 0), data.capacity)
    power = power + release * bm.sqrt(data.drop[dam] + level)
    full_power = full_power + data.most * math.sqrt(data.drop[dam] + data.capacity)
  end
  m:transition { name = "run", over = releases, when = enough, effect = effect, cost = price[hour] * power + bm.cost }
  m:base_case { when = { hour:gt(data.hours) } }

  local later_prices = m:table("later_prices", { hours }, function(from)
    local sum = 0.0
    for later = from, data.hours do sum = sum + data.price[later] end
    return sum
  end)
  m:dual_bound(full_power * later_prices[hour])
  return m
end

return family
