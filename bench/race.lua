--- Races Bellman against didppy, on the families in bench/families or on a folder of YAML models.
--- Usage, from the project's root: build/bin/bellman run bench/race.lua [--help]
local root = (arg[0]:match "^(.*)/" or ".") .. "/.."
package.path = ("%s/?.lua;%s/?/init.lua;%s"):format(root, root, package.path)

local argparse = require "argparse"
local contestants = require "bench.race.contestants"
local instances = require "bench.race.instances"
local plot = require "bench.race.plot"
local scores = require "bench.race.scores"
local shell = require "bench.race.shell"

---@param text string
---@return integer?, string?
local function positive(text)
  local number = math.tointeger(tonumber(text))
  if number and number > 0 then return number end
  return nil, ("expected a whole number from 1 up, not '%s'"):format(text)
end

local parser = argparse("bellman run bench/race.lua",
  "Times whole processes to a proof, each with one search thread and an empty kernel cache.",
  "The exit status is 1 if a run fails or two answers differ.")
parser:argument("only", "Run the rows whose names contain one of these words."):args "*"
parser:mutex(
  parser:option("--models", "Race the YAML models under this folder, not the families. A problem goes with "
    .. "the nearest domain.yaml, or NAME-domain.yaml if its own name starts with NAME."):argname "FOLDER",
  parser:option("--save", "Keep the generated YAML files in this folder."):argname "FOLDER")
parser:option("--size", "Generate instances of this size, not each family's own."):convert(positive):argname "N"
parser:option("--seed", "Generate instances from this seed, not each family's own."):convert(positive):argname "N"
parser:option("--solver", "The solver of both sides.", "cabs"):choices(contestants.solvers)
parser:option("--engine", "Our engine.", "auto"):choices { "auto", "native", "portable" }
parser:option("--disabled-passes", "Optimiser passes that our side leaves out."):argname "NAMES"
parser:mutex(
  parser:flag("--ours", "Run our side only."),
  parser:flag("--list", "Name the rows and run nothing."),
  parser:option("--plot", "Draw the ratios; by default in build/race.svg."):argname "FILE.svg")
parser:flag("--cpu", "Report processor time, the C compiler's included, in place of elapsed time.")
parser:option("--timeout", "Seconds for one run.", "300"):convert(positive):argname "N"
parser:option("--bellman", "Our command.", "build/bin/bellman"):argname "PATH"
parser:option("--python", "A Python that has didppy.", "python3"):argname "PATH"
local options = parser:parse(arg)
if options.models and (options.size or options.seed) then parser:error "--size and --seed do not apply to --models" end
options.peer_script = root .. "/bench/didppy_peer.py"

---@return boolean passed
local function race()
  local scratch <close> = shell.scratch_folder()
  local rows = options.models and instances.find(options.models, options.only)
    or instances.generate(options.save or scratch.path, options.only, options.size, options.seed)
  if #rows == 0 then error("there is no such model to race", 0) end
  if options.list then
    for _, row in ipairs(rows) do print(row.name, row.domain, row.problem) end
    return true
  end

  contestants.check_tools(options)
  local board = scores.new(rows)
  print(board:heading())
  for _, row in ipairs(rows) do
    local ours = contestants.ours(row, options)
    print(board:add(row.name, ours, not options.ours and contestants.peer(row, options) or nil))
    io.stdout:flush()
  end
  if #board.ratios > 0 then
    print(board:summary())
    local path = options.plot or "build/race.svg"
    local file <close> = assert(io.open(path, "w"))
    assert(file:write(plot(board.ratios, board:mean())))
    io.stderr:write("The plot is in ", path, "\n")
  end
  if board.failures > 0 then print(("%d of %d rows failed"):format(board.failures, #rows)) end
  return board.failures == 0
end

if not race() then os.exit(1, true) end
