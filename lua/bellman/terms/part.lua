--- What terms and rules add to the module and to models.
local arguments = require "bellman.arguments"

local METHODS = {
  relation = "bellman.terms.tabulate",
  expressions = "bellman.terms.clauses",
  term = "bellman.terms.view",
  from_term = "bellman.terms.view",
  term_store = "bellman.terms.view",
  rewrite = "bellman.terms.rewrite",
  term_var = "bellman.terms.variables",
  term_pattern = "bellman.terms.variables",
  term_extern = "bellman.terms.variables",
}

local methods = {}
for name, module in pairs(METHODS) do
  methods[name] = function(model, ...)
    arguments.model(model)
    return require(module)[name](model, ...)
  end
end

---@type bellman.Part
return { functions = { terms = require "bellman.terms" }, methods = methods }
