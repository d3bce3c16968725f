--- Solution files, as didp-yaml writes them.
local arguments = require "bellman.arguments"
local document = require "bellman.document"
local numerals = require "bellman.numerals"

local solution_file = {}

--- Words that some YAML reader takes for a boolean, a null or a number.
local RESERVED = {}
for word in ("true false yes no on off null inf infinity nan"):gmatch "%a+" do RESERVED[word] = true end

---@param name string
---@return string
local function scalar(name)
  if name:find "^[A-Za-z_][A-Za-z0-9_-]*$" and not RESERVED[name:lower()] then return name end
  local function escape(character) return ("\\u%04X"):format(utf8.codepoint(character)) end
  -- After the quote and the backslash: controls, and what YAML takes for a line break.
  return '"' .. name:gsub('["\\]', "\\%0"):gsub("[\0-\31\127]", escape):gsub("\xC2[\x80-\x9F]", escape)
    :gsub("\xE2\x80[\xA8\xA9]", escape) .. '"'
end

local SPECIAL_COSTS = { inf = ".inf", ["-inf"] = "-.inf", NaN = ".nan" }

---@param result bellman.Result
---@return string
function solution_file.text(result)
  local cost, steps = numerals.typed(result.cost), result.steps or {}
  local lines = { "---", "cost: " .. (SPECIAL_COSTS[cost] or cost), steps[1] and "transitions:" or "transitions: []" }
  for _, step in ipairs(steps) do
    local names = {}
    for name in pairs(step.args) do names[#names + 1] = name end
    table.sort(names)
    lines[#lines + 1] = "  - name: " .. scalar(step.name)
    lines[#lines + 1] = names[1] and "    parameters:" or "    parameters: {}"
    for _, name in ipairs(names) do lines[#lines + 1] = ("      %s: %d"):format(scalar(name), step.args[name]) end
  end
  return table.concat(lines, "\n") .. "\n"
end

---@param node bellman.DocumentNode
---@return bellman.Step
local function read_step(node)
  local fields = document.fields(node, "a transition")
  document.expect(fields.name and fields.name.text, fields.name or node, "a transition's name")
  local args = {}
  for name, value in document.entries(fields.parameters or fields.args, "the parameters") do
    args[name] = arguments.whole(value.value)
    document.expect(args[name] and args[name] >= 0, value, "a member, a whole number from 0 up")
  end
  return { name = fields.name.text, args = args }
end

--- Also reads what `bellman solve --json` prints.
---@param path string
---@return bellman.Step[] steps, number? cost
function solution_file.read(path)
  local root = document.read(path)
  local fields = document.fields(root, "a solution")
  local list, cost = fields.transitions or fields.steps, fields.cost
  if not list then document.fail(root, "a solution needs the list 'transitions'") end
  document.expect(list.kind == "list", list, "a list of transitions")
  if cost then document.expect(type(cost.value) == "number", cost, "a number as the cost") end
  -- A mistyped `cost` would otherwise pass untested.
  for name, _, key in document.entries(fields.transitions and root, "a solution") do
    if name ~= "cost" and name ~= "transitions" then
      document.warn(key, "the key '%s' is ignored; a solution has 'cost' and 'transitions'", name)
    end
  end
  local steps = {}
  for i, node in ipairs(list) do steps[i] = read_step(node) end
  return steps, cost and cost.value
end

return solution_file
