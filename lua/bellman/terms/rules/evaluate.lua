-- Semi-naive evaluation: after its first round, a rule only looks at combinations that use
-- something new.
local binding = require "bellman.terms.rules.binding"
local fault = require "bellman.terms.fault"
local plan = require "bellman.terms.rules.plan"
local value = require "bellman.terms.value"

local function select_best(database, rule)
  local candidates, groups = database:source(rule.body[1]), {}
  local weights, least = candidates.columns[candidates.arity], {}
  for i = 1, rule.best.groups do groups[i] = candidates.columns[i] end
  local root, group_of = {}, {}
  for row = 1, candidates.count do
    local group = root
    for _, column in ipairs(groups) do
      group[column[row]] = group[column[row]] or {}
      group = group[column[row]]
    end
    local choose = rule.best.sign > 0 and math.min or math.max
    group_of[row], least[group] = group, choose(least[group] or weights[row], weights[row])
  end
  for row, group in ipairs(group_of) do
    if weights[row] == least[group] then
      database.relations[rule.head.name]:insert(candidates:tuple(row))
    end
  end
end

local function sources_of(database, rules)
  local sources = {}
  for _, rule in ipairs(rules) do
    binding.walk(rule.body, function(part)
      local relation = database:source(part)
      if relation then sources[relation] = true end
    end)
  end
  return sources
end

local function advance(sources)
  local grown = false
  for relation in pairs(sources) do grown = relation:advance() or grown end
  return grown
end

-- The goals whose new rows can lead to new tuples. Each gets its plan when it first has any.
local function triggers_of(database, rules)
  local triggers = {}
  for _, rule in ipairs(rules) do
    for _, goal in ipairs(rule.body) do
      if goal.tag == "lookup" or goal.ranging then
        triggers[#triggers + 1] = { rule = rule, goal = goal, relation = database:source(goal) }
      end
    end
  end
  return triggers
end

local function saturate(database, rules, types)
  local sources, triggers = sources_of(database, rules), triggers_of(database, rules)
  advance(sources)
  for _, rule in ipairs(rules) do plan(database, rule, types[rule.head.name])() end
  database.left.max_rounds = database.limits.max_rounds
  while advance(sources) do
    database:spend("max_rounds", 1, rules[1].head.at)
    for _, trigger in ipairs(triggers) do
      local rule, relation = trigger.rule, trigger.relation
      if relation.old < relation.visible then
        trigger.run = trigger.run or plan(database, rule, types[rule.head.name], trigger.goal)
        trigger.run()
      end
    end
  end
end

local function add_fact(database, name, types, row, given)
  local tuple = {}
  if #given ~= #types then
    fault.raise(nil, "fact %d: '%s' has %s, not %d", row, name, fault.count(#types, "column"), #given)
  end
  for i, wanted in ipairs(types) do
    tuple[i] = value.convert(given[i], wanted)
    if tuple[i] == nil then
      fault.raise(nil, "fact %d of '%s': column %d %s", row, name, i, value.mismatch(given[i], wanted))
    elseif wanted.kind == "entity" then
      if value.record(given[i]).variant.type.universe ~= database.universe then
        fault.raise(nil, "fact %d of '%s': column %d is from another store", row, name, i)
      end
      database:meet(given[i])
    end
  end
  if database.relations[name]:insert(tuple) then database:spend("max_tuples", 1) end
end

local function meet_constants(database)
  local entities = {}
  for _, constant in pairs(database.universe.constants) do
    if constant.kind == "entity" then entities[#entities + 1] = constant.value end
  end
  table.sort(entities, function(a, b) return a.id < b.id end)
  for _, entity in ipairs(entities) do database:meet(entity) end
end

--- Fills the database. After a fault it holds a part of the result, all of it true.
---@param database bellman.terms.Database
---@param compiled bellman.terms.Compiled
---@param facts { name: string, tuples: any[][] }[]
---@param entity bellman.terms.Entity? one more for the pattern tests to range over
return function(database, compiled, facts, entity)
  sources_of(database, compiled.program.rules)
  meet_constants(database)
  if entity then database:meet(entity) end
  for _, given in ipairs(facts) do
    for row, tuple in ipairs(given.tuples) do
      add_fact(database, given.name, compiled.types[given.name], row, tuple)
    end
  end
  for _, rules in ipairs(compiled.strata) do
    if rules[1].best then
      select_best(database, rules[1])
    else
      saturate(database, rules, compiled.types)
    end
  end
end
