--- The benchmark's model families, each with a seeded generator of instances.

---@class bench.Family
---@field size integer that of the raced instance
---@field seed integer likewise
---@field draw fun(size: integer): table an instance's data, from math.random
---@field model fun(data: table): bellman.Model

local families = {
  names = { "golomb", "hydro", "independent_set", "level_schedule", "lot_sizing", "row_layout", "subsequence" },
}

--- An instance of a family; by default the raced one.
---@param name string
---@param size? integer
---@param seed? integer
---@return bellman.Model model, table data
function families.instance(name, size, seed)
  ---@type bench.Family
  local family = require("bench.families." .. name)
  math.randomseed(seed or family.seed)
  local data = family.draw(size or family.size)
  return family.model(data), data
end

return families
