--- A text of words and numbers, read by lines or by words, with faults that name their place.
local core = require "bellman.core"

---@class bellman.formats.Line
---@field number integer
---@field text string trimmed
---@field [integer] string its words

---@class bellman.formats.Reader
---@field path string
---@field private lines bellman.formats.Line[] without the blank ones
---@field private row integer the line of the next word
---@field private column integer
---@field private last? bellman.formats.Line what a fault points at
local Reader = {}
Reader.__index = Reader

local Fault = {}

-- What word processors and web pages put in place of a space or a minus.
local LOOKALIKES = { ["\u{A0}"] = " ", ["\u{2009}"] = " ", ["\u{202F}"] = " ", ["\u{200B}"] = "", ["\u{2212}"] = "-" }

local function split(text)
  local lines, number = {}, 0
  -- DOS editors end a file with Ctrl-Z.
  for whole in text:gsub("\26%s*$", ""):gsub("[\xC2-\xF4][\x80-\xBF]*", LOOKALIKES):gmatch "[^\n]*" do
    number = number + 1
    local line = { number = number }
    for word in whole:gmatch "%S+" do
      if word:find "^#" and not line[1] then break end
      line[#line + 1] = word
    end
    if line[1] then line.text, lines[#lines + 1] = table.concat(line, " "), line end
  end
  return lines
end

--- Gives what `parse` makes of the file, or nil and a message.
---@generic T
---@param path string
---@param parse fun(reader: bellman.formats.Reader, ...): T
---@return T?
---@return string?
function Reader.run(path, parse, ...)
  local text, message = core.read_text(path)
  if not text then return nil, message end
  local reader = setmetatable({ path = path, lines = split(text), row = 1, column = 1 }, Reader)
  if not reader:peek() then return nil, path .. ": the file is empty" end
  local ok, result = pcall(parse, reader, ...)
  if ok then return result end
  if getmetatable(result) ~= Fault then error(result, 0) end
  return nil, result.message
end

--- A word as a finite decimal number; an integer if it is whole.
---@param word? string
---@return number?
function Reader.to_number(word)
  local value = word and not word:find "[xX]" and tonumber(word)
  if not value or math.abs(value + 0.0) > 2 ^ 53 then return nil end
  return math.tointeger(value) or value
end

local function quoted(text)
  local is_long = utf8.len(text, 1, -1, true) > 40
  return "'" .. (is_long and text:sub(1, utf8.offset(text, 41) - 1) .. "..." or text):gsub("%c", "?") .. "'"
end

--- A fault of the file as a whole.
---@param format string
function Reader:refuse(format, ...)
  error(setmetatable({ message = self.path .. ": " .. format:format(...) }, Fault))
end

--- A fault in the line that was last read.
---@param format string
function Reader:fail(format, ...)
  local place = ("%s:%d: "):format(self.path, (self.last or self.lines[1]).number)
  error(setmetatable({ message = place .. format:format(...) }, Fault))
end

---@param what string
---@param found string
---@param hint? string
function Reader:expected(what, found, hint)
  self:fail("expected %s, but found %s%s", what, quoted(found), hint or "")
end

--- The line of the next word, or one so many lines after it.
---@param ahead? integer
---@return bellman.formats.Line?
function Reader:peek(ahead) return self.lines[self.row + (ahead or 0)] end

---@param test fun(line: bellman.formats.Line): any
---@return boolean
function Reader:has_line(test)
  for _, line in ipairs(self.lines) do
    if test(line) then return true end
  end
  return false
end

---@return boolean
function Reader:at_number()
  local line = self:peek()
  return line ~= nil and line[self.column]:find "^[+-]?%.?%d" ~= nil
end

--- How many words follow, up to the first that does not start as a number does.
---@return integer
function Reader:numbers_ahead()
  local probe, count = setmetatable({ lines = self.lines, row = self.row, column = self.column }, Reader), 0
  while probe:at_number() and probe:word "" do count = count + 1 end
  return count
end

---@param what string
---@return string
function Reader:word(what)
  self.last = self:peek() or self:fail("the file ends before %s", what)
  local word = self.last[self.column]
  self.column = self.column + 1
  if self.column > #self.last then self.row, self.column = self.row + 1, 1 end
  return word
end

--- Refuses words that are left on the line that was last read.
function Reader:end_line()
  if self.column > 1 then self:expected("the end of the line", self:word "") end
end

---@param what string
---@return bellman.formats.Line
function Reader:line(what)
  self:end_line()
  self.last = self:peek() or self:fail("the file ends before %s", what)
  self.row = self.row + 1
  return self.last
end

--- What a number must be.
---@class bellman.formats.Kind
---@field whole? boolean
---@field least? number
---@field most? number

Reader.ANY, Reader.AMOUNT = {}, { least = 0 }
Reader.WHOLE, Reader.COUNT, Reader.POSITIVE = { whole = true }, { whole = true, least = 0 }, { whole = true, least = 1 }

local function describe(kind)
  local range = kind.most and (" from %d to %d"):format(kind.least, kind.most)
    or kind.least and (" of at least %d"):format(kind.least) or ""
  return (kind.whole and "a whole number" or "a number") .. range
end

--- A word of the line that was last read, as a number.
---@param word string
---@param what string
---@param kind bellman.formats.Kind
---@return number
function Reader:convert(word, what, kind)
  local value = Reader.to_number(word)
  if value and (math.type(value) == "integer" or not kind.whole) and value >= (kind.least or value)
    and value <= (kind.most or value) then
    return value
  end
  local hint = word:find "%d[,;]" and "; separate numbers by spaces, and write decimals with a point" or nil
  self:expected(("%s (%s)"):format(what, describe(kind)), word, hint)
end

---@param what string
---@param kind bellman.formats.Kind
---@return number
function Reader:number(what, kind) return self:convert(self:word(what), what, kind) end

--- So many numbers, on any number of lines.
---@param count integer
---@param what string with %d for a number's position
---@param kind bellman.formats.Kind
---@return number[]
function Reader:numbers(count, what, kind)
  local numbers = {}
  for i = 1, count do numbers[i] = self:number(what:format(i), kind) end
  return numbers
end

--- A line of just these columns, each a name and a kind.
---@param columns { [1]: string, [2]: bellman.formats.Kind }[]
---@return number ...
function Reader:record(columns)
  local line, values = self:line(columns[1][1]), {}
  for i, column in ipairs(columns) do values[i] = line[i] and self:convert(line[i], column[1], column[2]) end
  if #line ~= #columns then
    for i, column in ipairs(columns) do values[i] = column[1] end
    self:expected(("a line of %d numbers (%s)"):format(#columns, table.concat(values, ", ")), line.text)
  end
  return table.unpack(values)
end

--- Skips lines that start with no number, and gives the first of them.
---@return string?
function Reader:title()
  local title
  while self:peek() and not self:at_number() do
    local text = self:line("").text
    title = title or text
  end
  return title
end

--- Refuses anything further: it would mean that a count was wrong.
function Reader:finish()
  if self:peek() then self:expected("the end of the file", self:word "", "; is a count too small?") end
end

return Reader
