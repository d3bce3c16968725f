local formats = require("bellman").formats
local helpers = require "spec.support.helpers"

local folder

local function read_text(reader, text, name, ...)
  folder = folder or helpers.folder()
  return formats[reader](helpers.write(folder .. "/" .. (name or "file"), text), ...)
end

local function sample(name) return helpers.read("examples/data/" .. name) end

-- The instance with its distances written out, so that two can be compared.
local function tabulated(instance, message)
  assert(instance, message)
  if not instance.distance then return instance end
  local first, rows = instance.depot and 1 or 0, {}
  for i = 1, instance.size do
    rows[i] = {}
    for j = 1, instance.size do rows[i][j] = instance.distance(first + i - 1, first + j - 1) end
  end
  instance.distance = rows
  return instance
end

local RECTANGLE = { { 0, 3, 5, 4 }, { 3, 0, 4, 5 }, { 5, 4, 0, 3 }, { 4, 5, 3, 0 } }
local X, Y = { [0] = 0, 3, 3, 0 }, { [0] = 0, 0, 4, 4 }
local LINE = { time = { 3, 6, 5, 2 }, before = { {}, { 1 }, { 2 }, { 1 } } }

-- For each file of examples/data: its reader, and all that it must give.
local SAMPLES = {
  ["square.vrp"] = { "tsplib", {
    name = "square", type = "CVRP", comment = "(No of trucks: 2)", size = 4, depot = 1, vehicles = 2, capacity = 10,
    x = { 0, 3, 3, 0 }, y = { 0, 0, 4, 4 }, demand = { 0, 6, 4, 5 }, distance = RECTANGLE,
  } },
  ["order.sop"] = { "tsplib", {
    name = "order", type = "SOP", size = 4, depot = 1, before = { {}, { 1, 3 }, { 1 }, { 1, 2, 3 } },
    distance = { { 0, 1, 5, 99 }, { -1, 0, -1, 2 }, { -1, 7, 0, 1 }, { -1, -1, -1, 0 } },
  } },
  ["solomon.txt"] = { "solomon", {
    name = "RECTANGLE", size = 4, vehicles = 2, capacity = 40, x = X, y = Y, distance = RECTANGLE,
    demand = { [0] = 0, 10, 20, 30 }, ready = { [0] = 0, 0, 5, 0 }, due = { [0] = 50, 20, 12, 6 },
    service = { [0] = 0, 2, 2, 1 },
  } },
  ["cordeau.txt"] = { "orienteering", {
    size = 4, x = X, y = Y, distance = RECTANGLE, demand = { [0] = 0, 4.5, 2, 6 }, ready = { [0] = 0, 0, 0, 0 },
    due = { [0] = 13, 10, 12, 6 }, service = { [0] = 0, 1, 0, 2 },
  } },
  ["windows.txt"] = { "time_windows", {
    size = 3, distance = { { 0, 4.5, 6 }, { 4.5, 0, 8 }, { 6, 8, 0 } }, ready = { [0] = 0, 10, 0 },
    due = { [0] = 100, 30, 7 }, service = { [0] = 0, 0, 0 },
  } },
  ["knapsack.txt"] = { "knapsack", { { capacity = 10, value = { 6, 7, 3, 9 }, weight = { 5, 4, 3, 8 } } } },
  ["pisinger.csv"] = { "knapsack", {
    { name = "first", capacity = 5, best = 7, value = { 6, 7 }, weight = { 5, 4 } },
    { name = "second", capacity = 9, best = 13, value = { 6, 7, 9 }, weight = { 5, 4, 8 } },
  } },
  ["mknap.txt"] = { "multi_knapsack", {
    { best = 9, value = { 4, 5, 6 }, weight = { { 2, 3, 4 }, { 1, 1, 5 } }, capacity = { 5, 5 } },
    { value = { 7.5, 3 }, weight = { { 4, 2 } }, capacity = { 5 } },
  } },
  ["binpack.txt"] = { "bin_packing", {
    { name = "whole", capacity = 10, best = 3, weight = { 6, 6, 6, 2 } },
    { name = "decimal", capacity = 0.6, best = 2, weight = { 0.1, 0.2, 0.3, 0.6 } },
  } },
  ["line.alb"] = { "line_balancing", { time = LINE.time, before = LINE.before, cycle = 8 } },
  ["line.in2"] = { "line_balancing", LINE },
  ["wt3.txt"] = { "weighted_tardiness", {
    { time = { 1, 2, 3 }, weight = { 1, 1, 1 }, due = { 9, 9, 9 } },
    { time = { 4, 2, 3 }, weight = { 1, 5, 2 }, due = { 5, 2, 5 } },
  } },
  ["stacks.txt"] = { "open_stacks", {
    { name = "three customers", products = 4, orders = { { 1, 3 }, { 2, 4 }, { 3, 4 } } },
  } },
  ["film.txt"] = { "talent_scheduling", {
    name = "short film", days = { 2, 1, 3, 1 }, wage = { 10, 3, 2 }, roles = { { 1, 4 }, { 1, 2 }, { 2, 3, 4 } },
  } },
  ["rooms.txt"] = { "graph_clearing", { sweep = { 2, 4, 1 }, doors = { { 1, 2, 1 }, { 2, 3, 3 } } } },
}

local SAVINGS = {
  ["as it is"] = function(text) return text end,
  ["with CR LF and a byte-order mark"] = function(text) return "\u{FEFF}" .. text:gsub("\n", "\r\n") end,
  ["with CR alone"] = function(text) return text:gsub("\n", "\r") end,
  ["in UTF-16"] = function(text) return "\xFF\xFE" .. text:gsub(".", "%0\0") end,
  ["with tabs and padding"] = function(text) return text:gsub(" +", "\t"):gsub("\n", " \n\n  ") end,
  ["with no-break spaces"] = function(text) return text:gsub(" ", "\u{A0}") end,
  ["with the end mark of DOS"] = function(text) return text:gsub("\n", "\r\n") .. "\26" end,
  ["without the last line end"] = function(text) return text:sub(1, -2) end,
}

for name, case in pairs(SAMPLES) do
  local reader, expected = table.unpack(case)
  describe(("formats.%s on %s"):format(reader, name), function()
    it("gives the same however the file was saved", function()
      for saving, save in pairs(SAVINGS) do
        assert.same(expected, tabulated(read_text(reader, save(sample(name)), name)), saving)
      end
    end)

    it("gives an instance or a message, whatever word is damaged and wherever the file is cut", function()
      local text, refused = sample(name), 0
      for from, to in text:gmatch "()[^%s,]+()" do
        for _, damage in ipairs { "", "0", "-1", "1e9", "?", false } do
          local damaged = text:sub(1, from - 1) .. (damage and damage .. text:sub(to) or "")
          local instance, message = read_text(reader, damaged, name)
          assert(instance or message:find(name .. ":", 1, true), message)
          refused = refused + (instance and 0 or 1)
        end
      end
      assert.is_true(refused > 20)
    end)
  end)
end

describe("formats.tsplib", function()
  local function distances(head, body)
    return tabulated(read_text("tsplib", head .. "\n" .. body)).distance
  end

  it("reads every layout of a matrix", function()
    local upper, lower = "1 2 3 4 5 6", "1 2 4 3 5 6"
    local upper_diagonal, lower_diagonal = "0 1 2 3 0 4 5 0 6 0", "0 1 0 2 4 0 3 5 6 0"
    local matrix = { { 0, 1, 2, 3 }, { 1, 0, 4, 5 }, { 2, 4, 0, 6 }, { 3, 5, 6, 0 } }
    for layout, numbers in pairs {
      FULL_MATRIX = "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0", UPPER_ROW = upper, LOWER_COL = upper, LOWER_ROW = lower,
      UPPER_COL = lower, UPPER_DIAG_ROW = upper_diagonal, LOWER_DIAG_COL = upper_diagonal,
      LOWER_DIAG_ROW = lower_diagonal, UPPER_DIAG_COL = lower_diagonal,
    } do
      local head = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " .. layout
      assert.same(matrix, distances(head, "EDGE_WEIGHT_SECTION\n" .. numbers), layout)
    end
  end)

  it("knows the metrics", function()
    for metric, case in pairs {
      EUC_2D = { "2 3", 4 }, CEIL_2D = { "1 1", 2 }, FLOOR_2D = { "2 3", 3 }, EXACT_2D = { "1.5 2", 2.5 },
      MAN_2D = { "2.3 3.3", 6 }, MAX_2D = { "2 3.4", 3 }, ATT = { "30 40", 16 }, EUC_3D = { "2 3 6", 7 },
      -- One and a half degrees along the equator are 166.99 km, and TSPLIB adds 1 before it truncates.
      GEO = { "0 1.30", 167 },
    } do
      local points = ("NODE_COORD_SECTION\n1 %s\n2 %s"):format(case[1]:gsub("%S+", "0"), case[1])
      assert.equal(case[2], distances("DIMENSION: 2\nEDGE_WEIGHT_TYPE: " .. metric, points)[1][2], metric)
    end
  end)

  it("pairs pickups with deliveries", function()
    assert.same({ {}, { 3 }, {}, { 5 }, {} }, assert(formats.tsplib "examples/data/square.pdtsp").before)
  end)

  it("leaves the fleet open if a comment gives only its least size", function()
    assert.is_nil(assert(read_text("tsplib", (sample "square.vrp":gsub("No of", "Min no of")))).vehicles)
  end)
end)

describe("the other layouts", function()
  it("of a multi-dimensional knapsack", function()
    local numbers, expected = "2 3\n4 5 6\n5 5\n2 3 4\n1 1 5\n9\n", SAMPLES["mknap.txt"][2][1]
    local function named(name)
      return { name = name, best = 9, value = expected.value, weight = expected.weight, capacity = expected.capacity }
    end
    assert.same({ expected }, read_text("multi_knapsack", numbers))
    assert.same({ named "SMALL 1" }, read_text("multi_knapsack", numbers .. "\nSMALL 1\n\nok\n"))

    local collection = "2 problems, laid out thus:\n2 3 // the counts\n"
      .. (" +++++\n problem A.DAT\n +++++\n%s +++++\n problem B.DAT\n +++++\n%s +++++\n"):format(numbers, numbers)
    assert.same({ named "A.DAT", named "B.DAT" }, read_text("multi_knapsack", collection))
    local miscounted = collection:gsub("2 3\n", "1 3\n", 1)
    helpers.contains(select(2, read_text("multi_knapsack", miscounted)), ":10: expected the")
  end)

  it("of time windows, counted from 1 and closed by a row 999", function()
    local head, depot = "!! n2w9.001  16.75 391\nCUST NO. XCOORD. YCOORD.\n", "1 0.00 0.00 0.00 0.00 50.00 0.00\n"
    local rest = "2 3.00 4.00 0.00 1.00 9.00 0.00\n999 0.00 0.00 0.00 0.00 0.00 0.00\n"
    local instance = assert(read_text("time_windows", head .. depot .. rest))
    assert.same({ "n2w9.001", 2, 1, 5, { [0] = 50, 9 } },
      { instance.name, instance.size, instance.offset, instance.distance(0, 1), instance.due })
    local run = helpers.bellman { "run", "examples/tsptw.lua", folder .. "/file" }
    helpers.contains(run.out, "customer 2 at time 5, window 1 to 9\ntour length: 10\n")
    helpers.contains(select(2, read_text("solomon", "1 3 4 20 1 9 0\n")), "expected customer 0, but found 1")
  end)

  it("of bins", function()
    assert.same({ { capacity = 10, weight = { 6, 5, 2 } } }, read_text("bin_packing", "3\n10\n6\n5\n2\n"))
  end)

  it("of open stacks, with several instances", function()
    assert.equal("second", read_text("open_stacks", sample "stacks.txt" .. "\nsecond\n1 1\n1\n")[2].name)
  end)

  it("of rooms, with a triangle of the matrix", function()
    assert.same(SAMPLES["rooms.txt"][2], read_text("graph_clearing", "3\n2 4 1\n0 1 0\n0 0 3\n0 0 0\n"))
  end)

  it("of Pisinger's files, once a spreadsheet has saved them", function()
    local padded = sample "pisinger.csv":gsub("[^\n]*", function(row) return row:find "," and row or row .. ",,," end)
    for _, text in ipairs { padded, padded:gsub(",", ";"), padded:gsub(",", "\t"), (padded:gsub("[^,\n]+", '"%0"')) } do
      assert.same(SAMPLES["pisinger.csv"][2], assert(read_text("knapsack", text)))
    end
  end)
end)

describe("a bad file gives nil and its place:", function()
  -- A sample, a change to it, and the message after the file's name.
  for _, case in ipairs {
    { "square.vrp", "DIMENSION : 4", "DIMENSION : 5", ":11: the section has 4 nodes, but DIMENSION is 5" },
    { "square.vrp", "DIMENSION : 4", "DIMENSION : 3", ":11: expected a keyword, but found '4 0 4'; is DIMENSION too" },
    { "square.vrp", "CAPACITY", "CAPACTIY", ":6: the keyword CAPACTIY is not supported; did you mean 'CAPACITY'?" },
    { "square.vrp", "EUC_2D", "XRAY1", ": the EDGE_WEIGHT_TYPE XRAY1 is not supported" },
    { "square.vrp", "3 3 4", "2 3 4", ":10: node 2 is given twice" },
    { "square.vrp", "\n%-1", "\n2\n-1", ":19: expected -1 after the depot; several depots are not supported" },
    { "solomon.txt", "  2        3 ", "  5        3 ", ":12: expected customer 2, but found 5" },
    { "cordeau.txt", "1 1 1   0 10", "1 1 1   0", ":5: expected the end of the line" },
    { "windows.txt", "4%.5", "4,5", ":2: expected the time from 0 to 1 (a number of at least 0), but found '4,5'" },
    { "knapsack.txt", "4 10", "3 10", ":5: expected the end of the file, but found '9'; is a count too small?" },
    { "knapsack.txt", "4 10", "5 10", ":5: the file ends before a value" },
    { "pisinger.csv", "n 2", "n 1", ":7: expected ----- after 1 items; is n too small?" },
    { "binpack.txt", "\n6\n", "\n-6\n", ":4: expected weight 1 (a number of at least 0), but found '-6'" },
    { "line.alb", "1,4\n.*", "", ":18: the file ends before <end>" },
    { "line.in2", "1,4", "1,5", ":8: expected a task (a whole number from 1 to 4), but found '5'" },
    { "wt3.txt", "5 2 5", "5 2", ":6: the file ends before the due date of job 3 of 3 in instance 2" },
    { "stacks.txt", "1 0 1 0", "1 0 1", ":4: expected the end of the line" },
    { "film.txt", "1 0 0 1 ", "1 0 1 ", ":5: expected whether actor 1 is in scene 4 (a whole number from 0 to 1)" },
    { "rooms.txt", "0 3 0", "0 2 0", ":5: the door between rooms 2 and 3 needs both 3 and 2 guards" },
    { "rooms.txt", ".*", " \n", ": the file is empty" },
  } do
    local name, old, new, expected = table.unpack(case)
    it(name .. expected, function()
      local instance, message = read_text(SAMPLES[name][1], sample(name):gsub(old, new, 1), name)
      assert.is_nil(instance)
      helpers.contains(message, name .. expected)
    end)
  end

  it("one that is missing, or whose number of jobs is unknown", function()
    helpers.contains(select(2, formats.tsplib "missing.tsp"), "missing.tsp")
    helpers.contains(select(2, read_text("weighted_tardiness", sample "wt3.txt", "jobs.txt")), "give `jobs`")
    assert.equal(1, #read_text("weighted_tardiness", sample "wt3.txt", "jobs.txt", 6))
  end)
end)
