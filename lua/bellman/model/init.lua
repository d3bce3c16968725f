--- The modelling API: bm.model, and the methods that declare a model's parts and read them back.
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local operators = require "bellman.model.operators"
local raise = require("bellman.errors").raise
local recurrence = require "bellman.model.recurrence"
local scope = require "bellman.infix.scope"
local sets = require "bellman.model.sets"
local tables = require "bellman.model.tables"

local show = arguments.show

local functions = { infix = require "bellman.infix" }
local methods = { table = tables.table, dictionary = tables.dictionary, constant = tables.constant }

for name, value in pairs(operators.functions) do functions[name] = value end
for name, method in pairs(recurrence) do methods[name] = method end

local REDUCE = { min = "min", max = "max", sum = "add", product = "multiply" }

---@param name? string
---@param options? bellman.ModelOptions
---@return bellman.Model
function functions.model(name, options)
  if options == nil and type(name) == "table" then name, options = nil, name end
  if name ~= nil then arguments.name(name, "a model") end
  options = arguments.fields(options, { "maximize", "reduce", "cost_type", "on_warning" }, "bm.model")
  if options.maximize ~= nil and (type(options.maximize) ~= "boolean" or options.reduce) then
    raise "`maximize` is true or false, and cannot stand beside `reduce`"
  end
  if options.on_warning ~= nil and type(options.on_warning) ~= "function" then
    raise "`on_warning` must be a function"
  end
  local reduce = options.reduce or options.maximize and "max" or "min"
  arguments.choice(reduce, { "min", "max", "sum", "product" }, "`reduce`")
  local model = core.new_model(name, REDUCE[reduce])
  core.fields(model).on_warning = options.on_warning
  if options.cost_type then
    arguments.choice(options.cost_type, { "integer", "real" }, "`cost_type`")
    core.cost_type(model, options.cost_type)
    core.fields(model).cost_type_is_given = true
  end
  return model
end

local function check_declaration(model, name, what)
  arguments.model(model)
  arguments.name(name, what)
end

---@param name string
---@param first integer the count, if `last` is left out
---@param last? integer
---@return bellman.Object
function methods:object(name, first, last, ...)
  check_declaration(self, name, "an object")
  arguments.no_more("an object has every member from its first to its last", ...)
  local from, to = arguments.whole(last and first or 1), arguments.whole(last or first)
  if not (from and to and 0 <= from and from - 1 <= to) then
    local hint = arguments.is_plain_table(first) and "; for a list of things, give its length" or ""
    raise("the object '%s' needs a count, or its first and last members, as whole numbers from 0 on%s", name, hint)
  end
  core.add_object(self, name, from, to - from + 1)
  return names.object(self, name)
end

-- A target may be an expression of the data and of the variables before it.
local function read_target(model, name, target)
  if not (expression.is(target) or type(target) == "string") then return target end
  return expression.starting_value(expression.operand(model, target), ("the starting value of '%s'"):format(name))
end

local function add_variable(model, name, type, object, target, options)
  local prefer = arguments.fields(options, { "prefer" }, "a variable").prefer
  if prefer ~= nil then arguments.choice(prefer, { "less", "greater" }, "`prefer`") end
  core.add_variable(model, name, type, object and object.name, target, prefer)
  return names.get(model, name)
end

for method, read in pairs { set_var = tables.members, element_var = tables.element } do
  methods[method] = function(self, name, object, target, options)
    check_declaration(self, name, "a variable")
    object = names.check_object(self, object, ("the second argument of m:%s"):format(method))
    target = read(read_target(self, name, target), object, ("the starting value of '%s'"):format(name))
    return add_variable(self, name, method:match "^%a+", object, target, options)
  end
end

---@param name string
---@param target bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function methods:int_var(name, target, options)
  check_declaration(self, name, "a variable")
  target = read_target(self, name, target)
  if not arguments.whole(target) then
    local hint = type(target) == "number" and "; use m:real_var" or type(target) == "boolean" and "; use 0 or 1" or ""
    raise("the starting value of '%s' must be an integer, not %s%s", name, show(target), hint)
  end
  return add_variable(self, name, "integer", nil, target, options)
end

---@param name string
---@param target bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function methods:real_var(name, target, options)
  check_declaration(self, name, "a variable")
  target = read_target(self, name, target)
  if type(target) ~= "number" then raise("the starting value of '%s' must be a number, not %s", name, show(target)) end
  return add_variable(self, name, "real", nil, target, options)
end

---@param name string
---@param domain bellman.Operand
---@return bellman.Expression
function methods:parameter(name, domain, ...)
  check_declaration(self, name, "a parameter")
  arguments.no_more("a parameter runs over one set, such as bm.infix.range(1, 9) or s:filter(test)", ...)
  local parameter = sets.parameter(self, name, domain)
  names.store(self, "parameters")[name] = parameter
  return parameter
end

---@param name string
---@param result_type "bool"|"element"|"integer"|"real"
---@param callback function
---@return bellman.Table
function methods:extern(name, result_type, callback)
  check_declaration(self, name, "an extern")
  arguments.choice(result_type, { "integer", "real", "element", "bool" }, "the type of an extern")
  if type(callback) ~= "function" then raise("the extern '%s' needs a Lua function, not %s", name, show(callback)) end
  core.add_extern(self, name, result_type, callback)
  return names.get(self, name)
end

---@param name string
---@return any
function methods:get(name)
  check_declaration(self, name, "m:get")
  return names.get(self, name)
end

---@return bellman.Expression[]
function methods:variables()
  arguments.model(self)
  local variables = core.names(self, "variables")
  for i, name in ipairs(variables) do variables[i] = names.get(self, name) end
  return variables
end

---@param value bellman.Operand
---@param values? table<string, any> more names for an infix string
---@return bellman.Expression
function methods:expr(value, values)
  arguments.model(self)
  if values ~= nil and type(values) ~= "table" then raise("the names must be a table, not %s", show(values)) end
  return type(value) == "string" and scope.expression(self, value, values) or expression.operand(self, value)
end

local PREFIX_TYPES = { "integer", "real", "continuous", "element", "set", "bool" }

local function parse_prefix(model, text, type, parameters)
  local node = core.parse_prefix(model, text, type, parameters)
  local value = names.wrap(model, node)
  if not core.describe(node).reads_cost then return value end
  return expression.reading_cost(value, function() return parse_prefix(model, text, "real", parameters) end)
end

---@param text string
---@param as? bellman.Type|"continuous"
---@return bellman.Expression
function methods:sexpr(text, as)
  arguments.model(self)
  if type(text) ~= "string" then raise("m:sexpr needs the text of a prefix expression, not %s", show(text)) end
  if as ~= nil then arguments.choice(as, PREFIX_TYPES, "the type") end
  local parameters = {}
  for _, parameter in pairs(names.store(self, "parameters")) do parameters[#parameters + 1] = parameter.node end
  if as == nil and text:find "%f[^%s(%z]cost%f[%s)%z]" and core.cost_type(self) == "real" then as = "real" end
  return parse_prefix(self, text, as == "continuous" and "real" or as, parameters)
end

-- The table's values by name, whether it is keyed by names or by variables and parameters.
local function by_name(model, values, what)
  local named = {}
  if values == nil then return named end
  if not arguments.is_plain_table(values) then raise("%s must be a table, not %s", what, show(values)) end
  for key, value in pairs(values) do
    local name = rawequal(key, expression.cost) and "cost"
      or expression.is(key) and expression.operand(model, key).name or key
    if type(name) ~= "string" then raise("%s cannot have the key %s", what, show(key)) end
    named[name] = value
  end
  return named
end

local function read_state(model, state)
  local values = by_name(model, state, "the state")
  for name, value in pairs(values) do
    local variable = names.get(model, name)
    if getmetatable(variable) == expression.Expression and variable.type == "set" and variable.object then
      values[name] = tables.members(value, variable.object, ("the value of '%s'"):format(name))
    end
  end
  return values
end

---@param value bellman.Operand
---@param state? bellman.State|table
---@param values? table
---@return any
function methods:eval(value, state, values)
  arguments.model(self)
  if type(state) ~= "userdata" then state = read_state(self, state) end
  values = by_name(self, values, "the values of parameters")
  local cost = values.cost
  values.cost = nil
  local node = self:expr(value, values).node
  local parts, given = core.describe(node), {}
  for i, parameter in ipairs(parts.free_parameters) do
    local name = core.describe(parameter).name
    given[i] = values[name] or raise("the parameter '%s' needs a value, as in m:eval(x, state, { %s = 1 })", name, name)
  end
  if parts.reads_cost and not cost then raise "`cost` needs a value, as in m:eval(x, state, { cost = 0 })" end
  return core.evaluate(self, node, state, parts.free_parameters, given, parts.reads_cost and cost or nil)
end

return { functions = functions, methods = methods }
