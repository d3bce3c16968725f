-- The syntax of programs: text in, statements out. Conditions, patterns and expressions share one
-- ladder of precedence, so the parser never backtracks far; lowering tells them apart.
local fault = require "bellman.terms.fault"
local lpeg = require "lpeg"
local token = require "bellman.terms.token"

local C, Cg, Cmt, Cp, Ct = lpeg.C, lpeg.Cg, lpeg.Cmt, lpeg.Cp, lpeg.Ct
local P, S, V = lpeg.P, lpeg.S, lpeg.V
local expect, keyword, symbol = token.expect, token.keyword, token.symbol

---@class bellman.terms.Syntax
---@field tag string
---@field at integer the byte that an error points at
---@field depth integer
---@field name? string
---@field [integer] bellman.terms.Syntax

local NESTING_LIMIT = 200

-- The setting is shared by all users of LPeg; the infix grammar asks for the same.
lpeg.setmaxstack(NESTING_LIMIT * 50)

local function too_deep(at) fault.raise(at, "this is nested more than %d deep", NESTING_LIMIT) end

local function finish(parts, tag, at)
  local depth = 0
  for _, part in ipairs(parts) do depth = math.max(depth, part.depth) end
  if depth > NESTING_LIMIT then too_deep(at) end
  parts.tag, parts.at, parts.depth = tag, at, depth + 1
  return parts
end

-- Nodes are built at match time, so that captures do not nest as deep as the text does.
local function node(tag, pattern)
  return Cmt(Cp() * Ct(pattern), function(_, _, at, parts) return true, finish(parts, tag, at) end)
end

local function fold_left(tag, first, link)
  return Cmt(first * Ct(Ct(Cp() * link) ^ 0), function(_, _, left, links)
    for _, parts in ipairs(links) do
      left = finish({ left, parts[3], name = parts[2] }, tag, parts[1])
    end
    return true, left
  end)
end

local function operators(tag, operator, operand)
  return fold_left(tag, operand, C(operator) * token.space * expect(operand, "an expression"))
end

local function junction(tag, separator, operand)
  local operands = operand * (separator * expect(operand, "a condition")) ^ 0
  return Cmt(Cp() * Ct(operands), function(_, _, at, parts)
    return true, #parts == 1 and parts[1] or finish(parts, tag, at)
  end)
end

local function required(text) return expect(symbol(text), "'" .. text .. "'") end

-- The closing bracket's position is kept as `stop`. A trailing comma is allowed.
local function enclosed(open, item, close)
  local items = (item * (symbol "," * item) ^ 0 * symbol "," ^ -1) ^ -1
  return symbol(open) * items * Cg(Cp(), "stop") * expect(symbol(close), "',' or '" .. close .. "'")
end

local name = Cg(token.name, "name")
local plain_name = node("name", name)
local type_name = expect(plain_name, "a type")
local literal = Cmt(Cp() * token.literal, function(_, _, at, content, kind)
  return true, finish({ value = content, kind = kind }, "literal", at)
end)

local formula, expression = V "formula", V "expression"
local arguments = enclosed("(", expression, ")")
local application = node("apply", name * arguments)
local variables = node("list", enclosed("[", plain_name, "]") ^ -1)
local results = node("list", plain_name + "(" * token.space * plain_name
  * (symbol "," * plain_name) ^ 0 * symbol ")")

local column = (token.name / 0 * symbol ":") ^ -1 * plain_name
local variant = expect(node("variant", name * enclosed("(", plain_name, ")")),
  "a variant with its fields in parentheses")
local definition = node("type", name * symbol "=" * variant * (symbol "|" * variant) ^ 0)
local declaration = node("declaration", name * enclosed("(", column, ")"))
local constant = expect(node("const", name * required "=" * expect(expression, "a term")), "a name")

local tuple = node("list", enclosed("(", expression, ")") * #S ",}") + node("list", expression)
local facts = node("facts", name * symbol "=" * expect(enclosed("{", tuple, "}"), "'{'"))
local body = (symbol "=" + symbol ":-") * expect(V "body", "a condition")
local rule = node("rule", application * body ^ -1)

local statement = keyword "type" * expect(definition + declaration, "'Name = ...' or 'name(...)'")
  + keyword "const" * constant * (symbol "," * constant) ^ 0
  + keyword "rel" * expect(rule + facts, "'name(...)' or 'name = {...}'")
  + keyword "query" * node("query", expect(application + plain_name, "a relation"))

local program = P {
  token.space * Ct(statement ^ 0) * expect(P(-1), "'type', 'const', 'rel' or 'query'"),
  body = junction("and", symbol ",", formula),
  formula = junction("or", keyword "or", V "conjunction"),
  conjunction = junction("and", keyword "and", V "condition"),
  condition = node("not", keyword "not" * expect(V "condition", "a condition"))
    + node("case", keyword "case" * expect(expression, "a variable")
      * expect(keyword "is", "'is'") * expect(expression, "a pattern"))
    + V "aggregate"
    + operators("compare", P "==" + "!=" + "<=" + ">=" + "<" + ">", expression),
  aggregate = node("aggregate", results * symbol ":=" * expect(name, "an aggregate") * variables
    * required "(" * expect(plain_name, "a variable") * required ":"
    * expect(V "body", "a condition") * required ")"),
  expression = operators("arithmetic", S "+-", V "product"),
  product = operators("arithmetic", S "*/%", V "cast"),
  cast = fold_left("cast", V "operand", C(true) * keyword "as" * type_name),
  operand = literal
    + node("negate", symbol "-" * expect(V "operand", "an expression"))
    + node("call", "$" * expect(name * arguments, "a function and its arguments"))
    + node("new", keyword "new" * expect(name * arguments, "a variant and its fields"))
    + application
    + plain_name
    + symbol "(" * expect(formula, "an expression") * required ")",
}

-- Nesting is measured on the flat tokens first: LPeg gives no position when its stack overflows.
local nesting_tokens = token.space * Ct((
  Cp() * C(S "()") * token.space
  + Cp() * C(keyword "not" + -token.literal * symbol "-") * Cp()
  + token.literal / 0 + token.name / 0 + 1 * token.space
) ^ 0)

local function check_nesting(text)
  local marks = nesting_tokens:match(text)
  local outer, depth, prefixes, prefix_end, i = {}, 0, 0, nil, 1
  while marks[i] do
    local at, mark = marks[i], marks[i + 1]
    if at ~= prefix_end then prefixes = 0 end
    if mark == "(" then
      outer[#outer + 1], depth, prefixes = depth, depth + prefixes + 1, 0
    elseif mark == ")" then
      depth = table.remove(outer) or 0
    else
      prefixes, prefix_end, i = prefixes + 1, marks[i + 2], i + 1
    end
    if depth + prefixes > NESTING_LIMIT then too_deep(at) end
    i = i + 2
  end
end

---@param text string
---@return bellman.terms.Syntax[] statements
return function(text)
  check_nesting(text)
  return program:match(text)
end
