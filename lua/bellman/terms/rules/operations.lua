-- Compiles expressions to closures over the slots of a plan.
local fault = require "bellman.terms.fault"
local notation = require "bellman.terms.notation"
local value = require "bellman.terms.value"

-- Each gives nil if the result does not exist. Division rounds towards zero.
local INTEGER = {
  ["+"] = function(a, b)
    local sum = a + b
    if (a ~ sum) & (b ~ sum) >= 0 then return sum end
  end,
  ["-"] = function(a, b)
    local difference = a - b
    if (a ~ b) & (a ~ difference) >= 0 then return difference end
  end,
  ["*"] = function(a, b)
    local product = a * b
    if a == -1 and b == math.mininteger then return nil end
    if a == 0 or product // a == b and product % a == 0 then return product end
  end,
  ["/"] = function(a, b)
    if b ~= 0 and (b ~= -1 or a ~= math.mininteger) then return (a - math.fmod(a, b)) // b end
  end,
  ["%"] = function(a, b)
    if b ~= 0 then return math.fmod(a, b) end
  end,
}

local function finite(number) return value.convert(number, value.PRIMITIVES.f64) end

local FLOAT = {
  ["+"] = function(a, b) return finite(a + b) end,
  ["-"] = function(a, b) return finite(a - b) end,
  ["*"] = function(a, b) return finite(a * b) end,
  ["/"] = function(a, b) return finite(a / b) end,
  ["%"] = function(a, b) return finite(math.fmod(a, b)) end,
}

local function arithmetic(expression, operator, left, right)
  local apply = (expression.type.kind == "float" and FLOAT or INTEGER)[operator]
  return function()
    local a, b = left(), right()
    return apply(a, b)
      or fault.raise(expression.at, "%s %s %s %s", value.text(a), operator, value.text(b),
        b == 0 and "divides by zero" or "overflows")
  end
end

local COMPILE = {}

function COMPILE.arithmetic(expression, operands)
  return arithmetic(expression, expression.name, operands[1], operands[2])
end

function COMPILE.negate(expression, operands)
  return arithmetic(expression, "-", function() return 0 end, operands[1])
end

function COMPILE.build(expression, operands, database)
  local universe, variant, at = database.universe, expression.variant, expression.at
  return function()
    local fields = {}
    for i = 1, #operands do fields[i] = operands[i]() end
    return universe:build(variant, fields, at)
  end
end

function COMPILE.cast(expression, operands)
  local operand, target = operands[1], expression.target
  if target.kind == "string" then
    return function() return value.text(operand()) end
  end
  return function()
    local number = operand()
    local whole = target.kind == "integer" and (number < 0 and math.ceil or math.floor)(number)
    return value.convert(whole or number, target)
      or fault.raise(expression.at, "%s does not fit in %s", value.text(number), target.name)
  end
end

local FUNCTIONS = {}

function FUNCTIONS.format(call, operands, database)
  return function()
    local used = 1
    local text = operands[1]():gsub("{}", function()
      used = used + 1
      local part = operands[used] and value.text(operands[used]()) or ""
      database:spend("max_text", #part, call.at)
      return part
    end)
    if used ~= #operands then
      local slots, given = fault.count(used - 1, "slot"), fault.count(#operands - 1, "value")
      fault.raise(call.at, "$format has %s for %s", slots, given)
    end
    database:spend("max_text", #operands[1](), call.at)
    return text
  end
end

function FUNCTIONS.string_length(_, operands)
  return function() return utf8.len(operands[1]()) end
end

function FUNCTIONS.parse_entity(call, operands, database)
  local universe = database.universe
  return function()
    local text = operands[1]()
    local entity, problem = fault.catch(universe.parse, universe, text)
    if problem then
      local source = { name = value.literal(text), text = text }
      fault.raise(call.at, "$parse_entity: %s", fault.describe(problem, source))
    end
    return value.convert(entity, call.type)
      or fault.raise(call.at, "%s %s", value.literal(text), value.mismatch(entity, call.type))
  end
end

function FUNCTIONS.print_entity(call, operands, database)
  return function()
    local text = notation.write(operands[1](), database.left.max_text)
    database:spend("max_text", text and #text or math.maxinteger, call.at)
    return text
  end
end

function COMPILE.call(call, operands, database)
  return FUNCTIONS[call.name](call, operands, database)
end

---@param expression bellman.terms.Expression
---@param frame bellman.terms.Frame
---@return fun(): bellman.terms.Value
local function compile(expression, frame)
  if not COMPILE[expression.tag] then
    local values, slot = frame.values, frame:slot(expression)
    return function() return values[slot] end
  end
  local operands = {}
  for i, operand in ipairs(expression) do operands[i] = compile(operand, frame) end
  return COMPILE[expression.tag](expression, operands, frame.database)
end

return compile
