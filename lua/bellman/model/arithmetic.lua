--- Operators on numbers and conditions, with Lua's meaning, composed from those of the core.
local chain = require "bellman.model.chain"
local expression = require "bellman.model.expression"
local raise = require("bellman.errors").raise

local apply, convert, literal = expression.apply, expression.convert, expression.literal
local fits_element, operator = expression.fits_element, expression.operator

local arithmetic = {}

-- Both in the narrowest numeric type that holds them.
local function unify(a, b, least)
  local type = "integer"
  if a.type == "real" or b.type == "real" then
    type = "real"
  elseif least ~= "integer" and fits_element(a) and fits_element(b) then
    type = (a.type == "element" or b.type == "element") and "element" or type
  end
  return convert(a, type), convert(b, type)
end

local function signed(value) return convert(value, value.type == "real" and "real" or "integer") end
local function real(value) return convert(value, "real") end
local function condition(value) return convert(value, "bool") end
local function is_zero(value) return value.type == "integer" and value.literal == 0 end

local function negate(model, value)
  if value.literal and value.literal ~= math.mininteger then return literal(model, -value.literal) end
  value = signed(value)
  return apply("negate", value.type, value)
end

local function add(_, a, b)
  local left, right = unify(a, b)
  if is_zero(a) then return right end
  return is_zero(b) and left or chain.link("add", left, right)
end

local function subtract(model, a, b)
  if (a.length or 0) > chain.SHORT then return add(model, a, negate(model, b)) end
  local left, right = unify(a, b, "integer")
  local difference = apply("subtract", left.type, left, right)
  difference.length = (a.length or 0) + 1
  if (a.element_difference or fits_element(a)) and fits_element(b) then difference.element_difference = { a, b } end
  return difference
end

-- Whether the core's remainder, which has the sign of `a`, differs in sign from `b`.
local function overshoots(model, remainder, b)
  local zero = literal(model, 0, b.type)
  local below, above = apply("lt", "bool", remainder, zero), apply("gt", "bool", remainder, zero)
  if b.literal then return b.literal > 0 and below or above end
  return expression.choice(apply("gt", "bool", b, zero), below, above)
end

local function modulo(model, a, b)
  a, b = unify(a, b)
  local remainder = apply("remainder", a.type, a, b)
  if a.type == "element" then return remainder end
  return expression.choice(overshoots(model, remainder, b), apply("add", a.type, remainder, b), remainder)
end

local function floor_divide(model, a, b)
  a, b = unify(a, b)
  local quotient = apply("divide", a.type, a, b)
  if a.type == "element" then return quotient end
  if a.type == "real" then return apply("floor", "real", quotient) end
  local lower = apply("subtract", a.type, quotient, literal(model, 1))
  return expression.choice(overshoots(model, apply("remainder", a.type, a, b), b), lower, quotient)
end

arithmetic.negate = operator(1, negate)
arithmetic.add = operator(2, add, function(a, b) return a + b end)
arithmetic.subtract = operator(2, subtract)
arithmetic.modulo = operator(2, modulo)
arithmetic.floor_divide = operator(2, floor_divide)
arithmetic.divide = operator(2, function(_, a, b) return apply("divide", "real", real(a), real(b)) end)

arithmetic.multiply = operator(2, function(_, a, b) return chain.link("multiply", unify(a, b, "integer")) end,
  function(a, b) return a * b end)

-- The infix language's div and %, which round towards zero.
for name, op in pairs { quotient = "divide", remainder = "remainder" } do
  arithmetic[name] = operator(2, function(_, a, b)
    if a.type == "real" or b.type == "real" then raise("a %s needs two integers", name) end
    a, b = unify(a, b)
    return apply(op, a.type, a, b)
  end)
end

for _, name in ipairs { "min", "max" } do
  arithmetic[name] = operator(2, function(_, a, b)
    local extreme = chain.link(name, unify(a, b))
    if extreme.type == "element" then extreme.object = a.object or b.object end
    return extreme
  end, math[name])
end

arithmetic.abs = operator(1, function(_, value)
  if value.type == "element" then return value end
  value = signed(value)
  return apply("abs", value.type, value)
end, function(value)
  return math.abs(value) < 0 and raise "the result does not fit in a 64-bit integer" or math.abs(value)
end)

arithmetic.sqrt = operator(1, function(_, value) return apply("sqrt", "real", real(value)) end, math.sqrt)

arithmetic.pow = operator(2, function(_, a, b) return apply("pow", "real", real(a), real(b)) end,
  function(a, b) return a ^ b end)

local log = operator(2, function(_, value, base) return apply("log", "real", real(value), real(base)) end,
  function(value, base) return math.log(value) / math.log(base) end)

function arithmetic.log(value, base) return log(value, base or math.exp(1)) end

local function trunc(value) return value < 0 and math.ceil(value) or math.floor(value) end

local function round(value)
  local whole = trunc(value)
  if math.abs(value - whole) < 0.5 then return whole end
  return whole + (value < 0 and -1 or 1)
end

for name, on_number in pairs { floor = math.floor, ceil = math.ceil, trunc = trunc, round = round } do
  arithmetic[name] = operator(1, function(_, value)
    if value.type == "element" then return value end
    value = signed(value)
    return value.type == "integer" and value or apply("to_integer", "integer", apply(name, "real", value))
  end, function(value)
    return math.tointeger(on_number(value)) or raise("%s does not round to a 64-bit integer", value)
  end)
end

-- Both in one type, of any kind.
local function alike(a, b)
  if a.type == "set" or b.type == "set" then return require("bellman.model.sets").level(a, b) end
  if a.type == "bool" and b.type == "bool" then return a, b end
  return unify(a, b)
end

for _, name in ipairs { "lt", "le", "gt", "ge" } do
  arithmetic[name] = operator(2, function(_, a, b) return apply(name, "bool", unify(a, b)) end)
end

for _, name in ipairs { "eq", "ne" } do
  arithmetic[name] = operator(2, function(_, a, b) return apply(name, "bool", alike(a, b)) end)
end

arithmetic.if_ = operator(3, function(_, test, a, b)
  test = convert(test, "bool", "the test of an if")
  if a.listed and b.listed then return expression.choice(test, a, b) end
  return expression.choice(test, alike(a, b))
end)

arithmetic.not_ = operator(1, function(_, value) return apply("not", "bool", condition(value)) end)
arithmetic.and_ = operator(2, function(_, a, b) return chain.link("and", condition(a), condition(b)) end)
arithmetic.or_ = operator(2, function(_, a, b) return chain.link("or", condition(a), condition(b)) end)

--- The value as a condition.
arithmetic.condition = operator(1, function(_, value) return condition(value) end)

return arithmetic
