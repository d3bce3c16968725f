local hash = require "bellman.terms.hash"
local helpers = require "spec.support.helpers"
local terms = require "bellman".terms

local raises = helpers.raises

local TYPES = [[
  type Pile = Ground() | Crate(i32, Pile)
  type Cargo = Loose(f64, bool) | Boxed(String, char) | Both(Cargo, Cargo)
]]

describe("a store", function()
  local store, Ground, Crate

  before_each(function()
    store = terms.store(TYPES)
    Ground, Crate = store:get "Ground", store:get "Crate"
  end)

  it("keeps one copy of each entity", function()
    local first, second, other = Crate(4, Ground()), Crate(4.0, Ground()), Crate(5, Ground())
    assert.is_true(rawequal(first, second))
    assert.not_equal(first.id, other.id)
    assert.equal(3, #store)
    assert.equal(other, store:entity(other.id))
    assert.is_nil(store:entity(1))
    assert.equal(store:parse "Loose(0, true)", store:parse "Loose(-0.0, true)")
  end)

  it("shows an entity's parts, and lets none be changed", function()
    local pile = Crate(4, Ground())
    assert.same({ "Crate", "Pile", 2, 4 }, { pile.variant, pile.type, #pile, pile[1] })
    assert.equal(Ground(), select(2, table.unpack(pile)))
    assert.is_false(store:parse "Loose(1, false)"[2])
    raises(function() pile[1] = 5 end, "cannot be changed")
    raises(function() pile.id = 5 end, "cannot be changed")
    assert.is_true(terms.is_entity(pile))
    assert.is_false(terms.is_entity { id = pile.id })
  end)

  it("gives ids that depend on structure alone", function()
    local texts = { "Crate(1, Crate(2, Ground()))", "Crate(2, Crate(1, Ground()))", "Crate(-1, Ground())",
      [[Both(Loose(2.5, true), Boxed("eight by", 'é'))]], [[Boxed("", 'a')]], [[Boxed("\u{0}", 'a')]] }
    local backwards, seen = terms.store("type Other = A() | B()\n" .. TYPES), {}
    for i = #texts, 1, -1 do backwards:parse(texts[i]) end
    for _, text in ipairs(texts) do
      local id = store:parse(text).id
      assert.equal(id, backwards:parse(text).id)
      assert.is_nil(seen[id])
      seen[id] = true
    end
  end)

  it("gives the ids of every earlier release", function()
    assert.equal(0xd5791838d00a2e83, store:parse "Crate(1, Crate(2, Ground()))".id)
    assert.equal(0x1b2f9f76f6e886fa, store:parse [[Both(Loose(2.5, true), Boxed("eight by", 'é'))]].id)
  end)

  it("refuses two entities with one id", function()
    local Wide = store:type("Words", { Wide = { "i64", "i64" }, None = {} }).Wide
    local seed = hash.text(0, "Wide")
    Wide(1, 0)
    raises(function() Wide(2, hash.word(seed, 1) ~ hash.word(seed, 2)) end, "two different entities have the id")
  end)

  it("checks fields at the caller's line", function()
    helpers.contains(raises(function() Crate(1) end, "Crate takes 2 fields, not 1"), "terms_spec.lua:")
    raises(function() Crate("1", Ground()) end, 'field 1 of Crate must be of type i32, not "1"')
    raises(function() Crate(1.5, Ground()) end, "must be of type i32, not 1.5")
    raises(function() Crate(1 << 31, Ground()) end, "must be of type i32, not 2147483648")
    raises(function() Crate(1, nil) end, "field 2 of Crate must be of type Pile, not nil")
    raises(function() Crate(1, store:parse "Loose(1, true)") end, "not an entity of type Cargo")
    raises(function() Crate(1, terms.store(TYPES):parse "Ground()") end, "from another store")
    raises(function() store:get "Loose"(0 / 0, true) end, "must be of type f64")
    raises(function() store:get "Boxed"("a", "bc") end, "must be of type char")
    raises(function() store:get "Crat" end, "did you mean 'Crate'?")
  end)

  it("checks declarations, and keeps nothing of a bad one", function()
    raises(function() store:type("Heap", { Crate = {}, Sack = {} }) end, "'Crate' is already a variant of Pile")
    raises(function() store:type("Heap", { Sack = {} }) end, "two or more variants")
    raises(function() store:type("Heap", { Bag = {}, Sack = { "Pil" } }) end, "unknown type 'Pil'; did you mean")
    raises(function() store:type("Pile", { Bag = {}, Sack = {} }) end, "already a type 'Pile'")
    raises(function() store:type("Heap", { ["a b"] = {}, Sack = {} }) end, '"a b" is not a name')
    raises(function() store:define "type Heap = Bag() | Sack()\nconst A = Bag(), B = Bag(1)" end, "definitions:2:22:")
    raises(function() store:define "rel p(1)" end, "relations belong in a program")
    local made = store:define "type Heap = Bag() | Sack(Heap)\nconst A = Bag(), B = Sack(A)"
    assert.equal(made.Sack(made.Bag()), made.B)
  end)

  it("parses what it prints", function()
    local text = [[Both(Loose(0.1, false), Both(Boxed("a\"\\\n\u{1}ü", '\''), Loose(-1e+300, true)))]]
    assert.equal(text, tostring(store:parse(text)))
    assert.equal("Loose(3.0, true)", tostring(store:parse " Loose( 3, true, ) // a comment"))
    local tall = Ground()
    for i = 1, 5000 do tall = Crate(i, tall) end
    assert.equal(tall, store:parse(tostring(tall)))
  end)

  it("says where a text is not a term", function()
    for text, message in pairs {
      [""] = "term:1:1: expected a term, found the end of the text",
      ["3"] = "term:1:1: expected a variant, found '3'",
      ["Ground"] = "term:1:1: a variant takes parentheses: Ground()",
      ["Ground() x"] = "term:1:10: expected the end of the term, found 'x'",
      ["Crate(1 Ground())"] = "term:1:9: expected ',' or ')', found 'Ground'",
      ["Crate(,)"] = "term:1:7: expected a term, found ','",
      ["Crate(1,\n Grund())"] = "term:2:2: unknown variant 'Grund'; did you mean 'Ground'?",
      ["Crate(99999999999999999999, Ground())"] = "term:1:7: this integer does not fit in 64 bits",
    } do
      assert.same({ nil, message }, { store:parse(text) })
    end
  end)

  it("matches nested patterns", function()
    local pile = store:parse "Crate(7, Crate(7, Crate(2, Ground())))"
    assert.same({ x = 7, y = 2 }, pile:match "Crate(x, Crate(x, Crate(y, _)))")
    assert.same({}, pile:match "Crate(7, _)")
    assert.equal(pile[2], pile:match "Crate(_, rest)".rest)
    assert.is_nil(pile:match "Crate(x, Crate(_, Crate(x, _)))")
    assert.is_nil(pile:match "Ground()")
    assert.is_nil(pile:match("Crate(x, _)", { x = 8 }))
    assert.same({ flag = false }, store:parse "Loose(1, false)":match "Loose(1, flag)")
    assert.is_nil(store:parse "Both(Loose(1, false), Loose(1, true))":match "Both(Loose(_, b), Loose(_, b))")
    raises(function() pile:match "Crate(x, Loose(_, _))" end, "pattern:1:10: field 2 of Crate must be of type Pile")
    raises(function() pile:match "Crate('c', _)" end, "pattern:1:7: field 1 of Crate must be of type i32")
  end)

  it("reads a constant's name as its value", function()
    local pile = Crate(1, Crate(2, Ground()))
    assert.truthy(pile:match "Crate(_, BASE)")
    store:const("BASE", Ground())
    assert.is_nil(pile:match "Crate(_, BASE)")
    assert.equal(pile[2], store:parse "Crate(2, BASE)")
    raises(function() store:const("BASE", pile) end, "'BASE' is already a constant")
  end)

  it("searches all its entities, subterms too", function()
    store:parse "Crate(1, Crate(2, Crate(3, Ground())))"
    local found = {}
    for entity, bindings in store:matches "Crate(n, Crate(_, _))" do
      found[#found + 1] = bindings.n
      Crate(9, entity)
    end
    assert.same({ 2, 1 }, found)
  end)
end)
