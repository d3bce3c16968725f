-- States to try a rewrite on, and the trial. The draws follow from the seed alone.
local attempt = require "bellman.terms.rewrite.attempt"
local core = require "bellman.core"
local hash = require "bellman.terms.hash"

---@class bellman.terms.Samples
---@field model bellman.Model
---@field states bellman.State[]
---@field private seed integer
---@field private trial_seed integer
local Samples = {}
Samples.__index = Samples

local STEPS_PER_SAMPLE, TRIES_PER_STEP, LONGEST_WALK = 4, 8, 2000
local DRAWS_PER_STATE = 4 -- of parameters and `cost`, if the expression has any
local COST_SCALES = { 1, 10, 1000, 1000000 }

function Samples:draw()
  self.seed = hash.word(self.seed, 1)
  return self.seed >> 1
end

function Samples:pick(list) return list[self:draw() % #list + 1] end

-- A successor that breaks a constraint is kept too, though not followed. Without such states, every
-- constraint would seem equal to `true`.
local function step(self, state, visit)
  if core.base_cost(self.model, state) then return nil end
  for _ = 1, TRIES_PER_STEP do
    local successor = core.any_successor(self.model, state, self:draw())
    if not successor then return nil end
    visit(successor)
    if core.meets_constraints(self.model, successor) then return successor end
  end
end

--- The target, the given states, and up to `count` more from random walks.
---@param model bellman.Model
---@param count integer
---@param seed integer
---@param given bellman.State[]
---@return bellman.terms.Samples
function Samples.new(model, count, seed, given)
  local target = core.target(model)
  local self = setmetatable({ model = model, seed = seed, states = { target } }, Samples)
  local met, ends, seen, steps = {}, {}, { [core.state_key(target)] = true }, 0
  local function visit(state)
    local key = core.state_key(state)
    if not seen[key] then met[#met + 1], seen[key] = state, true end
  end
  while steps // STEPS_PER_SAMPLE < count do
    local state, known = target, #met
    for _ = 1, LONGEST_WALK do
      steps = steps + 1
      -- Walks ignore forced transitions, and so may come where the model was never meant to work.
      local ok, successor = attempt(step, self, state, visit)
      if not (ok and successor) then break end
      state = successor
    end
    if #met > known then ends[#ends + 1] = table.remove(met) end
  end
  -- The ends of walks come first, with up to half of the places: base states are among them.
  for _, pool in ipairs { { ends, count // 2 }, { met, count }, { ends, count } } do
    local states, quota = table.unpack(pool)
    while states[1] and #self.states <= quota do
      table.insert(self.states, table.remove(states, self:draw() % #states + 1))
    end
  end
  table.move(given, 1, #given, #self.states + 1, self.states)
  self.trial_seed = self.seed
  return self
end

local function evaluate(self, node, point)
  return attempt(core.evaluate, self.model, node, point.state, point.parameters, point.arguments, point.cost)
end

-- Gives each parameter a member of its domain. False if one has none in this state.
local function bind(self, point, parameters, domains)
  for _, parameter in ipairs(parameters) do
    local domain = domains[parameter]
    if not point[parameter] then
      if not (domain and bind(self, point, core.describe(domain).free_parameters, domains)) then return false end
      local ok, members = evaluate(self, domain, point)
      if not ok or #members == 0 then return false end
      point[parameter] = true
      table.insert(point.parameters, parameter)
      table.insert(point.arguments, self:pick(members:list()))
    end
  end
  return true
end

local function draw_cost(self)
  local scale = self:pick(COST_SCALES)
  local cost = self:draw() % (2 * scale + 1) - scale
  return core.cost_type(self.model) == "real" and cost / 3 or cost
end

local function shown(value)
  if math.type(value) ~= "float" or tonumber(tostring(value)) == value then return tostring(value) end
  return ("%.17g"):format(value)
end

local function describe(point)
  local parts = { tostring(point.state) }
  for i, parameter in ipairs(point.parameters) do
    parts[i + 1] = ("%s = %d"):format(core.describe(parameter).name, point.arguments[i])
  end
  parts[#parts + 1] = point.cost and "cost = " .. shown(point.cost)
  return table.concat(parts, ", ")
end

local function contrast(self, point, old, value, new)
  local ok, other = evaluate(self, new, point)
  if ok and (value == other or value ~= value and other ~= other) then return nil end
  return ("%s is %s, but %s %s, where %s"):format(core.text(old, 200), shown(value), core.text(new, 200),
    ok and "is " .. shown(other) or "fails", describe(point))
end

--- Looks for a point at which `old` has a value and `new` has not the same.
---@param old lightuserdata
---@param new lightuserdata reads no parameter, nor `cost`, that `old` does not
---@param domains table<lightuserdata, lightuserdata>
---@return string? difference
---@return boolean tried whether `old` had a value anywhere
function Samples:compare(old, new, domains)
  local parts, tried = core.describe(old), false
  self.seed = self.trial_seed -- a difference found once must be found again
  for _, state in ipairs(self.states) do
    for _ = 1, (parts.reads_cost or parts.free_parameters[1]) and DRAWS_PER_STATE or 1 do
      local point = { state = state, parameters = {}, arguments = {} }
      point.cost = parts.reads_cost and draw_cost(self) or nil
      if bind(self, point, parts.free_parameters, domains) then
        local ok, value = evaluate(self, old, point)
        local difference = ok and contrast(self, point, old, value, new)
        if difference then return difference, true end
        tried = tried or ok
      end
    end
  end
  return nil, tried
end

return Samples
