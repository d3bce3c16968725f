--- Small pieces that several of the gallery's problems need.
local common = {}

--- The distance between two points of an instance, rounded to a whole number.
---@param x number[]
---@param y number[]
---@return fun(i: integer, j: integer): integer
function common.rounded_distance(x, y)
  return function(i, j) return math.floor(math.sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2) + 0.5) end
end

--- The shortest paths between all members of an object. A direct trip need not be the shortest:
--- rounding alone can break the triangle inequality.
---@param object bellman.Object
---@param length fun(i: integer, j: integer): number
---@return number[][]
function common.shortest_paths(object, length)
  local paths = {}
  for i in object:members() do
    paths[i] = {}
    for j in object:members() do paths[i][j] = length(i, j) end
  end
  for via, onward in pairs(paths) do
    for _, row in pairs(paths) do
      for j, rest in pairs(onward) do row[j] = math.min(row[j], row[via] + rest) end
    end
  end
  return paths
end

--- For each member, the shortest arc that enters it.
---@param object bellman.Object
---@param length fun(i: integer, j: integer): number? nil where there is no arc
---@return fun(j: integer): number
function common.shortest_entry(object, length)
  return function(j)
    local least
    for i in object:members() do
      local arc = i ~= j and length(i, j)
      if arc then least = math.min(least or arc, arc) end
    end
    return least or 0
  end
end

--- The argument `j` of each step that has one.
---@param result bellman.Result
---@return integer[]
function common.order(result)
  local order = {}
  for _, step in ipairs(result.steps) do order[#order + 1] = step.args.j end
  return order
end

---@param depot integer
---@param stops integer[]
---@return integer[]
function common.round_trip(depot, stops)
  local route = table.move(stops, 1, #stops, 2, { depot })
  route[#route + 1] = depot
  return route
end

--- The arguments `j` in groups: a step named `opener` starts a new one.
---@param result bellman.Result
---@param opener string
---@return integer[][]
function common.groups(result, opener)
  local groups = {}
  for _, step in ipairs(result.steps) do
    if step.name == opener or #groups == 0 then groups[#groups + 1] = {} end
    if step.args.j then table.insert(groups[#groups], step.args.j) end
  end
  return groups
end

--- The numbers of the steps named `name`.
---@param result bellman.Result
---@param name string
---@return integer[]
function common.steps_named(result, name)
  local numbers = {}
  for number, step in ipairs(result.steps) do
    if step.name == name then numbers[#numbers + 1] = number end
  end
  return numbers
end

---@param members integer[]
---@param amounts number[]
---@return number
function common.total(members, amounts)
  local total = 0
  for _, member in ipairs(members) do total = total + amounts[member] end
  return total
end

--- Weights and their limit as whole numbers of one unit, so that an exact fit is seen to be one:
--- in floating point, 0.6 - 0.1 - 0.2 is less than 0.3.
---@param weights number[]
---@param limit number
---@return integer[] weights
---@return integer limit
function common.in_whole_units(weights, limit)
  for decimals = 0, 9 do
    local is_exact, scaled = true, {}
    local function scale(amount)
      local text = ("%." .. decimals .. "f"):format(amount)
      local units = math.tointeger(tonumber((text:gsub("[.,]", ""))))
      is_exact = is_exact and units ~= nil and tonumber(text) == amount
      return units
    end
    for i, weight in ipairs(weights) do scaled[i] = scale(weight) end
    local scaled_limit = scale(limit)
    if is_exact then return scaled, scaled_limit end
  end
  error("the weights have too many digits: at most 18, and 9 after the point", 0)
end

--- The instance that --instance asks for, from a file that holds several.
---@param args table
---@param instances? table[]
---@param message? string
---@return table?
---@return string?
function common.pick(args, instances, message)
  if not instances then return nil, message end
  return instances[args.instance or 1], ("%s has instances 1 to %d"):format(args.file, #instances)
end

return common
