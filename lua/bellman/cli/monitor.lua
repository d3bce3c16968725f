--- bellman monitor FORMULA FILE.csv
local core = require "bellman.core"
local support = require "bellman.cli.support"

local NO_HEADER = -1
local SEPARATORS = { [","] = ",", [";"] = ";", ["|"] = "|", ["\t"] = "\t", tab = "\t" }

---@param word string
---@return integer? row, string? message
local function to_header(word)
  if word == "none" then return NO_HEADER end
  if word:find "^[1-9]%d*$" and #word < 10 then return tonumber(word) end
  return nil, ("--header takes a row's number or 'none', not '%s'"):format(word)
end

--- The first of 15, 16 and 17 digits that reads back as the number.
---@param number number
---@return string
local function exact(number)
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) == number then return text end
  end
  return ("%.17g"):format(number)
end

---@param number number
---@return string
local function short(number) return ("%g"):format(number) end

---@param args table
---@return bellman.Signal
local function read_signal(args)
  local separator, decimal, header, time = args.separator, args.decimal, args.header, args.time
  if args.file ~= "-" then return support.check(core.signal_read(args.file, separator, decimal, header, time)) end
  local text = support.check(io.stdin:read "a")
  return support.check(core.signal_parse(text, separator, decimal, header, time, "standard input"))
end

---@type bellman.cli.Command
return {
  configure = function(parser)
    parser:argument("formula", "A temporal formula, such as '(G (0 inf) (< load 80))'.")
    parser:argument("file", "A CSV file whose first column is time, or - for standard input.")
    parser:flag("--robust", "Give signed margins in place of 0 and 1.")
    parser:mutex(
      parser:flag("--signal", "Print the value at all times, as lines of end_time,value."),
      parser:option("--at", "Print the value at this time, not the first. May be repeated.")
        :argname "<time>":count "*":convert(tonumber))
    parser:flag("--exact", "Print values in full, not to six digits.")
    parser:option("--separator", "',', ';', '|' or 'tab', if it cannot be told from the file."):convert(SEPARATORS)
    parser:option("--decimal", "The decimal mark, '.' or ',', likewise."):convert { ["."] = ".", [","] = "," }
    parser:option("--header", "The row that names the columns, or 'none', likewise.")
      :argname "<row>":convert(to_header)
    parser:option("--time", "The name of the time column, likewise."):argname "<column>"
  end,

  run = function(args)
    local formula = support.check(core.formula_parse(args.formula))
    local signal = read_signal(args)
    local show = args.exact and exact or short
    if args.signal then
      for _, piece in ipairs(support.check(core.formula_pieces(formula, signal, args.robust))) do
        support.check(io.stdout:write(exact(piece.to), ",", show(piece.value), "\n"))
      end
    else
      local times = args.at[1] and args.at or nil
      for _, value in ipairs(support.check(core.formula_values(formula, signal, args.robust, times))) do
        support.check(io.stdout:write(show(value), "\n"))
      end
    end
    support.check(io.stdout:flush())
  end,
}
