-- An e-graph: classes of expressions that are held to be equal. A form is an operator over classes,
-- so a small graph stands for very many expressions. A class is known by a number, and any number
-- that it ever had leads to it.
local shape = require "bellman.terms.shape"

---@class bellman.terms.Form
---@field variant string
---@field label any
---@field node lightuserdata the expression that it came from
---@field operands bellman.terms.Shape that expression's own
---@field class integer
---@field [integer] integer the classes of the operands

---@class bellman.terms.Graph
---@field model bellman.Model
---@field weights table<string, number>
---@field forms bellman.terms.Form[] oldest first, with no two alike after `repair`
---@field members table<integer, bellman.terms.Form[]> by class, as of the last `repair`
---@field private leaders integer[]
---@field private examples { form: bellman.terms.Form, weight: number }[] the lightest expression added
---@field private by_node table<lightuserdata, { class: integer, weight: number }>
---@field private by_key table<string, bellman.terms.Form>
local Graph = {}
Graph.__index = Graph

---@param model bellman.Model
---@param weights table<string, number> by variant; 1 where absent
---@return bellman.terms.Graph
function Graph.new(model, weights)
  local self = { model = model, weights = weights, forms = {}, members = {}, leaders = {}, examples = {} }
  self.by_node, self.by_key = {}, {}
  return setmetatable(self, Graph)
end

---@param class integer
---@return integer
function Graph:find(class)
  local leaders = self.leaders
  while leaders[class] ~= class do
    leaders[class] = leaders[leaders[class]]
    class = leaders[class]
  end
  return class
end

local function key_of(self, form)
  for i, class in ipairs(form) do form[i] = self:find(class) end
  -- A leaf is its node, which also tells apart the reals that print alike.
  local label = form[1] and form.label or not form[1] and form.node or ""
  return ("%s %s %s"):format(form.variant, table.concat(form, ","), label)
end

-- As a tree: floats, because sharing can make that exponential.
local function own_weight(self, form) return (self.weights[form.variant] or 1) + 0.0 end

--- Takes in an expression and its parts.
---@param node lightuserdata
---@return integer class
---@return number weight
function Graph:add(node)
  local known = self.by_node[node]
  if known then return self:find(known.class), known.weight end
  local operands = shape.of(self.model, node)
  local form = { variant = operands.variant, label = operands.label, node = node, operands = operands }
  local weight = own_weight(self, form)
  for i, operand in ipairs(operands) do
    local class, more = self:add(operand)
    form[i], weight = class, weight + more
  end
  local key = key_of(self, form)
  if not self.by_key[key] then
    form.class = #self.leaders + 1
    self.leaders[form.class], self.examples[form.class] = form.class, { form = form, weight = weight }
    self.by_key[key], self.forms[#self.forms + 1] = form, form
  end
  self.by_node[node] = { class = self.by_key[key].class, weight = weight }
  return self:add(node)
end

---@param node lightuserdata
---@return integer? class nil if the expression was never added
function Graph:class_of(node) return self.by_node[node] and self:find(self.by_node[node].class) end

--- A light member of a class. Its `node` stands for the class in what is built.
---@param class integer
---@return bellman.terms.Form
function Graph:example(class) return self.examples[self:find(class)].form end

--- Tells whether the classes were apart.
---@param a integer
---@param b integer
---@return boolean
function Graph:merge(a, b)
  a, b = self:find(a), self:find(b)
  if a == b then return false end
  if b < a then a, b = b, a end
  local first, second = self.examples[a], self.examples[b]
  local simpler = second.weight == first.weight and shape.is_literal(second.form.variant)
  if second.weight < first.weight or simpler then self.examples[a] = second end
  self.leaders[b] = a
  return true
end

--- Merges the classes of forms that have become alike, until there are none.
function Graph:repair()
  repeat
    local merged, forms, by_key = false, {}, {}
    for _, form in ipairs(self.forms) do
      local key = key_of(self, form)
      if by_key[key] then
        merged = self:merge(by_key[key].class, form.class) or merged
      else
        by_key[key], forms[#forms + 1] = form, form
      end
    end
    self.forms, self.by_key = forms, by_key
  until not merged
  self.members = {}
  for _, form in ipairs(self.forms) do
    form.class = self:find(form.class)
    self.members[form.class] = self.members[form.class] or {}
    table.insert(self.members[form.class], form)
  end
end

-- For each class the oldest of its lightest forms, so that what gains nothing stays as written.
local function choose(self)
  local least, chosen = {}, {}
  repeat
    local improved, seen = false, {}
    for _, form in ipairs(self.forms) do
      local weight, class = own_weight(self, form), form.class
      for _, operand in ipairs(form) do weight = weight + (least[operand] or math.huge) end
      local best = least[class] or math.huge
      if weight < best or weight == best and not seen[class] and weight < math.huge then
        least[class], chosen[class], seen[class], improved = weight, form, true, improved or weight < best
      end
    end
  until not improved
  return chosen, least
end

--- The lightest expression of a class, and its weight. Raises if its parts do not fit together.
---@param root integer
---@return lightuserdata
---@return number
function Graph:lightest(root)
  self:repair()
  local chosen, least = choose(self)
  local built = {}
  local function build(class)
    if built[class] then return built[class] end
    local form, operands, same = chosen[class], {}, true
    for i, operand in ipairs(form) do
      operands[i] = build(operand)
      same = same and operands[i] == form.operands[i]
    end
    built[class] = same and form.node or shape.build(self.model, form.variant, form.label, operands)
    return built[class]
  end
  root = self:find(root)
  return build(root), least[root]
end

return Graph
