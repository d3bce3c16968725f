--- The spanning tree and the fractional knapsack, for dual bounds.
local arguments = require "bellman.arguments"
local arithmetic = require "bellman.model.arithmetic"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local lookups = require "bellman.model.lookups"
local raise = require("bellman.errors").raise
local sets = require "bellman.model.sets"

local coerce, if_ = expression.coerce, arithmetic.if_

local relaxations = {}

-- Far above the rounding error of a knapsack's sum, and far below any real difference.
local ROUNDING_MARGIN = 1e-12

local function own_table(model, value, rank)
  local source = lookups.whole_table(value, rank)
  if source and source.model ~= model then raise("the table '%s' belongs to another model", source.name) end
  return source
end

-- Runs `build` on the set once its model is known.
local function on_set(set, data, build)
  local source = lookups.whole_table(data, 1) or lookups.whole_table(data, 2)
  return expression.operator(1, function(model, members)
    return build(model, expression.convert(members, "set", "the first argument"))
  end)(source and expression.operand(source.model, set) or set)
end

local function rows(list, shape)
  for _, row in ipairs(arguments.list(list, "the list")) do
    if not arguments.is_plain_table(row) or row[3] == nil then raise("expected a list of %s", shape) end
  end
  return ipairs(list)
end

local function tree_of_edges(model, nodes, edges)
  local type, operands = "integer", { nodes }
  for _, edge in rows(edges, "edges { i, j, weight, usable }") do
    if expression.operand(model, edge[3]).type == "real" then type = "real" end
  end
  for _, edge in ipairs(edges) do
    table.move({
      coerce(model, edge[1], "element", "the end of an edge"), coerce(model, edge[2], "element", "the end of an edge"),
      coerce(model, edge[3], type, "the weight of an edge"),
      coerce(model, edge[4] == nil and expression.TRUE or edge[4], "bool", "whether an edge is usable"),
    }, 1, 4, #operands + 1, operands)
  end
  local node = core.apply(model, "spanning_tree_of_edges", expression.nodes(operands))
  return expression.new { model = model, type = core.describe(node).type, node = node }
end

local function list_edges(nodes, weight)
  if not nodes.object then raise "cannot tell what this set ranges over; write it as object:set { ... }" end
  local edges = {}
  for i in nodes.object:members() do
    for j in nodes.object:members() do
      local length = i ~= j and weight(i, j)
      if length then edges[#edges + 1] = { i, j, length } end
    end
  end
  return edges
end

--- The weight of a minimum spanning tree.
---@param set any
---@param weights bellman.Table|function|any[][]
---@param usable? bellman.Table
---@return bellman.Expression
function relaxations.mst(set, weights, usable)
  return on_set(set, weights, function(model, nodes)
    local edges = type(weights) == "function" and list_edges(nodes, weights) or weights
    if arguments.is_plain_table(edges) and usable == nil then return tree_of_edges(model, nodes, edges) end
    local source, mask = own_table(model, weights, 2), own_table(model, usable, 2)
    if not source or usable ~= nil and not mask then
      raise "mst takes a set, then a table of two dimensions (and one of usable arcs), a function or a list of edges"
    end
    local node = core.spanning_tree(model, nodes.node, source.name, mask and mask.name)
    return expression.new { model = model, type = source.type, node = node }
  end)
end

local function sum_over(set, each) return sets.folds.add(set, sets.each_member(set, each)) end

-- The core's greedy value is a bound only if all values and weights are positive. So the other
-- items are left out of it, and whatever they could give, in value or in room, is added.
local function knapsack_of_tables(model, items, room, values, weights)
  local value_table, weight_table = own_table(model, values, 1), own_table(model, weights, 1)
  local left_out, free, lightening = {}, {}, {}
  for item = value_table[1].first, value_table[1].last do
    local value = core.table_entry(model, value_table.name, item)
    local weight = core.table_entry(model, weight_table.name, item)
    if type(value) ~= "number" or type(weight) ~= "number" then
      raise "the values and the weights of a knapsack must be numbers, over the same items"
    end
    if value <= 0 or weight <= 0 then left_out[#left_out + 1] = item end
    if value > 0 and weight <= 0 then free[#free + 1] = item end
    if weight < 0 then lightening[#lightening + 1] = item end
  end
  local function constant(list) return coerce(model, list, "set") end
  if #lightening > 0 then
    room = arithmetic.subtract(room, sum_over(sets.intersection(items, constant(lightening)), weights))
  end
  local packed = #left_out > 0 and sets.difference(items, constant(left_out)) or items
  local node = core.knapsack(model, packed.node, coerce(model, room, "real").node, value_table.name, weight_table.name)
  local bound = expression.new { model = model, type = "real", node = node }
  return #free > 0 and arithmetic.add(bound, sum_over(sets.intersection(items, constant(free)), values)) or bound
end

local function knapsack_of_items(model, items, room, list)
  local operands, extra = { items, false }, 0
  for _, item in rows(list, "items { member, value, weight }") do
    local member = coerce(model, item[1], "element", "an item")
    local value = arithmetic.max(coerce(model, item[2], "real", "an item's value"), 0)
    local weight = coerce(model, item[3], "real", "an item's weight")
    if not (weight.literal and weight.literal > 0) then
      local weighs = arithmetic.gt(weight, 0)
      local present = sets.contains(items, member)
      extra = arithmetic.add(extra, if_(present, if_(weighs, 0, value), 0))
      room = arithmetic.subtract(room, if_(present, arithmetic.min(weight, 0), 0))
      value, weight = if_(weighs, value, 0), if_(weighs, weight, 1)
    end
    table.move({ member, value, weight }, 1, 3, #operands + 1, operands)
  end
  operands[2] = coerce(model, room, "real")
  local node = core.apply(model, "knapsack_of_items", expression.nodes(operands))
  return arithmetic.add(expression.new { model = model, type = "real", node = node }, extra)
end

local function list_items(items, values, weights)
  local function is_callable(each) return type(each) == "function" or getmetatable(each) == expression.Accessor end
  if not (items.object and is_callable(values) and is_callable(weights)) then
    raise "fractional_knapsack takes a set, a capacity, then tables of values and weights or a list of items"
  end
  local list = {}
  for item = items.object.first, items.object.last do list[#list + 1] = { item, values(item), weights(item) } end
  return list
end

--- An upper bound on the value of any choice from `set` that weighs at most `capacity`.
---@param set any
---@param capacity any
---@param values bellman.Table|function|any[][]
---@param weights? bellman.Table|function
---@return bellman.Expression
function relaxations.fractional_knapsack(set, capacity, values, weights)
  return on_set(set, values, function(model, items)
    local room = expression.operand(model, capacity)
    local bound
    if lookups.whole_table(values, 1) and lookups.whole_table(weights, 1) then
      bound = knapsack_of_tables(model, items, room, values, weights)
    else
      local is_list = arguments.is_plain_table(values) and weights == nil
      bound = knapsack_of_items(model, items, room, is_list and values or list_items(items, values, weights))
    end
    -- A whole value that rounding left a hair short would lose a full unit under bm.floor.
    local raised = arithmetic.multiply(bound, 1 + ROUNDING_MARGIN)
    return arithmetic.max(bound, expression.apply("floor", "real", raised))
  end)
end

return relaxations
