--- The speed of one search on two threads, over that on one.
--- Usage, from the project's root: build/bin/bellman run bench/threads.lua MODEL [OPTION...]
--- The arguments are those of `bellman solve`.
local root = (arg[0]:match "^(.*)/" or ".") .. "/.."
package.path = ("%s/?.lua;%s"):format(root, package.path)

local searches = require "bench.race.searches"

local fastest = searches.fastest({ 1, 2 }, 7, function(count) return {}, { "--threads", count } end)
print(("one thread %.2f s, two %.2f s, ratio %.2f"):format(fastest[1].time, fastest[2].time,
  fastest[1].time / fastest[2].time))
