--- Assembly lines as Scholl gives them, OR-Library's weighted tardiness, and open stacks.
local Reader = require "bellman.formats.reader"

local COUNT, POSITIVE = Reader.COUNT, Reader.POSITIVE

local readers = {}

---@class bellman.formats.LineBalancing
---@field time integer[]
---@field before integer[][] the direct predecessors of each task
---@field cycle? integer
---@field stations? integer

local function read_precedences(reader, instance)
  local task = { whole = true, least = 1, most = #instance.time }
  instance.before = {}
  for i = 1, #instance.time do instance.before[i] = {} end
  while reader:at_number() do
    local text = reader:line("").text
    local first, second = text:match "^([^ ,;]+) ?[ ,;] ?([^ ,;]+)$"
    if not first then reader:expected("two tasks, as in 1,2", text) end
    if first == "-1" and second == "-1" then return end
    first, second = reader:convert(first, "a task", task), reader:convert(second, "a task", task)
    if first == second then reader:fail("task %d cannot precede itself", first) end
    table.insert(instance.before[second], first)
  end
end

local function read_task_times(reader, count)
  local time, columns = {}, { { "a task", { whole = true, least = 1, most = count } }, { "its time", COUNT } }
  for _ = 1, count do
    local task, length = reader:record(columns)
    if time[task] then reader:fail("task %d is given twice", task) end
    time[task] = length
  end
  return time
end

local NUMBER_TAGS = {
  ["<number of tasks>"] = "count", ["<cycle time>"] = "cycle", ["<number of stations>"] = "stations",
}

local function read_alb(reader)
  local file, seen = {}, {}
  while reader:peek() do
    local text = reader:line("").text
    local tag = text:lower()
    if tag == "<end>" then break end
    if seen[tag] then reader:fail("%s is given twice", tag) end
    seen[tag] = true
    if NUMBER_TAGS[tag] then
      file[NUMBER_TAGS[tag]] = reader:record { { "the " .. tag:sub(2, -2), POSITIVE } }
    elseif tag == "<order strength>" then
      if reader:at_number() then reader:line "" end
    elseif tag == "<task times>" then
      file.time = read_task_times(reader, file.count or reader:fail "<number of tasks> must come first")
    elseif tag == "<precedence relations>" then
      if not file.time then reader:fail "<task times> must come first" end
      read_precedences(reader, file)
    else
      reader:expected("a section of a simple assembly line, such as <task times>", text)
    end
  end
  if not file.before then reader:refuse("%s is missing", file.time and "<precedence relations>" or "<task times>") end
  return { time = file.time, before = file.before, cycle = file.cycle, stations = file.stations }
end

---@param reader bellman.formats.Reader
---@return bellman.formats.LineBalancing
function readers.line_balancing(reader)
  if reader:peek()[1]:find "^<" then return read_alb(reader) end
  local instance = { time = {} }
  for task = 1, reader:record { { "the number of tasks", POSITIVE } } do
    instance.time[task] = reader:record { { "the time of task " .. task, COUNT } }
  end
  read_precedences(reader, instance)
  reader:finish()
  return instance
end

---@class bellman.formats.WeightedTardiness
---@field time integer[]
---@field weight integer[]
---@field due integer[]

---@param reader bellman.formats.Reader
---@param jobs? integer
---@return bellman.formats.WeightedTardiness[]
function readers.weighted_tardiness(reader, jobs)
  jobs = jobs or Reader.to_number(reader.path:lower():match "wt([1-9]%d*)[^/]*$")
    or reader:refuse "neither the file nor its name (as in wt40.txt) says how many jobs there are; give `jobs`"
  local instances = {}
  repeat
    local of = (" of %d in instance %d"):format(jobs, #instances + 1)
    local instance = { time = reader:numbers(jobs, "the time of job %d" .. of, COUNT) }
    instance.weight = reader:numbers(jobs, "the weight of job %d" .. of, COUNT)
    instance.due = reader:numbers(jobs, "the due date of job %d" .. of, Reader.WHOLE)
    instances[#instances + 1] = instance
  until not reader:peek()
  return instances
end

---@class bellman.formats.OpenStacks
---@field name? string
---@field products integer
---@field orders integer[][] the products of each customer

---@param reader bellman.formats.Reader
---@return bellman.formats.OpenStacks
function readers.open_stacks(reader)
  local name, orders = reader:title(), {}
  local customers = reader:number("the number of customers", POSITIVE)
  local products = reader:number("the number of products", POSITIVE)
  for customer = 1, customers do
    reader:end_line()
    orders[customer] = {}
    local row = reader:numbers(products, "customer " .. customer .. "'s order of product %d", COUNT)
    for product, wanted in ipairs(row) do
      if wanted > 0 then table.insert(orders[customer], product) end
    end
  end
  reader:finish()
  return { name = name, products = products, orders = orders }
end

return readers
