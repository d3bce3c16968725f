--- Gantt charts.
local Page = require "gallery.page"

---@class gallery.Bar
---@field from number
---@field to number
---@field label? integer also picks the colour
---@field style? "idle"|"delay"|"late"|"window"

---@class gallery.Row
---@field name string
---@field mark? number a limit, such as a due date
---@field dot? number a moment, such as a visit
---@field [integer] gallery.Bar

-- A bar's colour, and its share of the row's height.
local STYLES = {
  idle = { "#b0b0b0", 0.15 }, delay = { Page.ALERT, 0.08 }, late = { Page.ALERT, 0.75 }, window = { "#c9dcf0", 0.6 },
}

local function tick_step(span)
  local step = 10 ^ math.floor(math.log(span, 10))
  return math.max(1, span / step < 2 and step / 5 or span / step < 5 and step / 2 or step)
end

local function draw_bar(page, bar, x, y, width, pitch)
  local fill, share = table.unpack(STYLES[bar.style] or { Page.colour(bar.label or 1), 0.75 })
  local gap = bar.label and math.min(1, width / 4) or 0
  page:box(x + gap, y, math.max(width - 2 * gap, 1), share * pitch, fill, share > 0.5 and 2 or 0)
  if bar.label and width > 7 * #tostring(bar.label) + 2 then
    page:text(x + width / 2, y, bar.label, { fill = "white", size = pitch > 20 and 12 or 10 })
  end
end

---@param page gallery.Page
---@param rows gallery.Row[]
---@param unit string names the axis
return function(page, rows, unit)
  local span, longest_name = 1, #unit
  for _, row in ipairs(rows) do
    span, longest_name = math.max(span, row.mark or 0, row.dot or 0), math.max(longest_name, #row.name)
    for _, bar in ipairs(row) do span = math.max(span, bar.to) end
  end
  local left, top = Page.MARGIN + 6.5 * longest_name + 12, page.bottom
  local pitch = (#rows > 16 or rows[1] and rows[1].dot) and 18 or 26
  local bottom, scale = top + #rows * pitch, (Page.WIDTH - Page.MARGIN - 12 - left) / span
  local function at(time, y) return { x = left + math.max(time, 0) * scale, y = y } end

  for time = 0, span, tick_step(span) do
    page:line(at(time, top), at(time, bottom + 3), Page.FAINT, 1)
    page:text(at(time).x, bottom + 14, ("%.10g"):format(time), { fill = Page.MUTED })
  end
  page:text(left - 12, bottom + 14, unit, { anchor = "end", fill = Page.MUTED })
  for number, row in ipairs(rows) do
    local y = top + (number - 0.5) * pitch
    page:text(left - 12, y, row.name, { anchor = "end" })
    for _, bar in ipairs(row) do draw_bar(page, bar, at(bar.from).x, y, at(bar.to).x - at(bar.from).x, pitch) end
    if row.mark then page:line(at(row.mark, y - pitch / 2), at(row.mark, y + pitch / 2), Page.INK, 2) end
    if row.dot then page:box(at(row.dot).x - 4, y, 8, 8, Page.colour(1), 4) end
  end
  page.bottom = bottom + 38
end
