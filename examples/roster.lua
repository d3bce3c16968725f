--- A nurse's four-week roster. The model only earns pay; temporal formulas state the working rules.
--- Usage: bellman solve examples/roster.lua
local bm = require "bellman"

local DAYS = 28
local OFF, EARLY, LATE, NIGHT = 0, 1, 2, 3

local m = bm.model("roster", { maximize = true })
local days = m:object("days", 0, DAYS)
local shifts = m:object("shifts", OFF, NIGHT)
local day = m:element_var("day", days, 0)
local shift = m:element_var("shift", shifts, OFF) -- the one worked on `day`

--- The ward pays more for unpopular shifts, at weekends, and when it is short of staff.
local function rate(on, worked)
  if worked == OFF then return 0 end
  local weekend = (on - 1) % 7 >= 5
  return 100 + 10 * worked + (weekend and 40 or 0) + (on * 7 + worked * 13) % 5 * 15
end

local pay = m:table("pay", { days, shifts }, rate)
local s = m:parameter("s", shifts)
m:transition {
  name = "work",
  over = { s },
  effect = { [day] = day + 1, [shift] = s },
  cost = pay[day + 1][s] + bm.cost,
}
m:base_case { when = { day:eq(DAYS) } }
m:dual_bound(days:filter(function(d) return d:gt(day) end):sum(function(d) return shifts:max(pay[d]) end))

local columns = { off = shift:eq(OFF), early = shift:eq(EARLY), late = shift:eq(LATE), night = shift:eq(NIGHT) }
for _, rule in ipairs {
  "(G (0 inf) (-> (G (0 4) (not off)) (G (5 5) off)))", -- at most five working days in a row
  "(G (0 inf) (-> (G (0 2) night) (G (3 3) (not night))))", -- and three nights
  "(G (0 inf) (-> late (G (1 1) (not early))))", -- no early shift straight after a late one
  "(G (0 inf) (-> night (or (F (1 1) night) (G (1 2) off))))", -- two days off after the last night
  "(G (13 14) off)", -- the second weekend is free
} do
  m:require(rule, { columns = columns })
end

return m
