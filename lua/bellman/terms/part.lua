--- What terms and rules add to the module and to models.
---@type bellman.Part
return {
  functions = { terms = require "bellman.terms" },
}
