-- Rewrites the option tables of a page from the core's table:
--   scripts/run run scripts/document-options.lua docs/solvers.md
local core = require "bellman.core"

local VALUES = {
  bool = "boolean", count = "count", real = "number", bytes = "bytes", cost = "cost", text = "text",
  expression = "expression", ["function"] = "function", path = "solution", costs = "map of expressions",
}

---@param words string[]
---@return string
local function as_code(words)
  return "`" .. table.concat(words, "`, `") .. "`"
end

---@param info table an option's row
---@return string
local function row(info)
  local values = info.name == "solver" and "a [solver](#which-to-choose)"
    or info.choices and as_code(info.choices)
    or VALUES[info.type]
  local cells = { as_code { info.name }, values, info.default and as_code { info.default } or "", info.help }
  if info.solvers then table.insert(cells, 2, (info.solvers:gsub("[%w_]+", "`%0`"))) end
  return "| " .. table.concat(cells, " | ") .. " |\n"
end

local tables = {
  shared = { "| Option | Value | Default | Meaning |\n|---|---|---|---|\n" },
  specific = { "| Option | Solvers | Value | Default | Meaning |\n|---|---|---|---|---|\n" },
}
for _, info in ipairs(core.option_table()) do
  table.insert(info.solvers and tables.specific or tables.shared, row(info))
end

local path = assert(arg[1], "name the page to rewrite")
local source <close> = assert(io.open(path))
local page, count = source:read("a"):gsub("(<!%-%- generated: (%a+) options[^\n]*\n).-(<!%-%- end %-%->)",
  function(opening, kind, closing) return opening .. table.concat(tables[kind]) .. closing end)
assert(count == 2, path .. " lacks the two marked tables")
local draft = assert(io.open(path .. ".new", "w"))
assert(draft:write(page))
assert(draft:close())
assert(os.rename(path .. ".new", path))
