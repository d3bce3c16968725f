-- Prints every public name, one a line. After adding one on purpose:
--   build/bin/bellman run spec/support/surface.lua > spec/public.txt
local bm = require "bellman"
local core = require "bellman.core"
local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

local names = {}

local function add_keys(prefix, owner)
  for key in pairs(owner) do
    if type(key) == "string" and not key:find "^__" then names[prefix .. key] = true end
  end
end

-- A C class with an __index function keeps its methods in that function's upvalue.
local function add_methods(class, instance)
  local index = getmetatable(instance).__index
  add_keys("lua " .. class .. ":", type(index) == "table" and index or select(2, debug.getupvalue(index, 1)))
end

local function add_matches(prefix, command, pattern)
  local run = helpers.shell(command)
  assert(run.code == 0, run.err)
  local found = {}
  for name in run.out:gmatch(pattern) do found[name] = true end
  add_keys(prefix, found)
  return found
end

add_keys("lua bm.", bm)
for name, value in pairs(bm) do
  if type(value) == "table" and not getmetatable(value) then add_keys("lua bm." .. name .. ".", value) end
end

local model = tours.model(3)
local result = model:solve { engine = "portable" }
local program = bm.terms.program "rel r = {1}"
for class, instance in pairs {
  model = model, result = result, state = model:target(), set = model:target().todo, queue = bm.queue(),
  registry = bm.registry(model), signal = result:signal(), range = bm.infix.range(1, 2), store = program.store,
  program = program, relation = program:run().r,
} do
  add_methods(class, instance)
end
add_keys("lua expression:", require("bellman.model.expression").methods)
add_keys("lua result.", result)
add_keys("lua step.", result.steps[1])
bm.register_solver("listing", function(_, search) add_keys("lua search.", search) end)
model:solve { solver = "listing" }

for _, info in ipairs(core.option_table()) do
  names["option " .. info.name] = true
  for _, choice in ipairs(info.choices or {}) do names[("option %s = %s"):format(info.name, choice)] = true end
end

local bellman = helpers.quote(helpers.command)
for command in pairs(add_matches("command ", bellman .. " --help", "\n   (%l+)  ")) do
  for flag in helpers.bellman { command, "--help" }.out:gmatch "\n   (%-%-[%l-]+)" do
    if not core.option((flag:sub(3):gsub("-", "_"))) then names[("command %s %s"):format(command, flag)] = true end
  end
end

add_matches("c ", "nm -D --defined-only " .. helpers.quote(helpers.build .. "/libbellman.so"), " %a (%S+)\n")
add_matches("c ", "cat include/bellman/*.h", "%f[%w_]BM_[%u%d_]+%f[^%w_]")
add_matches("header ", "ls include/bellman", "%S+%.h")
helpers.remove_folders()

local lines = {}
for name in pairs(names) do lines[#lines + 1] = name end
table.sort(lines)
print(table.concat(lines, "\n"))
