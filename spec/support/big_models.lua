-- YAML models that grow in one direction, and models past each limit. Each gives a domain and
-- a problem.
local big_models = {}

local function each(count, pattern, separator)
  local parts = {}
  for i = 1, count do parts[i] = pattern:gsub("@", i):gsub("&&", i + 1) end
  return table.concat(parts, separator)
end

-- Two steps, each costing `parts.weight`. The other parts are added to the files.
local function model(parts)
  local domain = ([[
objects: [n]
base_cases: [{conditions: [(= x 2)]}]
state_variables:
  - {name: x, type: integer}
%stransitions:
  - {name: go, effect: {x: (+ x 1)}, cost: "(+ cost %s)"}
%s]]):format(parts.variables or "", parts.weight or "1", parts.domain or "")
  return domain, ("object_numbers: {n: %d}\ntarget: {x: 0%s}\n%s"):format(parts.n or 3, parts.target or "",
    parts.problem or "")
end

big_models.growing = {
  ["a chain of +"] = function(n) return model { weight = each(n, "(+ (* x @) ") .. "0" .. (")"):rep(n) } end,
  ["a left chain of +"] = function(n) return model { weight = ("(+ "):rep(n) .. "0" .. each(n, " (* x @))") } end,
  transitions = function(n) return model { domain = each(n, "  - {name: t@, preconditions: [(< x -@)]}\n") } end,
  constraints = function(n) return model { domain = "constraints:\n" .. each(n, "  - (> x -@)\n") } end,
  variables = function(n)
    return model { variables = each(n, "  - {name: v@, type: integer}\n"), target = each(n, ", v@: 0") }
  end,
  ["state functions"] = function(n)
    return model { domain = "state_functions:\n" .. each(n, "  - {name: f@, type: integer, expression: (+ x @)}\n") }
  end,
  ["dictionary entries"] = function(n)
    return model {
      domain = "dictionaries: [{name: d, type: integer}]",
      problem = "dictionary_values:\n  d:\n" .. each(n, "    [@, 0]: 1\n"),
    }
  end,
}

local WIDEST = 1 << 22

-- Each limit's part of the message, and a model that passes it.
big_models.refused = {
  { "larger than the limit of 256 MiB", function() return model { problem = ("#"):rep(1024):rep(256 << 10) } end },
  { "nest deeper than the limit of 64", function() return model { problem = "a: " .. ("["):rep(1000000) } end },
  { "deeper than the limit of 64", function() return model { problem = "a: " .. ("{a:"):rep(20000000) } end },
  { "aliases expand past the limit", function()
    return model { problem = "a1: &a1 [x, x]\n" .. each(40, "a&&: &a&& [*a@, *a@]\n") }
  end },
  { "more than the limit of 2097152 pairs", function()
    return model { problem = "a: &a {" .. each(1000, "@: 0", ", ") .. "}\n" .. each(5000, "b@: {<<: *a}\n") }
  end },
  { "longer than the limit of 16 MiB", function() return model { weight = ("("):rep(17 << 20) } end },
  { "nests deeper than the limit of 4096", function()
    return model { weight = ("(- 1 "):rep(100000) .. "0" .. (")"):rep(100000) }
  end },
  { "limit of 4096 levels", function()
    local functions = each(5000, "  - {name: f@, type: integer, expression: (abs f&&)}\n")
    return model { domain = "state_functions:\n  - {name: f5001, type: integer, expression: x}\n" .. functions }
  end },
  { "passes the limit of 4194304", function() return model { n = WIDEST + 1 } end },
  { "limit of 67108864 table cells", function()
    local domain = "tables: [{name: t, type: bool, args: [n, n]}]"
    return model { n = 10000, domain = domain, problem = "table_values: {t: {}}" }
  end },
  { "constant sets pass the limit of 128 MiB", function()
    return model { weight = each(1000, ("(+ |{@ : %d}| "):format(WIDEST)) .. "0" .. (")"):rep(1000) }
  end },
  { "wider than the limit of 1048576 bytes", function()
    local variables = each(99, "  - {name: s@, type: set, object: n}\n")
    return model { n = WIDEST, variables = variables, target = each(99, ", s@: []") }
  end },
  { "parameters pass the limit of 32", function()
    return model { n = 1, domain = "  - {name: t, parameters: [" .. each(33, "{name: p@, object: n}", ", ") .. "]}" }
  end },
  { "limit of 4294967294 groundings", function()
    return model { n = 1000, domain = "  - {name: t, parameters: [" .. each(4, "{name: p@, object: n}", ", ") .. "]}" }
  end },
}

return big_models
