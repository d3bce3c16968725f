-- lua5.4 tests/fuzz/seeds.lua expression|loader FOLDER: writes a fuzzer's first inputs.
local json = require "dkjson"

local target, folder = ...
local count = 0

local function write(text)
  count = count + 1
  local file <close> = assert(io.open(("%s/seed-%d"):format(folder, count), "wb"))
  assert(file:write(text))
end

if target == "expression" then
  for line in io.lines "spec/cases/expression-cases.jsonl" do write(json.decode(line).text) end
  write "(reduce max j (filter i ~S (ok i e)) (+ (w j) (few (next j) k)))"
  write "(fractional_knapsack (f 1) (minimum_spanning_tree (union near S) d ok) w w)"
  write "(minimum_spanning_tree f_3 ((0 2 u (any j W (< j e))) (2 3 (sum d S e) true)))"
else
  local cells = {}
  for i = 0, 24 do cells[i + 1] = ("[%d, %d]: %d"):format(i // 5, i % 5, i) end
  for line in io.lines "spec/cases/model-cases.jsonl" do
    local case = json.decode(line)
    write(case.domain .. "\n===\n" .. case.problem)
  end
  -- Anchors, tags, a table big enough to be packed, and the two forms that libyaml refuses.
  local head = [[
objects: [n]
state_variables: [&s {name: s, type: set, object: n}, {<<: *s, name: t}]
tables: [{name: c, type: integer, args:[n, n]}]
transitions: [{name: go, cost: (+ cost (sum c s t))}]
base_cases: [{conditions: [(is_empty s)]}]
===
object_numbers: {n: 5}
target: {s: !!set {1, 2}, t: !!python/tuple [0]}
table_values:
  c:
]]
  write(head .. "  {" .. table.concat(cells, ", ") .. "}\n")
  for _, layout in ipairs { "[%1, %2]", "? - %1\n      - %2\n    ", "? !!python/tuple\n    - %1\n    - %2\n    " } do
    write(head .. "    " .. table.concat(cells, "\n    "):gsub("%[(%d), (%d)%]", layout) .. "\n")
  end
end
