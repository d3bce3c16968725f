--- The syntax of the infix language: text in, tree out.
local lpeg = require "lpeg"

local C, Cc, Cmt, Cp, Cs, Ct = lpeg.C, lpeg.Cc, lpeg.Cmt, lpeg.Cp, lpeg.Cs, lpeg.Ct
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

---@class bellman.infix.Node
---@field tag string
---@field at integer the byte that an error points at
---@field [integer] any the parts, in the order written

local NESTING_LIMIT = 200

-- Every level of nesting passes through all the levels of precedence.
lpeg.setmaxstack(NESTING_LIMIT * 50)

local function refuse(at, message) error({ at = at, message = message }, 0) end

local function refusal(message)
  return Cmt(P(true), function(_, at) refuse(at, message) end)
end

local function expect(pattern, what) return pattern + refusal("expected " .. what) end

-- Nodes are built at match time, so that captures do not nest as deep as the text does.
local function node(tag, pattern)
  return Cmt(Cp() * Ct(pattern), function(_, _, at, parts)
    parts.tag, parts.at = tag, at
    return true, parts
  end)
end

local space = (S " \t\r\n" + "//" * (1 - P "\n") ^ 0) ^ 0
local digit = R "09"
local letter = R("az", "AZ", "\128\255") + "_"

local function token(pattern) return pattern * space end
local function word(text) return P(text) * -(letter + digit) end
local function closing(text) return expect(token(text), "'" .. text .. "'") end
local function list(item, what) return item * (token "," * expect(item, what)) ^ 0 end

local function to_number(_, _, at, text)
  local value = tonumber(text)
  if not text:find "[.eE]" and math.type(value) ~= "integer" then
    refuse(at, "this integer does not fit in 64 bits")
  end
  return true, value
end

local fraction = "." * digit ^ 1
local exponent = S "eE" * S "+-" ^ -1 * digit ^ 1
local numeral = (digit ^ 1 * fraction ^ -1 + fraction) * exponent ^ -1
local number = token(Cmt(Cp() * C(numeral), to_number))
local integer = token(Cmt(Cp() * C(digit ^ 1), to_number))

local escape = ("\\" * C(S '"\\nt')) / { ['"'] = '"', ["\\"] = "\\", n = "\n", t = "\t" }
  + #P "\\" * refusal 'unknown escape; there are \\", \\\\, \\n and \\t' * 1
local quoted = '"' * Cs((escape + (1 - P '"')) ^ 0) * closing '"'

local keyword = word "nil" + word "typeof" + word "is" + word "in"
local bare_name = C(letter * (letter + digit) ^ 0)
local any_name = token(bare_name) + "`" * expect(C((1 - P "`") ^ 1), "a name") * closing "`"
local name = -keyword * any_name

local expression = expect(V "expression", "an expression")

-- operand { operator operand }, kept flat so that a long chain is not a deep tree.
local function chain(operator, operand)
  local link = Ct(Cp() * token(operator) * expect(operand, "an expression"))
  return operand * link ^ 0
end

-- A rule whose first part may stand alone: it makes a node only if there are more.
local function optional(tag, pattern)
  return Cmt(Ct(pattern), function(_, _, parts)
    if #parts == 1 then return true, parts[1] end
    parts.tag, parts.at = tag, parts[1].at
    return true, parts
  end)
end

local dots = C(P "..." + "..")
local relation = C(P "<=" + ">=" + "<" * -P "-" + ">" + word "in")
local type_test = Ct(Cp() * token(C(word "is")) * expect(any_name, "the name of a type"))
local relation_link = Ct(Cp() * token(relation) * expect(V "range", "an expression"))
local equals = "=" * -P "="
local fold = C(word "sum" + word "prod" + word "product" + word "min" + word "max" + word "and" + word "or"
  + word "all" + word "any" + word "count" + word "filter" + word "union" + word "intersection")
local binder_start = name * token(word "in")
local negative = token "-" * integer / function(value) return -value end
local key = (quoted + name + integer + negative) * token(":" + equals)

local rules = {
  expression = optional("assign", V "choice" * (Cp() * token(C(equals + "<-")) * expression) ^ -1),
  choice = optional("choice",
    V "either" * (token "?" * expression * closing ":" * expect(V "choice", "an expression")) ^ -1),
  either = optional("logic", chain(C "||", V "both")),
  both = optional("logic", chain(C "&&", V "equality")),
  equality = optional("chain", chain(C(P "==" + "!="), V "order")),
  order = optional("chain", V "range" * (type_test + relation_link) ^ 0),
  range = optional("chain", V "sum" * (Ct(Cp() * token(dots) * expect(V "sum", "an expression"))
    * (#dots * refusal "a range cannot be the bound of another") ^ -1) ^ -1),
  sum = optional("chain", chain(C(S "+-"), V "product")),
  product = optional("chain", chain(C(S "*/%"), V "unary")),
  unary = node("unary", token(C(S "!-+" + word "typeof")) * expect(V "unary", "an expression"))
    + optional("path", V "primary" * V "suffix" ^ 0),
  suffix = node("index", token "[" * list(expression, "an index") * closing "]")
    + node("member", token("." * -P ".") * expect(any_name, "a name after '.'"))
    + node("call", token "(" * list(V "expression", "an argument") ^ -1 * closing ")"),
  primary = node("literal", number + quoted + token(word "nil"))
    + token "(" * expression * closing ")"
    + node("map", token "{" * list(V "entry", "an entry") ^ -1 * closing "}")
    + V "aggregate"
    + node("name", name),
  entry = Ct(key * expression + Cc(false) * V "expression"),
  aggregate = node("aggregate", token(fold) * #(token "[" * binder_start)
    * Ct((token "[" * expect(V "binders", "a name and 'in'") * closing "]") ^ 1)
    * expect(token "(", "'(' and the aggregate's body") * expression * closing ")"),
  binders = list(V "binder", "a name and 'in'"),
  binder = node("binder", binder_start * expression * (token ":" * expression) ^ -1),
}

local HINTS = {
  ["^"] = "there is no power operator; write pow(x, y)",
  ["&"] = "write && for conditions, or intersection(a, b) for sets",
  ["|"] = "write || for conditions, or union(a, b) for sets",
  ["~"] = "write != to compare, ! to negate, or complement(s) for a set",
  ["#"] = "write count(s) for the size of a set",
  ["and"] = "write && in place of 'and'",
  ["or"] = "write || in place of 'or'",
  ["not"] = "write ! in place of 'not', as in !(x in s)",
  ["for"] = "an aggregate is written sum[k in s](w[k])",
  ["if"] = "a choice is written test ? a : b",
}

local function whole(start)
  local grammar = { space * start * expect(-P(1), "an operator or the end") }
  for rule, pattern in pairs(rules) do grammar[rule] = pattern end
  return P(grammar)
end

local starts = {
  expression = whole(expression),
  binders = whole(node("binders", expect(V "binders", "a name and 'in', as in \"j in todo\""))),
}

local grammar = {}

--- Parses an expression, or the binders of a transition such as "i in A, j in B : i < j".
---@param text string
---@param start "expression"|"binders"
---@return bellman.infix.Node? tree
---@return string? message
---@return integer? at
function grammar.parse(text, start)
  local ok, result = pcall(lpeg.match, starts[start], text)
  if ok then return result end
  if type(result) == "table" then
    local hint = HINTS[text:match("^%a+", result.at) or text:sub(result.at, result.at)]
      or HINTS[text:sub(math.max(result.at - 20, 1), result.at - 1):match "([%w_]+)%s+$"]
    return nil, hint or result.message, result.at
  end
  if not result:find "stack overflow" then error(result, 0) end
  return nil, "the expression is nested too deeply", 1
end

return grammar
