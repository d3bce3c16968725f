-- Orienteering with time windows: collect as much prize as possible from the sites that one can
-- reach within their windows, and be back at node 0 by its due time.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Orienteering with time windows. Reads Cordeau's format, or Solomon's (demands as prizes)." }

problem.sample = {
  size = 12,
  x = { [0] = 42, 8, 20, 36, 60, 82, 76, 88, 58, 30, 10, 56 },
  y = { [0] = 28, 44, 30, 52, 54, 48, 28, 6, 8, 6, 10, 36 },
  demand = { [0] = 0, 9, 4, 6, 7, 12, 5, 14, 6, 3, 11, 2 },
  ready = { [0] = 0, 0, 0, 20, 30, 50, 60, 90, 100, 0, 40, 0 },
  due = { [0] = 190, 60, 170, 70, 90, 110, 140, 130, 170, 180, 80, 180 },
  service = { [0] = 0, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4 },
}
problem.sample.distance = common.rounded_distance(problem.sample.x, problem.sample.y)

problem.read = formats.orienteering

function problem.model(instance)
  local m = bm.model("orienteering", { maximize = true })
  local site = m:object("site", 0, instance.size - 1)
  local horizon = instance.due[0]
  local function duration(i, j) return instance.service[i] + instance.distance(i, j) end

  local trip = m:table("trip", { site, site }, duration)
  local fastest = m:table("fastest", { site, site }, common.shortest_paths(site, duration))
  local entry = m:table("entry", site, common.shortest_entry(site, duration))
  local prize = m:table("prize", site, instance.demand)
  local ready = m:table("ready", site, instance.ready)
  local due = m:table("due", site, instance.due)

  local open = m:set_var("open", site, site:remove(0))
  local here = m:element_var("here", site, 0)
  local time = m:real_var("time", instance.ready[0], { prefer = "less" })

  local j = m:parameter("j", open)
  local start = bm.max(time + trip[here][j], ready[j])
  -- Forgetting the sites that fall out of reach merges states and tightens the bound.
  local reachable = open:remove(j):filter(function(k)
    local earliest = start + fastest[j][k]
    return earliest:le(due[k]) & (earliest + fastest[k][0]):le(horizon)
  end)
  m:transition {
    name = "visit",
    over = j,
    when = { start:le(due[j]), (start + fastest[j][0]):le(horizon) },
    effect = { [open] = reachable, [here] = j, [time] = start },
    cost = prize[j] + bm.cost,
  }
  m:transition { name = "return", when = (time + trip[here][0]):le(horizon), effect = { [open] = {}, [here] = 0 } }
  m:base_case { open:is_empty(), here:eq(0) }

  -- Each site takes at least its shortest entry out of the time that is left.
  local bound = bm.fractional_knapsack(open, horizon - time, prize, entry)
  m:dual_bound(prize[0].type == "integer" and bm.floor(bound) or bound)
  return m
end

function problem.report(instance, result)
  for _, step in ipairs(result.steps) do
    local j = step.args.j
    if j then
      print(("site %d at time %g, prize %g"):format(j + (instance.offset or 0), step.state.time, instance.demand[j]))
    end
  end
  print(("total prize: %.10g"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("A tour that collects a prize of %.10g"):format(result.cost),
    "Beside each site is its prize; grey ones are left out. Each band is a window, and its dot the visit.")
  page:map(instance, 0, { common.round_trip(0, common.order(result)) }, {
    note = function(site) return site > 0 and ("%g"):format(instance.demand[site]) or nil end,
  })
  page:schedule(draw.visits("site", instance, result), "time")
  return page:finish()
end

return require "gallery.run"(problem)
