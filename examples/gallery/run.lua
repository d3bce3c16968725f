--- The command line that the gallery's problems share.
local argparse = require "argparse"

---@class gallery.Problem
---@field about string
---@field sample table the built-in instance
---@field read? fun(path: string, args: table): table?, string?
---@field options? table<string, string> further options of `read`, each a count, with their help
---@field model fun(instance: table): bellman.Model
---@field report fun(instance: table, result: bellman.Result)
---@field draw? fun(instance: table, result: bellman.Result): string

local function to_count(word)
  local count = word:find "^%d+$" and math.tointeger(tonumber(word))
  return count and count > 0 and count or nil, ("expected a whole number from 1 on, not '%s'"):format(word)
end

local function parse(problem)
  local parser = argparse("bellman run " .. arg[0], problem.about)
  if problem.read then parser:argument("file", "An instance; without it, a small built-in one."):args "?" end
  for name, help in pairs(problem.options or {}) do parser:option("--" .. name, help):convert(to_count) end
  if problem.draw then parser:option("--svg", "Draw the answer in this file.") end
  parser:option("--time-limit", "Seconds.", "60"):convert(tonumber)
  parser:option("--threads", "Threads for the search.", "1"):convert(to_count)
  local args = parser:parse(arg)
  if args.svg and not args.svg:find "%.svg$" then parser:error "the name of the drawing must end with .svg" end
  for name in pairs(problem.options or {}) do
    if args[name] and not args.file then parser:error(("--%s goes with a file"):format(name)) end
  end
  return args
end

local function check(value, message)
  if not value then error(message, 0) end
  return value
end

local function save(path, text)
  local draft = path .. ".part"
  local file = check(io.open(draft, "wb"))
  check(file:write(text))
  check(file:close())
  check(os.rename(draft, path))
end

--- Solves the problem and prints its answer; or, for a command that wants a MODEL, only builds it.
---@param problem gallery.Problem
---@return bellman.Model
return function(problem)
  if arg.model_only then return problem.model(problem.sample) end
  local args = parse(problem)
  local instance = args.file and check(problem.read(args.file, args)) or problem.sample
  local model = problem.model(instance)
  local result = model:solve { time_limit = args.time_limit, threads = args.threads }
  if result.cost then
    problem.report(instance, result)
    if args.svg then save(args.svg, problem.draw(instance, result)) end
  end
  local gap = result.status == "feasible" and result.bound and (", bound %.10g"):format(result.bound) or ""
  print(("status: %s%s"):format(result.status, gap))
  return model
end
