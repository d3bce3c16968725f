-- Faults in a user's text or data. They are thrown where they are found, with a byte offset, and
-- become a message with a line and a column at the edge of the library.
local raise = require("bellman.errors").raise

local fault = {}

---@class bellman.terms.Source
---@field name string
---@field text string

---@class bellman.terms.Fault
---@field at? integer
---@field message string
---@field limit? string the limit that was reached, if that is the cause
local Fault = {}

---@param at integer?
---@param format string
---@param ... any
---@return bellman.terms.Fault
function fault.new(at, format, ...)
  return setmetatable({ at = at, message = format:format(...) }, Fault)
end

---@param at integer?
---@param format string
---@param ... any
function fault.raise(at, format, ...) error(fault.new(at, format, ...), 0) end

--- Calls `action`. Errors other than faults pass through.
---@param action function
---@param ... any
---@return any result
---@return bellman.terms.Fault?
function fault.catch(action, ...)
  local ok, result = pcall(action, ...)
  if ok then return result end
  if getmetatable(result) ~= Fault then error(result, 0) end
  return nil, result
end

---@param problem bellman.terms.Fault
---@param source bellman.terms.Source?
---@return string
function fault.describe(problem, source)
  if not source then return problem.message end
  if not problem.at then return ("%s: %s"):format(source.name, problem.message) end
  local line, start = 1, 1
  for after in source.text:sub(1, problem.at - 1):gmatch "\n()" do
    line, start = line + 1, after
  end
  local _, characters = source.text:sub(start, problem.at - 1):gsub("[^\128-\191]", "")
  return ("%s:%d:%d: %s"):format(source.name, line, characters + 1, problem.message)
end

--- Calls `action`, and raises a fault as a mistake of the calling code.
---@param source bellman.terms.Source?
---@param action function
---@param ... any
---@return any
function fault.guard(source, action, ...)
  local result, problem = fault.catch(action, ...)
  if problem then raise("%s", fault.describe(problem, source)) end
  return result
end

--- "1 field", "2 fields".
---@param count integer
---@param noun string
---@return string
function fault.count(count, noun) return ("%d %s%s"):format(count, noun, count == 1 and "" or "s") end

return fault
