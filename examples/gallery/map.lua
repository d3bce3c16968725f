--- Routes on a map.
local Page = require "gallery.page"

local MAP_HEIGHT, PADDING = 400, 30

-- Without coordinates, the depot is the middle of a ring on which the rest stand in the order of visit.
local function ring(first, size, routes)
  local depot, order, points = routes[1] and routes[1][1] or first, {}, {}
  local function add(node)
    if not points[node] and node ~= depot then order[#order + 1] = node end
    points[node] = { x = 0, y = 0 }
  end
  for _, route in ipairs(routes) do
    for _, node in ipairs(route) do add(node) end
  end
  for node = first, first + size - 1 do add(node) end
  for i, node in ipairs(order) do
    local angle = 2 * math.pi * (i - 0.5) / #order
    points[node] = { x = 1.5 * math.sin(angle), y = math.cos(angle) }
  end
  return points
end

-- Moves the points on to the page, at one scale for both axes, and gives the height that they take.
local function fit(points, top)
  local low, high = { x = math.huge, y = math.huge }, { x = -math.huge, y = -math.huge }
  for _, point in pairs(points) do
    for axis, value in pairs(point) do
      low[axis], high[axis] = math.min(low[axis], value), math.max(high[axis], value)
    end
  end
  local room = Page.WIDTH - 2 * (Page.MARGIN + PADDING)
  local scale = math.min(room / math.max(high.x - low.x, 1e-9), MAP_HEIGHT / math.max(high.y - low.y, 1e-9))
  for _, point in pairs(points) do
    point.x, point.y = Page.WIDTH / 2 + (point.x - (low.x + high.x) / 2) * scale, top + (high.y - point.y) * scale
  end
  return (high.y - low.y) * scale
end

-- Each end keeps the direction of the line, so that its note can stand clear of it.
local function join(page, from, to, stroke, width, is_dashed)
  page:line(from, to, stroke, width, is_dashed)
  table.insert(from.lines, math.atan(to.y - from.y, to.x - from.x) % (2 * math.pi))
  table.insert(to.lines, math.atan(from.y - to.y, from.x - to.x) % (2 * math.pi))
end

local function arrow(page, from, to, stroke, radius)
  local across, down = to.x - from.x, to.y - from.y
  join(page, from, to, stroke, radius > 8 and 2 or 1.3)
  if across ^ 2 + down ^ 2 < (2 * radius + 14) ^ 2 then return end
  page:add('<path d="M-5 -4.5L5 0L-5 4.5z" fill="%s" transform="translate(%.1f %.1f) rotate(%.1f) scale(%g)"/>',
    stroke, from.x + 0.55 * across, from.y + 0.55 * down, math.deg(math.atan(down, across)),
    radius > 8 and 1 or 0.7)
end

-- The middle of the widest gap between the directions.
local function clear_direction(directions)
  table.sort(directions)
  local best, widest = 0, 0
  for i, direction in ipairs(directions) do
    local gap = (directions[i + 1] or directions[1] + 2 * math.pi) - direction
    if gap > widest then best, widest = direction + gap / 2, gap end
  end
  return best
end

local function draw_node(page, node, point, radius, note)
  local size = point.is_depot and math.max(radius, 8) or radius
  page:box(point.x - size, point.y, 2 * size, 2 * size, point.is_depot and Page.INK or point.fill or Page.FAINT,
    point.is_depot and 2 or size)
  local fill = (point.is_depot or point.fill) and "white" or Page.INK
  if size > 7 then page:text(point.x, point.y, node, { fill = fill, size = size + 1 }) end
  if note then
    local angle, font = clear_direction(point.lines), math.max(radius, 8)
    local x = point.x + (radius + 4 + 0.32 * font * #tostring(note)) * math.cos(angle)
    page:text(x, point.y + (radius + 0.8 * font) * math.sin(angle), note, { fill = Page.MUTED, size = font })
  end
end

---@class gallery.MapOptions
---@field note? fun(node: integer): any what to write beside a node
---@field links? integer[][] for each node, those to join it with by a dashed line

---@param page gallery.Page
---@param instance { size: integer, x: number[]?, y: number[]?, offset: integer? }
---@param first integer the number of the first node
---@param routes integer[][] each starts at the depot
---@param options? gallery.MapOptions
return function(page, instance, first, routes, options)
  options = options or {}
  local last, points = first + instance.size - 1, instance.x and {} or ring(first, instance.size, routes)
  for node = first, last do points[node] = points[node] or { x = instance.x[node], y = instance.y[node] } end
  local height = fit(points, page.bottom + PADDING)
  local radius = instance.size <= 35 and 11 or instance.size <= 60 and 8 or 3.5
  for _, point in pairs(points) do point.lines = {} end

  for node, others in ipairs(options.links or {}) do
    for _, other in ipairs(others) do join(page, points[other], points[node], "#aaaaaa", 1, true) end
  end
  for number, route in ipairs(routes) do
    points[route[1]].is_depot = true
    for i = 2, #route do
      local from, to = points[route[i - 1]], points[route[i]]
      to.fill = Page.colour(number)
      if from ~= to then arrow(page, from, to, to.fill, radius) end
    end
  end
  for node = first, last do
    draw_node(page, node + (instance.offset or 0), points[node], radius, options.note and options.note(node))
  end
  if not instance.x then
    page:text(Page.WIDTH - Page.MARGIN, page.bottom + 8, "not to scale", { anchor = "end", fill = Page.MUTED })
  end
  page.bottom = page.bottom + height + 2 * PADDING + 12
end
