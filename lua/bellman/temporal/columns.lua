--- A model's values as the columns of a signal, for result:signal and m:require alike.
local arguments = require "bellman.temporal.arguments"
local core = require "bellman.core"
local expression = require "bellman.model.expression"
local names = require "bellman.model.names"
local raise = require("bellman.errors").raise

local columns = {}

--- A number or a condition that reads only the state. A set stands for its size.
---@param model bellman.Model
---@param value bellman.Operand
---@param name string
---@return bellman.Expression
function columns.of(model, value, name)
  local column = expression.operand(model, value)
  local parts = core.describe(column.node)
  if parts.reads_cost or parts.free_parameters[1] then
    local culprit = parts.reads_cost and "`cost`" or "a parameter"
    raise("'%s' reads %s, but a column depends on the state alone", name, culprit)
  end
  return column.type == "set" and expression.apply("count", "integer", column) or column
end

---@param model bellman.Model
---@param given? table<string, bellman.Operand>
---@return table<string, bellman.Expression>
function columns.named(model, given)
  local named = {}
  for name, value in pairs(given or {}) do
    if type(name) ~= "string" then raise "the option columns needs names, as in { late = \"time > 10\" }" end
    local taken = core.find_name(model, name)
    if taken and taken.kind == "variable" then raise("the column '%s' has the name of a variable", name) end
    named[name] = columns.of(model, value, name)
  end
  return named
end

--- Times for the states, and the states that last: of several at one time, only the last does.
---@param states bellman.State[]
---@param clock? bellman.Expression
---@return number[] times, bellman.State[] lasting
local function timed(states, clock)
  local times, lasting = {}, {}
  for i, state in ipairs(states) do
    local time, previous = clock and state[clock] or i - 1, times[#times]
    if previous and time < previous then
      raise("the time %s goes back from %s to %s at step %d", clock, previous, time, i - 1)
    end
    local row = time == previous and #times or #times + 1
    times[row], lasting[row] = time, state
  end
  return times, lasting
end

--- The solution as a signal, from the target state to the last.
---@param model bellman.Model
---@param steps? bellman.Step[]
---@param options? bellman.SignalOptions
---@return bellman.Signal
function columns.signal(model, steps, options)
  options = arguments.options(options, { time = "string or table", columns = "table" })
  if not steps then raise "the result has no solution to make a signal of" end
  local named = columns.named(model, options.columns)
  local clock = options.time and (named[options.time] or columns.of(model, options.time, "time"))
  if clock and clock.type == "bool" then raise("the time must be a number, not %s", expression.describe(clock)) end

  local states = { model:target() }
  for i, step in ipairs(steps) do states[i + 1] = step.state end
  local headings, hidden = {}, names.store(model, "requirement_variables")
  for name in pairs(states[#states]) do
    if not hidden[name] then headings[#headings + 1] = name end
  end
  for _, name in ipairs(arguments.keys(named)) do headings[#headings + 1] = name end

  local times, lasting = timed(states, clock)
  local lists = {}
  for i, name in ipairs(headings) do
    lists[i] = {}
    for row, state in ipairs(lasting) do
      local value = state[named[name] or name]
      lists[i][row] = type(value) == "userdata" and #value or value
    end
  end
  return core.signal_new(times, lists, headings)
end

return columns
