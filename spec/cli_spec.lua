local helpers = require "spec.support.helpers"

describe("bellman", function()
  it("prints its version", function()
    assert.same({ code = 0, out = "bellman " .. require("bellman").version .. "\n", err = "" },
      helpers.bellman { "--version" })
  end)

  it("describes each command that it lists", function()
    local count = 0
    for name in helpers.bellman { "--help" }.out:gmatch "\n   (%l+)  " do
      local run = helpers.bellman { "help", name }
      assert.same({ 0, "Usage: bellman " .. name }, { run.code, run.out:match "^%S+ %S+ %S+" })
      count = count + 1
    end
    assert.is_true(count >= 6)
  end)

  it("runs a script with its arguments and its neighbours", function()
    local folder = helpers.folder {
      ["main.lua"] = 'print(require "other", arg[1], ...)',
      ["other.lua"] = 'return require("bellman").version and "found"',
    }
    assert.equal("found\t--flag\t--flag\tb c\n", helpers.bellman { "run", folder .. "/main.lua", "--flag", "b c" }.out)
  end)

  it("finds a folder of modules beside a script, and tells it how it was started", function()
    local folder = helpers.folder { ["main.lua"] = 'print(require "parts", arg[-2], arg[-1])' }
    helpers.shell("mkdir parts && echo 'return 5' >parts/init.lua", folder)
    assert.equal("5\t" .. helpers.command .. "\trun\n", helpers.bellman { "run", folder .. "/main.lua" }.out)
  end)

  it("shows where a script raised something that is no message", function()
    local run = helpers.bellman({ "run", "main.lua" }, helpers.folder { ["main.lua"] = "\nerror {}" })
    assert.equal(1, run.code)
    assert.matches("^bellman: a table value was raised as an error\n.*main.lua:2:", run.err)
  end)

  it("lets a script parse its own arguments with argparse", function()
    local folder = helpers.folder { ["main.lua"] = [[
      local parser = require "argparse"()
      parser:option "--size"
      print(parser:parse().size)
    ]] }
    assert.equal("7\n", helpers.bellman({ "run", "main.lua", "--size", "7" }, folder).out)
  end)

  it("warns that a model without a base case has no solution", function()
    local folder = helpers.folder { ["main.lua"] = 'print(require("bellman").model("m"):solve())' }
    local run = helpers.bellman({ "run", "main.lua" }, folder)
    assert.equal("infeasible\n", run.out)
    assert.matches("main.lua:1: .*m:base_case", run.err)
  end)

  it("ends a script on Ctrl-C outside a search, as shells expect", function()
    local folder = helpers.folder { ["main.lua"] = 'io.popen("kill -INT $PPID"):close() for _ = 1, 1e9 do end' }
    assert.same({ code = 130, out = "", err = "bellman: interrupted\n" },
      helpers.bellman({ "run", "main.lua" }, folder))
  end)

  it("reports a script's error at the script's line", function()
    local folder = helpers.folder { ["main.lua"] = 'require "bellman"\nrequire("bellman.errors").raise("%d bad", 3)' }
    assert.same({ code = 1, out = "", err = "bellman: main.lua:2: 3 bad\n" },
      helpers.bellman({ "run", "main.lua" }, folder))
  end)
end)
