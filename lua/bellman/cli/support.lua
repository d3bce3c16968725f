--- What the subcommands share.
local bm = require "bellman"
local core = require "bellman.core"

local support = {}

--- Seconds of search after which the speed of the engine matters.
local PATIENCE = 1

--- How this program was started, read before a script gets an `arg` of its own.
local COMMAND = arg and arg[0]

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

--- As loadfile, but also takes the UTF-16 that some editors save.
---@param path string
---@return function?, string?
local function load_script(path)
  if path == "-" then return loadfile(nil, "t") end
  local file <close> = io.open(path, "rb")
  -- A pipe cannot be read twice.
  local mark = file and file:seek() and file:read(2)
  if mark ~= "\xFF\xFE" and mark ~= "\xFE\xFF" then return loadfile(path, "t") end
  local text = support.check(core.read_text(path)):gsub("^#", "--")
  return load(text, "@" .. path, "t")
end

--- Runs a Lua file as the stand-alone interpreter would, with its folder on the module path.
---@param path string
---@param arguments? string[] nil if only the file's model is wanted
---@return any ... what the file returns
function support.run_script(path, arguments)
  local model_only = not arguments or nil
  arguments = arguments or {}
  local chunk = support.check(load_script(path))
  local folder = path:match "^(.*)/" or "."
  package.path = ("%s;%s/?.lua;%s/?/init.lua"):format(package.path, folder, folder)
  _G.arg = table.move(arguments, 1, #arguments, 1,
    { [-2] = COMMAND, [-1] = "run", [0] = path, model_only = model_only })
  -- argparse parses the `arg` that it saw when it was loaded.
  package.loaded.argparse = nil
  return chunk(table.unpack(arguments))
end

--- Declares the argument `model`, for support.load_model.
---@param parser table
function support.add_model_argument(parser)
  parser:argument("model", "DOMAIN PROBLEM in YAML, or a .lua file that returns a model."):args "+"
end

---@param paths string[] a domain and a problem, or one Lua file
---@return bellman.Model
function support.load_model(paths)
  if not paths[1]:lower():find "%.lua$" then
    if #paths == 2 then return support.check(bm.load(paths[1], paths[2])) end
    support.fail("%s: a model is two YAML files, DOMAIN PROBLEM, or one .lua file%s", table.concat(paths, " "),
      #paths == 3 and "; a config goes after --config" or "")
  elseif paths[2] then
    support.fail("a Lua model takes no other file; 'bellman run %s' gives a script its arguments",
      table.concat(paths, " "))
  end
  local model = support.run_script(paths[1])
  if not core.is_model(model) then
    support.fail("%s: the file must end with 'return' and its model", paths[1])
  end
  return model
end

---@param path string
---@return string folder, string name
local function split(path)
  return path:match "^.*/" or ".", path:match "[^/]*$"
end

--- Also of two files that do not exist yet.
---@param a string
---@param b string
---@return boolean
local function is_same_output(a, b)
  local folder, name = split(a)
  local other_folder, other_name = split(b)
  return core.same_file(a, b) or name == other_name and core.same_file(folder, other_folder)
end

--- Refuses, before a search that may be long, to write over an input, into no folder, or twice to one file.
---@param outputs table<string, string> paths by the option that gives them
---@param inputs table<any, string>
function support.check_outputs(outputs, inputs)
  for option, path in pairs(outputs) do
    if not core.is_folder((split(path))) then
      support.fail("%s: the folder of %s does not exist", option, path)
    end
    if core.is_folder(path) then support.fail("%s: %s is a folder", option, path) end
    for _, input in pairs(inputs) do
      if core.same_file(path, input) then support.fail("%s would overwrite the input %s", option, input) end
    end
    for other, other_path in pairs(outputs) do
      if option < other and is_same_output(path, other_path) then
        support.fail("%s and %s both name %s", option, other, path)
      end
    end
  end
end

--- Says why a search was interpreted, where machine code would have been worth having.
---@param result bellman.Result
---@param options table
function support.note_slow_engine(result, options)
  if not result.engine_note or options.engine == "portable" or not core.solver_name(result.solver) then return end
  if result.time > PATIENCE and not options.quiet then
    io.stderr:write("note: the search ran on the slower, portable engine: ", result.engine_note, "\n")
  end
end

return support
