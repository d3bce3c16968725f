--- An SVG page that grows downwards, with the shapes that maps and schedules are made of.

---@class gallery.Page
---@field title string
---@field bottom number where the next part goes
local Page = {}
Page.__index = Page

Page.WIDTH, Page.MARGIN = 720, 24
Page.INK, Page.MUTED, Page.FAINT, Page.ALERT = "#222222", "#666666", "#e4e4e4", "#c62828"

local COLOURS = {
  "#2563a8", "#c2571a", "#2a7f4f", "#8a4fa3", "#8f6c00", "#0f7c8a", "#b23a68", "#55607a", "#5c7a10", "#7a3b22",
  "#3f3a9e",
}

---@param number integer
---@return string
function Page.colour(number) return COLOURS[(number - 1) % #COLOURS + 1] end

local function escape(text)
  return (tostring(text):gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }))
end

---@param format string
function Page:add(format, ...) self[#self + 1] = format:format(...) end

--- Text whose middle is at the height `y`.
---@param x number
---@param y number
---@param text any
---@param style { anchor: string?, fill: string?, size: number? }
function Page:text(x, y, text, style)
  local size = style.size or 12
  self:add('<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s" fill="%s">%s</text>', x, y + 0.35 * size, size,
    style.anchor or "middle", style.fill or Page.INK, escape(text))
end

---@param from { x: number, y: number }
---@param to { x: number, y: number }
---@param stroke string
---@param width number
---@param is_dashed? boolean
function Page:line(from, to, stroke, width, is_dashed)
  self:add('<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%g"%s/>', from.x, from.y, to.x, to.y, stroke,
    width, is_dashed and ' stroke-dasharray="4 4"' or "")
end

--- A box whose middle is at the height `y`.
---@param x number
---@param y number
---@param width number
---@param height number
---@param fill string
---@param radius number
function Page:box(x, y, width, height, fill, radius)
  self:add('<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="%g" fill="%s"/>', x, y - height / 2, width, height,
    radius, fill)
end

--- The names of the colours, in their order.
---@param names string[]
function Page:legend(names)
  local pitch = 0
  for _, name in ipairs(names) do pitch = math.max(pitch, 32 + 6.4 * #name) end
  local columns = math.max(1, (Page.WIDTH - 2 * Page.MARGIN) // pitch)
  for i, name in ipairs(names) do
    local x, y = Page.MARGIN + (i - 1) % columns * pitch, self.bottom + (i - 1) // columns * 20
    self:box(x, y, 14, 5, Page.colour(i), 2)
    self:text(x + 19, y, name, { anchor = "start" })
  end
  self.bottom = self.bottom + math.ceil(#names / columns) * 20
end

---@return string svg
function Page:finish()
  local head = ('<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %d %.0f" '
    .. 'font-family="sans-serif">\n<title>%s</title>\n<rect width="100%%" height="100%%" fill="white"/>\n')
    :format(Page.WIDTH, self.bottom, Page.WIDTH, self.bottom, escape(self.title))
  return head .. table.concat(self, "\n") .. "\n</svg>\n"
end

---@param title string
---@param caption? string
---@return gallery.Page
function Page.new(title, caption)
  local page = setmetatable({ title = title, bottom = caption and 68 or 48 }, Page)
  page:text(Page.MARGIN, 26, title, { anchor = "start", size = 17 })
  if caption then page:text(Page.MARGIN, 48, caption, { anchor = "start", fill = Page.MUTED }) end
  return page
end

return Page
