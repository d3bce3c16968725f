--- Step charts as SVG. The page's style sheet gives the colours.
local numerals = require "bellman.numerals"
local text = require "bellman.report.text"

---@class bellman.report.Series
---@field class string
---@field [integer] { [1]: number, [2]: number } points, by ascending x

---@class bellman.report.Chart
---@field title string
---@field width integer
---@field height integer
---@field x_label fun(x: number): string
---@field logarithmic? boolean the x axis
---@field whole_x? boolean
---@field whole_y? boolean
---@field sloped? boolean join the points directly, not by steps
---@field [integer] bellman.report.Series

local TOP, RIGHT, BOTTOM, DOT_LIMIT, POINT_LIMIT = 10, 26, 24, 80, 2000

--- Round numbers from at or below `low` to at or above `high`.
---@param low number
---@param high number
---@param count integer about how many
---@param whole? boolean
---@return number[]
local function round_ticks(low, high, count, whole)
  if high - low <= 1e-12 * math.abs(high) then
    local margin = math.max(1, math.abs(high) / 100)
    low, high = low - margin, high + margin
  end
  local rough = (high - low) / count
  local step = 10 ^ math.floor(math.log(rough, 10))
  step = step * (rough > 5 * step and 10 or rough > 2 * step and 5 or rough > step and 2 or 1)
  if whole then step = math.max(step, 1) end
  local ticks = {}
  for i = math.floor(low / step), math.ceil(high / step) do ticks[#ticks + 1] = i * step end
  return ticks
end

---@param low number
---@param high number
---@return number[]
local function decade_ticks(low, high)
  local ticks = {}
  for i = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10)) do ticks[#ticks + 1] = 10 ^ i end
  return ticks
end

--- The finite points of a series; of a very long one, an even sample with both ends.
---@param series bellman.report.Series
---@return table[]
local function drawable(series)
  local points, stride = {}, #series // POINT_LIMIT + 1
  for i, point in ipairs(series) do
    if math.abs(point[2] + 0.0) < 1e300 and ((i - 1) % stride == 0 or i == #series) then
      points[#points + 1] = point
    end
  end
  return points
end

---@param lines table[][]
---@param axis 1|2
---@return number low, number high
local function extent(lines, axis)
  local low, high = math.huge, -math.huge
  for _, points in ipairs(lines) do
    for _, point in ipairs(points) do low, high = math.min(low, point[axis]), math.max(high, point[axis]) end
  end
  return low + 0.0, high + 0.0
end

--- Maps values from `low` to `high` onto pixels, as text.
---@param transform? fun(value: number): number
---@return fun(value: number): string
local function scale(low, high, from, to, transform)
  transform = transform or function(value) return value end
  low, high = transform(low), transform(high)
  return function(value)
    return numerals.float("%.1f", from + (to - from) * (high > low and (transform(value) - low) / (high - low) or 0.5))
  end
end

---@param chart bellman.report.Chart
---@param points table[]
---@return string
local function draw_series(chart, class, points, x, y)
  local path, dots = {}, {}
  for i, point in ipairs(points) do
    local command = i == 1 and "M%s %s" or chart.sloped and "L%s %s" or "H%sV%s"
    path[i] = command:format(x(point[1]), y(point[2]))
    if #points <= DOT_LIMIT and (i == 1 or chart.sloped or point[2] ~= points[i - 1][2]) then
      dots[#dots + 1] = ('<circle cx="%s" cy="%s" r="%s"><title>%s: %s</title></circle>'):format(
        x(point[1]), y(point[2]), chart.sloped and "2.2" or "3", chart.x_label(point[1]), numerals.short(point[2]))
    end
  end
  return ('<g class="%s"><path d="%s"/>%s</g>'):format(class, table.concat(path), table.concat(dots))
end

---@param chart bellman.report.Chart
---@return string? svg nil if there is nothing to draw
return function(chart)
  local lines = {}
  for i, series in ipairs(chart) do lines[i] = drawable(series) end
  local x_low, x_high = extent(lines, 1)
  if x_low > x_high then return nil end
  local y_low, y_high = extent(lines, 2)
  local y_ticks = round_ticks(y_low, y_high, chart.height // 50, chart.whole_y)
  local x_ticks = chart.logarithmic and decade_ticks(x_low, x_high)
    or round_ticks(0, x_high, math.min(chart.width // 60, 10), chart.whole_x)

  local labels, left, bottom, right = {}, 36, chart.height - BOTTOM, chart.width - RIGHT
  for i, tick in ipairs(y_ticks) do
    labels[i] = numerals.float("%.15g", tick)
    left = math.max(left, 12 + 7 * #labels[i])
  end
  if not chart.logarithmic then x_low = 0 end
  local x = scale(x_low, x_high, left + 6, right, chart.logarithmic and math.log)
  local y = scale(y_ticks[1], y_ticks[#y_ticks], bottom, TOP)

  local parts = { ('<svg viewBox="0 0 %d %d" role="img" aria-label="%s">'):format(
    chart.width, chart.height, text.html(chart.title)) }
  local function add(pattern, ...) parts[#parts + 1] = pattern:format(...) end
  for i, tick in ipairs(y_ticks) do
    add('<path class="grid" d="M%d %sH%d"/>', left, y(tick), right)
    add('<text x="%d" y="%s" dy="4" text-anchor="end">%s</text>', left - 6, y(tick), labels[i])
  end
  for _, tick in ipairs(x_ticks) do
    if tick >= x_low and tick <= x_high then
      add('<path class="grid" d="M%s %dv5"/>', x(tick), bottom)
      add('<text x="%s" y="%d" text-anchor="middle">%s</text>', x(tick), bottom + 18, chart.x_label(tick))
    end
  end
  for i, points in ipairs(lines) do add("%s", draw_series(chart, chart[i].class, points, x, y)) end
  return table.concat(parts, "\n") .. "</svg>"
end
