--- What the subcommands share.
local bm = require "bellman"
local core = require "bellman.core"

local support = {}

--- Ends the command with a message and its exit code for bad input.
---@param format string
function support.fail(format, ...)
  error(format:format(...), 0)
end

--- Like assert, for calls that give `nil, message`.
---@generic T
---@param value T?
---@param message? string
---@return T
function support.check(value, message)
  if value == nil then error(message, 0) end
  return value
end

--- Runs a Lua file as the stand-alone interpreter would, with its folder on the module path.
---@param path string
---@param arguments? string[] nil if only the file's model is wanted
---@return any ... what the file returns
function support.run_script(path, arguments)
  local model_only = not arguments or nil
  arguments = arguments or {}
  local chunk = support.check(loadfile(path, "t"))
  package.path = package.path .. ";" .. (path:match "^(.*)/" or ".") .. "/?.lua"
  _G.arg = table.move(arguments, 1, #arguments, 1, { [0] = path, model_only = model_only })
  return chunk(table.unpack(arguments))
end

--- Declares the argument `model`, for support.load_model.
---@param parser table
function support.add_model_argument(parser)
  parser:argument("model", "DOMAIN PROBLEM in YAML, or a .lua file that returns a model."):args "1-2"
end

---@param paths string[] a domain and a problem, or one Lua file
---@return bellman.Model
function support.load_model(paths)
  if #paths == 2 then return support.check(bm.load(paths[1], paths[2])) end
  if not paths[1]:find "%.lua$" then
    support.fail("%s: a model is two YAML files, DOMAIN PROBLEM, or one .lua file", paths[1])
  end
  local model = support.run_script(paths[1])
  if not core.is_model(model) then
    support.fail("%s: the file must end with 'return' and its model", paths[1])
  end
  return model
end

--- Refuses to write over an input, or two outputs to one file.
---@param outputs table<string, string> paths by the option that gives them
---@param inputs table<any, string>
function support.check_outputs(outputs, inputs)
  for option, path in pairs(outputs) do
    for _, input in pairs(inputs) do
      if core.same_file(path, input) then support.fail("%s would overwrite the input %s", option, input) end
    end
    for other, other_path in pairs(outputs) do
      if option < other and path == other_path then support.fail("%s and %s both name %s", option, other, path) end
    end
  end
end

return support
