--- The rows of a race: generated from the families, or found in a folder.
local families = require "bench.families"
local shell = require "bench.race.shell"

---@class bench.Row
---@field name string
---@field domain string a path
---@field problem string a path

local instances = {}

---@param name string
---@param words string[] none stands for every name
---@return boolean
local function is_chosen(name, words)
  for _, word in ipairs(words) do
    if name:find(word, 1, true) then return true end
  end
  return #words == 0
end

---@param folder string
---@param only string[]
---@param size? integer
---@param seed? integer
---@return bench.Row[]
function instances.generate(folder, only, size, seed)
  assert(shell.output { "mkdir", "-p", "--", folder })
  local rows = {}
  for _, name in ipairs(families.names) do
    if is_chosen(name, only) then
      local stem = folder .. "/" .. name
      local row = { name = name, domain = stem .. "-domain.yaml", problem = stem .. ".yaml" }
      assert(families.instance(name, size, seed):save(row.domain, row.problem))
      rows[#rows + 1] = row
    end
  end
  return rows
end

--- The YAML files under a folder that have a key, by their paths from there.
---@param folder string
---@param key string
---@return string[]
local function files_with(folder, key)
  local listing, message = shell.output {
    "find", "-L", folder, "-type", "f", "(", "-name", "*.yaml", "-o", "-name", "*.yml", ")",
    "-exec", "grep", "-qE", ("(^|[{,])[ \"']*%s[ \"']*:"):format(key), "{}", ";", "-printf", "%P\\0",
  }
  local paths = {}
  for path in (listing or error(message, 0)):gmatch "[^\0]+" do paths[#paths + 1] = path end
  table.sort(paths)
  return paths
end

--- The domain whose path, up to the word "domain" in its name, is the longest start of the problem's.
---@param problem string
---@param domains string[]
---@return string?
local function domain_of(problem, domains)
  local best, longest = nil, -1
  for _, domain in ipairs(domains) do
    local start = domain:match "^(.-)[-_.]?domain%.ya?ml$"
    if start and #start > longest and problem:sub(1, #start) == start then best, longest = domain, #start end
  end
  return best
end

---@param folder string
---@param only string[]
---@return bench.Row[]
function instances.find(folder, only)
  local domains, rows = files_with(folder, "state_variables"), {}
  for _, problem in ipairs(files_with(folder, "target")) do
    local name = problem:gsub("%.ya?ml$", "")
    if is_chosen(name, only) then
      local domain = domain_of(problem, domains)
        or error(("%s/%s: no domain.yaml or NAME-domain.yaml goes with it"):format(folder, problem), 0)
      rows[#rows + 1] = { name = name, domain = folder .. "/" .. domain, problem = folder .. "/" .. problem }
    end
  end
  return rows
end

return instances
