-- A growing set of tuples. Values are kept by column, so a tuple is only a row number and costs no
-- table of its own. Rows up to `old` were known before the last round, those up to `visible` are
-- known in this one, and later ones wait for the next.
local value = require "bellman.terms.value"

local RECORD = value.RECORD

---@class bellman.terms.Index
---@field columns any[][] the key
---@field root table a trie over the key; each leaf lists its rows, ascending
---@field filled integer

---@class bellman.terms.Table
---@field arity integer
---@field columns any[][]
---@field rows table a trie over all columns; each leaf is a row
---@field indexes table<string, bellman.terms.Index>
---@field count integer
---@field old integer
---@field visible integer
local Relation = {}
Relation.__index = Relation

---@param arity integer
---@return bellman.terms.Table
function Relation.new(arity)
  local columns = {}
  for i = 1, arity do columns[i] = {} end
  local relation = { arity = arity, columns = columns, rows = {}, indexes = {} }
  relation.count, relation.old, relation.visible = 0, 0, 0
  return setmetatable(relation, Relation)
end

--- Copies the tuple in, and tells whether it is new.
---@param tuple any[]
---@return boolean
function Relation:insert(tuple)
  local arity, node = self.arity, self.rows
  for i = 1, arity - 1 do
    local child = node[tuple[i]]
    if not child then
      child = {}
      node[tuple[i]] = child
    end
    node = child
  end
  local last = arity == 0 or tuple[arity]
  if node[last] then return false end
  local row, columns = self.count + 1, self.columns
  node[last], self.count = row, row
  for i = 1, arity do columns[i][row] = tuple[i] end
  return true
end

---@param row integer
---@return any[]
function Relation:tuple(row)
  local tuple, columns = {}, self.columns
  for i = 1, self.arity do tuple[i] = columns[i][row] end
  return tuple
end

local function fill(index, last)
  for row = index.filled + 1, last do
    local node = index.root
    for _, column in ipairs(index.columns) do
      local key = column[row]
      node[key] = node[key] or {}
      node = node[key]
    end
    node[#node + 1] = row
  end
  index.filled = last
end

--- The trie of the visible rows by these columns. It follows the relation from now on.
---@param positions integer[]
---@return table
function Relation:index(positions)
  local name = table.concat(positions, " ")
  if not self.indexes[name] then
    local columns = {}
    for i, position in ipairs(positions) do columns[i] = self.columns[position] end
    self.indexes[name] = { columns = columns, root = {}, filled = 0 }
    fill(self.indexes[name], self.visible)
  end
  return self.indexes[name].root
end

--- Starts a round, and tells whether it has new rows.
---@return boolean
function Relation:advance()
  self.old, self.visible = self.visible, self.count
  for _, index in pairs(self.indexes) do fill(index, self.visible) end
  return self.old < self.visible
end

local ORDERS = {
  boolean = function(a, b) return b and not a end,
  table = function(a, b) return math.ult(a[RECORD].id, b[RECORD].id) end,
}

local function collect(self, node, tuples)
  local keys = {}
  for key in pairs(node) do keys[#keys + 1] = key end
  table.sort(keys, ORDERS[type(keys[1])])
  for _, key in ipairs(keys) do
    local child = node[key]
    if type(child) == "table" then
      collect(self, child, tuples)
    else
      tuples[#tuples + 1] = self:tuple(child)
    end
  end
  return tuples
end

--- All tuples, ascending; entities are ordered by id.
---@return any[][]
function Relation:sorted() return collect(self, self.rows, {}) end

return Relation
