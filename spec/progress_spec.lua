-- The live progress line, on the terminal that script(1) provides.
local helpers = require "spec.support.helpers"
local tours = require "spec.support.tours"

local HOOKS = [[return function() return { on_progress = function() io.stderr:write "said\n" end } end]]

-- What the terminal gets during a search of a quarter of a second.
local function screen(prelude, flags)
  local folder = helpers.folder { ["d.yaml"] = tours.domain, ["p.yaml"] = tours.problem(40), ["h.lua"] = HOOKS }
  local line = ("%s %s solve d.yaml p.yaml --time-limit 0.25 --progress-interval 0.01 --engine portable %s >/dev/null")
    :format(prelude, helpers.quote(helpers.command), flags or "")
  local run = helpers.shell(("NO_COLOR= TERM=xterm SHELL=/bin/sh script -qec %s log"):format(helpers.quote(line)),
    folder)
  assert.equal(0, run.code, run.out .. run.err)
  return run.out
end

local ERASE = "\r\27%[K"

describe("progress on a terminal", function()
  it("is one line, drawn over itself and erased at the end", function()
    local shown = screen "stty cols 120;"
    assert.is_nil(shown:find "\n")
    helpers.contains(shown, "\27[1m")
    local line = "time [%d.]+ s  cost %S+  bound %S+  gap %S+  states/s %S+  memory %S+ %aiB"
    assert.matches(ERASE .. line .. ERASE .. "$", (shown:gsub("\27%[%dm", "")))
  end)

  it("honours NO_COLOR, and fits a narrow window", function()
    local shown = screen "stty cols 30; NO_COLOR=1"
    helpers.contains(shown, "cost")
    for line in shown:gsub(ERASE, "\n"):gmatch "[^\n]+" do assert.is_true(#line < 30 and not line:find "\27", line) end
  end)

  it("makes room for what a callback prints", function()
    local shown = screen("NO_COLOR=1", "--hooks h.lua")
    assert.matches(ERASE .. "said\r\n" .. ERASE .. "time", shown)
    assert.is_nil(shown:find "iBsaid")
  end)

  it("is left out with --quiet", function()
    assert.equal("", screen("", "--quiet"))
  end)
end)
