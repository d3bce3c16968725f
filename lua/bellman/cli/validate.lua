--- bellman validate MODEL SOLUTION
local numerals = require "bellman.numerals"
local solution_file = require "bellman.search.solution_file"
local support = require "bellman.cli.support"

---@param text string
---@return number?, string?
local function tolerance(text)
  local number = tonumber(text)
  if number and number >= 0 and number < math.huge then return number end
  return nil, ("a tolerance is a number from 0 up, not '%s'"):format(text)
end

--- Integer costs are exact, so the tolerances apply to real ones only.
---@param stated number
---@param cost number
---@param args table
---@return boolean
local function agrees(stated, cost, args)
  if stated == cost or math.type(cost) == "integer" then return stated == cost end
  local difference = math.abs(stated - cost)
  return difference < math.huge
    and difference <= math.max(args.abs_tol, args.rel_tol * math.max(math.abs(stated), math.abs(cost)))
end

---@type bellman.cli.Command
return {
  configure = function(parser)
    parser:usage "Usage: bellman validate (DOMAIN PROBLEM | MODEL.lua) SOLUTION [--rel-tol X] [--abs-tol X]"
    parser:argument("files", "The model, then a solution file or the output of solve --json."):args "2-3"
    parser:option("--rel-tol", "How far a real cost may be off, as a share of it.", "0", tolerance):argname "X"
    parser:option("--abs-tol", "How far a real cost may be off.", "0", tolerance):argname "X"
    parser:epilog "Exits with 0 if the solution is valid, 1 if it is not, and 2 on bad input."
  end,

  run = function(args)
    local path = table.remove(args.files)
    if not (args.files[2] or args.files[1]:lower():find "%.lua$") then
      support.fail "give DOMAIN PROBLEM SOLUTION, or MODEL.lua SOLUTION"
    end
    local model = support.load_model(args.files)
    local steps, stated = solution_file.read(path)
    local cost, problem = model:validate(steps)
    if cost and stated and not agrees(stated, cost, args) then
      problem = ("it states the cost %s, but its transitions cost %s"):format(
        numerals.exact(stated), numerals.exact(cost))
      if agrees(stated, cost, { abs_tol = 0, rel_tol = 1e-9 }) then
        problem = problem .. " (--rel-tol 1e-9 allows for rounding)"
      end
    end
    if problem then
      print("Solution is invalid: " .. problem)
      return 1
    end
    print("Solution is valid.\ncost: " .. numerals.exact(cost))
  end,
}
