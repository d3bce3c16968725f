local bm = require "bellman"
local helpers = require "spec.support.helpers"

local raises, terms = helpers.raises, bm.terms

describe("m:relation", function()
  local m, node

  before_each(function()
    m = bm.model()
    node = m:object("node", 0, 3)
  end)

  local function cells(text) return tostring(m:eval(text)) end

  it("tells which tuples there are", function()
    local reach = terms.program "rel reach(a, b) = link(a, b) or reach(a, m) and link(m, b)"
      :run { link = { { 0, 1 }, { 1, 2 } } }.reach
    local reaches = m:relation("reaches", { node, node }, reach)
    for a = 0, 3 do
      for b = 0, 3 do assert.equal(a < b and b <= 2, m:eval(reaches[a][b])) end
    end
    m:relation("marked", node, { 3, 1.0 })
    assert.equal("{1, 3}", cells "filter[k in node](marked[k])")
  end)

  it("gathers a last column into sets", function()
    m:relation("after", node, { { 0, 3 }, { 0, 1 }, { 2, 2 }, { 0, 1 } }, { of = node })
    assert.same({ "{1, 3}", "{}", "{2}" }, { cells "after[0]", cells "after[1]", cells "after[2]" })
    assert.equal("{0, 2}", cells(m:relation("chosen", {}, { 2, 0 }, { of = node })))
  end)

  it("takes a last column as the entries", function()
    m:relation("length", { node, 2 }, { { 0, 1, 7 }, { 3, 2, 0.5 } }, { default = 9 })
    assert.same({ "7.0", "0.5", "9.0" }, { cells "length[0][1]", cells "length[3][2]", cells "length[1][1]" })
    m:relation("next", node, { { 0, 2 } }, { of = node, type = "element", default = 1 })
    assert.equal("1", cells "next[next[0]]")
    m:relation("flag", 2, { { 1, false }, { 2, true } })
    assert.same({ "false", "true" }, { cells "flag[1]", cells "flag[2]" })
    assert.equal("4", cells(m:relation("most", {}, { 4 })))
  end)

  it("takes an empty relation", function()
    assert.is_false(m:eval(m:relation("a", { node, node }, {})[1][2]))
    assert.equal("{}", cells(m:relation("b", node, {}, { of = node })[1]))
    assert.equal("5", cells(m:relation("c", node, {}, { default = 5 })[1]))
    assert.is_false(m:eval(m:relation("d", {}, {})))
    assert.is_true(m:eval(m:relation("e", {}, { {} })))
  end)

  it("refuses tuples that do not fit, and adds nothing", function()
    local function bad(over, tuples, options, message)
      helpers.contains(raises(function() m:relation("t", over, tuples, options) end, message), "term_models_spec.lua:")
    end
    bad(node, { 4 }, nil, "t has the key 4, but its members are 0..3")
    bad(node, { { 1, 4 } }, { of = node }, "4 is out of range")
    bad(node, { "one" }, nil, "tuple 1 of 't': column 1 must be a member, not \"one\"")
    bad({ node, node }, { { 1, 2 }, { 1 } }, nil, "tuple 2 of 't' has 1 column, but this table takes 2")
    bad(node, { { 1, 5 }, { 1, 6 } }, { default = 0 }, "tuple 2 of 't' gives an entry a second value, 6 after 5")
    bad(node, { { 0, 5 } }, nil, "t[1] is missing")
    bad(node, nil, nil, "the relation must be a table, not nil")
    assert.is_nil(m:get "t")
  end)
end)

describe("an expression as a term", function()
  local m

  before_each(function()
    m = bm.model()
    local item = m:object("item", 3)
    m:set_var("left", item, { 1, 3 })
    m:element_var("at", item, 2)
    m:int_var("n", 5)
    m:real_var("x", 0.25)
    m:table("w", item, { 4, 5, 6 })
    m:table("d", { item, item }, function(i, j) return i + j end)
    m:state_function("twice", "k in item", "2 * w[k]")
  end)

  it("shows its structure, and matches", function()
    local term = m:term "max(n + w[at], 0)"
    assert.equal('Max(Add(Var("n"), Lookup("w", Arg(Var("at"), End()))), Int(0))', tostring(term))
    assert.equal("n + w[at]", tostring(m:from_term(term:match "Max(e, Int(0))".e)))
    assert.equal('Add(Add(Var("n"), Int(1)), Int(2))', tostring(m:term "n + 1 + 2"))
    assert.truthy(m:term "sum[k in left](w[k])":match 'Sum(k, Var("left"), Lookup("w", Arg(k, End())))')
  end)

  it("turns back into the same expression", function()
    local long = m:get "n"
    for i = 1, 5000 do long = long + i end
    for _, text in ipairs {
      "n * (n - 1) % 3 + div(n, 2)", "-x / 3 + sqrt(abs(x)) + pow(x, 2) + log(x, 2)", "floor(x) + round(x) + at",
      "n > 1 && !(x <= 0 || at in left) ? twice(at) : count(left)", "min(x, inf)", "x * -0.0",
      "union(remove(left, 1), {2}, complement(left))", "is_subset(add(left, at), item) == is_empty(left)",
      "max[i in left](sum[j in filter[k in left](k != i)](d[i][j]))", "mst(left, d)", "cost + 1",
      m:sexpr "(sum w left)", m:sexpr "(- at 3)", long,
    } do
      local original = m:expr(text)
      local back = m:from_term(tostring(m:term(original)))
      assert.equal(m:term(original), m:term(back))
      assert.equal(tostring(original), tostring(back))
      assert.equal(m:eval(original, nil, { cost = 2 }), m:eval(back, nil, { cost = 2 }))
    end
  end)

  it("goes through a rule program", function()
    local swap = terms.program("rel out(new Sub(b, a)) = given(e) and case e is Sub(a, b)", { store = m:term_store() })
    assert.equal(-1, m:eval(m:from_term(swap:run { given = { m:term "n - w[1]" } }.out[1][1])))
  end)

  it("must make sense in the model", function()
    for text, message in pairs {
      ['Var("nn")'] = "the model has no variable 'nn'; did you mean 'n'?",
      ['Var("w")'] = "the model has no variable 'w'",
      ['Add(Var("n"), Real(1))'] = "operand 2 of '+' must be an integer",
      ['Lookup("d", Arg(Elem(1), End()))'] = "'d' takes 2 indices, not 1",
      ['Sum(Int(1), Var("left"), Int(1))'] = "must bind a parameter",
      ['Param("k", 1)'] = 'Param("k", 1) is not from m:term of this model',
      ["End()"] = "must be of type Expr, not an entity of type Args",
      ["Add("] = "term:1:5: expected a term",
    } do
      raises(function() m:from_term(text) end, message)
    end
    raises(function() m:from_term(bm.model():term(1)) end, "from another store")
  end)

  it("can be any of the model's own", function()
    m:transition { name = "go", over = "j in left", when = "n > 0", effect = { n = "n - 1" }, cost = "w[j] + cost" }
    m:dual_bound "n"
    local found = {}
    for i, each in ipairs(m:expressions()) do found[i] = ("%s: %s"):format(each.what, each.expression) end
    assert.same({
      "state function 'twice': 2 * w[k]", "a condition of transition 'go': n > 0",
      "the effect on 'n' of transition 'go': n - 1", "the cost of transition 'go': w[j] + cost", "dual bound 1: n",
    }, found)
    assert.matches("term_models_spec.lua:%d+$", m:expressions "dual_bounds"[1].place)
  end)
end)

describe("m:term_var", function()
  local TYPES = [[
    type Pile = Ground() | On(Load, Pile)
    type Load = Crate(u8) | Sack(f64, bool) | Parcel(String)
  ]]
  local m, store, pile

  before_each(function()
    m, store = bm.model(), terms.store(TYPES)
    pile = m:term_var("pile", store:parse "On(Crate(7), Ground())")
  end)

  it("builds entities by their variants", function()
    assert.equal(store:parse "On(Sack(2, true), On(Crate(7), Ground()))".id, m:eval "On(Sack(2, true), pile)")
    assert.is_true(m:eval(pile:eq(m:get "On"(m:get "Crate"(7), m:get "Ground"()))))
    assert.is_nil(m:get "Parcel")
    assert.equal(store:parse "Ground()".id, m:eval(m:term_var("other", store:parse "Ground()")))
  end)

  it("reads them by patterns and functions", function()
    m:term_pattern("has_crate", "On(Crate(_), _)")
    m:term_pattern("top", "On(Crate(n), _)", "n")
    m:term_pattern("rest", "On(_, below)", "below")
    m:term_extern("label", { "Pile", "integer" }, "Load", function(p, n) return store:get "Parcel"(p.variant .. n) end)
    assert.same({ true, 7, false }, { m:eval "has_crate(pile)", m:eval "top(pile)", m:eval "has_crate(rest(pile))" })
    assert.equal(store:parse 'Parcel("On3")'.id, m:eval "label(pile, 3)")
    raises(function() m:eval "top(rest(pile))" end, "'top' was given Ground(), which does not match On(Crate(n), _)")
  end)

  it("makes equal entities one state, on every engine", function()
    m:term_pattern("rest", "On(_, below)", "below")
    m:term_extern("height", "Pile", "integer", function(p) return select(2, tostring(p):gsub("On", "")) end)
    m:object("size", 2)
    m:transition { name = "lift", when = "pile != Ground()", effect = { pile = "rest(pile)" }, cost = "1 + cost" }
    m:transition {
      name = "put", over = "s in size", when = "height(pile) < 2", effect = { pile = "On(Crate(s), pile)" },
      cost = "s + cost",
    }
    m:base_case "pile == On(Crate(1), On(Crate(2), Ground()))"
    for _, engine in ipairs { "portable", "native" } do
      local result = m:solve { solver = "astar", engine = engine }
      assert.same({ "optimal", 4 }, { result.status, result.cost })
      assert.is_true(result.expanded <= 10) -- there are ten piles
      assert.equal("On(Crate(2), Ground())", tostring(store:entity(result.steps[2].state.pile)))
    end
  end)

  it("checks what crosses the border", function()
    m:term_extern("wrong", {}, "Pile", function() return 3 end)
    raises(function() m:eval "On(pile, pile)" end, "1 of 'On' must be of type Load, not an entity of type Pile")
    raises(function() m:eval "On(Crate(1), 12)" end, "argument 2 of 'On' must be of type Pile, not 12")
    raises(function() m:eval "Crate(256)" end, "argument 1 of 'Crate' must be of type u8, not 256")
    raises(function() m:eval "Crate()" end, "'Crate' takes 1 argument, not 0")
    raises(function() m:eval "wrong()" end, "the result of 'wrong' must be of type Pile, not 3")
  end)

  it("checks declarations", function()
    raises(function() m:term_var("p", 3) end, "the starting value of 'p' must be an entity, not 3")
    raises(function() m:term_var("p", terms.store(TYPES):parse "Ground()") end, "must share one store")
    raises(function() m:term_pattern("p", "x") end, "must start with a variant")
    raises(function() m:term_pattern("p", "On(x, _)", "y") end, 'has no variable "y"')
    raises(function() m:term_pattern("p", "Parcel(s)", "s") end, "'s' is text")
    raises(function() m:term_extern("p", "Pil", "bool", print) end, "did you mean 'Pile'?")
    local other = bm.model()
    raises(function() other:term_pattern("p", "Ground()") end, "needs an m:term_var before it")
    other:int_var("Sack", 0)
    raises(function() other:term_var("p", store:parse "Ground()") end, "the variant 'Sack' cannot become an extern")
    assert.is_nil(other:get "p")
  end)
end)
