-- Terms as text, in both directions. Neither recurses, so a long list prints and parses back.
local lpeg = require "lpeg"
local token = require "bellman.terms.token"
local value = require "bellman.terms.value"

local Cc, Cp = lpeg.Cc, lpeg.Cp
local RECORD = value.RECORD

local notation = {}

--- What to make of each part of a term. Parts arrive innermost first.
---@class bellman.terms.Reader
---@field literal fun(at: integer, literal: bellman.terms.Value, kind: bellman.terms.Kind): any
---@field name fun(at: integer, name: string): any
---@field apply fun(at: integer, name: string, fields: any[]): any

local start = token.space * Cp()
local comma = token.symbol "," * Cp()
local closing = token.symbol ")" * Cp()
local opening = token.name * token.symbol "(" * Cp()
local leaf = Cc "literal" * token.literal * Cp() + Cc "name" * token.name * Cc(nil) * Cp()

-- Reads on to the end of the next complete term, pushing the variants that open on the way.
local function read_innermost(text, at, reader, open)
  while true do
    local top = open[#open]
    local after = top and closing:match(text, at)
    if after then
      open[#open] = nil
      return reader.apply(top.at, top.name, top.fields), after
    end
    local name, inside = opening:match(text, at)
    if not name then break end
    open[#open + 1] = { at = at, name = name, fields = {} }
    at = inside
  end
  local sort, content, kind, after = leaf:match(text, at)
  if not sort then token.missing(text, at, "a term") end
  return reader[sort](at, content, kind), after
end

---@param text string
---@param reader bellman.terms.Reader
---@return any
function notation.read(text, reader)
  local open, at = {}, start:match(text)
  while true do
    local term, after = read_innermost(text, at, reader, open)
    if #open == 0 then
      if after <= #text then token.missing(text, after, "the end of the term") end
      return term
    end
    table.insert(open[#open].fields, term)
    at = comma:match(text, after)
      or closing:match(text, after) and after
      or token.missing(text, after, "',' or ')'")
  end
end

--- Shared subterms are written out each time, so a small entity can have an enormous text.
---@param entity bellman.terms.Entity
---@param room integer? the most bytes to write
---@return string? text nil if there is no room
function notation.write(entity, room)
  local parts, pending = {}, { entity }
  room = room or math.maxinteger
  while #pending > 0 do
    local part = table.remove(pending)
    if type(part) == "table" then
      local record = part[RECORD]
      pending[#pending + 1] = ")"
      for i = #record, 1, -1 do
        local kind = record.variant.fields[i].kind
        pending[#pending + 1] = kind == "entity" and record[i] or value.literal(record[i], kind)
        if i > 1 then pending[#pending + 1] = ", " end
      end
      part = record.variant.name .. "("
    end
    room = room - #part
    if room < 0 then return nil end
    parts[#parts + 1] = part
  end
  return table.concat(parts)
end

return notation
