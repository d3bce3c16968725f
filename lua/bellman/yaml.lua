--- Models from and to YAML.
local core = require "bellman.core"
local errors = require "bellman.errors"

---@class bellman.LoadOptions
---@field on_warning? fun(message: string) hears of what is ignored; by default standard error does

---@param message string
local function print_warning(message)
  io.stderr:write("warning: ", message, "\n")
end

---@param name string
---@param domain any
---@param problem any
local function check_pair(name, domain, problem)
  if type(domain) ~= "string" or type(problem) ~= "string" then
    errors.raise("%s takes two strings, the domain and the problem; got %s and %s", name, type(domain), type(problem))
  end
end

---@param name "load"|"load_string"
---@return fun(domain: string, problem: string, options?: bellman.LoadOptions): bellman.Model?, string?
local function loader(name)
  return function(domain, problem, options)
    check_pair(name, domain, problem)
    local warn = options and options.on_warning or print_warning
    local model, message, warnings = core[name](domain, problem)
    for _, warning in ipairs(warnings) do warn(warning) end
    if model then return model end
    return nil, message
  end
end

---@param model bellman.Model
---@param domain_path string
---@param problem_path string
---@return true?, string?
local function save(model, domain_path, problem_path)
  check_pair("save", domain_path, problem_path)
  return core.save(model, domain_path, problem_path)
end

---@type bellman.Part
return {
  functions = { load = loader "load", load_string = loader "load_string" },
  methods = { dump = core.dump, save = save },
}
