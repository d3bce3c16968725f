--- A check's report, for people.
local numerals = require "bellman.numerals"

local SHORT_BYTES, MOST_STEPS = 80, 200

local UNUSED = {
  inapplicable = "it was applicable in no state",
  overridden = "a forced or dominating transition always took its place",
  constrained = "its successor always broke a constraint",
}

---@param number integer
---@param noun string
---@return string
local function counted(number, noun)
  local digits = ("%d"):format(number):reverse():gsub("%d%d%d", "%0,")
  return ("%s %s%s"):format(digits:reverse():gsub("^,", ""), noun, number == 1 and "" or "s")
end

---@param item { place?: string }
---@param text string
---@return string
local function placed(item, text)
  return item.place and item.place .. ": " .. text or text
end

---@param text string
---@return string
local function shortened(text)
  return #text > SHORT_BYTES and text:sub(1, SHORT_BYTES - 2):gsub("[^\128-\191][\128-\191]*$", "...") or text
end

---@param steps bellman.Step[]
---@param empty string
---@return string
local function listed(steps, empty)
  local names = {}
  for i, step in ipairs(steps) do
    local is_shown = i <= MOST_STEPS // 2 or i > #steps - MOST_STEPS // 2
    names[#names + 1] = is_shown and tostring(step)
      or i == MOST_STEPS // 2 + 1 and ("(%d more)"):format(#steps - MOST_STEPS) or nil
  end
  return names[1] and table.concat(names, ", ") or empty
end

---@param route bellman.Route
---@return string
local function way_on(route)
  if route.value then
    return numerals.exact(route.value) .. (route.rest[1] and ", by " or ", ") .. listed(route.rest, "as a base state")
  end
  return route.rest[1] and "no solution after " .. tostring(route.rest[1]) or "no solution"
end

---@param add fun(line: string, ...: any)
---@param label string
---@param route bellman.Route
local function add_state(add, label, route)
  add("  %-16s %s", label .. ":", route.state)
  add("  %-16s %s%s", "reached by:", listed(route.path, "no step: it is the target"),
    route.so_far and " (cost " .. numerals.exact(route.so_far) .. ")" or "")
end

--- Two states that differ in several resources do not tell which preference is the false one.
---@param add fun(line: string, ...: any)
---@param found bellman.Counterexample
---@param promises bellman.Promise[]
local function add_preference(add, found, promises)
  local kept, lost = found.kept, found.lost
  for _, other in ipairs(promises) do
    if other.kind == "preference" and other ~= found.promise and kept.state[other.name] ~= lost.state[other.name] then
      add("  or else %s is%s", other.text, other.place and " (" .. other.place .. ")" or "")
    end
  end
  add_state(add, "preferred state", kept)
  add("  %-16s %s", "its best value:", way_on(kept))
  add_state(add, "discarded state", lost)
  add("  %-16s %s", "its value:", way_on(lost))
  if found.longer then
    add "  Both give the same total, but the preferred state needs more steps: they may be discarded too."
  end
end

---@param add fun(line: string, ...: any)
---@param found bellman.Counterexample
---@param promises bellman.Promise[]
local function add_counterexample(add, found, promises)
  local promise = found.promise
  add("%s", placed(promise, promise.text .. " is false"))
  if promise.kind == "preference" then return add_preference(add, found, promises) end
  add_state(add, "in state", found.lost)
  if found.bound then
    add("  %-16s %s", "the bound:", numerals.exact(found.bound))
    add("  %-16s %s", "a solution:", way_on(found.lost))
  else
    add("  %-16s %s", "kept at best:", way_on(found.kept))
    add("  %-16s %s", "discarded:", way_on(found.lost))
  end
end

---@param add fun(line: string, ...: any)
---@param report bellman.CheckReport
local function add_remarks(add, report)
  for _, unused in ipairs(report.unused) do
    add("%s", placed(unused, ("the transition '%s' never applied: %s"):format(unused.name, UNUSED[unused.reason])))
    local refusal = unused.reason == "inapplicable" and unused.refusal
    if refusal then add("  %s failed %s", refusal.text, counted(refusal.count, "time")) end
  end
  if report.unused[1] then add "" end
  if report.solvable or report.failure then return end
  add("%s%s", report.complete and "The model is infeasible." or "No solution was found.",
    report.cutoffs[1] and " These conditions cut off the most:" or "")
  for _, cutoff in ipairs(report.cutoffs) do
    add("  %s (%s)", placed(cutoff, cutoff.text), counted(cutoff.count, "time"))
  end
  add ""
end

---@param add fun(line: string, ...: any)
---@param report bellman.CheckReport
local function add_coverage(add, report)
  add("%s %s and solved %s exactly, in %s.", report.complete and "Visited all" or "Sampled",
    counted(report.states, "reachable state"), report.complete and "them" or counted(report.solved, "state"),
    numerals.seconds(report.time))
  local broken = {}
  for _, found in ipairs(report.counterexamples) do broken[found.promise] = true end
  for _, promise in ipairs(report.promises) do
    local verdict = broken[promise] and "FALSE" or promise.tests > 0 and counted(promise.tests, "test")
      or report.complete and "never matters" or "NOT TESTED"
    add("  %15s  %s", verdict, placed(promise, shortened(promise.text)))
  end
end

---@param report bellman.CheckReport
---@return string
local function verdict(report)
  if report.counterexamples[1] then
    return ("Found %s: a solver may report a wrong optimum."):format(counted(#report.counterexamples, "false promise"))
  end
  if report.failure then return "Found an expression that fails: a search may end with this error." end
  if not report.promises[1] then return "Nothing found. The model makes no promise to test." end
  if report.complete then return "Nothing found in any reachable state. That is no proof for other instances." end
  return "Nothing found. That is no proof: only a sample was tested."
end

---@param report bellman.CheckReport
---@return string
return function(report)
  local lines = {}
  local function add(line, ...) lines[#lines + 1] = line:format(...) end
  for _, found in ipairs(report.counterexamples) do
    add_counterexample(add, found, report.promises)
    add ""
  end
  if report.failure then
    add("%s", report.failure.message)
    if report.failure.path then add("  reached by: %s", listed(report.failure.path, "no step: it is the target")) end
    add ""
  end
  add_remarks(add, report)
  add_coverage(add, report)
  add("%s", verdict(report))
  return table.concat(lines, "\n")
end
