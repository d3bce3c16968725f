--- Signals, and temporal formulas over them: the module bm.temporal.
local arguments = require "bellman.temporal.arguments"
local core = require "bellman.core"
local errors = require "bellman.errors"

---@class bellman.Signal
---@operator len: integer
---@field times fun(self: bellman.Signal): number[]
---@field names fun(self: bellman.Signal): string[]
---@field column fun(self: bellman.Signal, name: string): number[]
---@field csv fun(self: bellman.Signal): string
---@field save fun(self: bellman.Signal, path: string): true?, string?

---@alias bellman.temporal.Columns table<string|integer, (number|boolean)[]>
---@alias bellman.temporal.Source bellman.Signal|bellman.temporal.Columns|string

---@class bellman.temporal.CsvOptions
---@field separator? ","|";"|"\t"|"|"
---@field decimal? "."|","
---@field header? integer|false the row that names the columns
---@field time? string the name of the time column

---@class bellman.temporal.Piece
---@field from number
---@field to number
---@field value number

local temporal = {}

local CSV_OPTIONS = { separator = "string", decimal = "string", header = "number or boolean", time = "string" }
local NO_HEADER, LAST_ROW = -1, 0x7fffffff

---@param options? bellman.temporal.CsvOptions
---@return string? separator, string? decimal, integer? header, string? time
local function csv_options(options)
  options = arguments.options(options, CSV_OPTIONS)
  local separator, decimal, header = options.separator, options.decimal, options.header
  if separator and not separator:find "^[,;\t|]$" then
    errors.raise "the option separator must be a comma, semicolon, tab or bar"
  end
  if decimal and not decimal:find "^[.,]$" then errors.raise "the option decimal must be '.' or ','" end
  if header == false then return separator, decimal, NO_HEADER, options.time end
  if header == true then header = 1 end
  if header and not (math.tointeger(header) and header >= 1 and header <= LAST_ROW) then
    errors.raise "the option header must be a row's number, from 1, or false"
  end
  return separator, decimal, header, options.time
end

--- Reads a CSV file.
---@param path string
---@param options? bellman.temporal.CsvOptions
---@return bellman.Signal? signal, string? message
function temporal.read(path, options)
  return core.signal_read(path, csv_options(options))
end

--- The same from the file's contents.
---@param text string
---@param options? bellman.temporal.CsvOptions
---@return bellman.Signal? signal, string? message
function temporal.parse(text, options)
  if type(text) ~= "string" then errors.raise("the CSV text must be a string, not %s", type(text)) end
  local separator, decimal, header, time = csv_options(options)
  return core.signal_parse(text, separator, decimal, header, time, "CSV text")
end

--- A signal of lists: first those by position, then those by name, in alphabetical order.
---@param columns bellman.temporal.Columns
---@param times? number[] by default 0, 1, 2, ...
---@return bellman.Signal
function temporal.signal(columns, times)
  if type(columns) ~= "table" then errors.raise("the columns must be a table of lists, not %s", type(columns)) end
  local lists, names = {}, {}
  for i, list in ipairs(columns) do lists[i], names[i] = list, "" end
  for _, name in ipairs(arguments.keys(columns)) do
    lists[#lists + 1], names[#names + 1] = columns[name], name
  end
  if times == nil then
    times = {}
    for row = 1, type(lists[1]) == "table" and #lists[1] or 0 do times[row] = row - 1 end
  elseif type(times) ~= "table" then
    errors.raise("the times must be a list, not %s", type(times))
  end
  return core.signal_new(times, lists, names)
end

---@param source bellman.temporal.Source
---@return bellman.Signal? signal, string? message
local function to_signal(source)
  if type(source) == "string" then return temporal.read(source) end
  return type(source) == "table" and temporal.signal(source) or source
end

--- The formula's value at the signal's first time, or `at` one time or each of a list.
---@param formula string
---@param source bellman.temporal.Source a signal, a table of columns, or a CSV file's path
---@param options? { at?: number|number[], robust?: boolean }
---@return (number|number[])? value, string? message nil and a message for a bad file
function temporal.eval(formula, source, options)
  options = arguments.options(options, { at = "number or table", robust = "boolean" })
  local parsed = arguments.check(core.formula_parse(formula))
  local signal, message = to_signal(source)
  if message then return nil, message end
  local at = options.at
  local times = type(at) == "number" and { at } or at
  local values = arguments.check(core.formula_values(parsed, signal, options.robust, times))
  return type(at) == "table" and values or values[1]
end

--- Whether the formula holds at the signal's first time, or `at` another. Lua takes 0 as true, so
--- conditions need this and not `eval`.
---@param formula string
---@param source bellman.temporal.Source
---@param options? { at?: number }
---@return boolean? holds, string? message
function temporal.holds(formula, source, options)
  local value, message = temporal.eval(formula, source, arguments.options(options, { at = "number" }))
  if message then return nil, message end
  return value ~= 0
end

--- The formula's value at all times.
---@param formula string
---@param source bellman.temporal.Source
---@param options? { robust?: boolean }
---@return bellman.temporal.Piece[]? pieces, string? message
function temporal.pieces(formula, source, options)
  options = arguments.options(options, { robust = "boolean" })
  local parsed = arguments.check(core.formula_parse(formula))
  local signal, message = to_signal(source)
  if message then return nil, message end
  return arguments.check(core.formula_pieces(parsed, signal, options.robust))
end

return temporal
