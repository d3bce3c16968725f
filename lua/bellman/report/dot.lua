--- A small state space for Graphviz, with the best path marked.
local core = require "bellman.core"
local numerals = require "bellman.numerals"
local text = require "bellman.report.text"

local EDGES_PER_STATE, VARIABLE_LIMIT, STEP_LIMIT = 4, 8, 200
local BEST_NODE = 'color="#1f63d0", fillcolor="#e3edfd", penwidth=2'
local DEAD_NODE = 'color="#d9a9a3", fillcolor="#fdf3f2"'
local BEST_EDGE = 'color="#1f63d0", fontcolor="#1f63d0", penwidth=2.5, weight=5'

---@class bellman.report.Node
---@field id integer
---@field state bellman.State
---@field best? boolean it lies on the best path
---@field next_step? bellman.Step the best path's step from here
---@field has_move? boolean
---@field hidden integer how many of its arcs are not drawn

--- The best path, and then the states nearest to the target.
---@param model bellman.Model
---@param steps? bellman.Step[]
---@param room integer how many states besides those of the path
---@return bellman.report.Node[] nodes, table[] edges
local function explore(model, steps, room)
  local nodes, by_key, edges = {}, {}, {}
  local function node_for(state)
    local key = core.state_key(state)
    if not by_key[key] then
      by_key[key] = { id = #nodes + 1, state = state, hidden = 0 }
      nodes[#nodes + 1] = by_key[key]
    end
    return by_key[key]
  end

  local from, operator, identity = node_for(model:target()), model:cost_operator()
  local weights = steps and operator and core.path_costs(model, steps, identity) or {}
  from.best = steps ~= nil
  for i, step in ipairs(table.move(steps or {}, 1, STEP_LIMIT, 1, {})) do
    local to = node_for(step.state)
    edges[i] = { from = from, to = to, step = step, weight = weights[i], best = true }
    from.next_step, to.best, from = step, true, to
  end

  local node_limit, edge_limit = #nodes + room, #edges + EDGES_PER_STATE * room
  local queue, queued = {}, {}
  local function visit(node)
    if not queued[node] then queue[#queue + 1], queued[node] = node, true end
  end
  if model:meets_constraints(nodes[1].state) then visit(nodes[1]) end
  for _, node in ipairs(queue) do
    local taken = node.next_step
    if taken then visit(node_for(taken.state)) end
    for step, weight in model:successors(node.state) do
      node.has_move = true
      if taken and step.state == taken.state and tostring(step) == tostring(taken) then
        taken = nil
      elseif #edges < edge_limit and (#nodes < node_limit or by_key[core.state_key(step.state)]) then
        edges[#edges + 1] = { from = node, to = node_for(step.state), step = step, weight = weight }
        visit(edges[#edges].to)
      else
        node.hidden = node.hidden + 1
      end
    end
  end
  return nodes, edges
end

---@param model bellman.Model
---@param node bellman.report.Node
---@return string
local function node_line(model, node)
  local lines, attributes = {}, { node.best and BEST_NODE or nil }
  for name, value in pairs(node.state) do
    lines[#lines + 1] = #lines < VARIABLE_LIMIT and text.dot(name) .. " = " .. text.value(value) or "…"
    if #lines > VARIABLE_LIMIT then break end
  end
  local base_cost = model:meets_constraints(node.state) and model:base_cost(node.state)
  if base_cost then
    lines[#lines + 1] = "base cost " .. numerals.short(base_cost)
    attributes[#attributes + 1] = "peripheries=2"
  elseif node.hidden > 0 then
    lines[#lines + 1] = ("(%d more %s)"):format(node.hidden, node.hidden == 1 and "move" or "moves")
    attributes[#attributes + 1] = 'style="rounded,filled,dashed"'
  elseif not (node.has_move or node.best) then
    lines[#lines + 1] = "(dead end)"
    attributes[#attributes + 1] = DEAD_NODE
  end
  table.insert(attributes, 1, ('label="%s\\l"'):format(table.concat(lines, "\\l")))
  return ("  s%d [%s]"):format(node.id, table.concat(attributes, ", "))
end

---@param edge table
---@return string
local function edge_line(edge)
  local weighed = edge.weight and math.abs(edge.weight + 0.0) < 2 ^ 63
  return ('  s%d -> s%d [label="%s%s"%s]'):format(edge.from.id, edge.to.id, text.dot(tostring(edge.step)),
    weighed and "\\ncost " .. numerals.short(edge.weight) or "", edge.best and ", " .. BEST_EDGE or "")
end

---@param model bellman.Model
---@param result bellman.Result
---@param max_states integer
---@return string
return function(model, result, max_states)
  local nodes, edges = explore(model, result.steps, max_states)
  local name, partial = text.title(model), false
  for _, node in ipairs(nodes) do partial = partial or node.hidden > 0 end
  local cut = #(result.steps or {}) > STEP_LIMIT
    and (" (the first %d of its %d steps)"):format(STEP_LIMIT, #result.steps)
  local caption = (name and text.dot(name) .. ": " or "") .. result.status
    .. (result.cost and ", cost " .. numerals.short(result.cost) or "")
    .. (result.steps and "\\nBlue marks the best path" .. (cut or "") .. ", and a double border a base state." or "")
    .. (partial and "\\nDashed states have moves that are not drawn." or "")
  local lines = {
    "digraph states {",
    ('  graph [label="%s\\n ", labelloc=t, rankdir=LR, fontname="Helvetica", nodesep=0.2, ranksep=0.8, pad=0.2]')
      :format(caption),
    '  node [shape=box, style="rounded,filled", fillcolor="#f6f7f9", color="#97a1b3",',
    '        fontname="Helvetica", fontsize=11]',
    '  edge [color="#97a1b3", fontcolor="#4b5565", fontname="Helvetica", fontsize=10, arrowsize=0.7]',
  }
  for _, node in ipairs(nodes) do lines[#lines + 1] = node_line(model, node) end
  for _, edge in ipairs(edges) do lines[#lines + 1] = edge_line(edge) end
  return table.concat(lines, "\n") .. "\n}\n"
end
