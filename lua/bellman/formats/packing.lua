--- Knapsacks and bins, as OR-Library, Pisinger and Scholl give them.
local Reader = require "bellman.formats.reader"

local ANY, AMOUNT, POSITIVE = Reader.ANY, Reader.AMOUNT, Reader.POSITIVE

local readers = {}

-- A count alone on its line, then so many instances.
local function several(reader, read_one)
  local instances = {}
  for i = 1, reader:record { { "the number of instances", POSITIVE } } do instances[i] = read_one(reader) end
  return instances
end

---@class bellman.formats.Knapsack
---@field capacity number
---@field value number[]
---@field weight number[]
---@field name? string
---@field best? number the optimum, if the file states it

local VALUE, WEIGHT, TAKEN = { "a value", AMOUNT }, { "a weight", AMOUNT }, { whole = true, least = 0, most = 1 }

local function read_pairs(reader)
  local count = reader:number("the number of items", POSITIVE)
  local instance = { capacity = reader:number("the capacity", AMOUNT), value = {}, weight = {} }
  for i = 1, count do instance.value[i], instance.weight[i] = reader:record { VALUE, WEIGHT } end
  -- Some files end with a best choice, on one line.
  if count > 2 and reader:peek() and #reader:peek() == count then
    reader:numbers(count, "whether item %d is taken", TAKEN)
  end
  return instance
end

-- A spreadsheet may quote the cells of a CSV file, pad its rows and choose another separator.
local function cells(line)
  local found = {}
  for cell in (line and line.text or ""):gmatch '[^ ,;"]+' do found[#found + 1] = cell:lower() end
  return found
end

local function skip_empty_rows(reader)
  while reader:peek() and not cells(reader:peek())[1] do reader:line "" end
end

local function read_labelled(reader, label, what, kind)
  local line = reader:line(what)
  local row = cells(line)
  if #row ~= 2 or row[1] ~= label then reader:expected(("'%s' and %s"):format(label, what), line.text) end
  return reader:convert(row[2], what, kind)
end

local function read_pisinger(reader)
  local instance = { name = reader:line("").text:match '^"?(.-)[",; ]*$', value = {}, weight = {} }
  local count = read_labelled(reader, "n", "the number of items", POSITIVE)
  instance.capacity = read_labelled(reader, "c", "the capacity", AMOUNT)
  instance.best = read_labelled(reader, "z", "the optimum", ANY)
  read_labelled(reader, "time", "the seconds of its solver", ANY)
  for i = 1, count do
    local line = reader:line("item " .. i)
    local number, value, weight, taken, more = table.unpack(cells(line))
    if more or not taken then reader:expected(("item %d, its value, its weight and 0 or 1"):format(i), line.text) end
    reader:convert(number, "the item's number", { whole = true, least = i, most = i })
    reader:convert(taken, "whether it is taken", TAKEN)
    instance.value[i] = reader:convert(value, table.unpack(VALUE))
    instance.weight[i] = reader:convert(weight, table.unpack(WEIGHT))
  end
  if reader:peek() and not table.concat(cells(reader:line "")):find "^%-*$" then
    reader:fail("expected ----- after %d items; is n too small?", count)
  end
  skip_empty_rows(reader)
  return instance
end

---@param reader bellman.formats.Reader
---@return bellman.formats.Knapsack[]
function readers.knapsack(reader)
  local instances = {}
  while cells(reader:peek(1))[1] == "n" do instances[#instances + 1] = read_pisinger(reader) end
  instances[1] = instances[1] or read_pairs(reader)
  reader:finish()
  return instances
end

---@class bellman.formats.MultiKnapsack
---@field value number[]
---@field weight number[][] by resource, then by item
---@field capacity number[]
---@field name? string
---@field best? number the optimum, if the file states it

local function read_weights(reader, resources, items)
  local weight = {}
  for resource = 1, resources do
    weight[resource] = reader:numbers(items, "the weight of item %d in resource " .. resource, AMOUNT)
  end
  return weight
end

local function read_mknap(reader)
  local items, resources, best = reader:record {
    { "the number of items", POSITIVE }, { "the number of resources", POSITIVE }, { "the optimum, or 0", ANY },
  }
  local instance = { best = best ~= 0 and best or nil, value = reader:numbers(items, "the value of item %d", AMOUNT) }
  instance.weight = read_weights(reader, resources, items)
  instance.capacity = reader:numbers(resources, "capacity %d", AMOUNT)
  return instance
end

local function read_sac94(reader)
  local resources = reader:number("the number of resources", POSITIVE)
  local items = reader:number("the number of items", POSITIVE)
  local instance = { value = reader:numbers(items, "the value of item %d", AMOUNT) }
  instance.capacity = reader:numbers(resources, "capacity %d", AMOUNT)
  instance.weight = read_weights(reader, resources, items)
  instance.best = reader:number("the optimum", ANY)
  return instance
end

local function problem_name(line) return line.text:match "^[Pp]roblem (%S+)$" end

-- OR-Library's mknap2 has pages of prose, then SAC-94's instances, each under a line "problem NAME".
local function read_mknap2(reader)
  local instances = {}
  while reader:peek() and not (instances[1] and reader:at_number()) do
    local name = problem_name(reader:line "")
    if name then
      reader:title()
      local instance = read_sac94(reader)
      instances[#instances + 1], instance.name = instance, name
    end
  end
  return instances
end

---@param reader bellman.formats.Reader
---@return bellman.formats.MultiKnapsack[]
function readers.multi_knapsack(reader)
  local words = #reader:peek()
  local instances
  if reader:has_line(problem_name) then
    instances = read_mknap2(reader)
  elseif words == 2 then
    instances = { read_sac94(reader) }
    instances[1].name = reader:title()
  else
    instances = words == 1 and several(reader, read_mknap) or { read_mknap(reader) }
  end
  reader:finish()
  return instances
end

---@class bellman.formats.BinPacking
---@field capacity number
---@field weight number[]
---@field name? string
---@field best? integer the fewest bins known, if the file states it

local function read_binpack(reader)
  local name = #(reader:peek() or {}) ~= 3 and reader:line("the name of an instance").text or nil
  local capacity, count, best = reader:record {
    { "the capacity", AMOUNT }, { "the number of items", POSITIVE }, { "the fewest bins known", Reader.COUNT },
  }
  return { name = name, capacity = capacity, best = best, weight = reader:numbers(count, "weight %d", AMOUNT) }
end

local function read_bpp(reader)
  local count = reader:number("the number of items", POSITIVE)
  local capacity = reader:number("the capacity", AMOUNT)
  return { capacity = capacity, weight = reader:numbers(count, "weight %d", AMOUNT) }
end

---@param reader bellman.formats.Reader
---@return bellman.formats.BinPacking[]
function readers.bin_packing(reader)
  local instances
  if not reader:at_number() or #reader:peek() == 3 then
    instances = { read_binpack(reader) }
  elseif #reader:peek() == 1 and reader:peek(1) and reader:peek(1)[1]:find "^%a" then
    instances = several(reader, read_binpack)
  else
    instances = { read_bpp(reader) }
  end
  reader:finish()
  return instances
end

return readers
