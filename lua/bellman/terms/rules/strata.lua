-- Orders the rules so that whatever is negated or aggregated is complete before it is read.
-- The entities of a variant count as a relation: tests that range read it, and rules that build
-- write it.
local binding = require "bellman.terms.rules.binding"
local fault = require "bellman.terms.fault"

local function builds_anything(expression)
  return expression.tag == "call" and expression.name == "parse_entity"
end

local function written_by(rule, universe)
  local written = { rule.head.name }
  local function note(expression)
    if expression.tag == "build" then written[#written + 1] = expression.variant end
    if builds_anything(expression) then
      for _, variant in pairs(universe.variants) do written[#written + 1] = variant end
    end
  end
  binding.walk(rule.head, note)
  for _, goal in ipairs(rule.body) do
    if goal.tag == "compare" then binding.walk(goal, note) end
  end
  return written
end

local function sources_of(goal, universe)
  if goal.tag == "lookup" then return { goal.name } end
  if not goal.ranging then return {} end
  if goal.tag == "match" then return { goal.variant } end
  local variants, wanted = {}, goal[1].type
  for _, variant in pairs(universe.variants) do
    if variant.type == wanted or not wanted.universe then variants[#variants + 1] = variant end
  end
  table.sort(variants, function(a, b) return a.name < b.name end)
  return variants
end

-- `barrier` is the negation or aggregate through which the goals are read.
local function add_reads(edges, goals, barrier, universe)
  for _, goal in ipairs(goals) do
    for _, alternative in ipairs(goal.alternatives or {}) do
      add_reads(edges, alternative, goal, universe)
    end
    for _, source in ipairs(sources_of(goal, universe)) do
      edges[#edges + 1] = { to = source, barrier = barrier }
    end
  end
  return edges
end

-- Maps each rule to what it reads, and each relation and variant to the rules that write it.
local function dependencies(program)
  local graph = {}
  for _, rule in ipairs(program.rules) do
    graph[rule] = add_reads({}, rule.body, rule.best and rule.head, program.universe)
    for _, target in ipairs(written_by(rule, program.universe)) do
      graph[target] = graph[target] or {}
      table.insert(graph[target], { to = rule })
    end
  end
  return graph
end

-- Tarjan's algorithm: numbers the strongly connected components, dependencies first.
local function components(graph, roots)
  local order, component, stack, visited, count = {}, {}, {}, 0, 0
  local function visit(node)
    visited = visited + 1
    order[node], stack[#stack + 1] = visited, node
    local low = visited
    for _, edge in ipairs(graph[node] or {}) do
      if not component[edge.to] then low = math.min(low, order[edge.to] or visit(edge.to)) end
    end
    if low == order[node] then
      count = count + 1
      while not component[node] do component[table.remove(stack)] = count end
    end
    return low
  end
  for _, node in ipairs(roots) do
    if not order[node] then visit(node) end
  end
  return component, count
end

local function refuse_cycle(edge)
  local what = edge.barrier.tag == "not" and "negation" or "aggregate"
  fault.raise(edge.barrier.at, "this %s depends on its own result, through a cycle of rules", what)
end

--- Groups of rules that depend on each other, in the order to run them.
---@param program bellman.terms.Lowered
---@return bellman.terms.Rule[][]
return function(program)
  local graph = dependencies(program)
  local component, count = components(graph, program.rules)
  local groups, strata = {}, {}
  for _, rule in ipairs(program.rules) do
    local own = component[rule]
    for _, edge in ipairs(graph[rule]) do
      if edge.barrier and component[edge.to] == own then refuse_cycle(edge) end
    end
    groups[own] = groups[own] or {}
    table.insert(groups[own], rule)
  end
  for i = 1, count do strata[#strata + 1] = groups[i] end
  return strata
end
