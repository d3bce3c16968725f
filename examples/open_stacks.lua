-- Open stacks: a customer's stack is open from the first of its products to be made until the last.
-- Order the products so that few stacks are open at once. The model orders the customers instead:
-- closing one makes all its products, which opens every customer who shares one of them.
local bm = require "bellman"
local common = require "gallery.common"
local draw = require "gallery.draw"
local formats = require "bellman.formats"

local problem = { about = "Minimising open stacks. Reads a matrix of customers by products." }

-- The products of each customer.
problem.sample = {
  products = 8,
  orders = { { 1, 4 }, { 2, 6, 8 }, { 3, 5 }, { 1, 7 }, { 2, 5 }, { 4, 6 }, { 3, 8 }, { 5, 7 }, { 1, 6 }, { 2, 3 } },
}

problem.options = { instance = "Which of the file's instances; by default the first." }

function problem.read(path, args) return common.pick(args, formats.open_stacks(path)) end

local function sharers(orders, customer)
  local wanted, found = {}, {}
  for _, product in ipairs(orders[customer]) do wanted[product] = true end
  for other, products in ipairs(orders) do
    for _, product in ipairs(products) do
      if wanted[product] then found[#found + 1] = other end
    end
  end
  return found
end

function problem.model(instance)
  local m = bm.model "open stacks"
  local customer = m:object("customer", #instance.orders)
  local shares = m:table("shares", customer, function(k) return sharers(instance.orders, k) end, { of = customer })

  local todo = m:set_var("todo", customer, customer)
  local open = m:set_var("open", customer, {})

  local j = m:parameter("j", todo)
  local open_now = open | shares[j] & todo
  m:transition {
    name = "close",
    over = j,
    effect = { [todo] = todo:remove(j), [open] = open_now:remove(j) },
    cost = bm.max(#open_now, bm.cost),
  }
  m:base_case(todo:is_empty())
  m:dual_bound(#open)
  return m
end

-- The products in the order of making.
local function sequence(instance, result)
  local products, is_made = {}, {}
  for _, customer in ipairs(common.order(result)) do
    for _, product in ipairs(instance.orders[customer]) do
      if not is_made[product] then products[#products + 1], is_made[product] = product, true end
    end
  end
  return products
end

function problem.report(instance, result)
  print("product order: " .. table.concat(sequence(instance, result), " "))
  print(("most stacks open: %d"):format(result.cost))
end

function problem.draw(instance, result)
  local page = draw.page(("At most %d stacks are open at once"):format(result.cost),
    "Each block is a product. A grey line is a stack that stands open and waits.")
  local rows = draw.presence("customer", instance.orders, sequence(instance, result), function() return 1 end)
  page:schedule(rows, "products made")
  return page:finish()
end

return require "gallery.run"(problem)
