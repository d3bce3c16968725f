--- Walks the tree of an infix text, on ordinary values and model expressions alike.
local aggregate = require "bellman.infix.aggregate"
local arguments = require "bellman.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local grammar = require "bellman.infix.grammar"
local hints = require "bellman.model.hints"
local library = require "bellman.infix.library"
local plain = require "bellman.infix.plain"
local raise = require("bellman.errors").raise
local symbolic = require "bellman.infix.symbolic"

local is_expression = expression.is

--- Where the names of a text come from.
---@class bellman.infix.Scope
---@field find fun(name: string, use: "value"|"indexed"|"domain"): any
---@field suggest fun(name: string, builtins: table): string
---@field store fun(name: string, value: any)
---@field model? bellman.Model

--- One evaluation.
---@class bellman.infix.Run
---@field scope bellman.infix.Scope
---@field bound table<string, any> the names of enclosing aggregates
---@field arrays table<table, bellman.Table> maps that have become tables of a model
---@field at integer the byte to blame if the current step fails

local evaluate = {}
local visit = {}

---@param run bellman.infix.Run
---@param node bellman.infix.Node
---@param use? "indexed"|"domain"
---@return any
function evaluate.node(run, node, use)
  run.at = node.at
  return (visit[node.tag](run, node, use))
end
local value_of = evaluate.node

local function type_of(value) return is_expression(value) and "expression" or plain.type(value) end

local TYPE_NAMES = {
  integer = true, float = true, string = true, ["nil"] = true, map = true, range = true, module = true, set = true,
  expression = true, ["function"] = true,
}

function visit.literal(_, node) return node[1] end

local function find(run, name, use)
  local value = run.bound[name]
  if value == nil then value = run.scope.find(name, use or "value") end
  return plain.import(value)
end

function visit.name(run, node, use)
  local name = node[1]
  local value = find(run, name, use)
  if value == nil then value = library.names[name] end
  if value ~= nil then return value end
  raise("unknown name '%s'%s", name, library.hints[name] or run.scope.suggest(name, library.names))
end

function visit.unary(run, node)
  local operator, value = node[1], value_of(run, node[2])
  run.at = node.at
  return operator == "typeof" and type_of(value) or symbolic.unary(operator, value)
end

local ORDERS = { ["<"] = true, ["<="] = true, [">"] = true, [">="] = true }

-- Comparing the truth of `a < b` with `c` is seldom meant in a model.
local CHAINED = "comparisons do not chain: a < b < c is (a < b) < c; write a < b && b < c"

local function is_range(node) return node.tag == "chain" and node[2][2]:find "^%.%." end

local function apply_link(run, value, link, follows_order)
  local at, operator, right = table.unpack(link)
  if operator == "is" then
    run.at = at
    if not TYPE_NAMES[right] then raise("there is no type '%s'%s", right, arguments.suggest(right, TYPE_NAMES)) end
    return plain.import(type_of(value) == right)
  end
  if operator == "in" and is_range(right) then
    local first, last = value_of(run, right[1]), value_of(run, right[2][3])
    run.at = right[2][1]
    return symbolic.in_range(value, first, right[2][2], last)
  end
  right = value_of(run, right)
  run.at = at
  if follows_order and ORDERS[operator] then symbolic.warn(CHAINED, value, right) end
  return symbolic.binary(operator, value, right)
end

function visit.chain(run, node)
  local value = value_of(run, node[1])
  for i = 2, #node do value = apply_link(run, value, node[i], i > 2 and ORDERS[node[i - 1][2]]) end
  return value
end

function visit.logic(run, node)
  local value = value_of(run, node[1])
  for i = 2, #node do
    local at, operator, right = table.unpack(node[i])
    run.at = at
    if not is_expression(value) and plain.truth(value) == (operator == "||") then break end
    right = value_of(run, right)
    run.at = at
    value = symbolic.logic(operator, value, right)
  end
  return value
end

function visit.choice(run, node)
  local test = value_of(run, node[1])
  run.at = node.at
  if not is_expression(test) then return value_of(run, plain.truth(test) and node[2] or node[3]) end
  local a, b = value_of(run, node[2]), value_of(run, node[3])
  run.at = node.at
  return symbolic.choice(test, a, b)
end

function visit.map(run, node)
  local map, largest = {}, nil
  for _, entry in ipairs(node) do
    local key = entry[1] or largest and plain.binary("+", largest, 1) or 0
    map[key] = value_of(run, entry[2])
    if math.type(key) == "integer" then largest = math.max(largest or key, key) end
  end
  return map
end

-- Indices, members and calls --

local function index(run, container, key)
  if is_expression(container) then return container[symbolic.operand(key)] end
  if not is_expression(key) then return plain.index(container, key) end
  if plain.type(container) ~= "map" then raise("a model expression cannot index a %s", plain.type(container)) end
  return symbolic.at(container, key, run.arrays)
end

local function is_callable(value)
  if not is_expression(value) then return type(value) == "function" end
  return getmetatable(value) == expression.Accessor or value.source ~= nil
end

local function call(run, callee, suffix, at)
  local given = {}
  for i, argument in ipairs(suffix) do
    given[i] = value_of(run, argument)
    if is_expression(callee) then given[i] = symbolic.operand(given[i]) end
  end
  run.at = at
  if not is_callable(callee) then raise("a value of type %s cannot be called", type_of(callee)) end
  return plain.import((callee(table.unpack(given, 1, #suffix))))
end

local function head_of(run, node)
  local head = node[1]
  -- A variable named like a built-in function does not hide it.
  if head.tag == "name" and node[2].tag == "call" and not is_callable(find(run, head[1], "indexed")) then
    if library.names[head[1]] then return library.names[head[1]] end
  end
  return value_of(run, head, "indexed")
end

local follow

-- sum(c[here][S]): a set as an index runs over its members.
local function fold_table(run, fold, suffix, at)
  local members = {}
  local value = follow(run, suffix[1], #suffix[1], members)
  run.at = at
  return members[1] and aggregate.over_members(fold, members, value) or plain.import((library.names[fold](value)))
end

local function folds_a_path(node, callee)
  local name, given = node[1].tag == "name" and node[1][1], node[2]
  return library.folds[name] and callee == library.names[name] and #given == 1 and given[1].tag == "path"
end

---@param members? bellman.Expression[] if given, receives a parameter for each index that is a set
function follow(run, node, last, members)
  local value = head_of(run, node)
  for i = 2, last do
    local suffix = node[i]
    if suffix.tag == "call" and i == 2 and folds_a_path(node, value) then
      value = fold_table(run, node[1][1], suffix, node.at)
    elseif suffix.tag == "call" then
      value = call(run, value, suffix, node.at)
    elseif suffix.tag == "member" then
      run.at = suffix.at
      if is_expression(value) then raise("a model expression has no members; write %s(x)", suffix[1]) end
      value = plain.member(value, suffix[1])
    else
      for _, key_node in ipairs(suffix) do
        local key = value_of(run, key_node)
        run.at = key_node.at
        if members and is_expression(value) then key = aggregate.member_for(value, key, members) end
        value = index(run, value, key)
      end
    end
  end
  return value
end

function visit.path(run, node) return follow(run, node, #node) end

function visit.assign(run, node)
  local target, at, operator, source = table.unpack(node)
  local value = value_of(run, source)
  run.at = at
  if operator == "<-" then value = symbolic.lift(value) end
  if target.tag == "name" and run.bound[target[1]] == nil then
    run.scope.store(target[1], value)
    return value
  end
  local suffix = target.tag == "path" and target[#target]
  if not suffix or suffix.tag == "call" or #suffix > 1 then
    raise("cannot assign to this; to compare, write %s", operator == "=" and "==" or "'< -', with a space")
  end
  local container, key = follow(run, target, #target - 1), suffix[1]
  if suffix.tag == "index" then key = value_of(run, key) end
  run.at = at
  if is_expression(container) or is_expression(key) then raise "cannot assign to this; to compare, write ==" end
  plain.store(container, key, value)
  return value
end

function visit.aggregate(run, node)
  local name, binders, body = table.unpack(node)
  local outer, scopes = run.bound, { [0] = run.bound }
  local function within(level, part, use)
    run.bound = scopes[level]
    local value = value_of(run, part, use)
    run.at = use and part.at or node.at
    return value
  end
  local value = aggregate.evaluate(name, {
    depth = #binders,
    name = function(level) return binders[level][1] end,
    domain = function(level) return within(level - 1, binders[level][2], "domain") end,
    enter = function(level, member)
      scopes[level] = setmetatable({ [binders[level][1]] = member }, { __index = scopes[level - 1] })
      if binders[level][3] == nil then return 1 end
      return within(level, binders[level][3])
    end,
    body = function() return within(#binders, body) end,
  })
  run.bound = outer
  return value
end

-- Errors --

local EXCERPT_RADIUS = 60

local function excerpt(text, at)
  local before = text:sub(math.max(at - EXCERPT_RADIUS - 1, 1), at - 1):match "[^\n]*$"
  local after = text:match("^[^\r\n]*", at)
  if #before > EXCERPT_RADIUS then before = "..." .. before:sub(-EXCERPT_RADIUS):gsub("^[\128-\191]+", "") end
  if #after > EXCERPT_RADIUS then after = after:sub(1, EXCERPT_RADIUS):gsub("[\194-\244][\128-\191]*$", "") .. "..." end
  local padding = before:gsub("[\128-\191]", ""):gsub("[^\t]", " ")
  return ("\n    %s%s\n    %s^"):format(before, after, padding)
end

local function without_own_place(message)
  local file, line = core.caller()
  local place = ("%s:%s: "):format(file, line)
  return message:sub(1, #place) == place and message:sub(#place + 1) or message
end

-- In Lua `//` divides. A comment is taken for such a slip if it follows an operand, and itself starts as
-- one does: with a number, a bracket, or a name that an operator, an index or nothing follows.
local function find_division(text)
  for at, after in text:gmatch "[%w_%])`][ \t]*()//([^\n]*)" do
    local name, rest = after:match "^%s*([%a_][%w_]*)%s*(.?)"
    if name and not rest:find "%w" or after:find "^%s*%(" or after:find "^%s*%d+%s*[^%w%s]" or tonumber(after) then
      return at, name
    end
  end
end

local DIVISION = "in infix, // starts a comment; to divide whole numbers, write div(a, b) or floor(a / b)"

--- Parses `text` and calls `action` on the tree. Any failure shows the text with a caret.
---@param text string
---@param start "expression"|"binders"
---@param scope bellman.infix.Scope
---@param action fun(run: bellman.infix.Run, tree: bellman.infix.Node): any
---@return any
function evaluate.text(text, start, scope, action)
  local tree, message, at = grammar.parse(text, start)
  local division, divisor = find_division(text)
  if not tree and division and at > division then message, at = DIVISION, division end
  if not tree then raise(message .. excerpt(text, at)) end
  if division and scope.model and (not divisor or scope.find(divisor, "value") ~= nil) then
    hints.warn(scope.model, DIVISION .. excerpt(text, division))
  end
  local run = { scope = scope, bound = {}, arrays = {}, at = 1 }
  local ok, result = pcall(action, run, tree)
  if ok then return result end
  if type(result) ~= "string" then error(result) end
  raise(without_own_place(result) .. excerpt(text, run.at))
end

return evaluate
