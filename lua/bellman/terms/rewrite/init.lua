-- m:rewrite: puts for each expression of a model the lightest that the user's equalities reach.
local Graph = require "bellman.terms.rewrite.graph"
local Samples = require "bellman.terms.rewrite.samples"
local arguments = require "bellman.arguments"
local attempt = require "bellman.terms.rewrite.attempt"
local clauses = require "bellman.terms.clauses"
local core = require "bellman.core"
local equality = require "bellman.terms.rewrite.equality"
local names = require "bellman.model.names"
local positive = require("bellman.terms.arguments").positive
local program = require "bellman.terms.program"
local raise = require("bellman.errors").raise
local saturate = require "bellman.terms.rewrite.saturate"
local shape = require "bellman.terms.shape"
local share_binders = require "bellman.terms.rewrite.binders"
local view = require "bellman.terms.view"

local rewrite = {}

---@class bellman.RewriteOptions
---@field parts? string|string[]
---@field weights? table<string, integer> by variant
---@field samples? integer
---@field states? bellman.State[] to test on, besides the sampled ones
---@field seed? integer
---@field max_forms? integer
---@field max_rounds? integer

---@class bellman.RewriteChange
---@field what string
---@field place string?
---@field before bellman.Expression
---@field after bellman.Expression
---@field saved number weight

---@class bellman.RewriteReport
---@field changes bellman.RewriteChange[]
---@field refused { what: string, place: string?, equality: string?, reason: string }[]
---@field unused string[] the equalities that fitted nowhere
---@field saturated boolean false if a limit cut a search short

local COUNTS = { samples = 200, max_forms = 1000, max_rounds = 30 }
local OPTIONS = { "parts", "weights", "samples", "states", "seed", "max_forms", "max_rounds" }

-- A false equality shows in its first uses as a rule. The rest are tried only to explain a failure.
local USES_ALWAYS_TRIED = 8

local function read_weights(weights)
  if not arguments.is_plain_table(weights) then raise "`weights` must be a table such as { Mul = 3 }" end
  for variant, weight in pairs(weights) do
    if not shape.FIELDS[variant] then
      raise("`weights` names %s, which is no variant of Expr%s", arguments.show(variant),
        arguments.suggest(variant, shape.FIELDS))
    end
    positive(weight, "the weight of " .. variant)
  end
  return weights
end

local function read_options(model, given)
  given = arguments.fields(given, OPTIONS, "m:rewrite")
  local options = { parts = given.parts, weights = read_weights(given.weights or {}) }
  for name, default in pairs(COUNTS) do options[name] = positive(given[name] or default, name) end
  options.seed = arguments.whole(given.seed or 0) or raise "`seed` must be an integer"
  options.states = arguments.list(given.states, "`states`")
  for _, state in ipairs(options.states) do core.state(model, {}, state) end -- raises unless it is the model's
  return options
end

local function read_rules(model, written)
  if written == nil then raise 'm:rewrite needs equalities, as in m:rewrite { "x + 0 = x" }' end
  if arguments.is_plain_table(written) and written.when then written = { written } end
  local rules = {}
  for i, each in ipairs(arguments.list(written, "the equalities")) do
    if not program.is(each) then
      rules[i] = equality.read(model, each)
    elseif each.store == view.term_store(model) then
      rules[i] = { program = each, text = program.name(each) }
    else
      raise "a program for m:rewrite must be made with { store = m:term_store() }"
    end
    rules[i].refused = {}
  end
  return rules
end

local function refuse(job, clause, reason, rule)
  table.insert(job.report.refused,
    { what = clause.what, place = clause.place, equality = rule and rule.text, reason = reason })
end

-- The first of the uses that changes a value, and how, trying `quota` of each rule.
local function first_false(job, uses, domains, quota)
  local tried = {}
  for _, use in ipairs(uses) do
    tried[use.rule] = (tried[use.rule] or 0) + 1
    local difference = tried[use.rule] <= quota and job.samples:compare(use.old, use.new, domains)
    if difference then return use, difference end
  end
end

-- A true equality looks false once a false one has joined classes, so the earliest takes the blame.
local function refute(job, clause, uses, domains)
  local use, difference = first_false(job, uses, domains, math.huge)
  if not use then return false end
  use.rule.refused[core.describe(use.old).type] = true
  refuse(job, clause, difference, use.rule)
  return true
end

-- Sets `better`, `saved` or `doubt` in the clause. False if an equality proved false on the way.
local function improve(job, part, clause)
  clause.better, clause.doubt = nil, nil
  local root, domains = share_binders(job.model, clause.node, part.domains)
  local graph = Graph.new(job.model, job.options.weights)
  local uses, saturated = saturate.run(graph, root, job.rules, job.options)
  if first_false(job, uses, domains, USES_ALWAYS_TRIED) and refute(job, clause, uses, domains) then return false end
  job.report.saturated = job.report.saturated and saturated

  local class, weight = graph:add(root)
  local built, best, least = attempt(graph.lightest, graph, class)
  if not (built and least < weight and saturate.may_replace(clause.node, best)) then return true end
  local difference, tried = job.samples:compare(clause.node, best, domains)
  if difference and refute(job, clause, uses, domains) then return false end
  if difference or not tried then
    clause.doubt = difference or "it has no value in any sampled state; give one in `states`"
  else
    clause.better, clause.saved = best, math.tointeger(weight - least) or weight - least
  end
  return true
end

local function improve_all(job, parts)
  job.report.saturated = true
  for _, part in ipairs(parts) do
    for _, clause in ipairs(part) do
      if not improve(job, part, clause) then return false end
    end
  end
  return true
end

local function replace(model, part)
  local nodes = {}
  for i, clause in ipairs(part) do nodes[i] = clause.better or clause.node end
  return core.replace_clauses(model, part.kind, part.number, nodes)
end

-- Solvers rely on how `cost` is joined, which an equal expression may hide.
local function install(job, part)
  local done, message = replace(job.model, part)
  local cost = part.kind == "transitions" and part[#part]
  if done and cost and job.operator and core.cost_operator(job.model) ~= job.operator then
    cost.better, cost.doubt = nil, ("solvers would no longer see that '%s' joins the costs"):format(job.operator)
    done, message = replace(job.model, part)
  end
  for _, clause in ipairs(done and {} or part) do
    if clause.better then clause.better, clause.doubt = nil, message end
  end
end

local function conclude(job, part)
  for _, clause in ipairs(part) do
    if clause.better then
      install(job, part)
      break
    end
  end
  for _, clause in ipairs(part) do
    if clause.doubt then refuse(job, clause, clause.doubt) end
    table.insert(job.report.changes, clause.better and {
      what = clause.what, place = clause.place, saved = clause.saved,
      before = names.wrap(job.model, clause.node), after = names.wrap(job.model, clause.better),
    })
  end
end

local function warn(model, refusal)
  local message = ("%s%s refused in %s: %s"):format(refusal.place and refusal.place .. ": " or "",
    refusal.equality and "'" .. refusal.equality .. "' is" or "a rewrite is", refusal.what, refusal.reason)
  local on_warning = core.fields(model).on_warning
  if on_warning then on_warning(message) else io.stderr:write("warning: ", message, "\n") end
end

---@param model bellman.Model
---@param written any an equality or a program, or a list of them
---@param options bellman.RewriteOptions?
---@return bellman.RewriteReport
function rewrite.rewrite(model, written, options)
  options = read_options(model, options)
  local report, parts = { changes = {}, refused = {}, unused = {} }, clauses.parts(model, options.parts)
  local job = { model = model, options = options, report = report, rules = read_rules(model, written) }
  job.samples = Samples.new(model, options.samples, options.seed, options.states)
  job.operator = core.cost_operator(model)
  -- An equality that is false in one place is trusted in none, so each refusal starts the work again.
  repeat until improve_all(job, parts)
  for _, part in ipairs(parts) do conclude(job, part) end
  for _, rule in ipairs(job.rules) do
    if not rule.used then table.insert(report.unused, rule.text) end
  end
  for _, refusal in ipairs(report.refused) do warn(model, refusal) end
  return report
end

return rewrite
