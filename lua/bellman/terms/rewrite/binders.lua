-- Gives the aggregates over one set, at one depth, the same parameter. Only then can an equality
-- such as sum[k in s](a) + sum[k in s](b) = sum[k in s](a + b) match.
local core = require "bellman.core"

local function fresh_name(taken, name)
  local candidate, number = name, 1
  while taken[candidate] do
    number = number + 1
    candidate = name .. number
  end
  taken[candidate] = true
  return candidate
end

--- An equal expression, and what each of its parameters runs over.
---@param model bellman.Model
---@param root lightuserdata
---@param given table<lightuserdata, lightuserdata> the domains of its free parameters
---@return lightuserdata
---@return table<lightuserdata, lightuserdata>
return function(model, root, given)
  local domains, taken, shared = {}, {}, {}
  for parameter, domain in pairs(given) do domains[parameter], taken[core.describe(parameter).name] = domain, true end

  local function parameter_for(old, set, depth)
    local key = ("%s %d"):format(set, depth)
    shared[key] = shared[key] or core.parameter(model, fresh_name(taken, core.describe(old).name))
    domains[shared[key]] = set
    return shared[key]
  end

  -- A scope has the new parameter for each old one, and remembers its results and inner scopes.
  local function enter(scope, old, new)
    local key = ("%s %s"):format(old, new)
    scope.inner[key] = scope.inner[key] or {
      depth = scope.depth + 1, renamed = setmetatable({ [old] = new }, { __index = scope.renamed }), done = {},
      inner = {},
    }
    return scope.inner[key]
  end

  local function rename(node, scope)
    if scope.done[node] then return scope.done[node] end
    local parts = core.describe(node)
    local operands, result = parts.operands
    if parts.parameter then
      local set = rename(operands[1], scope)
      local parameter = parameter_for(parts.parameter, set, scope.depth)
      local body = rename(operands[2], enter(scope, parts.parameter, parameter))
      result = core.reduce(model, parts.fold or parts.op, parameter, set, body)
    else
      for i, operand in ipairs(operands) do operands[i] = rename(operand, scope) end
      result = parts.op == "parameter" and scope.renamed[node] or core.rebuild(model, node, operands)
    end
    scope.done[node] = result
    return result
  end

  return rename(root, { depth = 0, renamed = {}, done = {}, inner = {} }), domains
end
