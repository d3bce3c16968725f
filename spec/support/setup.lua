-- Runs once, before the specs.
assert(_VERSION == "Lua 5.4", 'run the specs with: lua5.4 "$(command -v busted)"')
require "bellman"

require("busted").subscribe({ "exit" }, function()
  require("spec.support.helpers").remove_folders()
  return nil, true
end)
