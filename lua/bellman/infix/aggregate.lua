--- Aggregates such as sum[k in S : condition](body). Over a set of a model they become one fold;
--- over a range or a map they are written out.
local arrays = require "bellman.model.arrays"
local expression = require "bellman.model.expression"
local library = require "bellman.infix.library"
local lookups = require "bellman.model.lookups"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"
local symbolic = require "bellman.infix.symbolic"

local is_expression, logic, operand = expression.is, symbolic.logic, symbolic.operand

--- What an aggregate needs of the evaluator.
---@class bellman.infix.Walk
---@field depth integer how many binders there are
---@field name fun(level: integer): string
---@field domain fun(level: integer): any
---@field enter fun(level: integer, member: any): any binds the name, and gives the condition after the colon
---@field body fun(): any

local aggregate = {}

local function is_false(value) return not is_expression(value) and not plain.truth(value) end

local function restrict(set, member, keep)
  return (is_expression(keep) or is_false(keep)) and sets.folds.filter(set, member, keep) or set
end

-- With no identity to stand in for a term that is left out, the terms are folded by position.
local function fold_by_position(fold, tests, values)
  local model, positions = nil, {}
  for position = 0, #tests do
    positions[position + 1], values[position] = position, operand(values[position])
    model = model or is_expression(tests[position]) and tests[position].model or nil
  end
  if not model then raise "the condition of an aggregate cannot depend on `cost` alone" end
  local position = sets.parameter(model, "k", positions)
  local kept = sets.folds.filter(position.domain, position, arrays.select(position, tests, 0, #tests))
  return sets.folds[fold.fold](kept, position, arrays.select(position, values, 0, #tests)), ~sets.is_empty(kept)
end

local fold_from

local function over_plain(fold, walk, level, domain)
  local result, tests, values, count, is_certain = fold.identity, {}, {}, 0, true
  for member in plain.values(domain) do
    local test, value, exists = walk.enter(level, member), nil, 0
    if not is_false(test) then value, exists = fold_from(fold, walk, level + 1) end
    test = logic("&&", test, exists)
    if not is_false(test) and fold.identity then
      result = fold.join(result, symbolic.choice(test, value, fold.identity))
      if (fold.fold == "and" or fold.fold == "or") and result == 1 - fold.identity then break end
    elseif not is_false(test) then
      tests[count], values[count], count = test, value, count + 1
      is_certain = is_certain and not is_expression(test)
    end
  end
  if fold.identity then return result, 1 end
  if count == 0 then return nil, 0 end
  if not is_certain then return fold_by_position(fold, tests, values) end
  result = count == 1 and fold.join(values[0], values[0]) or values[0]
  for position = 1, count - 1 do result = fold.join(result, values[position]) end
  return result, 1
end

local function member_of(set, name)
  if getmetatable(set) ~= expression.Expression or not set.model then raise("cannot run over %s", tostring(set)) end
  return sets.parameter(set.model, name, set)
end

local function over_set(fold, walk, level, set)
  local member = member_of(set, walk.name(level))
  local test = walk.enter(level, member)
  local value, exists = fold_from(fold, walk, level + 1)
  if is_false(exists) then return nil, 0 end
  set = restrict(member.domain, member, logic("&&", test, exists))
  return sets.folds[fold.fold](set, member, operand(value)), fold.identity and 1 or ~sets.is_empty(set)
end

--- The fold over the binders from `level` on, and the condition that there is anything to fold.
function fold_from(fold, walk, level)
  if level > walk.depth then return walk.body(), 1 end
  local domain = walk.domain(level)
  return (is_expression(domain) and over_set or over_plain)(fold, walk, level, domain)
end

local function filter(walk)
  if walk.depth > 1 then raise "filter runs over one set" end
  local domain, kept, count = walk.domain(1), {}, 0
  if is_expression(domain) then
    local member = member_of(domain, walk.name(1))
    return sets.folds.filter(member.domain, member, logic("&&", walk.enter(1, member), walk.body()))
  end
  for member in plain.values(domain) do
    local test = walk.enter(1, member)
    if not is_false(test) then test = logic("&&", test, walk.body()) end
    if is_expression(test) then raise "a filter whose test is a model expression must run over a set or an object" end
    if test == 1 then kept[count], count = member, count + 1 end
  end
  return kept
end

--- For an index that is a set, a new parameter over it, which joins `members`. Any other index as it is.
---@param container bellman.Expression|bellman.Table
---@param key any
---@param members bellman.Expression[]
---@return any
function aggregate.member_for(container, key, members)
  local model, kind = lookups.model_of(container), is_expression(key) and rawget(key, "type") or plain.type(key)
  if not model or kind ~= "set" and kind ~= "range" and (kind ~= "map" or is_expression(key)) then return key end
  members[#members + 1] = sets.parameter(model, "k" .. #members + 1, operand(key))
  return members[#members]
end

--- The fold of `value` over all the parameters, the last fastest.
---@param name string
---@param members bellman.Expression[]
---@param value any
---@return bellman.Expression
function aggregate.over_members(name, members, value)
  for i = #members, 1, -1 do value = sets.folds[library.folds[name].fold](members[i].domain, members[i], value) end
  return value
end

---@param name string
---@param walk bellman.infix.Walk
---@return any
function aggregate.evaluate(name, walk)
  if name == "filter" then return filter(walk) end
  if name == "count" then
    local test = walk.body
    walk.body, name = function() return logic("&&", 1, test()) end, "sum"
  end
  local value, exists = fold_from(library.folds[name], walk, 1)
  if is_false(exists) then raise("%s has nothing to run over", name) end
  return value
end

return aggregate
