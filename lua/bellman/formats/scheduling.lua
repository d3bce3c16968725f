--- Problems of ordering: assembly lines, weighted tardiness, open stacks, film scenes, graph clearing.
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
  while true do
    local text = reader:line("<end>").text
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

-- The positions of the numbers above 0 in a row that starts a line.
local function read_marks(reader, count, what, kind)
  reader:end_line()
  local marked = {}
  for position, mark in ipairs(reader:numbers(count, what, kind)) do
    if mark > 0 then marked[#marked + 1] = position end
  end
  return marked
end

local function read_stacks(reader)
  local name, orders = reader:title(), {}
  local customers = reader:number("the number of customers", POSITIVE)
  local products = reader:number("the number of products", POSITIVE)
  for customer = 1, customers do
    orders[customer] = read_marks(reader, products, "customer " .. customer .. "'s order of product %d", COUNT)
  end
  return { name = name, products = products, orders = orders }
end

---@param reader bellman.formats.Reader
---@return bellman.formats.OpenStacks[]
function readers.open_stacks(reader)
  local instances = {}
  repeat instances[#instances + 1] = read_stacks(reader) until not reader:peek() or reader:at_number()
  reader:finish()
  return instances
end

---@class bellman.formats.TalentScheduling
---@field name? string
---@field days integer[] the length of each scene
---@field wage integer[] each actor's, for a day
---@field roles integer[][] the scenes of each actor

---@param reader bellman.formats.Reader
---@return bellman.formats.TalentScheduling
function readers.talent_scheduling(reader)
  local instance = { name = reader:title(), wage = {}, roles = {} }
  local scenes = reader:number("the number of scenes", POSITIVE)
  for actor = 1, reader:number("the number of actors", POSITIVE) do
    instance.roles[actor] =
      read_marks(reader, scenes, "whether actor " .. actor .. " is in scene %d", { whole = true, least = 0, most = 1 })
    instance.wage[actor] = reader:number("the wage of actor " .. actor, COUNT)
  end
  reader:end_line()
  instance.days = reader:numbers(scenes, "the length of scene %d", COUNT)
  reader:finish()
  return instance
end

---@class bellman.formats.GraphClearing
---@field sweep integer[] the robots that sweep each room
---@field doors integer[][] each as { room, room, guards }

---@param reader bellman.formats.Reader
---@return bellman.formats.GraphClearing
function readers.graph_clearing(reader)
  local doors = #reader:peek() > 1 and { "the number of doors", COUNT } or nil
  local rooms = reader:record { { "the number of rooms", POSITIVE }, doors }
  local instance, guards = { sweep = reader:numbers(rooms, "the robots for room %d", COUNT), doors = {} }, {}
  for a = 1, rooms do
    reader:end_line()
    guards[a] = reader:numbers(rooms, "the guards between rooms " .. a .. " and %d", COUNT)
    for b = 1, a - 1 do
      local here, there = guards[a][b], guards[b][a]
      -- A triangle of zeros stands for the mirror of the other.
      if here > 0 and there > 0 and here ~= there then
        reader:fail("the door between rooms %d and %d needs both %d and %d guards", b, a, there, here)
      end
      if here + there > 0 then table.insert(instance.doors, { b, a, math.max(here, there) }) end
    end
  end
  reader:finish()
  return instance
end

return readers
