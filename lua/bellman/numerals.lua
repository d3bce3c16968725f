--- Numbers as text, the same in every locale.
local numerals = {}

--- The fewest digits that read back, with no exponent and no ".0".
---@param number number
---@return string
function numerals.exact(number)
  if math.type(number) == "integer" then return ("%d"):format(number) end
  if number ~= number then return "NaN" end
  if math.abs(number) == math.huge then return number > 0 and "inf" or "-inf" end
  local text
  for precision = 0, 16 do
    text = ("%." .. precision .. "e"):format(number)
    if tonumber(text) == number then break end
  end
  local sign, lead, rest, exponent = text:match "^(-?)(%d)%p?(%d*)e(.*)$"
  local digits, point = lead .. rest, tonumber(exponent) + 1
  if point <= 0 then return sign .. "0." .. ("0"):rep(-point) .. digits end
  if point >= #digits then return sign .. digits .. ("0"):rep(point - #digits) end
  return sign .. digits:sub(1, point) .. "." .. digits:sub(point + 1)
end

--- As numerals.exact, but a finite float always has a point.
---@param number number
---@return string
function numerals.typed(number)
  local text = numerals.exact(number)
  return math.type(number) == "float" and text:find "^-?%d+$" and text .. ".0" or text
end

--- string.format for one float.
---@param pattern string
---@param number number
---@return string
function numerals.float(pattern, number)
  return (pattern:format(number):gsub("(%d),(%d)", "%1.%2"))
end

--- For the eye: an integer whole, and a float to seven digits.
---@param number number
---@return string
function numerals.short(number)
  return math.type(number) == "integer" and ("%d"):format(number) or numerals.float("%.7g", number)
end

--- To three digits, as in 950, 12.3k and 4.56M.
---@param number number
---@return string
function numerals.count(number)
  for _, unit in ipairs { "", "k", "M", "G" } do
    if number < 999.5 then return numerals.float("%.3g", number) .. unit end
    number = number / 1000
  end
  return numerals.float("%.0fT", number)
end

---@param bytes number
---@return string
function numerals.bytes(bytes)
  if bytes < 2 ^ 20 then return numerals.float("%.0f KiB", bytes / 2 ^ 10) end
  if bytes < 2 ^ 30 then return numerals.float("%.0f MiB", bytes / 2 ^ 20) end
  return numerals.float("%.1f GiB", bytes / 2 ^ 30)
end

---@param seconds number
---@return string
function numerals.seconds(seconds)
  return numerals.float(seconds < 1 and "%.3f s" or seconds < 10 and "%.2f s" or "%.1f s", seconds)
end

---@param share number
---@return string
function numerals.percent(share)
  return numerals.float(share > 0 and share < 0.0001 and "%.1g%%" or "%.2f%%", 100 * share)
end

return numerals
