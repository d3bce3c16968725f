local core = require "bellman.core"
local helpers = require "spec.support.helpers"

describe("docs/solvers.md", function()
  local page = helpers.read "docs/solvers.md"

  it("has the option tables that scripts/document-options.lua writes", function()
    local stale, removed = page:gsub("| `progress_interval` |[^\n]*\n", "")
    assert.is_true(removed > 0)
    local copy = helpers.write(helpers.folder() .. "/solvers.md", stale)
    local run = helpers.bellman { "run", "scripts/document-options.lua", copy }
    assert(run.code == 0, run.err)
    assert(helpers.read(copy) == page, "out of date: run scripts/document-options.lua on it")
  end)

  it("gives each solver its didp-yaml name", function()
    for _, name in ipairs(core.option("solver").choices) do
      local theirs = page:match("\n| `" .. name .. "` | `([%w_]+)`")
      assert.equal(name, name == "auto" and name or core.solver_name(theirs or ""))
    end
  end)
end)
