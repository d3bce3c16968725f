--- Takes a formula apart into rules that a few variables can keep, or says why it cannot.
local arguments = require "bellman.temporal.arguments"
local core = require "bellman.core"
local logic = require "bellman.temporal.logic"
local lpeg = require "lpeg"
local pointwise = require "bellman.temporal.pointwise"
local raise = require("bellman.errors").raise

--- An atom, or an operator with its arguments as the list part. A window is a pair of atoms.
---@class bellman.temporal.Tree
---@field text string
---@field operator? string
---@field name? string
---@field number? number
---@field truth? boolean
---@field temporal? boolean it holds a temporal operator

--- A formula with its negations moved into the state conditions. The list part has the operands of
--- "and" and "or", and the body of "F" and "G".
---@class bellman.temporal.Claim
---@field kind "state"|"and"|"or"|"F"|"G"|"StlUntil"
---@field text string
---@field from? integer
---@field to? number
---@field condition? bellman.temporal.Condition of a state, or the goal of an until
---@field held? bellman.temporal.Condition an until's left operand

--- At each step from `from` to `to`, the claim holds, unless a state condition does.
---@class bellman.temporal.Rule
---@field from integer
---@field to number
---@field unless bellman.temporal.Condition
---@field claim bellman.temporal.Claim a state, a window over a state, or an "or" of several
---@field leaves? bellman.temporal.Claim[] the states and windows within an "or"

--- Steps that a rule must remember one by one, each in a variable or a few.
local MEMORY_LIMIT = 256
local LONGEST_WINDOW = 1 << 53

local WINDOWED = { F = true, G = true, StlUntil = true }
local UNSUPPORTED = { On = true, Until = true, Lookup = true, D = true, I = true }
local DUALS = { F = "G", G = "F", ["and"] = "or", ["or"] = "and" }
local INFINITIES = { inf = math.huge, ["-inf"] = -math.huge }

local function atom(text)
  if text == "true" or text == "false" then return { text = text, truth = text == "true" } end
  local number = INFINITIES[text] or text:find "^[%d.eE+-]+$" and tonumber(text)
  return { text = text, number = number, name = not number and (text:match "^`(.*)`$" or text) }
end

local function list(text, items)
  items.text = text
  if items[1].name then items.operator = table.remove(items, 1).name end
  items.temporal = WINDOWED[items.operator] or UNSUPPORTED[items.operator]
  for _, item in ipairs(items) do items.temporal = items.temporal or item.temporal end
  return items
end

-- The core has checked the syntax already.
local space = lpeg.S " \t\r\n\f\v"
local GRAMMAR = space ^ 0 * lpeg.P {
  lpeg.C("(" * space ^ 0 * lpeg.Ct((lpeg.V(1) * space ^ 0) ^ 1) * ")") / list
    + ("`" * (1 - lpeg.P "`") ^ 0 * "`" + (1 - space - lpeg.S "()") ^ 1) / atom,
}

local function refuse(part, reason, ...)
  raise("cannot require %s: %s", part.text:gsub("%s+", " "), reason:format(...))
end

---@param tree bellman.temporal.Tree
---@return integer from, number to
local function window_of(tree)
  local from, to = tree[1][1].number, tree[1][2].number
  if from < 0 then refuse(tree, "its window looks into the past; state the rule from its earliest step") end
  for _, bound in ipairs { from, to == math.huge and from or to } do
    if not (math.tointeger(bound) and bound < LONGEST_WINDOW) then
      refuse(tree, "a window counts steps, and %s is no count", bound)
    end
  end
  return math.tointeger(from), math.tointeger(to) or to
end

--- An "and" or "or", with those of the same kind within it merged.
local function junction(kind, text, claims)
  local merged = { kind = kind, text = text }
  for _, claim in ipairs(claims) do
    local parts = claim.kind == kind and claim or { claim }
    table.move(parts, 1, #parts, #merged + 1, merged)
  end
  return #merged == 1 and merged[1] or merged
end

local function until_claim(scope, tree, positive)
  if not positive then refuse(tree, "StlUntil cannot be negated, nor be a premise") end
  if tree[2].temporal or tree[3].temporal then refuse(tree, "the operands of StlUntil must read one state each") end
  local claim = { kind = "StlUntil", text = tree.text }
  claim.from, claim.to = window_of(tree)
  claim.held, claim.condition = pointwise.condition(scope, tree[2]), pointwise.condition(scope, tree[3])
  return claim
end

---@param scope bellman.temporal.Scope
---@param tree bellman.temporal.Tree
---@param positive boolean false for the tree's negation
---@return bellman.temporal.Claim
local function claim_of(scope, tree, positive)
  local operator = tree.operator
  if not tree.temporal then
    local condition = pointwise.condition(scope, tree)
    if not positive then condition = logic.negate(condition) end
    return { kind = "state", text = tree.text, from = 0, to = 0, condition = condition }
  elseif operator == "not" then
    return claim_of(scope, tree[1], not positive)
  elseif operator == "StlUntil" then
    return until_claim(scope, tree, positive)
  elseif WINDOWED[operator] then
    local from, to = window_of(tree)
    local kind = positive and operator or DUALS[operator]
    return { kind = kind, text = tree.text, from = from, to = to, claim_of(scope, tree[2], positive) }
  elseif UNSUPPORTED[operator] then
    refuse(tree, "%s gives a number that depends on other steps; keep that number in a state variable", operator)
  end
  local implies = operator == "->" or operator == "=>"
  if not (implies or DUALS[operator]) then
    refuse(tree, "only and, or, not and -> may join temporal formulas, not %s", operator)
  end
  local kind, claims = implies and "or" or operator, {}
  for i, operand in ipairs(tree) do claims[i] = claim_of(scope, operand, positive ~= (implies and i < #tree)) end
  return junction(positive and kind or DUALS[kind], tree.text, claims)
end

--- Moves the state condition within an F or a G into the claim itself.
local function flatten_window(claim)
  if claim.condition ~= nil then return end
  if claim[1].kind ~= "state" then
    refuse(claim, "only an outermost G may hold other temporal operators; this window must read one state at a time")
  end
  claim.condition = claim[1].condition
end

local function collect_leaves(claim, whole, leaves)
  if claim.kind == "and" or claim.kind == "or" then
    for _, part in ipairs(claim) do collect_leaves(part, whole, leaves) end
    return leaves
  end
  if claim.kind == "StlUntil" then refuse(whole, "StlUntil cannot be one of several temporal alternatives") end
  flatten_window(claim)
  if claim.to > MEMORY_LIMIT then
    refuse(whole, "temporal alternatives are remembered step by step, so their windows must end by %d", MEMORY_LIMIT)
  end
  leaves[#leaves + 1] = claim
  return leaves
end

local function add_rules(rules, claim, from, to, unless)
  if claim.kind == "and" then
    for _, part in ipairs(claim) do add_rules(rules, part, from, to, unless) end
    return
  end
  local rule = { from = from, to = to, unless = unless, claim = claim }
  if claim.kind == "or" then
    local escapes, alternatives = { unless }, { kind = "or", text = claim.text }
    for _, part in ipairs(claim) do
      if part.kind == "state" then escapes[#escapes + 1] = part.condition else table.insert(alternatives, part) end
    end
    rule.unless, rule.claim = logic.any(escapes), alternatives
    if #alternatives == 1 then return add_rules(rules, alternatives[1], from, to, rule.unless) end
    rule.leaves = collect_leaves(alternatives, claim, {})
  else
    flatten_window(claim)
    if unless and claim.from > MEMORY_LIMIT then
      refuse(claim, "the steps before a conditional window are remembered one by one, so it must start by %d",
        MEMORY_LIMIT)
    end
  end
  rules[#rules + 1] = rule
end

--- Changes nothing in the model.
---@param scope bellman.temporal.Scope
---@param formula string
---@return bellman.temporal.Rule[]
return function(scope, formula)
  arguments.check(core.formula_parse(formula))
  local rules = {}
  local whole = claim_of(scope, GRAMMAR:match(formula), true)
  for _, claim in ipairs(whole.kind == "and" and whole or { whole }) do
    if claim.kind == "G" then
      add_rules(rules, claim[1], claim.from, claim.to, false)
    else
      add_rules(rules, claim, 0, 0, false)
    end
  end
  return rules
end
