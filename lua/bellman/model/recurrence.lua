--- The clauses of a model: transitions, base cases, constraints, bounds, dominance, state functions.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local hints = require "bellman.model.hints"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local scope = require "bellman.infix.scope"
local sets = require "bellman.model.sets"
local tables = require "bellman.model.tables"

local show = arguments.show

local recurrence = {}

local Transition = { __name = "bellman.transition", __tostring = function(self) return self.name end }

local function is_parameter(value) return getmetatable(value) == expression.Expression and value.domain ~= nil end

local function without_cost(value, what)
  if core.describe(value.node).reads_cost then
    raise("%s cannot read `cost`, which only the cost of a transition knows", what)
  end
  return value.node
end

local function add_conditions(model, when, what, conditions)
  for _, condition in ipairs(arguments.list(when, "`when`")) do
    conditions[#conditions + 1] = without_cost(expression.coerce(model, condition, "bool", what), what)
  end
  return conditions
end

--- Reads `over` and makes its parameters known to infix strings, until `visible` is closed.
---@return bellman.Expression[] parameters
---@return lightuserdata[] conditions those written after a colon, as in "j in todo : j > 1"
local function read_over(model, over, visible)
  local parameters, conditions = {}, {}
  for _, item in ipairs(arguments.list(over, "`over`")) do
    if type(item) == "string" then
      scope.bind(model, item, parameters, conditions)
    elseif is_parameter(item) then
      parameters[#parameters + 1], visible.names[item.name] = expression.operand(model, item), item
    else
      raise('`over` takes parameters made by m:parameter, or strings such as "j in todo", not %s', show(item))
    end
  end
  local seen = {}
  for _, parameter in ipairs(parameters) do
    if seen[parameter.name] then raise("`over` has two parameters named '%s'", parameter.name) end
    seen[parameter.name] = true
  end
  return parameters, expression.nodes(conditions)
end

local function bindings(parameters)
  local nodes = {}
  for i, parameter in ipairs(parameters) do nodes[2 * i - 1], nodes[2 * i] = parameter.node, parameter.domain.node end
  return nodes
end

--- A cost or a bound. The first real one turns the model's costs real.
local function read_cost(model, value, what)
  local cost = expression.operand(model, value)
  if cost.type == "real" and core.cost_type(model) == "integer" and not core.fields(model).cost_type_is_given then
    core.cost_type(model, "real")
  end
  return expression.coerce(model, cost, core.cost_type(model), what)
end

local function effect_variable(model, key)
  local variable = type(key) == "string" and names.get(model, key) or key
  if getmetatable(variable) ~= expression.Expression or variable.kind ~= "variable" then
    if math.type(key) then raise "`effect` is keyed by variables, as in { [x] = x + 1 } or { x = \"x + 1\" }" end
    local hint = variable == key and names.suggest(model, key) or ""
    raise("an effect needs a state variable, and %s is none%s", show(key), hint)
  end
  return expression.operand(model, variable)
end

local function read_effects(model, effect)
  if effect ~= nil and not arguments.is_plain_table(effect) then
    raise("`effect` must be a table such as { [x] = x + 1 }, not %s", show(effect))
  end
  local changes, nodes = {}, {}
  for key, value in pairs(effect or {}) do
    changes[#changes + 1] = { variable = effect_variable(model, key), value = value }
  end
  table.sort(changes, function(a, b) return a.variable.index < b.variable.index end)
  for i, change in ipairs(changes) do
    local variable = change.variable
    local what = ("the effect on '%s'"):format(variable.name)
    local value = expression.coerce(model, change.value, variable.type, what, variable.object)
    if value.literal and variable.object then tables.element(value.literal, variable.object, what) end
    nodes[2 * i - 1], nodes[2 * i] = variable.node, without_cost(value, what)
  end
  return nodes
end

local function check_parameters(parameters, ...)
  local is_given = {}
  for _, parameter in ipairs(parameters) do is_given[parameter.node] = true end
  for _, nodes in ipairs { ... } do
    for _, node in ipairs(nodes) do
      for _, free in ipairs(core.describe(node).free_parameters) do
        if not is_given[free] then
          raise("this transition uses the parameter '%s', so its `over` must list that very one",
            core.describe(free).name)
        end
      end
    end
  end
end

---@param model bellman.Model
---@param spec bellman.TransitionSpec
---@return bellman.Transition
function recurrence.transition(model, spec)
  arguments.model(model)
  spec = arguments.fields(spec, { "name", "over", "when", "effect", "cost", "forced" }, "a transition")
  arguments.name(spec.name, "a transition")
  if spec.forced ~= nil and type(spec.forced) ~= "boolean" then
    raise("`forced` must be true or false, not %s", show(spec.forced))
  end
  local visible <close> = scope.open(model)
  local parameters, conditions = read_over(model, spec.over, visible)
  add_conditions(model, spec.when, "a precondition", conditions)
  local effects = read_effects(model, spec.effect)
  local cost = read_cost(model, spec.cost == nil and expression.cost or spec.cost, "the cost").node
  check_parameters(parameters, conditions, effects, { cost })
  local number = core.add_transition(model, spec.name, bindings(parameters), conditions, effects, cost, spec.forced)
  if not core.describe(cost).reads_cost then
    hints.warn(model, ("the cost of '%s' leaves out `cost`, so nothing after this step counts; write weight + bm.cost")
      :format(spec.name))
  end
  return setmetatable({ model = model, name = spec.name, number = number }, Transition)
end

local BASE_CASE = "m:base_case { when = { a, b }, cost = x }"

---@param model bellman.Model
---@param spec bellman.BaseCaseSpec|bellman.Condition
function recurrence.base_case(model, spec, ...)
  arguments.model(model)
  arguments.no_more("write " .. BASE_CASE, ...)
  if not arguments.is_plain_table(spec) or spec[1] ~= nil then
    if arguments.is_plain_table(spec) and spec.cost then raise("beside `cost`, name the conditions: %s", BASE_CASE) end
    spec = { when = spec }
  end
  spec = arguments.fields(spec, { "when", "cost" }, "a base case")
  if spec.when == nil then raise "a base case needs `when`: the condition on which the search ends" end
  local conditions = add_conditions(model, spec.when, "the condition of a base case", {})
  local cost = read_cost(model, spec.cost == nil and 0 or spec.cost, "the cost")
  core.add_base_case(model, conditions, without_cost(cost, "a base case"))
end

---@param model bellman.Model
---@param when bellman.Condition|bellman.Condition[]
function recurrence.constraint(model, when, ...)
  arguments.model(model)
  arguments.no_more("put several conditions in a list: m:constraint { a, b }", ...)
  if when == nil then raise "a constraint needs a condition" end
  for _, condition in ipairs(add_conditions(model, when, "a constraint", {})) do
    core.add_constraint(model, condition)
  end
end

---@param model bellman.Model
---@param bound bellman.Operand
function recurrence.dual_bound(model, bound, ...)
  arguments.model(model)
  if select("#", ...) > 0 or arguments.is_plain_table(bound) then
    raise "m:dual_bound takes one expression; call it once for each bound"
  end
  core.add_dual_bound(model, without_cost(read_cost(model, bound, "the dual bound"), "a dual bound"))
end

-- Dominance --

local function transition_number(model, transition)
  if getmetatable(transition) == Transition then
    if transition.model ~= model then raise("the transition '%s' belongs to another model", transition.name) end
    return transition.number
  end
  local numbers = {}
  for number, name in ipairs(core.names(model, "transitions")) do
    if name == transition and numbers[name] then
      raise("several transitions are named '%s'; give the value that m:transition returned", name)
    end
    numbers[name] = number
  end
  return numbers[transition]
    or raise("there is no transition %s%s", show(transition), arguments.suggest(transition, numbers))
end

-- A side is { transition, argument, ... }, or a string such as "visit(i)".
local function read_side(model, side, what)
  if side == nil then raise('a dominance rule needs `%s`, as in { "visit", i } or "visit(i)"', what) end
  local parts = type(side) == "string" and scope.call(model, side) or arguments.list(side, "`" .. what .. "`")
  local given = {}
  for i = 2, #parts do given[i - 1] = expression.coerce(model, parts[i], "element", "an argument") end
  return transition_number(model, parts[1]), given
end

-- The core wants constant domains. One that reads the state gives way to its object and a condition.
local function with_constant_domains(parameters, conditions)
  local nodes = bindings(parameters)
  for i, parameter in ipairs(parameters) do
    if core.describe(parameter.domain.node).op ~= "constant" and parameter.object then
      nodes[2 * i] = parameter.object.node
      table.insert(conditions, 1, sets.contains(parameter.domain, parameter).node)
    end
  end
  return nodes
end

---@param model bellman.Model
---@param spec bellman.DominanceSpec
function recurrence.dominance(model, spec)
  arguments.model(model)
  spec = arguments.fields(spec, { "over", "dominating", "dominated", "when" }, "a dominance rule")
  local visible <close> = scope.open(model)
  local parameters, conditions = read_over(model, spec.over, visible)
  local winner, winner_arguments = read_side(model, spec.dominating, "dominating")
  local loser, loser_arguments = read_side(model, spec.dominated, "dominated")
  for _, side in ipairs(spec.over and {} or { winner_arguments, loser_arguments }) do
    for _, argument in ipairs(side) do
      if is_parameter(argument) then parameters[#parameters + 1], visible.names[argument.name] = argument, argument end
    end
  end
  add_conditions(model, spec.when, "the condition of a dominance rule", conditions)
  core.add_dominance(model, with_constant_domains(parameters, conditions), conditions,
    winner, expression.nodes(winner_arguments), loser, expression.nodes(loser_arguments))
end

-- State functions --

---@param model bellman.Model
---@param name string
---@param over any parameters, or objects for the arguments of a Lua function; may be left out
---@param body? any
---@return bellman.Expression|bellman.Table
function recurrence.state_function(model, name, over, body, ...)
  arguments.model(model)
  arguments.no_more("put several parameters in a list: m:state_function(name, { a, b }, body)", ...)
  arguments.name(name, "a state function")
  if body == nil then over, body = nil, over end
  local items = {}
  for i, item in ipairs(arguments.list(over, "the parameters")) do
    local is_domain = type(body) == "function" and expression.is(item) and not is_parameter(item)
    items[i] = is_domain and sets.parameter(model, debug.getlocal(body, i) or "k" .. i, item) or item
  end
  local visible <close> = scope.open(model)
  local parameters, conditions = read_over(model, items, visible)
  if #conditions > 0 then raise "the parameters of a state function cannot have a condition" end
  if type(body) == "function" then body = body(table.unpack(parameters)) end
  body = expression.operand(model, body)
  core.add_function(model, name, with_constant_domains(parameters, {}), without_cost(body, "a state function"))
  return names.get(model, name)
end

return recurrence
