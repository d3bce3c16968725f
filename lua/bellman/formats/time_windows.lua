--- Routing with time windows: Solomon's format, and a matrix followed by windows.
local Reader = require "bellman.formats.reader"

local ANY, AMOUNT = Reader.ANY, Reader.AMOUNT

--- Every list is keyed by the nodes 0, the depot, to `size` - 1. A matrix gives no optional field.
---@class bellman.formats.TimeWindows
---@field size integer
---@field distance fun(i: integer, j: integer): number
---@field ready number[]
---@field due number[]
---@field service number[]
---@field name? string
---@field vehicles? integer
---@field capacity? number
---@field x? number[]
---@field y? number[]
---@field demand? number[]

local readers = {}

local CUSTOMER = {
  { "the customer's number", Reader.COUNT }, { "x", ANY }, { "y", ANY }, { "the demand", AMOUNT },
  { "the ready time", ANY }, { "the due time", ANY }, { "the service time", AMOUNT },
}

---@param reader bellman.formats.Reader
---@return bellman.formats.TimeWindows
function readers.solomon(reader)
  local x, y, demand, ready, due, service = {}, {}, {}, {}, {}, {}
  local instance = { x = x, y = y, demand = demand, ready = ready, due = due, service = service, size = 0 }
  local title = #reader:peek() == 1 and reader:line("").text
  instance.name = title and title:upper() ~= "VEHICLE" and title or nil
  reader:title()
  if reader:peek() and #reader:peek() == 2 then
    instance.vehicles, instance.capacity =
      reader:record { { "the number of vehicles", Reader.POSITIVE }, { "the capacity", AMOUNT } }
    reader:title()
  end
  repeat
    local i, number = instance.size
    number, x[i], y[i], demand[i], ready[i], due[i], service[i] = reader:record(CUSTOMER)
    if number ~= i then reader:fail("expected customer %d, but found %d; they count from the depot, 0", i, number) end
    instance.size = i + 1
  until not reader:peek()
  function instance.distance(i, j) return math.sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2) end
  return instance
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
