-- The hash behind entity ids. Users store ids, so nothing here may ever change.
local hash = {}

--- Folds a word into a hash, with the finaliser of SplitMix64.
---@param state integer
---@param word integer
---@return integer
function hash.word(state, word)
  local x = (state ~ word) + 0x9e3779b97f4a7c15
  x = (x ~ (x >> 30)) * 0xbf58476d1ce4e5b9
  x = (x ~ (x >> 27)) * 0x94d049bb133111eb
  return x ~ (x >> 31)
end

---@param state integer
---@param text string
---@return integer
function hash.text(state, text)
  state = hash.word(state, #text)
  local padded = text .. ("\0"):rep(7)
  for at = 1, #text, 8 do state = hash.word(state, (string.unpack("<i8", padded, at))) end
  return state
end

---@param state integer
---@param number number
---@return integer
function hash.float(state, number)
  return hash.word(state, (string.unpack("<i8", string.pack("<d", number))))
end

return hash
