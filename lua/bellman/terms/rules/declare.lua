-- Enters a program's types and constants into a universe.
local fault = require "bellman.terms.fault"

local function ground(universe, syntax)
  if syntax.tag == "literal" then return syntax.value, syntax.kind end
  if syntax.tag == "name" then return universe:constant(syntax.name, syntax.at) end
  if syntax.tag ~= "apply" and syntax.tag ~= "new" then
    fault.raise(syntax.at, "a constant is made of literals, variants and earlier constants")
  end
  local variant, fields = universe:variant(syntax.name, #syntax, syntax.at), {}
  for i, field in ipairs(syntax) do fields[i] = ground(universe, field) end
  return universe:build(variant, fields, syntax.at), "entity"
end

---@param universe bellman.terms.Universe
---@param statements bellman.terms.Syntax[]
return function(universe, statements)
  local definitions = {}
  for _, statement in ipairs(statements) do
    if statement.tag == "type" then definitions[#definitions + 1] = statement end
  end
  universe:declare(definitions)
  for _, statement in ipairs(statements) do
    if statement.tag == "const" then
      local constant, kind = ground(universe, statement[1])
      universe:bind(statement.name, constant, kind, statement.at)
    end
  end
end
