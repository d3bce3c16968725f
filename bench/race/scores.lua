--- A race's table, as Markdown, a line at a time.

---@class bench.Scores
---@field width integer of the first column
---@field ratios { name: string, ratio: number }[] of the rows on which both sides proved the same
---@field failures integer
local Scores = {}
Scores.__index = Scores

local TITLES = { "optimum", "didppy s", "ours s", "ratio", "didppy MiB", "ours MiB", "didppy exp.", "ours exp." }
local WIDTHS = { 10, 8, 7, 6, 10, 8, 11, 10 }
local TOLERANCE = 1e-9 -- the two sides may add up continuous costs in different orders

---@param rows bench.Row[]
---@return bench.Scores
function Scores.new(rows)
  local width = #"model"
  for _, row in ipairs(rows) do width = math.max(width, #row.name) end
  return setmetatable({ width = width, ratios = {}, failures = 0 }, Scores)
end

---@param name string
---@param cells string[]
---@return string
function Scores:line(name, cells)
  local parts = { name:gsub("|", "\\|") .. (" "):rep(self.width - #name) }
  for i, cell in ipairs(cells) do parts[i + 1] = (" "):rep(WIDTHS[i] - #cell) .. cell end
  return "| " .. table.concat(parts, " | ") .. " |"
end

---@return string
function Scores:heading()
  local rules = {}
  for i, width in ipairs(WIDTHS) do rules[i] = ("-"):rep(width - 1) .. ":" end
  return self:line("model", TITLES) .. "\n" .. self:line(("-"):rep(self.width), rules)
end

---@param a? number
---@param b? number
---@return boolean
local function same_cost(a, b)
  if a == b then return true end
  local continuous = a and b and (math.type(a) == "float" or math.type(b) == "float")
  return continuous and math.abs(a - b) <= TOLERANCE * math.abs(b)
end

---@param ours bench.Run
---@param peer? bench.Run
---@return string?
local function fault(ours, peer)
  if ours.failure then return "ours: " .. ours.failure end
  if peer and peer.failure then return "didppy: " .. peer.failure end
  if peer and not same_cost(ours.cost, peer.cost) then
    return ("ours proves %s, didppy %s"):format(ours.cost or "infeasibility", peer.cost or "infeasibility")
  end
end

--- Counts a row, and gives its line.
---@param name string
---@param ours bench.Run
---@param peer? bench.Run
---@return string
function Scores:add(name, ours, peer)
  local failure = fault(ours, peer)
  if failure then
    self.failures = self.failures + 1
    return self:line(name, { "FAILED: " .. failure })
  end
  local ratio = peer and peer.seconds / ours.seconds
  if ratio then table.insert(self.ratios, { name = name, ratio = ratio }) end
  local function cell(format, value) return value and format:format(value) or "" end
  peer = peer or {}
  return self:line(name, {
    ours.cost and cell(math.type(ours.cost) == "float" and "%.8g" or "%d", ours.cost) or "infeasible",
    cell("%.2f", peer.seconds), cell("%.2f", ours.seconds), cell("%.1f", ratio),
    cell("%.0f", peer.peak_mib), cell("%.0f", ours.peak_mib), cell("%d", peer.expanded), cell("%d", ours.expanded),
  })
end

--- The geometric mean of the ratios.
---@return number
function Scores:mean()
  local sum = 0
  for _, row in ipairs(self.ratios) do sum = sum + math.log(row.ratio) end
  return math.exp(sum / #self.ratios)
end

---@return string
function Scores:summary()
  local least = self.ratios[1]
  for _, row in ipairs(self.ratios) do
    if row.ratio < least.ratio then least = row end
  end
  return ("\n%.1f times didppy's speed (geometric mean of %d); least %.1f, on %s")
    :format(self:mean(), #self.ratios, least.ratio, least.name)
end

return Scores
