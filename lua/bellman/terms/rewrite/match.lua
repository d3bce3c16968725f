-- Finds where a template fits in a graph. Users never write conversions between numeric types, so
-- matching looks through them.
local core = require "bellman.core"
local shape = require "bellman.terms.shape"

local CONVERSIONS = { ToInt = true, ToReal = true, ToElem = true }
local ROUNDINGS = { Floor = true, Ceil = true, Round = true, Trunc = true }

local function type_of(form)
  form.type = form.type or core.describe(form.node).type
  return form.type
end

-- The operand of a conversion, and whether that turns a real into an integer.
local function converted(graph, class)
  local form = graph:example(class)
  if not CONVERSIONS[form.variant] then return nil end
  local inner = graph:find(form[1])
  if inner ~= class then return inner, type_of(graph:example(inner)) == "real" end
end

local function as_written(graph, class)
  local inner, rounds = converted(graph, class)
  return inner and not rounds and as_written(graph, inner) or class
end

local function is_leaf(template, form)
  if form[1] then return false end
  local constant = form.label
  if form.variant == "Other" then constant = core.describe(form.node).value end
  if template.empty then return core.is_set(constant) and #constant == 0 end
  if type(constant) == "boolean" then constant = constant and 1 or 0 end
  return template.number ~= nil and constant == template.number
end

local function fits(template, form)
  if not template.variants then return is_leaf(template, form) end
  return template.variants[form.variant] and #form == #template and form.label == template.label
    and (template.real == nil or template.real == (type_of(form) == "real"))
end

local match_class

-- Each of these calls `found` for every way to match, and stops as soon as that returns true.
local function match_operands(search, template, form, i, found)
  if i > #template then return found() end
  return match_class(search, template[i], form[i], function()
    return match_operands(search, template, form, i + 1, found)
  end)
end

local function match_variable(search, name, class, found)
  local bindings = search.bindings
  class = as_written(search.graph, class)
  if bindings[name] then return bindings[name] == class and found() end
  bindings[name] = class
  local stop = found()
  bindings[name] = nil
  return stop
end

function match_class(search, template, class, found)
  search.steps = search.steps - 1
  if search.steps < 0 then return true end
  if template.variable then return match_variable(search, template.variable, class, found) end
  if template.node and search.graph:class_of(template.node) == class then return found() end
  -- A number equals countless sums of others, and nothing is gained by looking into those.
  local example = search.graph:example(class)
  if shape.is_literal(example.variant) then return not template.variants and is_leaf(template, example) and found() end
  for _, form in ipairs(search.graph.members[class]) do
    if fits(template, form) and match_operands(search, template, form, 1, found) then return true end
  end
  local inner, rounds = converted(search.graph, class)
  if inner and (not rounds or ROUNDINGS[next(template.variants or {})]) then
    return match_class(search, template, inner, found)
  end
end

--- The matches in a repaired graph: each a class, and an expression for every variable.
---@param graph bellman.terms.Graph
---@param template bellman.terms.Template
---@param steps integer how long to look
---@return { class: integer, nodes: table<string, lightuserdata> }[]
---@return boolean complete
return function(graph, template, steps)
  local search, matches = { graph = graph, bindings = {}, steps = steps + #graph.forms }, {}
  for _, form in ipairs(graph.forms) do
    local class = form.class
    local stopped = graph.members[class][1] == form and match_class(search, template, class, function()
      local nodes = {}
      for name, bound in pairs(search.bindings) do nodes[name] = graph:example(bound).node end
      matches[#matches + 1] = { class = class, nodes = nodes }
    end)
    if stopped then return matches, false end
  end
  return matches, true
end
