-- The benchmark's families, at sizes that plain enumeration can solve, and its command.
local bm = require "bellman"
local families = require "bench.families.init"
local helpers = require "spec.support.helpers"

local function golomb(data)
  local best = math.huge
  local function extend(marks, measured)
    if #marks == data.marks then
      best = marks[#marks]
      return
    end
    for p = marks[#marks] + 1, data.length do
      local fits, wider = p < best and not data.blocked[p], setmetatable({}, { __index = measured })
      for _, mark in ipairs(marks) do
        fits, wider[p - mark] = fits and not measured[p - mark], true
      end
      if fits then extend(table.move(marks, 1, #marks, 1, { [#marks + 1] = p }), wider) end
    end
  end
  extend({ 0 }, {})
  return best
end

local function hydro(data)
  local function revenue(hour, dam, levels, inflow)
    if hour > data.hours then return 0 end
    if dam > #levels then return revenue(hour + 1, 1, levels, 0) end
    local best, level = 0, levels[dam]
    for release = 0, math.min(data.most, level) do
      levels[dam] = math.min(level - release + data.rain[hour][dam] + inflow, data.capacity)
      local earned = data.price[hour] * release * math.sqrt(data.drop[dam] + level)
      best = math.max(best, earned + revenue(hour, dam + 1, levels, release))
    end
    levels[dam] = level
    return best
  end
  return revenue(1, 1, data.start, 0)
end

local function independent_set(data)
  local function heaviest(v, chosen)
    if v > #data.weight then return 0 end
    local without = heaviest(v + 1, chosen)
    for _, u in ipairs(chosen) do
      if data.joined[u][v] then return without end
    end
    return math.max(without, data.weight[v] + heaviest(v + 1, { v, table.unpack(chosen) }))
  end
  return heaviest(1, {})
end

local function level_schedule(data)
  local built, slots = {}, 0
  for car, demand in ipairs(data.demand) do built[car], slots = 0, slots + demand end
  local function least(slot)
    if slot == slots then return 0 end
    local unevenness, best = 0, math.huge
    for part = 0, data.parts - 1 do
      local ahead = 0
      for car, demand in ipairs(data.demand) do
        ahead = ahead + data.needs[car][part] * (slots * built[car] - slot * demand)
      end
      if math.abs(ahead) > data.tolerance * slots then return math.huge end
      unevenness = unevenness + math.abs(ahead)
    end
    for car, demand in ipairs(data.demand) do
      built[car] = built[car] + 1
      if built[car] <= demand then best = math.min(best, least(slot + 1)) end
      built[car] = built[car] - 1
    end
    return unevenness + best
  end
  return least(0)
end

local function lot_sizing(data)
  local function least(week, stock)
    if not data.demand[week] then return 0 end
    local best, due = math.huge, data.demand[week] - stock
    for lot = math.max(due, 0), math.min(data.capacity[week], data.store + due) do
      local making = lot > 0 and data.setup[week] + data.unit[week] * lot or 0
      best = math.min(best, making + data.fare * math.ceil(lot / data.lorry) + stock + least(week + 1, lot - due))
    end
    return best
  end
  return least(1, 0)
end

local function row_layout(data)
  local centres = {}
  local function least(edge)
    local best
    for i, width in ipairs(data.width) do
      if not centres[i] then
        local travel, centre = 0, edge + width / 2
        for j, other in pairs(centres) do travel = travel + data.flow[i][j] * (centre - other) end
        centres[i] = centre
        best = math.min(best or math.huge, travel + least(edge + width))
        centres[i] = nil
      end
    end
    return best or 0
  end
  return least(0)
end

local function subsequence(data)
  local function longest(pattern)
    for _, strand in ipairs(data.strands) do
      if not table.concat(strand):find(pattern) then return -1 end
    end
    local best = 0
    for letter = 1, data.letters do best = math.max(best, 1 + longest(pattern .. letter .. ".-")) end
    return best
  end
  return longest ""
end

-- A small size and the enumeration of each family.
local SMALL = {
  golomb = { 5, golomb },
  hydro = { 2, hydro },
  independent_set = { 20, independent_set },
  level_schedule = { 3, level_schedule },
  lot_sizing = { 2, lot_sizing },
  row_layout = { 6, row_layout },
  subsequence = { 14, subsequence },
}

describe("the benchmark family", function()
  for _, name in ipairs(families.names) do
    it(name .. " has the optimum of enumeration, in Lua and as YAML", function()
      local size, enumerate = table.unpack(SMALL[name])
      for seed = 1, 3 do
        local model, data = families.instance(name, size, seed)
        local optimum = enumerate(data)
        for _, form in ipairs { model, assert(bm.load_string(model:dump())) } do
          local result = form:solve { engine = "portable" }
          assert.equal("optimal", result.status)
          assert.near(optimum, result.cost, 1e-6)
        end
      end
    end)

    it(name .. " follows its seed", function()
      local function data(seed) return select(2, families.instance(name, 8, seed)) end
      assert.same(data(1), data(1))
      assert.are_not.same(data(1), data(2))
    end)
  end
end)

describe("bench/race.lua", function()
  local function race(...)
    return helpers.bellman { "run", "bench/race.lua", "--bellman", helpers.command, "--engine", "portable", ... }
  end

  -- A program in Python's place.
  local function peer(script)
    local path = helpers.write(helpers.folder() .. "/python", "#!/bin/sh\n[ $1 = -c ] && exit\n" .. script .. "\n")
    assert(os.execute("chmod +x " .. helpers.quote(path)))
    return path
  end

  local function answering(cost)
    return peer(([[echo '{"status": "optimal", "cost": %d, "expanded": 4321}']]):format(cost))
  end

  local optimum = golomb(select(2, families.instance("golomb", 4)))

  it("races the files that it saved, and plots the ratio", function()
    local folder = helpers.folder() .. "/it's here"
    assert.equal(0, race("--save", folder, "--list", "--size", "4", "golomb").code)
    local run = race("--models", folder, "--python", answering(optimum), "--plot", folder .. "/race.svg")
    assert.equal(0, run.code, run.err)
    assert.matches(("| golomb | +%d |.* 4321 |"):format(optimum), run.out)
    helpers.contains(run.out, "geometric mean of 1")
    helpers.contains(helpers.read(folder .. "/race.svg"), ">golomb</text>")
  end)

  it("fails a row that the peer does not prove alike", function()
    for python, message in pairs {
      [answering(optimum + 1)] = ("ours proves %d, didppy %d"):format(optimum, optimum + 1),
      [peer [[echo '{"status": "unknown"}']]] = "didppy: ended without a proof",
      [peer "echo broken >&2; exit 3"] = "didppy: broken",
    } do
      local run = race("--size", "4", "--python", python, "golomb")
      assert.equal(1, run.code)
      helpers.contains(run.out, "FAILED: " .. message)
    end
  end)
end)
