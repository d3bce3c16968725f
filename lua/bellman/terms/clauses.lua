-- The expressions that a model is made of, each with its place.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local names = require "bellman.model.names"

local clauses = {}

---@class bellman.terms.Clause
---@field node lightuserdata
---@field role "condition"|"effect"|"value"
---@field what string as in "the cost of transition 'visit'"
---@field place string? file and line

---@class bellman.terms.ModelPart
---@field kind string
---@field number integer among its kind
---@field domains table<lightuserdata, lightuserdata> what each parameter runs over
---@field [integer] bellman.terms.Clause

local KINDS = { "state_functions", "transitions", "constraints", "base_cases", "dual_bounds", "dominance" }

local NOUNS = {
  state_functions = "state function", transitions = "transition", constraints = "constraint",
  base_cases = "base case", dual_bounds = "dual bound", dominance = "dominance rule",
}

local function describe(part, clause)
  local owner = ("%s %s"):format(NOUNS[part.kind], part.name and "'" .. part.name .. "'" or part.number)
  if clause.role == "condition" then return "a condition of " .. owner end
  if clause.role == "effect" then return ("the effect on '%s' of %s"):format(clause.variable, owner) end
  return (part.kind == "transitions" or part.kind == "base_cases") and "the cost of " .. owner or owner
end

---@param model bellman.Model
---@param kinds (string|string[])? by default all
---@return bellman.terms.ModelPart[]
function clauses.parts(model, kinds)
  local wanted, parts = {}, {}
  for _, kind in ipairs(arguments.list(kinds == nil and KINDS or kinds, "the parts")) do
    arguments.choice(kind, KINDS, "a part")
    wanted[kind] = true
  end
  for _, kind in ipairs(KINDS) do
    for number = 1, wanted[kind] and math.maxinteger or 0 do
      local part = core.clauses(model, kind, number)
      if not part then break end
      part.kind, part.number, parts[#parts + 1] = kind, number, part
      for _, clause in ipairs(part) do
        clause.what = describe(part, clause)
        clause.place = clause.file and ("%s:%d"):format(clause.file, clause.line)
      end
    end
  end
  return parts
end

---@param model bellman.Model
---@param kinds (string|string[])? by default all
---@return { what: string, place: string?, expression: bellman.Expression }[]
function clauses.expressions(model, kinds)
  local found = {}
  for _, part in ipairs(clauses.parts(model, kinds)) do
    for _, clause in ipairs(part) do
      found[#found + 1] = { what = clause.what, place = clause.place, expression = names.wrap(model, clause.node) }
    end
  end
  return found
end

return clauses
