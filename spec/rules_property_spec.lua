-- Random programs, run by the engine and by a naive fixpoint that shares no code with it.
local terms = require "bellman".terms

local random = math.random
local ENTITY_LIMIT = 25

local TYPES = "type T = Leaf(i64) | Wrap(T) | Pair(T, T)\n"
local FIELDS = { Leaf = { "int" }, Wrap = { "T" }, Pair = { "T", "T" } }
local VARIABLES = { int = { "i", "j", "k" }, T = { "x", "y", "z" } }

-- Rules of level 2 may negate level 1, and create nothing.
local RELATIONS = {
  { name = "a", level = 1, "int", "int" },
  { name = "b", level = 1, "T", "int" },
  { name = "c", level = 1, "T", "T" },
  { name = "d", level = 2, "int", "int" },
  { name = "e", level = 2, "T" },
}

local function pick(list) return list[random(#list)] end

-- A term is an integer, a variable's name, "_", or { name = variant or relation, operands... }.
local function show(term)
  if type(term) ~= "table" then return tostring(term) end
  local parts = {}
  for i, operand in ipairs(term) do parts[i] = show(operand) end
  return term.name .. "(" .. table.concat(parts, ", ") .. ")"
end

local function compound(name, sorts, leaf, depth)
  local result = { name = name }
  for i, sort in ipairs(sorts) do
    result[i] = (sort == "int" or random(4) > depth) and leaf(sort)
    if not result[i] then
      local variant = sort == "T" and (depth <= 0 and "Leaf" or pick { "Leaf", "Wrap", "Pair" })
      result[i] = variant and compound(variant, FIELDS[variant], leaf, depth - 1) or random(0, 2)
    end
  end
  return result
end

local function random_relation(level)
  local relation = pick(RELATIONS)
  return relation.level <= level and relation or random_relation(level)
end

local function random_rule()
  local target, body, bound = pick(RELATIONS), {}, { int = {}, T = {} }
  local function binder(sort)
    if random(8) == 1 then return random(2) == 1 and "_" end
    table.insert(bound[sort], pick(VARIABLES[sort]))
    return bound[sort][#bound[sort]]
  end
  local function reader(sort) return bound[sort][1] and pick(bound[sort]) end
  for i = 1, random(3) do
    local relation, variant = random_relation(target.level), pick { "Leaf", "Wrap", "Pair" }
    body[i] = random(3) == 1 and { subject = binder "T" or "_", compound(variant, FIELDS[variant], binder, 1) }
      or { compound(relation.name, relation, binder, random(0, 1)) }
  end
  local tests = {}
  if bound.int[1] and random(3) == 1 then
    tests[1] = { operator = pick { "<", "!=", "==" }, reader "int", reader "int" }
  end
  if target.level == 2 and random(2) == 1 then
    local relation = random_relation(1)
    local function loose(sort) return random(3) > 1 and reader(sort) or "_" end
    tests[#tests + 1] = { negated = true, compound(relation.name, relation, loose, 1) }
  end
  if target.level == 2 and not bound.T[1] and target[1] == "T" then return random_rule() end
  local head = compound(target.name, target, reader, target.level == 1 and random(0, 1) or 0)
  return { head = head, level = target.level, goals = table.move(tests, 1, #tests, #body + 1, body) }
end

local function rule_text(rule)
  local parts = {}
  for _, goal in ipairs(rule.goals) do
    local text = show(goal[1])
    if goal.operator then text = ("%s %s %s"):format(text, goal.operator, goal[2]) end
    if goal.subject then text = ("case %s is %s"):format(goal.subject, text) end
    table.insert(parts, random(#parts + 1), (goal.negated and "not " or "") .. text)
  end
  return "rel " .. show(rule.head) .. (parts[1] and " = " or "") .. table.concat(parts, " and ")
end

local function unify(pattern, ground, bindings)
  if type(pattern) == "table" then
    if pattern.name ~= ground.name then return nil end
    for i, operand in ipairs(pattern) do bindings = bindings and unify(operand, ground[i], bindings) end
    return bindings
  end
  if pattern == "_" then return bindings end
  local known = type(pattern) == "number" and pattern or bindings[pattern]
  if known then return known == ground and bindings or nil end
  return setmetatable({ [pattern] = ground }, { __index = bindings })
end

local function solutions(goal, bindings, world)
  if goal.operator then
    local left, right = bindings[goal[1]], bindings[goal[2]]
    local holds = { ["<"] = left < right, ["!="] = left ~= right, ["=="] = left == right }
    return { holds[goal.operator] and bindings or nil }
  end
  local found = {}
  for _, ground in pairs(world[goal[1].name]) do
    local extended = unify(goal[1], ground, bindings)
    found[#found + 1] = extended and unify(goal.subject or "_", ground, extended)
  end
  return goal.negated and { not found[1] and bindings or nil } or found
end

-- Adds the term and its subterms. Facts and entities alike are filed under their name, once each.
-- The key holds the operands' addresses: their text can double in length with every entity.
local function add(term, bindings, world)
  if type(term) ~= "table" then return bindings[term] or term end
  local ground, key = { name = term.name }, ""
  for i, operand in ipairs(term) do
    ground[i] = add(operand, bindings, world)
    key = key .. " " .. tostring(ground[i])
  end
  if not world[term.name][key] then
    world[term.name][key], world.changed = ground, true
    world.entities = world.entities + (FIELDS[term.name] and 1 or 0)
  end
  return world[term.name][key]
end

local function apply(rule, world)
  local all = { {} }
  for _, goal in ipairs(rule.goals) do
    local extended = {}
    for _, bindings in ipairs(all) do
      local found = solutions(goal, bindings, world)
      table.move(found, 1, #found, #extended + 1, extended)
    end
    all = extended
  end
  for _, bindings in ipairs(all) do add(rule.head, bindings, world) end
end

-- Gives nil if the rules create too many entities.
local function naive_fixpoint(rules)
  local world = { entities = 0, Leaf = {}, Wrap = {}, Pair = {}, a = {}, b = {}, c = {}, d = {}, e = {} }
  for level = 1, 2 do
    repeat
      world.changed = false
      for _, rule in ipairs(rules) do
        if rule.level == level then apply(rule, world) end
        if world.entities > ENTITY_LIMIT then return nil end
      end
    until not world.changed
  end
  return world
end

local function random_program()
  local rules, lines = {}, {}
  for i = 1, 8 do
    local relation = random_relation(1)
    rules[i] = { level = 1, goals = {}, head = compound(relation.name, relation, function() end, random(0, 1)) }
  end
  for _ = 1, random(8, 14) do rules[#rules + 1] = random_rule() end
  for _, rule in ipairs(rules) do table.insert(lines, random(#lines + 1), rule_text(rule)) end
  for _, relation in ipairs(RELATIONS) do
    lines[#lines + 1] = "type " .. show(relation):gsub("int", "i64")
  end
  return rules, TYPES .. table.concat(lines, "\n")
end

describe("semi-naive evaluation", function()
  it("agrees with a naive fixpoint", function()
    local finished, derived = 0, 0
    for seed = 1, tonumber(os.getenv "BELLMAN_RULES_SEEDS") or 150 do
      math.randomseed(seed)
      local rules, text = random_program()
      local world, program = naive_fixpoint(rules), terms.program(text)
      local ok, relations = pcall(program.run, program, nil, { max_entities = ENTITY_LIMIT })
      local context = ("seed %d:\n%s\n%s"):format(seed, text, relations)
      assert(ok == (world ~= nil) and (ok or relations:find "max_entities"), context)
      for _, relation in ipairs(ok and RELATIONS or {}) do
        local found, expected = {}, {}
        for _, tuple in ipairs(relations[relation.name]) do
          found[("%s(%s%s)"):format(relation.name, tuple[1], tuple[2] and ", " .. tostring(tuple[2]) or "")] = true
        end
        for _, fact in pairs(world[relation.name]) do expected[show(fact)] = true end
        assert.same(expected, found, context)
        derived = derived + #relations[relation.name]
      end
      finished = finished + (ok and 1 or 0)
    end
    assert(finished > 100 and derived > 12 * finished, "the random programs derive too little to test anything")
  end)
end)
