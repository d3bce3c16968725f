-- Grows a graph by the user's equalities, until they add nothing or it reaches a limit.
local attempt = require "bellman.terms.rewrite.attempt"
local core = require "bellman.core"
local equality = require "bellman.terms.rewrite.equality"
local expression = require "bellman.model.expression"
local match = require "bellman.terms.rewrite.match"
local program = require "bellman.terms.program"
local raise = require("bellman.errors").raise
local shape = require "bellman.terms.shape"
local view = require "bellman.terms.view"

local saturate = {}

--- An equality, or a program that derives `equivalent`.
---@class bellman.terms.RewriteRule : bellman.terms.Equality
---@field program? bellman.terms.Program
---@field refused table<bellman.Type, true> the types of value for which it proved false
---@field used? boolean

--- One use of a rule that joined two classes.
---@class bellman.terms.Use
---@field rule bellman.terms.RewriteRule
---@field old lightuserdata
---@field new lightuserdata

local MATCH_STEPS_PER_FORM = 10

--- Whether `new` has the type of `old`, and reads no parameter, nor `cost`, that `old` does not.
---@param old lightuserdata
---@param new lightuserdata
---@return boolean
function saturate.may_replace(old, new)
  local before, after, in_scope = core.describe(old), core.describe(new), {}
  for _, parameter in ipairs(before.free_parameters) do in_scope[parameter] = true end
  for _, parameter in ipairs(after.free_parameters) do
    if not in_scope[parameter] then return false end
  end
  return before.type == after.type and core.capacity(old) == core.capacity(new)
    and (before.reads_cost or not after.reads_cost)
end

local function constant_value(model, node) return core.evaluate(model, node, {}, {}, {}) end

local function right_side(model, rule, nodes, old)
  if rule.when then
    local test = expression.convert(equality.fill(model, rule.when, nodes), "bool").node
    if core.describe(test).reads_state or not constant_value(model, test) then return nil end
  end
  local type = core.describe(old).type
  if rule.right.empty and type == "set" then return core.constant(model, type, {}, core.capacity(old)) end
  return expression.convert(equality.fill(model, rule.right, nodes), type).node
end

local function use(run, rule, old, new)
  if not saturate.may_replace(old, new) or rule.refused[core.describe(old).type] then return end
  rule.used = true
  if run.graph:merge(run.graph:add(old), (run.graph:add(new))) then
    table.insert(run.uses, { rule = rule, old = old, new = new })
    run.changed = true
  end
end

local function use_program(run, rule, root)
  local model = run.graph.model
  local write, found = view.writer(model), program.run_over(rule.program, view.reader(model)(root)).equivalent
  local first = found and found[1]
  if not found or first and not (#first == 2 and type(first[1]) == "table" and type(first[2]) == "table") then
    raise "a program for m:rewrite must derive equivalent(Expr, Expr)"
  end
  for _, pair in ipairs(found) do
    local ok, old, new = attempt(function() return write(pair[1]), write(pair[2]) end)
    if ok and old ~= new then use(run, rule, old, new) end
  end
end

local function folded(model, form, operands)
  local node = shape.build(model, form.variant, form.label, operands)
  return core.constant(model, core.describe(node).type, constant_value(model, node))
end

-- An operator on literals equals its value. Tables and externs stay, so that the data is not copied.
local function fold_constants(run)
  local graph = run.graph
  for _, form in ipairs(graph.forms) do
    local operands = form[1] and form.label == nil and not form.folded and {}
    for i, class in ipairs(form) do
      local example = graph:example(class)
      if not (operands and shape.is_literal(example.variant)) then
        operands = nil
        break
      end
      operands[i] = example.node
    end
    if operands then
      form.folded = true
      local ok, constant = attempt(folded, graph.model, form, operands)
      run.changed = ok and graph:merge(form.class, (graph:add(constant))) or run.changed
    end
  end
end

-- Every rule is matched before any is applied, and they then take turns, so none crowds out another.
local function apply_round(run, rules)
  local graph, pending, longest, complete = run.graph, {}, 0, true
  for _, rule in ipairs(rules) do
    if rule.left then
      local matches, all = match(graph, rule.left, run.room * MATCH_STEPS_PER_FORM)
      pending[#pending + 1] = { rule = rule, matches = matches }
      longest, complete = math.max(longest, #matches), complete and all
    end
  end
  for i = 1, longest do
    for _, each in ipairs(pending) do
      if #graph.forms >= run.most_forms then return false end
      local found = each.matches[i]
      if found then
        local old = graph:example(found.class).node
        local ok, new = attempt(right_side, graph.model, each.rule, found.nodes, old)
        if ok and new then use(run, each.rule, old, new) end
      end
    end
  end
  return complete
end

--- An ill-typed use of an equality is passed over, as one equality serves many types.
---@param graph bellman.terms.Graph
---@param root lightuserdata
---@param rules bellman.terms.RewriteRule[]
---@param limits { max_forms: integer, max_rounds: integer }
---@return bellman.terms.Use[] uses in order
---@return boolean saturated
function saturate.run(graph, root, rules, limits)
  graph:add(root)
  local run = { graph = graph, uses = {}, room = math.min(limits.max_forms, 1 << 40) }
  for _, rule in ipairs(rules) do
    if rule.program then use_program(run, rule, root) end
  end
  run.most_forms = #graph.forms + run.room
  fold_constants(run)
  for _ = 1, limits.max_rounds do
    graph:repair()
    run.changed = false
    local complete = apply_round(run, rules)
    fold_constants(run)
    if not run.changed then return run.uses, complete end
    if #graph.forms >= run.most_forms then break end
  end
  return run.uses, false
end

return saturate
