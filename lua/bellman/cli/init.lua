--- The command `bellman`: finds the subcommand, and turns errors into messages and exit codes.
local bm = require "bellman"

---@class bellman.cli.Command
---@field configure fun(parser: table) declares the arguments on an argparse parser
---@field run fun(args: table): integer? does the work and gives the exit code, by default 0
---@field verbatim? boolean its arguments are not the command's to interpret
---@field error_code? integer the exit code for bad input, by default 2

--- Each lives in the module bellman.cli.NAME, which returns a bellman.cli.Command.
local COMMANDS = {
  { name = "solve", summary = "Find the best solution of a model" },
  { name = "validate", summary = "Test a solution against its model" },
  { name = "check", summary = "Look for counterexamples to a model's bounds and dominance rules" },
  { name = "explain", summary = "Show what was inferred of a model, and its optimised program" },
  { name = "run", summary = "Run a Lua script with the module on its path" },
  { name = "monitor", summary = "Evaluate a temporal formula on a CSV file" },
  { name = "rules", summary = "Run a program of types, rules and queries" },
}

--- What shells report for a program that Ctrl-C has ended.
local INTERRUPTED = 130

local cli = {}

---@return string
local function overview()
  local lines = {
    "Usage: bellman COMMAND [ARGUMENT...]",
    "       bellman DOMAIN PROBLEM CONFIG    (stands in for didp-yaml)",
    "",
    "Solves combinatorial problems by dynamic programming.",
    "",
    "Commands:",
  }
  for _, command in ipairs(COMMANDS) do
    lines[#lines + 1] = ("   %-10s %s"):format(command.name, command.summary)
  end
  lines[#lines + 1] = "\n'bellman COMMAND --help' describes one. 'bellman --version' prints the version.\n"
  return table.concat(lines, "\n")
end

--- What was raised, as text.
---@param problem any
---@return string
local function describe(problem)
  local meta = getmetatable(problem)
  local readable = type(problem) == "string" or type(problem) == "number" or type(meta) == "table" and meta.__tostring
  local message = readable and tostring(problem) or ("a %s value was raised as an error"):format(type(problem))
  -- A message without a place needs the stack to be found.
  return (not readable or os.getenv "BELLMAN_TRACEBACK") and debug.traceback(message, 2) or message
end

--- Runs `work` and gives its exit code, or reports what it raised and gives `error_code`.
---@param error_code integer
---@param work fun(...): integer?
---@return integer
local function guarded(error_code, work, ...)
  local ok, outcome = xpcall(work, describe, ...)
  local flushed, why = io.stdout:flush()
  if ok and flushed then return outcome or 0 end
  if ok then outcome = "cannot write the output: " .. why end
  -- The interpreter raises this on Ctrl-C, with a place that may be one of ours.
  if tostring(outcome):find "interrupted!$" then outcome, error_code = "interrupted", INTERRUPTED end
  io.stderr:write("bellman: ", tostring(outcome), "\n")
  return error_code
end

--- argparse would take the -5 of `--primal-bound -5` for an option.
---@param words string[]
---@return string[]
local function join_negative_values(words)
  local joined = {}
  for _, word in ipairs(words) do
    if word:find "^%-[%d.]" and (joined[#joined] or ""):find "^%-%-[^=]+$" then
      joined[#joined] = joined[#joined] .. "=" .. word
    else
      joined[#joined + 1] = word
    end
  end
  return joined
end

---@param entry { name: string, summary: string }
---@param words string[]
---@return integer
local function run_command(entry, words)
  local command = require("bellman.cli." .. entry.name)
  local parser = require "argparse"("bellman " .. entry.name, entry.summary .. "."):help_max_width(100)
  command.configure(parser)
  return guarded(command.error_code or 2, function()
    if words[1] == "--help" or words[1] == "-h" then
      print(parser:get_help())
      return 0
    end
    local ok, args = parser:pparse(command.verbatim and words or join_negative_values(words))
    if not ok then error(("%s\nTry 'bellman %s --help'."):format(args, entry.name), 0) end
    return command.run(args)
  end)
end

---@param words string[] the command line
---@return integer code
local function dispatch(words)
  if words[1] == "help" and words[2] then words = { words[2], "--help" } end
  local first, names = words[1], {}
  for _, entry in ipairs(COMMANDS) do
    names[entry.name] = true
    if entry.name == first then return run_command(entry, table.move(words, 2, #words, 1, {})) end
  end
  if first == "--version" then
    print("bellman " .. bm.version)
    return 0
  elseif first == "--help" or first == "-h" or first == "help" then
    io.stdout:write(overview())
    return 0
  end
  -- Three words that start with no file are likelier a mistyped command.
  if #words == 3 and (first:find "[./]" or io.open(first)) then
    return guarded(1, require "bellman.cli.didp_yaml", table.unpack(words))
  end
  if first and first:find "[./]" then
    io.stderr:write("bellman: give DOMAIN PROBLEM CONFIG, or start with a command, as in 'bellman solve'\n\n")
  elseif first then
    io.stderr:write(("bellman: unknown command '%s'%s\n\n"):format(
      first, require("bellman.arguments").suggest(first, names)))
  end
  io.stderr:write(overview())
  return 1
end

--- Runs a command line and exits.
---@param words string[]
function cli.main(words)
  os.exit(dispatch(words), true)
end

return cli
