-- Rewriting builds and evaluates much that may be ill-typed or out of range, and passes over that.

local function settle(ok, result, ...)
  -- Ctrl-C and a lack of memory arrive as errors too, but say nothing about an expression.
  if not ok and (type(result) ~= "string" or result:find "interrupted!$" or result:find "memory$") then
    error(result, 0)
  end
  return ok, result, ...
end

--- As pcall.
---@param action function
---@param ... any
---@return boolean ok
---@return any ...
return function(action, ...) return settle(pcall(action, ...)) end
