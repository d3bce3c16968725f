--- m:require: turns a formula's rules into variables, effects and constraints.
---
--- The variables sum up the steps before the current state. So their effects are the same for every
--- transition, and a constraint reads them together with the current state. Each prefers the value
--- that owes less.
---
--- An outer G also visits the times between steps. From there, a window that opens exactly at the
--- last step is already empty; in every other case it sees what it sees from the step before.
local arguments = require "bellman.temporal.arguments"
local bm = require("bellman.model.operators").functions
local check = require "bellman.arguments"
local columns = require "bellman.temporal.columns"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local logic = require "bellman.temporal.logic"
local names = require "bellman.model.names"
local rules_of = require "bellman.temporal.rules"

local all, any, negate, implies, choose = logic.all, logic.any, logic.negate, logic.implies, logic.choose

---@class bellman.temporal.Builder
---@field model bellman.Model
---@field effects bellman.Operand[] variables and their next values, in turn
---@field constraints bellman.temporal.Condition[]
---@field finals bellman.temporal.Condition[]
---@field conditions bellman.temporal.Condition[] all that the rules read of the model
---@field clock? bellman.Expression counts steps, up to `horizon`
---@field horizon integer
local Builder = {}
Builder.__index = Builder

---@param role string
---@param prefer? "less"|"greater"
---@param target? integer
---@return bellman.Expression
function Builder:variable(role, prefer, target)
  local own = names.store(self.model, "requirement_variables")
  local number = #own
  repeat number = number + 1 until not names.get(self.model, ("rule_%s_%d"):format(role, number))
  local name = ("rule_%s_%d"):format(role, number)
  core.add_variable(self.model, name, "integer", nil, target or 0, prefer)
  own[#own + 1], own[name] = name, true
  return names.get(self.model, name)
end

---@param variable bellman.Expression
---@param value bellman.Operand
function Builder:effect(variable, value)
  table.move({ variable, value }, 1, 2, #self.effects + 1, self.effects)
end

--- Whether the condition held one step ago; `welcome` if its holding is for the better.
---@param role string
---@param condition bellman.temporal.Condition
---@param welcome boolean also the answer at the first step
---@return bellman.temporal.Condition
function Builder:previously(role, condition, welcome)
  if condition == welcome then return condition end
  local flag = self:variable(role, welcome and "greater" or "less", welcome and 1 or 0)
  self:effect(flag, choose(condition, 1, 0))
  return flag:gt(0)
end

--- Whether the current step's number is at least `step`.
---@param step number
---@return bellman.temporal.Condition
function Builder:reached(step)
  if step <= 0 or step == math.huge then return step <= 0 end
  self.clock = self.clock or self:variable "step"
  self.horizon = math.max(self.horizon, step)
  return self.clock:ge(step)
end

---@param from number
---@param to number
---@return bellman.temporal.Condition
function Builder:between(from, to) return all { self:reached(from), negate(self:reached(to + 1)) } end

--- Whether the rule applies at the current step.
---@param rule bellman.temporal.Rule
---@return bellman.temporal.Condition
function Builder:applies(rule) return all { self:between(rule.from, rule.to), negate(rule.unless) } end

--- Whether the outer G visits the times just after the step `age` steps ago.
---@param rule bellman.temporal.Rule
---@param age integer
---@return bellman.temporal.Condition
function Builder:visits_gap(rule, age)
  return age > 0 and rule.to > rule.from and negate(self:reached(rule.to + age))
end

--- Whether one of the rule's windows opens now, and whether one is still to open.
---@param rule bellman.temporal.Rule
---@return bellman.temporal.Condition opens, bellman.temporal.Condition pending
function Builder:delay(rule)
  local steps = rule.claim.from
  if rule.unless == false then
    return self:between(rule.from + steps, rule.to + steps), steps > 0 and self:between(rule.from, rule.to + steps - 1)
  end
  local opens, pending = self:applies(rule), {}
  for age = 1, steps do pending[age], opens = opens, self:previously("asked", opens, false) end
  return opens, any(pending)
end

--- G: only the window that opened last matters, so count the steps that it has left.
---@param rule bellman.temporal.Rule
function Builder:always(rule)
  local claim = rule.claim
  local open, width = self:delay(rule), claim.to - claim.from
  if rule.unless == false then
    open = self:between(rule.from + claim.from, rule.to + claim.to)
  elseif width > 0 then
    local left = self:variable("left", "less")
    self:effect(left, width == math.huge and choose(open, 1, left) or choose(open, width, bm.max(left - 1, 0)))
    open = any { open, left:gt(0) }
  end
  table.insert(self.constraints, implies(open, claim.condition))
end

--- F and StlUntil: only the oldest unmet window matters, so count the steps that it has waited.
---@param rule bellman.temporal.Rule
function Builder:eventually(rule)
  local claim = rule.claim
  local opens, pending = self:delay(rule)
  local open, may_wait, width = opens, false, claim.to - claim.from
  if width > 0 then
    local waited = self:variable("waited", "less")
    open, may_wait = any { opens, waited:gt(0) }, width == math.huge or waited:lt(width)
    self:effect(waited, choose(all { open, negate(claim.condition) }, width == math.huge and 1 or waited + 1, 0))
  end
  table.insert(self.constraints, implies(open, any { may_wait, claim.condition }))
  if claim.held ~= nil then table.insert(self.constraints, implies(any { pending, open }, claim.held)) end
  local too_late = any { pending, all { opens, self:visits_gap(rule, claim.from) } }
  table.insert(self.finals, all { negate(too_late), implies(open, claim.condition) })
end

---@param claim bellman.temporal.Claim
---@param value_of fun(leaf: bellman.temporal.Claim): bellman.temporal.Condition
---@return bellman.temporal.Condition
local function evaluate(claim, value_of)
  if claim.condition ~= nil then return value_of(claim) end
  local values = {}
  for i, part in ipairs(claim) do values[i] = evaluate(part, value_of) end
  return (claim.kind == "and" and all or any)(values)
end

--- Several temporal alternatives: for each recent step, remember whether the rule is still owed
--- there, and what each window has seen since.
---@param rule bellman.temporal.Rule
function Builder:alternatives(rule)
  local owed, seen, horizon = self:applies(rule), {}, 0
  for _, leaf in ipairs(rule.leaves) do seen[leaf], horizon = leaf.kind ~= "F", math.max(horizon, leaf.to) end
  for age = 0, horizon do
    local opening = false
    for _, leaf in ipairs(rule.leaves) do
      if leaf.from <= age and age <= leaf.to then
        seen[leaf] = (leaf.kind == "F" and any or all) { seen[leaf], leaf.condition }
      end
      opening = opening or leaf.from == age
    end
    local function so_far(leaf) return seen[leaf] end
    local function at_best(leaf) return leaf.kind == "F" and age < leaf.to or seen[leaf] end
    local function at_worst(leaf) return (leaf.kind == "F" or age >= leaf.to) and seen[leaf] end
    local function from_gap(leaf)
      if leaf.from == age then return leaf.kind ~= "F" end
      return seen[leaf]
    end

    table.insert(self.constraints, implies(owed, evaluate(rule.claim, at_best)))
    table.insert(self.finals, implies(owed, evaluate(rule.claim, so_far)))
    local in_gap = opening and all { owed, self:visits_gap(rule, age) }
    table.insert(self.finals, implies(in_gap, evaluate(rule.claim, from_gap)))
    if age == horizon then break end

    local still_owed = all { owed, negate(evaluate(rule.claim, at_worst)) }
    owed = self:previously("owed", still_owed, false)
    for _, leaf in ipairs(rule.leaves) do
      if type(seen[leaf]) ~= "boolean" then
        seen[leaf] = self:previously("seen", implies(still_owed, seen[leaf]), true)
      end
    end
  end
end

---@param rule bellman.temporal.Rule
function Builder:add(rule)
  table.insert(self.conditions, rule.unless)
  for _, claim in ipairs(rule.leaves or { rule.claim }) do
    table.insert(self.conditions, claim.condition)
    table.insert(self.conditions, claim.held or false)
  end
  local kind = rule.claim.kind
  if rule.leaves then return self:alternatives(rule) end
  if kind == "F" or kind == "StlUntil" then return self:eventually(rule) end
  return self:always(rule)
end

--- The nodes of the conditions that are not plainly true.
---@param conditions bellman.temporal.Condition[]
---@return lightuserdata[]
function Builder:nodes(conditions)
  local nodes = {}
  for _, condition in ipairs(conditions) do
    if condition ~= true then nodes[#nodes + 1] = expression.operand(self.model, condition or bm.FALSE).node end
  end
  return nodes
end

local SHORTCUTS = { forced = "boolean", dominance = "boolean", preferences = "boolean" }

---@param model bellman.Model
---@param formula string
---@param options? bellman.RequireOptions
return function(model, formula, options)
  check.model(model)
  options = arguments.options(options, { columns = "table", keep = "table" })
  local keep = arguments.options(options.keep, SHORTCUTS)
  local rules = rules_of({ model = model, named = columns.named(model, options.columns) }, formula)

  local builder = { model = model, effects = {}, constraints = {}, finals = {}, conditions = {}, horizon = 0 }
  setmetatable(builder, Builder)
  for _, rule in ipairs(rules) do builder:add(rule) end
  if builder.clock then builder:effect(builder.clock, bm.min(builder.clock + 1, builder.horizon)) end

  local effects = {}
  for i, value in ipairs(builder.effects) do effects[i] = expression.coerce(model, value, "integer").node end
  core.add_requirement(model, effects, builder:nodes(builder.constraints), builder:nodes { all(builder.finals) },
    builder:nodes(builder.conditions), keep.forced, keep.dominance, keep.preferences)
end
