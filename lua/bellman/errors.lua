--- Errors that point at the caller's own line.
local core = require "bellman.core"

local errors = {}

--- Raises at the innermost line outside this library.
---@param format string as for string.format; taken as it is when nothing follows
function errors.raise(format, ...)
  core.raise(select("#", ...) > 0 and format:format(...) or format)
end

return errors
