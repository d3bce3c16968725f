--- One self-contained HTML page about a search and its solution.
local bm = require "bellman"
local chart = require "bellman.report.chart"
local core = require "bellman.core"
local numerals = require "bellman.numerals"
local text = require "bellman.report.text"

local ROW_LIMIT, VARIABLE_LIMIT = 2000, 60
local AIMS = { min = "Least cost", max = "Greatest cost", ["+"] = "Sum of costs", ["*"] = "Product of costs" }
local JOINS = {
  ["+"] = function(a, b) return a + b end,
  ["*"] = function(a, b) return a * b end,
  min = math.min,
  max = math.max,
}

---@param seconds number
---@return string
local function time_label(seconds)
  if seconds == 0 or seconds >= 0.9995 then return numerals.float(seconds < 999.5 and "%.3g s" or "%.0f s", seconds) end
  return seconds >= 0.0009995 and numerals.float("%.3g ms", seconds * 1e3) or numerals.float("%.3g µs", seconds * 1e6)
end

---@param result bellman.Result
---@return string
local function headline(result)
  local tiles = {}
  local function add(label, value, class)
    tiles[#tiles + 1] = ('<div><dt>%s</dt><dd class="%s">%s</dd></div>'):format(label, class or "", value or "–")
  end
  add("Status", result.status, result.status == "optimal" and "proved")
  add("Cost", result.cost and numerals.short(result.cost))
  add("Bound", result.bound and numerals.short(result.bound))
  add("Gap", result.cost and result.bound and numerals.percent(result.gap))
  add("Time", time_label(result.time))
  add("States expanded", numerals.count(result.expanded))
  return "<dl>" .. table.concat(tiles, "\n") .. "</dl>"
end

---@param history bellman.report.History
---@param whole boolean whether costs are integers
---@return string
local function search_section(history, whole)
  local cost, bound, first = { class = "cost" }, { class = "bound" }, nil
  for _, point in ipairs(history) do
    local time = math.max(point.time, 1e-6)
    if point.cost then cost[#cost + 1] = { time, point.cost } end
    if point.bound then bound[#bound + 1] = { time, point.bound } end
    first = first or (point.cost or point.bound) and time
  end
  -- Most improvements come early, and would pile up at the left of an even axis.
  local logarithmic = first and history[#history].time > 100 * first
  local function draw(width, height)
    return chart { bound, cost, title = "Cost and bound over time", width = width, height = height,
      x_label = time_label, logarithmic = logarithmic, whole_y = whole }
  end
  local wide = draw(970, 300)
  if not wide then return "<h2>Search</h2><p>It found neither a solution nor a bound.</p>" end
  return ('<h2>Search</h2><figure><figcaption><span class="cost">━ Best cost</span><span class="bound">╍ Bound</span>'
    .. '<small>over time%s</small></figcaption><div class="wide">%s</div><div class="narrow">%s</div></figure>')
    :format(logarithmic and " (log scale)" or "", wide, draw(380, 240))
end

--- The cost of the path up to each step, and the base case's, if one operator joins them.
---@param model bellman.Model
---@param steps bellman.Step[]
---@return number[]? weights, number[]? totals
local function costs_along(model, steps)
  local operator, identity = model:cost_operator()
  if not operator then return nil end
  local weights, totals, total = core.path_costs(model, steps, identity), {}, identity
  weights[#steps + 1] = model:base_cost(steps[1] and steps[#steps].state or model:target())
  for i, weight in ipairs(weights) do
    total = JOINS[operator](total, weight)
    totals[i] = total
  end
  return weights, totals
end

---@param title string
---@param note string
---@param values number[] from the start, which is number 0
---@return string
local function small_chart(title, note, values)
  local series, whole = { class = "cost" }, true
  for i = values[0] and 0 or 1, #values do
    series[#series + 1] = { i, values[i] }
    whole = whole and math.type(values[i]) == "integer"
  end
  local svg = chart { series, title = title, width = 300, height = 160, sloped = true, whole_x = true, whole_y = whole,
    x_label = function(step) return numerals.float("%.0f", step) end }
  if not svg then return "" end
  return ("<figure><figcaption>%s <small>%s</small></figcaption>%s</figure>"):format(text.html(title), note, svg)
end

---@param variables { name: string, type: string }[]
---@param states bellman.State[] from number 0
---@param totals? number[]
---@return string
local function variables_section(variables, states, totals)
  local figures = {}
  if totals then
    local costs = table.move(totals, 1, #states - 1, 1, { [#states] = totals[#totals] })
    local note = totals[#states] == totals[#totals] and "so far" or "so far, ending with the base case"
    figures[1] = small_chart("Cost", note, costs)
  end
  for _, variable in ipairs(variables) do
    local values, is_set = {}, variable.type == "set"
    for i = 0, #states do values[i] = is_set and #states[i][variable.name] or states[i][variable.name] end
    figures[#figures + 1] = small_chart(variable.name, is_set and "members" or "", values)
  end
  return '<h2>Along the solution, step by step</h2><div class="charts">' .. table.concat(figures, "\n") .. "</div>"
end

--- What a set has gained and lost, which says more than its members would.
---@param set bellman.Set
---@param before bellman.Set
---@return string
local function set_change(set, before)
  local parts = {}
  for _, side in ipairs { { "+", set, before }, { "−", before, set } } do
    local members = {}
    for member in side[2]:members() do
      if not side[3]:contains(member) then members[#members + 1] = member end
    end
    if members[1] then parts[#parts + 1] = ("%s {%s}"):format(side[1], text.members(members, 6)) end
  end
  return table.concat(parts, " ")
end

---@param variables { name: string, type: string }[]
---@param state bellman.State
---@param before? bellman.State
---@return string
local function state_cells(variables, state, before)
  local cells = {}
  for i, variable in ipairs(variables) do
    local value, old = state[variable.name], before and before[variable.name]
    local class = value == old and ' class="same"' or ""
    if variable.type == "set" and old then
      local change = value == old and "·" or set_change(value, old)
      cells[i] = ('<td%s title="%s">%s</td>'):format(class, text.value(value), change)
    else
      cells[i] = ("<td%s>%s</td>"):format(class, text.value(value))
    end
  end
  return table.concat(cells)
end

---@param variables { name: string, type: string }[]
---@param states bellman.State[] from number 0
---@param steps bellman.Step[]
---@param weights? number[]
---@param totals? number[]
---@return string
local function steps_section(variables, states, steps, weights, totals)
  local heads, rows = {}, {}
  for i, variable in ipairs(variables) do heads[i] = "<th>" .. text.html(variable.name) .. "</th>" end
  local function cost_cell(cost)
    return "<td>" .. (cost and math.abs(cost + 0.0) < 2 ^ 63 and numerals.short(cost) or "") .. "</td>"
  end
  local function add(number, name, cells)
    local costs = weights and cost_cell(weights[number]) .. cost_cell(totals[number]) or ""
    rows[#rows + 1] = ('<tr><td>%s</td><td class="words">%s</td>%s%s</tr>'):format(
      states[number] and number or "", name, costs, cells)
  end
  add(0, "<i>start</i>", state_cells(variables, states[0]))
  for i = 1, math.min(#steps, ROW_LIMIT) do
    add(i, text.html(tostring(steps[i])), state_cells(variables, states[i], states[i - 1]))
  end
  if weights and #steps <= ROW_LIMIT then add(#steps + 1, "<i>base case</i>", ("<td></td>"):rep(#variables)) end
  return ('<h2>Steps</h2><div class="steps"><table><tr><th>#</th><th class="words">Transition</th>%s%s</tr>\n'
    .. "%s</table></div>%s"):format(weights and "<th>Cost</th><th>So far</th>" or "", table.concat(heads),
    table.concat(rows, "\n"),
    #steps > ROW_LIMIT and ("<p>The first %d of %d steps.</p>"):format(ROW_LIMIT, #steps) or "")
end

---@param model bellman.Model
---@param steps bellman.Step[]
---@param variables { name: string, type: string }[]
---@return string
local function solution_sections(model, steps, variables)
  local states, shown = { [0] = model:target() }, table.move(variables, 1, VARIABLE_LIMIT, 1, {})
  for i, step in ipairs(steps) do states[i] = step.state end
  local weights, totals = costs_along(model, steps)
  return (steps[1] and variables_section(shown, states, totals) or "")
    .. steps_section(shown, states, steps, weights, totals)
    .. (#shown < #variables and ("<p>The first %d of %d variables are shown.</p>"):format(#shown, #variables) or "")
end

---@param model bellman.Model
---@param result bellman.Result
---@param history bellman.report.History
---@param source string the model's files
---@return string html
return function(model, result, history, source)
  local outline = core.outline(model)
  local title = text.html(text.title(model) or source:match "[^/ ]*$")
  local ending = result.reason == "proved" and "ran to a proof"
    or ("ended without a proof (%s)"):format((result.reason:gsub("_", " ")))
  return table.concat({
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    ("<title>%s · Bellman</title><style>\n%s</style></head><body>"):format(title, (require "bellman.report.style")),
    ("<h1>%s</h1><p>%s. The solver %s, on the %s engine, %s.</p>"):format(
      title, AIMS[outline.reduce], text.html(result.solver), result.engine, ending),
    headline(result),
    search_section(history, outline.cost_type == "integer"),
    result.steps and solution_sections(model, result.steps, outline.variables) or "",
    ("<p><br>%s · Bellman %s</p></body></html>\n"):format(text.html(source), bm.version),
  }, "\n")
end
