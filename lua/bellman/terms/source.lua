-- A program's text, as editors save it.
local source = {}

local UTF16_UNITS = { ["\255\254"] = "<I2", ["\254\255"] = ">I2" }

-- A lone surrogate or byte becomes invalid UTF-8, which the grammar then reports in its place.
local function from_utf16(bytes, unit)
  local characters, at = {}, 3
  while at < #bytes do
    local code = string.unpack(unit, bytes, at)
    local low = code >> 10 == 0x36 and at + 2 < #bytes and string.unpack(unit, bytes, at + 2)
    if low and low >> 10 == 0x37 then
      code, at = 0x10000 + ((code & 0x3ff) << 10 | low & 0x3ff), at + 2
    end
    characters[#characters + 1], at = utf8.char(code), at + 2
  end
  return table.concat(characters) .. (at == #bytes and "\255" or "")
end

--- Follows a byte-order mark, and takes any style of line end.
---@param name string
---@param bytes string
---@return bellman.terms.Source
function source.decode(name, bytes)
  local unit = UTF16_UNITS[bytes:sub(1, 2)]
  local text = unit and from_utf16(bytes, unit) or bytes:gsub("^\239\187\191", "")
  return { name = name, text = (text:gsub("\r\n?", "\n")) }
end

---@param path string
---@return bellman.terms.Source?
---@return string? message
function source.read(path)
  local file <close>, message = io.open(path, "rb")
  if not file then return nil, message end
  local bytes, reason = file:read "a"
  if not bytes then return nil, ("%s: %s"):format(path, reason) end
  return source.decode(path, bytes)
end

return source
