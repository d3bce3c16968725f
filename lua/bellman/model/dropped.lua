--- Finds conditions that were built and then thrown away, as `a and b` and `if a then` do with `a`.
--- Lua lets no library overload those, so this is the only trace that they leave.
local core = require "bellman.core"
local hints = require "bellman.model.hints"

local dropped = {}

local LIBRARY = debug.getinfo(1, "S").source:match "^(.*[/\\])model[/\\]" or "\0"

--- The record of each condition that is not yet used. Its model holds the record too, and longer.
local records = setmetatable({}, { __mode = "k" })

-- One that the caller still holds may be meant for later, so only those that are collected count.
local function warn_of_dropped(model)
  local unused = core.fields(model).unused_conditions
  if not next(unused) then return end
  collectgarbage()
  local is_held, places, is_listed = {}, {}, {}
  for _, record in pairs(records) do is_held[record] = true end
  for record in pairs(unused) do
    if not is_held[record] then
      local place = record.file .. ":" .. record.line
      if not is_listed[place] then places[#places + 1], is_listed[place] = place, true end
      unused[record] = nil
    end
  end
  table.sort(places)
  for _, place in ipairs(places) do
    hints.warn(model, "a condition was built here but never used. Lua's `and`, `or` and `if` take any expression "
      .. "for true; write &, | or bm.if_", place)
  end
end

local function watch(condition, caller)
  local fields = core.fields(condition.model)
  fields.unused_conditions, fields.before_solving = fields.unused_conditions or {}, warn_of_dropped
  local file = caller.source:match "^@(.*)" or caller.short_src
  local record = { file = file, line = caller.currentline, among = fields.unused_conditions }
  dropped.mark_used(condition)
  records[condition], record.among[record] = record, true
end

--- The operator, keeping track of the conditions that it gives to code outside this library.
---@param operator function
---@return function
function dropped.watching(operator)
  return function(...)
    local result = operator(...)
    -- After a tail call the condition is returned, and the line that built it is unknown.
    if result.type == "bool" and not debug.getinfo(1, "t").istailcall then
      local caller = debug.getinfo(2, "Sl")
      if caller and caller.currentline > 0 and caller.source:sub(1, #LIBRARY) ~= LIBRARY then watch(result, caller) end
    end
    return result
  end
end

---@param value bellman.Expression
function dropped.mark_used(value)
  local record = records[value]
  if record then records[value], record.among[record] = nil, nil end
end

return dropped
