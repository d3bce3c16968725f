--- Other programs, started from lists of words, and what they cost.
local clock = require("bellman.core").clock

local shell = {}

---@param word string|number
---@return string
local function quoted(word) return "'" .. tostring(word):gsub("'", [['\'']]) .. "'" end

---@param words (string|number)[]
---@return string
local function command(words)
  local parts = {}
  for i, word in ipairs(words) do parts[i] = quoted(word) end
  return table.concat(parts, " ")
end

---@param path string
---@return string
function shell.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

--- What a command prints; or nil and that, if it fails.
---@param words string[]
---@return string?, string?
function shell.output(words)
  local pipe = assert(io.popen(command(words) .. " 2>&1"))
  local text = pipe:read "a"
  if pipe:close() then return text end
  return nil, (text:gsub("%s+$", ""))
end

--- A new folder, which goes when the value is closed.
---@return { path: string }
function shell.scratch_folder()
  local path = assert(shell.output { "mktemp", "-d" }):gsub("\n$", "")
  return setmetatable({ path = path }, { __close = function() assert(shell.output { "rm", "-rf", path }) end })
end

---@class bench.Measurement
---@field out string
---@field failure? string why the command did not succeed
---@field elapsed number seconds
---@field processor? number seconds
---@field peak_mib? number of its largest process

local TIMED_OUT, INTERRUPTED, SIGINT = 124, 130, 2

--- Runs a command under GNU time, with an empty cache folder.
---@param words string[]
---@param timeout integer seconds
---@return bench.Measurement
function shell.measure(words, timeout)
  local scratch <close> = shell.scratch_folder()
  local usage, out, err = scratch.path .. "/usage", scratch.path .. "/out", scratch.path .. "/err"
  local wrapper = command {
    "env", "XDG_CACHE_HOME=" .. scratch.path, "LC_ALL=C", "time", "-o", usage, "-f", "%U %S %M",
    "timeout", "--foreground", "--kill-after=5", timeout,
  }
  local start = clock()
  local ok, how, code = os.execute(("exec %s %s >%s 2>%s"):format(wrapper, command(words), quoted(out), quoted(err)))
  local run = { elapsed = clock() - start, out = shell.read(out) }
  if code == (how == "signal" and SIGINT or INTERRUPTED) then error("interrupted", 0) end
  if ok then
    local user, system, kib = shell.read(usage):match "(%S+) (%S+) (%d+)%s*$"
    run.processor, run.peak_mib = user + system, kib / 1024
  else
    run.failure = code == TIMED_OUT and ("no proof in %d s"):format(timeout)
      or shell.read(err):match "([^\n]+)%s*$" or ("%s %d"):format(how, code)
  end
  return run
end

return shell
