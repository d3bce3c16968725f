-- A model's expressions as entities of the type Expr, and back.
local core = require "bellman.core"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise
local shape = require "bellman.terms.shape"
local store = require "bellman.terms.store"
local value = require "bellman.terms.value"

local view = {}

-- Besides the store, `originals` has the node behind each Param and Other, by its number.
local function inside(model)
  local known = names.store(model, "term_view")
  if not known.store then
    known.store, known.originals = store.new(), {}
    local definition = { name = "Expr" }
    for variant, fields in pairs(shape.FIELDS) do
      local written = { name = variant }
      for i, field in ipairs(fields) do written[i] = { name = field } end
      definition[#definition + 1] = written
    end
    known.universe = store.universe(known.store)
    known.universe:declare {
      definition,
      { name = "Args", { name = "End" }, { name = "Arg", { name = "Expr" }, { name = "Args" } } },
    }
  end
  return known
end

local function has_list(variant)
  local fields = shape.FIELDS[variant]
  return fields[#fields] == "Args"
end

local function title(parts) return parts.name or parts.op end

--- A function from the model's nodes to entities.
---@param model bellman.Model
---@return fun(node: lightuserdata): bellman.terms.Entity
function view.reader(model)
  local known, made = inside(model), {}
  local function build(variant, fields) return known.universe:build(known.universe.variants[variant], fields) end
  local function read(node)
    if made[node] then return made[node] end
    local outline = shape.of(model, node)
    local fields = { outline.label }
    if type(outline.label) == "userdata" then
      local parts = core.describe(node)
      fields, known.originals[parts.id] = { title(parts), parts.id }, node
    end
    if type(fields[1]) == "string" and not utf8.len(fields[1]) then
      raise("the name %q is not UTF-8, so a term cannot hold it", fields[1])
    end
    if has_list(outline.variant) then
      local list = build("End", {})
      for i = #outline, 1, -1 do list = build("Arg", { read(outline[i]), list }) end
      fields[#fields + 1] = list
    else
      for _, operand in ipairs(outline) do fields[#fields + 1] = read(operand) end
    end
    made[node] = build(outline.variant, fields)
    return made[node]
  end
  return read
end

local function label_of(known, entity)
  if entity.variant ~= "Param" and entity.variant ~= "Other" then return entity[1] end
  local node = known.originals[entity[2]]
  local parts = node and core.describe(node)
  if parts and title(parts) == entity[1] and (parts.op == "parameter") == (entity.variant == "Param") then
    return node
  end
  raise("%s(%q, %d) is not from m:term of this model", entity.variant, entity[1], entity[2])
end

--- A function from entities of the type Expr to the model's nodes. It raises on an ill-typed one.
---@param model bellman.Model
---@return fun(entity: bellman.terms.Entity): lightuserdata
function view.writer(model)
  local known, made = inside(model), {}
  local function write(entity)
    if made[entity] then return made[entity] end
    local operands = {}
    if has_list(entity.variant) then
      local list = entity[#entity]
      while list.variant == "Arg" do operands[#operands + 1], list = write(list[1]), list[2] end
    elseif shape.FIELDS[entity.variant][1] == "Expr" then
      for i, field in ipairs(entity) do operands[i] = write(field) end
    end
    made[entity] = shape.build(model, entity.variant, label_of(known, entity), operands)
    return made[entity]
  end
  return write
end

--- The store that has the types Expr and Args for this model.
---@param model bellman.Model
---@return bellman.terms.Store
function view.term_store(model) return inside(model).store end

---@param model bellman.Model
---@param expression bellman.Operand
---@return bellman.terms.Entity
function view.term(model, expression) return view.reader(model)(model:expr(expression).node) end

---@param model bellman.Model
---@param term bellman.terms.Entity|string an entity or its text
---@return bellman.Expression
function view.from_term(model, term)
  local known = inside(model)
  if type(term) == "string" then
    local entity, message = known.store:parse(term)
    term = entity or raise(message)
  end
  local wanted = known.universe.types.Expr
  if not value.convert(term, wanted) then raise("the term %s", value.mismatch(term, wanted)) end
  return names.wrap(model, view.writer(model)(term))
end

return view
