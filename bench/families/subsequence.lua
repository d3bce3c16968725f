--- The longest common subsequence of five random strands of DNA, each of `size` letters.
--- Shape: every variable has a preference, so that the time goes into dominance; tables of three dimensions.
local bm = require "bellman"

local STRANDS, LETTERS = 5, 4

---@type bench.Family
local family = { size = 135, seed = 1 }

function family.draw(size)
  local data = { length = size, letters = LETTERS, strands = {} }
  for s = 1, STRANDS do
    data.strands[s] = {}
    for i = 1, size do data.strands[s][i] = math.random(LETTERS) end
  end
  return data
end

function family.model(data)
  local m = bm.model("subsequence", { maximize = true })
  local strand, letter = m:object("strand", #data.strands), m:object("letter", data.letters)
  local place = m:object("place", 0, data.length)
  local next_place = m:table("next_place", { strand, place, letter }, function(s, after, wanted)
    for i = after + 1, data.length do
      if data.strands[s][i] == wanted then return i end
    end
    return data.length
  end, { type = "element", of = place })
  local remaining = m:table("remaining", { strand, place, letter }, function(s, after, wanted)
    local count = 0
    for i = after + 1, data.length do count = count + (data.strands[s][i] == wanted and 1 or 0) end
    return count
  end)

  local read = {}
  for s = 1, #data.strands do read[s] = m:element_var("read" .. s, place, 0, { prefer = "less" }) end
  local function common(c)
    local least = remaining[1][read[1]][c]
    for s = 2, #read do least = bm.min(least, remaining[s][read[s]][c]) end
    return least
  end

  local c, effect = m:parameter("c", letter), {}
  for s, position in ipairs(read) do effect[position] = next_place[s][position][c] end
  m:transition { name = "match", over = { c }, when = { common(c):gt(0) }, effect = effect, cost = 1 + bm.cost }
  m:base_case { when = { letter:sum(common):eq(0) } }
  m:dual_bound(letter:sum(common))
  return m
end

return family
