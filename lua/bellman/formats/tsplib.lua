--- TSPLIB's format, with what CVRPLIB and LKH add to it.
local Reader = require "bellman.formats.reader"
local metrics = require "bellman.formats.metrics"
local suggest = require("bellman.arguments").suggest

local ANY, AMOUNT, POSITIVE = Reader.ANY, Reader.AMOUNT, Reader.POSITIVE

---@class bellman.formats.Tsplib
---@field name? string
---@field type? string
---@field comment? string
---@field size integer the nodes are 1 to `size`
---@field distance fun(i: integer, j: integer): number
---@field depot integer
---@field x? number[]
---@field y? number[]
---@field capacity? number
---@field vehicles? integer
---@field distance_limit? number
---@field demand? integer[]
---@field ready? number[]
---@field due? number[]
---@field service? number[]
---@field before? integer[][] the nodes that must precede each

-- A key's field, and for a number its kind. Keys that change nothing have no field.
local KEYS = {
  NAME = { "name" }, TYPE = { "type" }, COMMENT = { "comment" }, DIMENSION = { "size", POSITIVE },
  CAPACITY = { "capacity", AMOUNT }, VEHICLES = { "vehicles", POSITIVE }, DISTANCE = { "distance_limit", AMOUNT },
  SERVICE_TIME = { "service_time", AMOUNT }, EDGE_WEIGHT_TYPE = { "metric" }, EDGE_WEIGHT_FORMAT = { "layout" },
  NODE_COORD_TYPE = {}, DISPLAY_DATA_TYPE = {}, BEST_KNOWN = {},
}

-- The first and last column of row i. A triangle by columns is the other triangle by rows.
local LAYOUTS = {
  FULL_MATRIX = function(_, size) return 1, size end,
  UPPER_ROW = function(i, size) return i + 1, size end,
  LOWER_ROW = function(i) return 1, i - 1 end,
  UPPER_DIAG_ROW = function(i, size) return i, size end,
  LOWER_DIAG_ROW = function(i) return 1, i end,
}
LAYOUTS.UPPER_COL, LAYOUTS.UPPER_DIAG_COL = LAYOUTS.LOWER_ROW, LAYOUTS.LOWER_DIAG_ROW
LAYOUTS.LOWER_COL, LAYOUTS.LOWER_DIAG_COL = LAYOUTS.UPPER_ROW, LAYOUTS.UPPER_DIAG_ROW

-- A line for each node, in any order: its number, then the columns.
local function node_rows(reader, size, ...)
  local columns, rows = { { "a node", { whole = true, least = 1, most = size } }, ... }, {}
  for count = 0, size - 1 do
    if not reader:at_number() then reader:fail("the section has %d nodes, but DIMENSION is %d", count, size) end
    local row = { reader:record(columns) }
    local node = table.remove(row, 1)
    if rows[node] then reader:fail("node %d is given twice", node) end
    rows[node] = row
  end
  return rows
end

local function column(rows, position)
  local values = {}
  for node, row in ipairs(rows) do values[node] = row[position] end
  return values
end

local X, Y, DEMAND = { "x", ANY }, { "y", ANY }, { "the demand", Reader.WHOLE }
local READY, DUE, SERVICE = { "the ready time", ANY }, { "the due time", ANY }, { "the service time", AMOUNT }

local sections = {}

function sections.NODE_COORD_SECTION(reader, file)
  local z = (file.metric or ""):find "3D$" and { "z", ANY } or nil
  file.points = node_rows(reader, file.size, X, Y, z)
end

function sections.DISPLAY_DATA_SECTION(reader, file) file.display = node_rows(reader, file.size, X, Y) end
function sections.DEMAND_SECTION(reader, file) file.demand = column(node_rows(reader, file.size, DEMAND), 1) end
function sections.SERVICE_TIME_SECTION(reader, file) file.service = column(node_rows(reader, file.size, SERVICE), 1) end

function sections.TIME_WINDOW_SECTION(reader, file)
  local rows = node_rows(reader, file.size, READY, DUE)
  file.ready, file.due = column(rows, 1), column(rows, 2)
end

function sections.DEPOT_SECTION(reader, file)
  file.depot = reader:number("the depot", { whole = true, least = 1, most = file.size })
  if reader:at_number() and reader:number("-1", ANY) ~= -1 then
    reader:fail "expected -1 after the depot; several depots are not supported"
  end
end

function sections.PICKUP_AND_DELIVERY_SECTION(reader, file)
  local sibling = { whole = true, least = 0, most = file.size }
  local rows = node_rows(reader, file.size, DEMAND, READY, DUE, SERVICE, { "the pickup node", sibling },
    { "the delivery node", sibling })
  file.demand, file.before = column(rows, 1), {}
  for node, row in ipairs(rows) do
    local pickup, delivery = row[5], row[6]
    if pickup > 0 and rows[pickup][6] ~= node or delivery > 0 and rows[delivery][5] ~= node then
      reader:refuse("node %d names a pickup or a delivery that does not name it in turn", node)
    end
    file.before[node] = { pickup > 0 and pickup or nil }
    if row[3] > 0 and not file.due then
      file.ready, file.due, file.service = column(rows, 2), column(rows, 3), column(rows, 4)
    end
  end
end

function sections.EDGE_WEIGHT_SECTION(reader, file)
  local span, size, matrix = LAYOUTS[file.layout], file.size, {}
  if not span then reader:fail "an EDGE_WEIGHT_FORMAT must come first, such as FULL_MATRIX or LOWER_ROW" end
  local is_full = span == LAYOUTS.FULL_MATRIX
  if file.type == "SOP" and reader:numbers_ahead() == size * size + 1 then
    reader:number("the dimension again", { whole = true, least = size, most = size })
  end
  for i = 1, size do
    local first, last = span(i, size)
    matrix[i] = {}
    for j = first, last do matrix[i][j] = reader:number(("the weight from %d to %d"):format(i, j), ANY) end
  end
  file.matrix = function(i, j) return matrix[i][j] or not is_full and matrix[j][i] or 0 end
end

local function read_key(reader, file, key, value)
  local field, kind = table.unpack(KEYS[key])
  if field == "comment" and file.comment then value = file.comment .. "\n" .. value end
  if field == "type" or field == "metric" or field == "layout" then value = value:upper():match "^%S*" end
  if field then file[field] = kind and reader:convert(value, key, kind) or value end
end

local function read_parts(reader)
  local file, seen = {}, {}
  while reader:peek() do
    local text = reader:line("").text
    local key, value = text:match "^(%a[%w_]*) ?:? ?(.*)"
    if not key then reader:expected("a keyword", text, file.size and "; is DIMENSION too small?") end
    key = key:upper()
    if key == "EOF" then break end
    if not (KEYS[key] or sections[key]) then
      reader:fail("the keyword %s is not supported%s", key:sub(1, 40), suggest(key, KEYS, sections))
    end
    if seen[key] and key ~= "COMMENT" then reader:fail("%s is given twice", key) end
    seen[key] = true
    if KEYS[key] then
      read_key(reader, file, key, value)
    else
      if value ~= "" then reader:expected("the end of the line", value) end
      if not file.size then reader:fail("DIMENSION must come before %s", key) end
      sections[key](reader, file)
    end
  end
  return file
end

local function distance_of(reader, file)
  if file.metric == "EXPLICIT" or not file.metric and file.matrix then
    return file.matrix or reader:refuse "EDGE_WEIGHT_SECTION is missing"
  end
  if not file.metric then reader:refuse "EDGE_WEIGHT_TYPE is missing" end
  local metric = metrics[file.metric]
    or reader:refuse("the EDGE_WEIGHT_TYPE %s is not supported%s", file.metric, suggest(file.metric, metrics))
  if file.matrix then reader:refuse("there is an EDGE_WEIGHT_SECTION, but the EDGE_WEIGHT_TYPE is %s", file.metric) end
  local points = file.points or reader:refuse "NODE_COORD_SECTION is missing"
  return function(i, j) return i == j and 0 or metric(points[i], points[j]) end
end

-- In a sequential ordering problem, a weight of -1 from i to j says that j comes before i.
local function precedences(size, distance)
  local before = {}
  for i = 1, size do
    before[i] = {}
    for j = 1, size do
      if i ~= j and distance(i, j) == -1 then table.insert(before[i], j) end
    end
  end
  return before
end

-- CVRPLIB has the fleet in a comment. Where that gives only a least number, the fleet is unlimited.
local function fleet_of(comment)
  comment = (comment or ""):lower()
  return not comment:find "min no of trucks" and Reader.to_number(comment:match "no of trucks ?: ?(%d+)") or nil
end

---@param reader bellman.formats.Reader
---@return bellman.formats.Tsplib
return function(reader)
  local file = read_parts(reader)
  local instance = { distance = distance_of(reader, file), depot = file.depot or 1 }
  for field in ("name type comment size capacity distance_limit demand ready due service before"):gmatch "%S+" do
    instance[field] = file[field]
  end
  instance.vehicles = file.vehicles or fleet_of(file.comment)
  local points = file.display or file.points
  if points then instance.x, instance.y = column(points, 1), column(points, 2) end
  if file.type == "SOP" then instance.before = precedences(file.size, instance.distance) end
  if file.service_time and not file.service then
    instance.service = {}
    for node = 1, file.size do instance.service[node] = node == instance.depot and 0 or file.service_time end
  end
  return instance
end
