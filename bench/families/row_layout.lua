--- Line up `size` machines along an aisle so that goods travel the least distance between their centres.
--- Shape: continuous costs that are nested sums over a set and its complement.
local bm = require "bellman"

---@type bench.Family
local family = { size = 17, seed = 1 }

function family.draw(size)
  local data = { width = {}, flow = {} }
  for i = 1, size do
    data.width[i], data.flow[i] = 1 + 4 * math.random(), { [i] = 0.0 }
    for j = 1, i - 1 do
      local flow = math.random() < 0.5 and 10 * math.random() or 0.0
      data.flow[i][j], data.flow[j][i] = flow, flow
    end
  end
  return data
end

function family.model(data)
  local m = bm.model "row_layout"
  local machine = m:object("machine", #data.width)
  local placed = m:set_var("placed", machine, {})
  local width = m:table("width", { machine }, data.width)
  local flow = m:table("flow", { machine, machine }, data.flow)

  local function across(left) return left:sum(function(a) return (~left):sum(flow[a]) end) end

  -- One half of a machine is passed by what crosses its left edge, the other by what crosses its right.
  local j = m:parameter("j", machine)
  m:transition {
    name = "place",
    over = { j },
    when = { ~placed:contains(j) },
    effect = { [placed] = placed:add(j) },
    cost = width[j] / 2 * (across(placed) + across(placed:add(j))) + bm.cost,
  }
  m:base_case { when = { (#placed):eq(#data.width) } }
  m:dual_bound((~placed):sum(function(k) return width[k] / 2 * machine:sum(flow[k]) end))
  return m
end

return family
