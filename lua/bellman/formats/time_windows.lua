--- Routing with time windows: Solomon's format, Cordeau's, and a matrix followed by windows.
local Reader = require "bellman.formats.reader"

local ANY, AMOUNT, COUNT = Reader.ANY, Reader.AMOUNT, Reader.COUNT

--- Every list is keyed by the nodes 0, the depot, to `size` - 1. A matrix gives no optional field.
---@class bellman.formats.TimeWindows
---@field size integer
---@field distance fun(i: integer, j: integer): number
---@field ready number[]
---@field due number[]
---@field service number[]
---@field name? string
---@field offset? integer 1 if the file counts from 1, so that its number for a node is one more
---@field vehicles? integer
---@field capacity? number
---@field x? number[]
---@field y? number[]
---@field demand? number[] in orienteering, the prizes

local readers = {}

local CUSTOMER = {
  { "the customer's number", COUNT }, { "x", ANY }, { "y", ANY }, { "the demand", AMOUNT },
  { "the ready time", ANY }, { "the due time", ANY }, { "the service time", AMOUNT },
}

local function in_the_plane()
  local x, y = {}, {}
  local function distance(i, j) return math.sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2) end
  return { x = x, y = y, distance = distance, demand = {}, ready = {}, due = {}, service = {}, size = 0 }
end

local function add_customer(reader, instance, number, ...)
  local i = instance.size
  -- A first row with a demand is a customer's, and then the depot's is missing.
  if i == 0 and number == 1 and select(3, ...) == 0 then instance.offset = 1 end
  local first = instance.offset or 0
  if number ~= first + i then
    reader:fail("expected customer %d, but found %d; they count from the depot, %d", first + i, number, first)
  end
  instance.x[i], instance.y[i], instance.demand[i], instance.ready[i], instance.due[i], instance.service[i] = ...
  instance.size = i + 1
end

-- Dumas's files end with a customer 999 who has nothing but zeros.
local function is_end_mark(line) return line.text:find "^999[ 0.]*$" and line[1] == "999" end

---@param reader bellman.formats.Reader
---@return bellman.formats.TimeWindows
function readers.solomon(reader)
  local instance = in_the_plane()
  local title = (#reader:peek() == 1 or reader:peek()[1] == "!!") and reader:line("").text:gsub("^!! (%S+).*", "%1")
  instance.name = title and title:upper() ~= "VEHICLE" and title or nil
  reader:title()
  if reader:peek() and #reader:peek() == 2 then
    instance.vehicles, instance.capacity =
      reader:record { { "the number of vehicles", Reader.POSITIVE }, { "the capacity", AMOUNT } }
    reader:title()
  end
  repeat
    add_customer(reader, instance, reader:record(CUSTOMER))
  until not reader:peek() or not reader:peek(1) and is_end_mark(reader:peek())
  return instance
end

-- A row is: number, x, y, service, demand, frequency, a counted list of visit patterns, ready, due.
local function read_cordeau(reader)
  local instance = in_the_plane()
  local _, _, customers = reader:record {
    { "the type", ANY }, { "the number of vehicles", ANY }, { "the number of customers", COUNT }, { "the days", ANY },
  }
  reader:record { { "the longest route", ANY }, { "the capacity", ANY } }
  for _ = 0, customers do
    reader:end_line()
    local row = {}
    for i, column in ipairs { 1, 2, 3, 7, 4 } do row[i] = reader:number(table.unpack(CUSTOMER[column])) end
    reader:number("the frequency", COUNT)
    reader:numbers(reader:number("the number of visit patterns", COUNT), "visit pattern %d", COUNT)
    local ready, due = reader:number(table.unpack(CUSTOMER[5])), reader:number(table.unpack(CUSTOMER[6]))
    add_customer(reader, instance, row[1], row[2], row[3], row[5], ready, due, row[4])
  end
  reader:finish()
  return instance
end

---@param reader bellman.formats.Reader
---@return bellman.formats.TimeWindows
function readers.orienteering(reader)
  return (#reader:peek() == 4 and reader:at_number() and read_cordeau or readers.solomon)(reader)
end

local function read_matrix(reader)
  local size, matrix = reader:record { { "the number of nodes", Reader.POSITIVE } }, {}
  local instance = { size = size, ready = {}, due = {}, service = {} }
  for i = 0, size - 1 do
    matrix[i] = {}
    for j = 0, size - 1 do matrix[i][j] = reader:number(("the time from %d to %d"):format(i, j), AMOUNT) end
  end
  for i = 0, size - 1 do
    instance.ready[i], instance.due[i] = reader:record { CUSTOMER[5], CUSTOMER[6] }
    instance.service[i] = 0
  end
  reader:finish()
  function instance.distance(i, j) return matrix[i][j] end
  return instance
end

---@param reader bellman.formats.Reader
---@return bellman.formats.TimeWindows
function readers.time_windows(reader)
  local second = reader:peek(1)
  local is_matrix = #reader:peek() == 1 and reader:at_number() and (not second or second[1]:find "^%A")
  return (is_matrix and read_matrix or readers.solomon)(reader)
end

return readers
