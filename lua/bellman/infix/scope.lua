--- Infix strings within a model, whose names are the model's own.
local core = require "bellman.core"
local evaluate = require "bellman.infix.evaluate"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"
local symbolic = require "bellman.infix.symbolic"

local scope = {}

local Frame = { __close = function(self) self.fields.frame = self.outer end }

--- Opens a frame for the parameters of a clause. Strings see its `names` until it is closed.
---@param model bellman.Model
---@return { names: table<string, bellman.Expression> }
function scope.open(model)
  local fields = core.fields(model)
  fields.frame = setmetatable({ fields = fields, outer = fields.frame, names = {} }, Frame)
  return fields.frame
end

local function is_set(value) return getmetatable(value) == expression.Expression and value.type == "set" end

local function find_in_model(model, name, use)
  local value = names.get(model, name)
  if use == "domain" and not is_set(value) then return names.object(model, name) or value end
  -- A table may be named `cost` too: only an index tells the two apart.
  if name == "cost" and (value == nil or use == "value" and getmetatable(value) == expression.Accessor) then
    return expression.operand(model, expression.cost)
  end
  return value
end

---@return bellman.infix.Scope
local function scope_of(model, extra)
  local frame = core.fields(model).frame
  local parameters = frame and frame.names or {}
  return {
    model = model,
    find = function(name, use)
      if extra and extra[name] ~= nil then return extra[name] end
      return parameters[name] or find_in_model(model, name, use)
    end,
    suggest = function(name, builtins)
      return names.suggest(model, name, builtins, parameters, { cost = true }, extra)
    end,
    store = function(name, value)
      if not extra or names.get(model, name) then
        raise "this is an assignment; to compare, write == or '< -'; to change a variable, use `effect`"
      end
      extra[name] = value
    end,
  }
end

local function expression_at(model, run, node, use)
  local value = evaluate.node(run, node, use)
  run.at = node.at
  return expression.operand(model, symbolic.operand(value))
end

---@param model bellman.Model
---@param text string
---@param extra? table<string, any> more names, which hide the model's
---@return bellman.Expression
function scope.expression(model, text, extra)
  return evaluate.text(text, "expression", scope_of(model, extra), function(run, tree)
    return expression_at(model, run, tree)
  end)
end

--- Reads binders such as "i in A, j in B : i < j" into the open frame and the two lists.
---@param model bellman.Model
---@param text string
---@param parameters bellman.Expression[]
---@param conditions bellman.Expression[]
function scope.bind(model, text, parameters, conditions)
  evaluate.text(text, "binders", scope_of(model), function(run, binders)
    for _, binder in ipairs(binders) do
      local name, domain, test = table.unpack(binder)
      local parameter = sets.parameter(model, name, expression_at(model, run, domain, "domain"))
      parameters[#parameters + 1], core.fields(model).frame.names[name] = parameter, parameter
      if test then
        conditions[#conditions + 1] = expression.convert(expression_at(model, run, test), "bool", "the test")
      end
    end
  end)
end

--- Reads "name" or "name(a, b)" as the list { name, a, b }.
---@param model bellman.Model
---@param text string
---@return any[]
function scope.call(model, text)
  if not text:find "[(`]" then return { text } end
  return evaluate.text(text, "expression", scope_of(model), function(run, tree)
    if tree.tag == "name" then return { tree[1] } end
    if tree.tag ~= "path" or #tree ~= 2 or tree[1].tag ~= "name" or tree[2].tag ~= "call" then
      raise "expected a transition and its arguments, as in visit(i)"
    end
    local parts = { tree[1][1] }
    for i, argument in ipairs(tree[2]) do parts[i + 1] = expression_at(model, run, argument) end
    return parts
  end)
end

return scope
