--- Answers as SVG: a page that takes maps and schedules, and the rows of the usual schedules.
local Page = require "gallery.page"

Page.map = require "gallery.map"
Page.schedule = require "gallery.schedule"

local draw = { page = Page.new }

--- A row for each step that visits a node `j`: its time window, and the `time` of the visit.
---@param name string
---@param instance { ready: number[], due: number[], offset: integer? }
---@param result bellman.Result
---@return gallery.Row[]
function draw.visits(name, instance, result)
  local rows = {}
  for _, step in ipairs(result.steps) do
    local j = step.args.j
    local window = j and { from = instance.ready[j], to = instance.due[j], style = "window" }
    rows[#rows + 1] = j and { name = name .. " " .. j + (instance.offset or 0), dot = step.state.time, window }
  end
  return rows
end

--- A row for each group, whose members follow each other from time 0.
---@param name string
---@param groups integer[][]
---@param length number[]
---@param limit number
---@return gallery.Row[]
function draw.stacked(name, groups, length, limit)
  local rows = {}
  for number, group in ipairs(groups) do
    local row, time = { name = name .. " " .. number, mark = limit }, 0
    for i, member in ipairs(group) do
      row[i], time = { from = time, to = time + length[member], label = member }, time + length[member]
    end
    rows[number] = row
  end
  return rows
end

--- A row for each party, present from its first event of the sequence to its last and idle between.
---@param name string
---@param parties integer[][] the events of each
---@param sequence integer[]
---@param length fun(event: integer): number
---@return gallery.Row[]
function draw.presence(name, parties, sequence, length)
  local rows = {}
  for number, events in ipairs(parties) do
    local row, attends, time = { name = name .. " " .. number }, {}, 0
    for _, event in ipairs(events) do attends[event] = true end
    for _, event in ipairs(sequence) do
      if attends[event] then
        if row[1] and row[#row].to < time then row[#row + 1] = { from = row[#row].to, to = time, style = "idle" } end
        row[#row + 1] = { from = time, to = time + length(event), label = event }
      end
      time = time + length(event)
    end
    rows[number] = row
  end
  return rows
end

return draw
