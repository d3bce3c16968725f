local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

local function count(text, pattern)
  return select(2, text:gsub(pattern, ""))
end

local function tour_folder(size)
  return helpers.folder { ["d.yaml"] = tours.domain, ["p.yaml"] = tours.problem(size) }
end

local function odd_folder()
  return helpers.folder { ["m.lua"] = [[
    local bm = require "bellman"
    local m = bm.model "</title><script>"
    local x = m:real_var('</script>"; */', 0)
    m:transition { name = '<b>\\"&lt;', effect = { [x] = x + 0.5 }, cost = bm.cost + 1 }
    m:base_case { when = { x:ge(1) } }
    return m
  ]] }
end

local function report(folder, ...)
  local run = helpers.bellman({ "solve", "--quiet", "--report", "r.html", ... }, folder)
  assert.same({ 0, "" }, { run.code, run.err })
  return helpers.read(folder .. "/r.html")
end

describe("a report", function()
  it("has the search, each variable and each step, and needs no other file", function()
    local page = report(tour_folder(6), "d.yaml", "p.yaml")
    assert.equal(2 + 3, count(page, "<svg "))
    assert.equal(5, count(page, ">visit j:%d</td>"))
    assert.matches("base case</i></td><td>%d+</td><td>" .. tours.optimum(6) .. "</td>", page)
    assert.is_nil(page:find "src=" or page:find "href=" or page:find "url%(" or page:find "%f[%a]nan%f[%A]")
  end)

  it("is written without a solution, and for an empty path", function()
    helpers.contains(report(tour_folder(6), "d.yaml", "p.yaml", "--primal-bound", "0"), ">infeasible<")
    helpers.contains(report(tour_folder(1), "d.yaml", "p.yaml"), ">optimal<")
  end)

  it("keeps names as text", function()
    local page = report(odd_folder(), "m.lua")
    assert.is_nil(page:find "script>" or page:find "<b>")
    helpers.contains(page, "<th>&lt;/script&gt;&quot;; */</th>")
    helpers.contains(page, "&lt;b&gt;\\&quot;&amp;lt;")
  end)

  it("tells the ticks of an axis apart when values are large and close", function()
    local svg = require "bellman.report.chart" { { class = "cost", { 0, 1700000000000 }, { 1, 1700000000006 } },
      title = "t", width = 300, height = 160, whole_y = true, x_label = tostring }
    helpers.contains(svg, ">1700000000002<")
  end)

  it("keeps a long history small, with both its ends", function()
    local history = require("bellman.report.history").new()
    for i = 1, 10000 do history:add { time = i, bound = i, reason = "running" } end
    assert.is_true(#history <= 2000)
    assert.same({ 1, 10000 }, { history[1].bound, history[#history].bound })
  end)
end)

describe("explain --dot", function()
  it("draws every state and move of a small space, and marks the best path", function()
    local dot = helpers.bellman({ "explain", "--dot", "d.yaml", "p.yaml" }, tour_folder(4)).out
    assert.same({ 13, 15, 3 }, { count(dot, "\n  s%d+ %["), count(dot, " %-> "), count(dot, "peripheries") })
    local cost = 0
    for weight in dot:gmatch 'ncost (%d+)", color' do cost = cost + weight end
    assert.equal(tours.optimum(4), cost + dot:match 'base cost (%d+)\\l", color')
  end)

  it("says where it cuts a larger one", function()
    local dot = helpers.bellman({ "explain", "--dot", "--max-states", "5", "d.yaml", "p.yaml" }, tour_folder(8)).out
    assert.equal(8 + 5, count(dot, "\n  s%d+ %["))
    helpers.contains(dot, "more moves)")
  end)

  it("marks dead ends, and cuts a path too long to draw", function()
    local folder = helpers.folder { ["m.lua"] = [[
      local m = require("bellman").model "line"
      m:int_var("x", 0)
      m:transition { name = "on", when = "x >= 0", effect = { x = "x + 1" }, cost = "cost + 1" }
      m:transition { name = "off", when = "x == 0", effect = { x = -1 }, cost = "cost + 1" }
      m:base_case { when = "x == 300" }
      return m
    ]] }
    local dot = helpers.bellman({ "explain", "--dot", "--max-states", "1", "m.lua" }, folder).out
    assert.same({ 201 + 1, 1 }, { count(dot, "\n  s%d+ %["), count(dot, "dead end") })
    helpers.contains(dot, "the first 200 of its 300 steps")
  end)

  it("shortens a long name between characters, and then escapes it", function()
    assert.equal(("é"):rep(30) .. "…" .. ("\\\\"):rep(30),
      require("bellman.report.text").dot(("é"):rep(9000) .. ("\\"):rep(9000)))
  end)

  it("keeps names as text", function()
    local dot = helpers.bellman({ "explain", "--dot", "m.lua" }, odd_folder()).out
    helpers.contains(dot, [[label="<b>\\\"&amp;lt;\ncost 1"]])
    helpers.contains(dot, [[label="</script>\"; */ = 0.5\l"]])
  end)
end)
