--- Algebraic data types, patterns and rules: `bm.terms`.
local arguments = require "bellman.terms.arguments"
local fault = require "bellman.terms.fault"
local fields = require("bellman.arguments").fields
local program = require "bellman.terms.program"
local source = require "bellman.terms.source"
local store = require "bellman.terms.store"
local value = require "bellman.terms.value"

local terms = {}

---@class bellman.terms.ProgramOptions
---@field store? bellman.terms.Store whose types and constants the program uses and adds to
---@field name? string what messages call the text

local PROGRAM_OPTIONS = { "store", "name" }

--- A new store, with the types and constants of `definitions` if given.
---@param definitions string?
---@return bellman.terms.Store
function terms.store(definitions)
  local new = store.new()
  if definitions ~= nil then new:define(definitions) end
  return new
end

---@param candidate any
---@return boolean
function terms.is_entity(candidate) return value.record(candidate) ~= nil end

--- Parses and checks a program.
---@param text string
---@param options bellman.terms.ProgramOptions?
---@return bellman.terms.Program
function terms.program(text, options)
  arguments.check(text, "string", "a program")
  options = fields(options, PROGRAM_OPTIONS, "a program")
  local written = source.decode(options.name or "rules", text)
  return fault.guard(written, program.new, written, options.store or store.new())
end

--- Reads a program from a file.
---@param path string
---@param options bellman.terms.ProgramOptions?
---@return bellman.terms.Program?
---@return string? message
function terms.load(path, options)
  arguments.check(path, "string", "a path")
  options = fields(options, PROGRAM_OPTIONS, "a program")
  local written, message = source.read(path)
  if not written then return nil, message end
  written.name = options.name or path
  local loaded, problem = fault.catch(program.new, written, options.store or store.new())
  if problem then return nil, fault.describe(problem, written) end
  return loaded
end

return terms
