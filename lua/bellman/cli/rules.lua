--- bellman rules FILE
local Database = require "bellman.terms.rules.database"
local arguments = require "bellman.terms.arguments"
local fault = require "bellman.terms.fault"
local notation = require "bellman.terms.notation"
local program = require "bellman.terms.program"
local rows = require "bellman.terms.rows"
local source = require "bellman.terms.source"
local store = require "bellman.terms.store"
local support = require "bellman.cli.support"
local value = require "bellman.terms.value"

---@param word string
---@return integer? count, string? message
local function to_limit(word)
  local count = math.tointeger(tonumber(word) or 0)
  if count and count > 0 then return count end
  return nil, ("a limit is a positive integer, not '%s'"):format(word)
end

---@param path string
---@return bellman.terms.Source
local function read(path)
  if path ~= "-" then return support.check(source.read(path)) end
  return source.decode("standard input", support.check(io.stdin:read "a"))
end

--- The answers to the queries, or without queries every relation.
---@param written bellman.terms.Source
---@param limits bellman.terms.Limits
---@return bellman.terms.Answer[]
local function answer(written, limits)
  local outcome = program.run(program.new(written, store.new()), {}, limits)
  local answers = outcome.answers
  for i, name in ipairs(answers[1] and {} or arguments.names(outcome.relations, "relations")) do
    answers[i] = { query = name, tuples = outcome.relations[name] }
  end
  return answers
end

---@type bellman.cli.Command
return {
  configure = function(parser)
    parser:argument("file", "A program of types, rules and queries, or - for standard input.")
    parser:flag("--terms", "Print entities as terms, not by their ids.")
    for _, limit in ipairs(Database.LIMITS) do
      parser:option("--" .. limit.name:gsub("_", "-"), ("Stop beyond this many %s."):format(limit.unit))
        :argname "<n>":default(tostring(limit.default)):convert(to_limit)
    end
  end,

  run = function(args)
    local written = read(args.file)
    local answers, problem = fault.catch(answer, written, args)
    if problem then
      local message = fault.describe(problem, written)
      support.fail("%s", (message:gsub("%(max_(%a+)%);", "(--max-%1);")))
    end
    local function as_term(entity)
      return notation.write(entity, args.max_text)
        or support.fail("%s as a term is longer than --max-text", value.text(entity))
    end
    for _, result in ipairs(answers) do
      local text = rows.text(result.tuples, args.terms and as_term or value.text)
      support.check(io.stdout:write(result.query, ": ", text, "\n"))
    end
    support.check(io.stdout:flush())
  end,
}
