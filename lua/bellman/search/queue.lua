--- A priority queue: a binary heap. The least priority comes first, and among equals the oldest.
local errors = require "bellman.errors"

---@class bellman.Queue
---@field private items any[]
---@field private priorities number[]
---@field private ages integer[]
---@field private size integer
---@field private pushes integer
local Queue = {}

local class = { __name = "bellman.queue", __index = Queue, __len = function(queue) return queue.size end }

---@param value any
local function check_queue(value)
  if getmetatable(value) ~= class then errors.raise "expected a queue (call a method with a colon, not a dot)" end
end

---@param item any but nil
---@param priority number
function Queue:push(item, priority)
  check_queue(self)
  if item == nil or type(priority) ~= "number" or priority ~= priority then
    errors.raise "push takes an item and then its priority, a number"
  end
  local items, priorities, ages = self.items, self.priorities, self.ages
  local hole = self.size + 1
  self.size, self.pushes = hole, self.pushes + 1
  while hole > 1 and priority < priorities[hole // 2] do
    local parent = hole // 2
    items[hole], priorities[hole], ages[hole] = items[parent], priorities[parent], ages[parent]
    hole = parent
  end
  items[hole], priorities[hole], ages[hole] = item, priority, self.pushes
end

---@return any item, number? priority both nil if the queue is empty
function Queue:peek()
  check_queue(self)
  return self.items[1], self.priorities[1]
end

---@return any item, number? priority both nil if the queue is empty
function Queue:pop()
  check_queue(self)
  local items, priorities, ages, last = self.items, self.priorities, self.ages, self.size
  if last == 0 then return nil, nil end
  local first, least = items[1], priorities[1]
  local priority, age = priorities[last], ages[last]
  local hole, child = 1, 2
  while child < last do
    local value, right = priorities[child], priorities[child + 1]
    if child + 1 < last and (right < value or right == value and ages[child + 1] < ages[child]) then
      child, value = child + 1, right
    end
    if priority < value or priority == value and age < ages[child] then break end
    items[hole], priorities[hole], ages[hole] = items[child], value, ages[child]
    hole, child = child, 2 * child
  end
  items[hole], priorities[hole], ages[hole] = items[last], priority, age
  items[last], priorities[last], ages[last], self.size = nil, nil, nil, last - 1
  return first, least
end

return {
  ---@return bellman.Queue
  new = function() return setmetatable({ items = {}, priorities = {}, ages = {}, size = 0, pushes = 0 }, class) end,
}
