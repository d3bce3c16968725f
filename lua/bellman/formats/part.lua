--- What the instance formats add to the module.
---@type bellman.Part
return { functions = { formats = require "bellman.formats" } }
