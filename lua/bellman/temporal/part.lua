--- What temporal formulas add to the module and to models.
---@type bellman.Part
return {
  functions = { temporal = require "bellman.temporal" },
  methods = {
    require = function(model, formula, options) require "bellman.temporal.require"(model, formula, options) end,
  },
}
