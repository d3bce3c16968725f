-- The tokens that terms, patterns and programs share, as LPeg patterns.
local fault = require "bellman.terms.fault"
local lpeg = require "lpeg"

local C, Cc, Cmt, Cp, Cs = lpeg.C, lpeg.Cc, lpeg.Cmt, lpeg.Cp, lpeg.Cs
local P, R, S = lpeg.P, lpeg.R, lpeg.S

local token = {}

local function refusal(pattern, message)
  return Cmt(Cp() * pattern, function(_, _, at) fault.raise(at, "%s", message) end)
end

local function found(text, at)
  if at > #text then return "the end of the text" end
  local word = text:match("^[%w_]+", at) or text:match("^%p", at)
  if word then return "'" .. word .. "'" end
  if not utf8.len(text, at, at) then return "a byte that is not UTF-8" end
  return ("the character U+%04X"):format(utf8.codepoint(text, at))
end

--- Raises the syntax error that `what` is missing.
---@param text string
---@param at integer
---@param what string
function token.missing(text, at, what)
  fault.raise(at, "expected %s, found %s", what, found(text, at))
end

--- `pattern`, or else a syntax error.
---@param pattern any
---@param what string
---@return any
function token.expect(pattern, what)
  return pattern + Cmt(P(true), function(text, at) token.missing(text, at, what) end)
end

local line_comment = "//" * (1 - S "\r\n") ^ 0
local block_comment = "/*" * (1 - P "*/") ^ 0 * "*/" + refusal("/*", "this comment never ends")
local digit = R "09"
local letter = R("az", "AZ") + "_"

token.space = (S " \t\r\n" + line_comment + block_comment) ^ 0

---@param text string
---@return any
function token.symbol(text) return P(text) * token.space end

---@param text string
---@return any
function token.keyword(text) return P(text) * -(letter + digit) * token.space end

local reserved = P(false)
for word in ("and as case const false is new not or query rel true type"):gmatch "%a+" do
  reserved = reserved + token.keyword(word)
end

local identifier = -reserved * C(letter * (letter + digit) ^ 0)
token.name = identifier * token.space

--- Whether a program could use `text` as a name.
---@param text any
---@return boolean
function token.is_name(text)
  return type(text) == "string" and text ~= "_" and (identifier * -1):match(text) ~= nil
end

local function to_number(_, _, at, text)
  local number = tonumber(text)
  if text:find "[.eE]" then
    if math.abs(number) == math.huge then fault.raise(at, "this number is too large") end
    return true, number + 0.0, "float"
  end
  if math.type(number) ~= "integer" then fault.raise(at, "this integer does not fit in 64 bits") end
  return true, number, "integer"
end

local function to_code_point(_, _, at, digits)
  local character = #digits <= 6 and utf8.char(tonumber(digits, 16))
  if not (character and utf8.len(character)) then fault.raise(at, "there is no such character") end
  return true, character
end

local ESCAPES = { n = "\n", r = "\r", t = "\t", ["\\"] = "\\", ['"'] = '"', ["'"] = "'" }
local escape = "\\" * C(S "nrt\\\"'") / ESCAPES
  + Cmt(Cp() * "\\u{" * C(R("09", "af", "AF") ^ 1) * "}", to_code_point)
  + refusal("\\", [[unknown escape; there are \n, \r, \t, \\, \", \' and \u{hex}]])

local function quoted(quote, kind)
  local content = Cs((escape + (1 - S(quote .. "\r\n"))) ^ 0)
  local closing = P(quote) + refusal(true, "expected the closing " .. quote .. " on this line")
  return Cmt(Cp() * quote * content * closing, function(_, _, at, text)
    local length = utf8.len(text)
    if not length then fault.raise(at, "this text is not UTF-8") end
    if kind == "char" and length ~= 1 then
      fault.raise(at, "single quotes hold one character; a String takes double quotes")
    end
    return true, text, kind
  end)
end

local exponent = S "eE" * S "+-" ^ -1 * digit ^ 1
local numeral = P "-" ^ -1 * digit ^ 1 * ("." * digit ^ 1) ^ -1 * exponent ^ -1

--- Captures a value and its kind.
token.literal = (
  Cmt(Cp() * C(numeral), to_number)
  + quoted('"', "string")
  + quoted("'", "char")
  + token.keyword "true" * Cc(true, "bool")
  + token.keyword "false" * Cc(false, "bool")
) * token.space

return token
