-- Everything between a parsed program and its evaluation.
local binding = require "bellman.terms.rules.binding"
local check_types = require "bellman.terms.rules.typing"
local fault = require "bellman.terms.fault"
local lower = require "bellman.terms.rules.lower"
local stratify = require "bellman.terms.rules.strata"
local suggest = require("bellman.arguments").suggest

---@class bellman.terms.Compiled
---@field program bellman.terms.Lowered
---@field types table<string, bellman.terms.Type[]> the columns of every relation
---@field strata bellman.terms.Rule[][]

-- Calls `visit` with the name and the position of every use of a relation.
local function each_use(program, visit)
  for _, rule in ipairs(program.rules) do
    binding.walk(rule.body, function(part)
      if part.tag == "lookup" then visit(part.name, part.at) end
    end)
  end
  for _, query in ipairs(program.queries) do visit(query.relation, query.at) end
end

-- A relation that nothing fills, or facts that nothing knows, are misspelt more often than not.
local function check_names(program, facts)
  local filled, known = {}, {}
  for name in pairs(program.defined) do filled[name], known[name] = true, true end
  each_use(program, function(name) known[name] = true end)
  for _, given in ipairs(facts) do
    if not known[given.name] then
      local hint = suggest(given.name, known)
      fault.raise(nil, "there are facts for '%s', which the program lacks%s", given.name, hint)
    end
    filled[given.name] = true
  end
  each_use(program, function(name, at)
    if filled[name] then return end
    if program.universe.variants[name] then
      fault.raise(at, "'%s' is a variant, not a relation; test for it with 'case ... is'", name)
    end
    fault.raise(at, "unknown relation '%s'%s", name, suggest(name, filled))
  end)
end

--- Without `facts`, a relation that the program only reads is taken to be an input.
---@param universe bellman.terms.Universe
---@param statements bellman.terms.Syntax[]
---@param facts { name: string, tuples: any[][] }[]?
---@return bellman.terms.Compiled
return function(universe, statements, facts)
  local program = lower(universe, statements)
  if facts then check_names(program, facts) end
  local types = check_types(program, facts or {})
  for name in pairs(program.defined) do types[name] = types[name] or {} end
  for _, given in ipairs(facts or {}) do types[given.name] = types[given.name] or {} end
  for _, rule in ipairs(program.rules) do binding.check(rule) end
  return { program = program, types = types, strata = stratify(program) }
end
