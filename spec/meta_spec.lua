-- lua/bellman/meta is the list of public Lua names. This holds it and the module to each other.
local bm = require "bellman"
local core = require "bellman.core"
local helpers = require "spec.support.helpers"

local META = "lua/bellman/meta"
local meta = helpers.shell("cat " .. META .. "/*.lua").out

local function sorted_keys(...)
  local keys = {}
  for _, map in ipairs { ... } do
    for key in pairs(map) do keys[#keys + 1] = key end
  end
  table.sort(keys)
  return keys
end

-- By class: each name's annotation, or for a stub its number of parameters.
local function read_classes()
  local classes, owner = {}, nil
  for line in meta:gmatch "[^\n]+" do
    local name = line:match "^%-%-%-@class ([%w.]+)"
    if name then owner, classes[name] = name, {} end
    local field, annotation = line:match "^%-%-%-@field ([%w_]+)(.*)"
    if field then classes[owner][field] = annotation end
    local separator, stub, parameters = line:match "^function %a+([.:])([%w_]+)(%b())"
    if stub then classes[owner][stub] = select(2, parameters:gsub("[%w_]+", "")) + (separator == ":" and 1 or 0) end
    local alias = line:match "^bellman%.([%w_]+) = require"
    if alias then classes[owner][alias] = "" end
  end
  return classes
end

local classes = read_classes()

local function assert_lists(class, actual)
  for name in pairs(actual) do assert(classes[class][name], ("%s lacks '%s' in %s"):format(META, name, class)) end
  for name, annotation in pairs(classes[class]) do
    local value = actual[name]
    assert(value ~= nil or tostring(annotation):find "^%?", ("%s has no '%s'"):format(class, name))
    if math.type(annotation) then
      local info = debug.getinfo(value, "u")
      assert(info.isvararg or info.nparams == annotation, ("'%s' takes %d parameters"):format(name, info.nparams))
    end
  end
end

local function merged(...)
  local all = {}
  for _, map in ipairs { ... } do
    for key, value in pairs(map) do all[key] = value end
  end
  return all
end

local function methods_of(value) return getmetatable(value).__index end

describe("the meta files", function()
  local m = bm.model()
  m:set_var("todo", m:object("job", 2), { 1 })
  m:transition { name = "run", over = "j in todo", effect = { todo = "remove(todo, j)" } }
  m:base_case "is_empty(todo)"

  it("list the module and the methods of a model", function()
    assert_lists("bellman.Module", merged(bm))
    assert_lists("bellman.Model", merged(core.Model))
    assert_lists("bellman.Infix", bm.infix)
    assert_lists("bellman.Formats", bm.formats)
  end)

  it("list the methods and the operators of an expression", function()
    local expression = require "bellman.model.expression"
    assert.same(sorted_keys(expression.methods, { type = 1, name = 1, first = 1, last = 1 }),
      sorted_keys(classes["bellman.Expression"], classes["bellman.Object"]))
    for operator in meta:gmatch "@operator (%a+)" do
      assert.is_function(expression.Expression["__" .. operator], operator)
    end
  end)

  it("list what solving hands out", function()
    local result = m:solve()
    assert_lists("bellman.Result", merged(result, methods_of(result)))
    assert_lists("bellman.Step", merged(result.steps[1]))
    assert_lists("bellman.Set", methods_of(m:target().todo))
    assert_lists("bellman.Registry", methods_of(bm.registry(m)))
    local context
    bm.register_solver("meta", function(_, search) context = search end)
    m:solve { solver = "meta" }
    assert_lists("bellman.SolverContext", context)
  end)

  it("list the options of a search", function()
    local options = {}
    for _, option in ipairs(core.option_table()) do options[option.name] = true end
    assert_lists("bellman.SolveOptions", options)
    for name in pairs(classes["bellman.SolveOptions"]) do assert(options[name], "there is no option " .. name) end
    for _, solver in ipairs(core.option("solver").choices) do
      helpers.contains(meta, ("%q"):format(solver))
    end
  end)

  it("and the sources define every type that an annotation names", function()
    local text = helpers.shell("grep -rh -e '---@' -e '---|' lua").out
    local defined = {}
    for kind, name in text:gmatch "@(%a+) (bellman%.[%w._]+)" do
      if kind == "class" or kind == "alias" then defined[name] = true end
    end
    for name in text:gmatch "bellman%.[%l._]*%u%l%w*" do assert(defined[name], name .. " is not defined") end
  end)
end)
