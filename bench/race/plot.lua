--- A race's ratios as an SVG bar chart. The axis is logarithmic, and the bars start at equal speed.
local escape = require("bellman.report.text").html

local TOP, BOTTOM, RIGHT, AXIS, ROW, LETTER = 44, 30, 50, 520, 24, 7.5

--- Round ratios from at most `low` to at least `high`.
---@param low number
---@param high number
---@return number[]
local function ticks_around(low, high)
  local ticks = {}
  for power = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10)) do
    for _, digit in ipairs { 1, 2, 5 } do
      local tick = digit * 10 ^ power
      if tick <= low then ticks = {} end
      ticks[#ticks + 1] = tick
      if tick >= high then return ticks end
    end
  end
  return ticks
end

---@param ratios { name: string, ratio: number }[]
---@param mean number
---@return string
return function(ratios, mean)
  local rows, low, high, left = table.move(ratios, 1, #ratios, 1, {}), 1, 2, 0
  table.sort(rows, function(a, b) return a.ratio > b.ratio end)
  for _, row in ipairs(rows) do
    low, high, left = math.min(low, row.ratio), math.max(high, row.ratio), math.max(left, 24 + LETTER * #row.name)
  end
  local ticks, bottom = ticks_around(low, high), TOP + ROW * #rows
  local function x(ratio) return left + AXIS * math.log(ratio / ticks[1], ticks[#ticks] / ticks[1]) end

  local parts = {}
  local function add(format, ...) parts[#parts + 1] = format:format(...) .. "\n" end
  local function label(at, y, anchor, text)
    add('<text x="%.1f" y="%d" text-anchor="%s">%s</text>', at, y, anchor, escape(text))
  end
  add('<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%d" font-family="sans-serif" font-size="13">',
    left + AXIS + RIGHT, bottom + BOTTOM)
  add '<rect width="100%%" height="100%%" fill="white"/>'
  label(left, 24, "start", ("didppy's time over Bellman's; dashed: the geometric mean, %.1f"):format(mean))
  for _, tick in ipairs(ticks) do
    add('<path d="M%.1f %dV%d" stroke="#ddd"/>', x(tick), TOP, bottom)
    label(x(tick), bottom + 18, "middle", ("%g×"):format(tick))
  end
  add('<path d="M%.1f %dV%d" stroke="#888" stroke-dasharray="4 3"/>', x(mean), TOP - 6, bottom)
  for i, row in ipairs(rows) do
    local y, from, to = TOP + ROW * (i - 1), x(math.min(row.ratio, 1)), x(math.max(row.ratio, 1))
    add('<rect x="%.1f" y="%d" width="%.1f" height="16" fill="%s"/>', from, y + 4, to - from,
      row.ratio < 1 and "#c4552d" or "#2b6cb0")
    label(left - 8, y + 17, "end", row.name)
    label(to + 5, y + 17, "start", ("%.1f"):format(row.ratio))
  end
  add "</svg>"
  return table.concat(parts)
end
