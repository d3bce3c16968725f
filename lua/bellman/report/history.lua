--- The cost and the bound over the time of a search, in bounded memory.
local POINT_LIMIT = 2000

---@class bellman.report.History
---@field [integer] { time: number, cost: number?, bound: number? }
local History = {}
History.__index = History

---@return bellman.report.History
function History.new()
  return setmetatable({}, History)
end

---@param result bellman.Result
function History:add(result)
  local last = self[#self]
  if last and last.cost == result.cost and last.bound == result.bound and result.reason == "running" then return end
  if #self == POINT_LIMIT then
    for i = 1, POINT_LIMIT do self[i] = self[2 * i - 1] end
  end
  self[#self + 1] = { time = result.time, cost = result.cost, bound = result.bound }
end

return History
