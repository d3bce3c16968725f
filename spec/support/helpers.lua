-- Files, folders and processes for the specs.
local assert = require "luassert"
local json = require "dkjson"
local lfs = require "lfs"

local helpers = {}

helpers.root = lfs.currentdir()
local build = os.getenv "BELLMAN_BUILD" or "build"
helpers.build = build:find "^/" and build or helpers.root .. "/" .. build
helpers.command = helpers.build .. "/bin/bellman"
helpers.has_mpi = lfs.attributes(helpers.build .. "/lua/bellman/core_mpi.so") ~= nil

function helpers.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function helpers.write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
  return path
end

function helpers.exists(path)
  return lfs.attributes(path) ~= nil
end

-- The objects of a JSON Lines file.
function helpers.cases(path)
  local cases = {}
  for line in io.lines(path) do cases[#cases + 1] = assert(json.decode(line)) end
  return cases
end

function helpers.quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

local scratch, folders = nil, 0

-- A new folder holding `files` (name to text). It is removed when the specs end.
function helpers.folder(files)
  if not scratch then
    local pipe <close> = assert(io.popen "mktemp -d")
    scratch = pipe:read "l"
  end
  folders = folders + 1
  local path = scratch .. "/" .. folders
  assert(lfs.mkdir(path))
  for name, text in pairs(files or {}) do helpers.write(path .. "/" .. name, text) end
  return path
end

function helpers.remove_folders()
  if scratch then os.execute("rm -rf " .. helpers.quote(scratch)) end
end

-- Runs a shell command in `folder`, by default the project's, and gives { code, out, err }.
function helpers.shell(command, folder)
  local errors = helpers.folder() .. "/stderr"
  local pipe = assert(io.popen(("cd %s && { . %s; export XDG_CACHE_HOME=%s; %s\n} 2>%s </dev/null"):format(
    helpers.quote(folder or helpers.root), helpers.quote(helpers.root .. "/tests/mpi/local.sh"),
    helpers.quote(helpers.build .. "/cache"), command, helpers.quote(errors))))
  local out = pipe:read "a"
  local _, how, code = pipe:close()
  return { code = how == "exit" and code or 128 + code, out = out, err = helpers.read(errors) }
end

-- Runs the built command with a list of arguments; otherwise as helpers.shell.
function helpers.bellman(arguments, folder)
  local words = { helpers.quote(helpers.command) }
  for i, word in ipairs(arguments) do words[i + 1] = helpers.quote(word) end
  return helpers.shell(table.concat(words, " "), folder)
end

function helpers.contains(text, part)
  assert(tostring(text):find(part, 1, true), ("expected %q in:\n%s"):format(part, text))
end

-- Asserts that `action` raises a message that contains `part`, and gives the message.
function helpers.raises(action, part)
  local ok, message = pcall(action)
  assert(not ok, ("expected an error with %q"):format(part))
  helpers.contains(message, part)
  return message
end

return helpers
