--- Routes and schedules as SVG.
local draw = {}

local COLOURS = { "#2563a8", "#c2571a", "#2a7f4f", "#8a4fa3", "#9a7400", "#0f7c8a", "#b23a68" }
local INK, FAINT, ALERT = "#222222", "#b8b8b8", "#c62828"
local WIDTH, MARGIN, TOP = 720, 36, 64

local function colour(number) return COLOURS[(number - 1) % #COLOURS + 1] end

local function escape(text)
  return (tostring(text):gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }))
end

local Canvas = {}
Canvas.__index = Canvas

function Canvas:add(format, ...) self[#self + 1] = format:format(...) end

function Canvas:text(x, y, text, anchor, fill)
  self:add('<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>', x, y + 4, anchor, fill or INK, escape(text))
end

function Canvas:line(x1, y1, x2, y2, stroke, width)
  self:add('<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="%s" stroke-width="%g"/>', x1, y1, x2, y2, stroke,
    width)
end

function Canvas:arrow(from, to, stroke)
  self:line(from.x, from.y, to.x, to.y, stroke, 2)
  self:add('<path d="M-5 -4.5L5 0L-5 4.5z" fill="%s" transform="translate(%.1f %.1f) rotate(%.1f)"/>', stroke,
    (from.x + to.x) / 2, (from.y + to.y) / 2, math.deg(math.atan(to.y - from.y, to.x - from.x)))
end

function Canvas:finish() return table.concat(self, "\n") .. "\n</svg>\n" end

local function new_canvas(title, height)
  local canvas = setmetatable({}, Canvas)
  canvas:add('<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %d %.0f" '
    .. 'font-family="sans-serif" font-size="12">', WIDTH, height, WIDTH, height)
  canvas:add('<title>%s</title>\n<rect width="100%%" height="100%%" fill="white"/>', escape(title))
  canvas:add('<text x="%d" y="30" font-size="16" fill="%s">%s</text>', MARGIN, INK, escape(title))
  return canvas
end

-- Each node's place on the page, and the page's height. Nodes without coordinates stand in a ring.
local function lay_out(instance, first)
  local points, low, high = {}, { x = math.huge, y = math.huge }, { x = -math.huge, y = -math.huge }
  for node = first, first + instance.size - 1 do
    local angle = 2 * math.pi * (node - first) / instance.size
    points[node] = instance.x and { x = instance.x[node], y = instance.y[node] }
      or { x = math.sin(angle), y = math.cos(angle) }
    for axis, value in pairs(points[node]) do
      low[axis], high[axis] = math.min(low[axis], value), math.max(high[axis], value)
    end
  end
  local scale = math.min((WIDTH - 2 * MARGIN) / math.max(high.x - low.x, 1e-9), 480 / math.max(high.y - low.y, 1e-9))
  for _, point in pairs(points) do
    point.x, point.y = WIDTH / 2 + (point.x - (low.x + high.x) / 2) * scale, TOP + (high.y - point.y) * scale
  end
  return points, TOP + (high.y - low.y) * scale + MARGIN
end

--- A map of routes, each a list of nodes that starts at the depot.
---@param title string
---@param instance { size: integer, x: number[]?, y: number[]? }
---@param first integer the number of the first node
---@param routes integer[][]
---@return string
function draw.routes(title, instance, first, routes)
  local points, height = lay_out(instance, first)
  local canvas, fills = new_canvas(title, height), {}
  for number, route in ipairs(routes) do
    for i = 2, #route do
      fills[route[i]] = colour(number)
      if route[i] ~= route[i - 1] then canvas:arrow(points[route[i - 1]], points[route[i]], colour(number)) end
    end
  end
  for node = first, first + instance.size - 1 do
    local point, is_depot = points[node], routes[1] and node == routes[1][1]
    canvas:add('<rect x="%.1f" y="%.1f" width="22" height="22" rx="%d" fill="%s"/>', point.x - 11, point.y - 11,
      is_depot and 2 or 11, is_depot and INK or fills[node] or "#e2e2e2")
    canvas:text(point.x, point.y, node, "middle", (is_depot or fills[node]) and "white" or INK)
  end
  return canvas:finish()
end

---@class gallery.Bar
---@field from number
---@field to number
---@field label? string|integer
---@field style? "idle"|"late"

---@class gallery.Row
---@field name string
---@field mark? number a time to point out, such as a due date
---@field [integer] gallery.Bar

local function tick_step(span)
  local step = 10 ^ math.floor(math.log(span, 10))
  return math.max(1, span / step < 2 and step / 5 or span / step < 5 and step / 2 or step)
end

--- A Gantt chart.
---@param title string
---@param rows gallery.Row[]
---@return string
function draw.schedule(title, rows)
  local left, pitch, span = MARGIN + 60, 28, 1
  for _, row in ipairs(rows) do
    span = math.max(span, row.mark or 0)
    for _, bar in ipairs(row) do span = math.max(span, bar.to) end
  end
  local bottom, scale = TOP - 12 + #rows * pitch, (WIDTH - MARGIN - left) / span
  local canvas = new_canvas(title, bottom + MARGIN)
  for time = 0, span, tick_step(span) do
    canvas:line(left + time * scale, TOP - 14, left + time * scale, bottom, "#e6e6e6", 1)
    canvas:text(left + time * scale, bottom + 12, ("%g"):format(time), "middle")
  end
  for number, row in ipairs(rows) do
    local y = TOP + (number - 1) * pitch
    canvas:text(left - 8, y, row.name, "end")
    for _, bar in ipairs(row) do
      local x, width = left + bar.from * scale, (bar.to - bar.from) * scale
      canvas:add('<rect x="%.1f" y="%d" width="%.1f" height="20" fill="%s" stroke="white"/>', x, y - 10, width,
        bar.style == "idle" and FAINT or bar.style == "late" and ALERT or COLOURS[1])
      if bar.label and width > 7 * #tostring(bar.label) then
        canvas:text(x + width / 2, y, bar.label, "middle", "white")
      end
    end
    if row.mark then canvas:line(left + row.mark * scale, y - 13, left + row.mark * scale, y + 13, INK, 2) end
  end
  return canvas:finish()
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
