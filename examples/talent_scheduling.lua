-- Talent scheduling: order a film's scenes to pay the actors as little as possible. An actor is paid
-- for every day from their first scene to their last, playing or waiting.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Ordering the scenes of a film. Reads a matrix of actors by scenes, as CSPLib has." }

-- The days of each scene, and each actor's daily wage and scenes.
problem.sample = {
  days = { 2, 1, 3, 1, 2, 4, 1, 2 },
  wage = { 20, 5, 12, 8, 15, 3 },
  roles = { { 1, 3, 6, 8 }, { 1, 2, 4, 5, 7 }, { 2, 3, 7 }, { 4, 6, 7 }, { 1, 5, 8 }, { 2, 5, 6 } },
}

problem.read = formats.talent_scheduling

function problem.model(instance)
  local m = bm.model "talent scheduling"
  local scene, actor = m:object("scene", #instance.days), m:object("actor", #instance.wage)

  local casts = {}
  for s in scene:members() do casts[s] = {} end
  for a, scenes in ipairs(instance.roles) do
    for _, s in ipairs(scenes) do table.insert(casts[s], a) end
  end
  local cast = m:table("cast", scene, casts, { of = actor })
  local days = m:table("days", scene, instance.days)
  local wage = m:table("wage", actor, instance.wage)
  local least = m:table("least", scene, function(s) return instance.days[s] * common.total(casts[s], instance.wage) end)

  local todo = m:set_var("todo", scene, scene)
  local waiting = m:state_function("waiting", todo:union(cast) & (~todo):union(cast))

  local j = m:parameter("j", todo)
  -- A scene for exactly the actors who are waiting costs nothing extra now, so it goes first.
  m:transition {
    name = "shoot at once",
    over = j,
    forced = true,
    when = cast[j]:eq(waiting),
    effect = { [todo] = todo:remove(j) },
    cost = least[j] + bm.cost,
  }
  m:transition {
    name = "shoot",
    over = j,
    effect = { [todo] = todo:remove(j) },
    cost = days[j] * (cast[j] | waiting):sum(wage) + bm.cost,
  }
  m:base_case(todo:is_empty())
  m:dual_bound(todo:sum(least))
  return m
end

function problem.report(instance, result)
  print("scene order: " .. table.concat(common.order(result), " "))
  local playing = 0
  for a, scenes in ipairs(instance.roles) do
    playing = playing + instance.wage[a] * common.total(scenes, instance.days)
  end
  print(("paid for waiting: %d"):format(result.cost - playing))
  print(("wages: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("A shooting order with wages of %d"):format(result.cost),
    "Each block is a scene. A grey line is paid waiting. In brackets is an actor's daily wage.")
  local rows = draw.presence("actor", instance.roles, common.order(result), function(s) return instance.days[s] end)
  for a, row in ipairs(rows) do row.name = ("%s (%d)"):format(row.name, instance.wage[a]) end
  page:schedule(rows, "days")
  return page:finish()
end

return require "gallery.run"(problem)
