-- Monte Carlo tree search, wholly in Lua, for any model whose costs add up.
--   bellman run examples/search/mcts.lua [DOMAIN PROBLEM]
local bm = require "bellman"

local function mcts(m, search)
  assert(m:cost_operator() == "+", "mcts needs costs that add up")
  math.randomseed(search.options.seed)
  local sign = search.maximize and -1 or 1
  local best, worst = math.huge, -math.huge -- of the costs seen, times `sign`

  local function children_of(node)
    local children = {}
    for step, weight in m:successors(node.state, node.g) do
      children[#children + 1] = { step = step, state = step.state, g = node.g + weight, visits = 0, sum = 0 }
    end
    return children
  end

  -- The child with the highest upper confidence bound, of those with something left to find.
  local function select_child(node)
    local chosen, highest = nil, -math.huge
    for _, child in ipairs(node.children) do
      if child.visits == 0 then return child end
      local mean = worst > best and (worst - child.sum / child.visits) / (worst - best) or 0
      local score = mean + search.options.exploration * math.sqrt(math.log(node.visits) / child.visits)
      if not child.spent and score > highest then chosen, highest = child, score end
    end
    return chosen
  end

  -- Random steps to the end, added to `steps`. Gives the cost, or nil at a dead end.
  local function roll_out(node, steps)
    for _ = 1, search.options.depth do
      local base_cost = m:base_cost(node.state)
      if base_cost then return node.g + base_cost end
      local children = children_of(node)
      if #children == 0 then return nil end
      node = children[math.random(#children)]
      steps[#steps + 1] = node.step
    end
  end

  -- One round: down the tree to a new node, a roll-out from it, and its value back up.
  local function visit(node, steps)
    local value
    if node.visits == 0 then
      local cost = roll_out(node, steps)
      if cost and search:improves(cost) then search:offer(steps) end
      if cost then best, worst = math.min(best, sign * cost), math.max(worst, sign * cost) end
      value = cost and sign * cost or math.max(worst, 0)
    else
      node.children = node.children or children_of(node)
      local child = select_child(node)
      if child then
        steps[#steps + 1] = child.step
        value = visit(child, steps)
      else
        node.spent, value = true, node.sum / node.visits
      end
    end
    node.visits, node.sum = node.visits + 1, node.sum + value
    return value
  end

  local root = { state = m:target(), g = 0, visits = 0, sum = 0 }
  if not m:meets_constraints(root.state) then search:prove() end
  for _ = 1, search.options.rounds do
    visit(root, {})
    if root.spent then search:prove() end -- every path has been seen
  end
end

bm.register_solver("mcts", mcts, { rounds = 3000, exploration = 0.3, depth = 1000 })

local folder = arg[0]:match "^(.-)[^/]*$" .. "../yaml/"
local m = assert(bm.load(arg[1] or folder .. "repairs-domain.yaml", arg[2] or folder .. "repairs-small-problem.yaml"))
local result = m:solve {
  solver = "mcts",
  time_limit = 5,
  on_solution = function(found) print("found", found.cost) end,
}
print(result.status, result.cost, result.reason)
