/* Values to and from Lua, and the class of set values. */
#include <math.h>
#include <string.h>

#include "lua/binding.h"

#define SET_CLASS "bellman.set"

typedef struct SetValue {
  bm_set set;
  uint64_t words[];
} SetValue;

static size_t words_for(size_t capacity) { return capacity ? (capacity + 63) / 64 : 1; }

static bool has_member(const bm_set *set, lua_Integer member) {
  size_t index = (size_t)member;
  return index < set->capacity && set->words[index / 64] >> index % 64 & 1;
}

/* The least member that is at least `from`, or -1. */
static lua_Integer next_member(const bm_set *set, size_t from) {
  for (size_t i = from / 64; i < words_for(set->capacity); i++) {
    uint64_t bits = i == from / 64 ? set->words[i] & UINT64_MAX << from % 64 : set->words[i];
    if (bits) return (lua_Integer)i * 64 + __builtin_ctzll(bits);
  }
  return -1;
}

static SetValue *push_empty_set(lua_State *L, size_t capacity) {
  SetValue *value = push_scratch(L, 1, sizeof *value + words_for(capacity) * sizeof(uint64_t));
  value->set = (bm_set){value->words, capacity};
  luaL_setmetatable(L, SET_CLASS);
  return value;
}

void push_value(lua_State *L, bm_value value) {
  switch (value.type) {
  case BM_BOOL: lua_pushboolean(L, value.boolean); break;
  case BM_ELEMENT: lua_pushinteger(L, (lua_Integer)value.element); break;
  case BM_INTEGER: lua_pushinteger(L, value.integer); break;
  case BM_REAL: lua_pushnumber(L, value.real); break;
  case BM_SET: {
    SetValue *copy = push_empty_set(L, value.set.capacity);
    size_t size = words_for(value.set.capacity) * sizeof(uint64_t);
    if (value.set.capacity) memcpy(copy->words, value.set.words, size);
  }
  }
}

const bm_set *test_set(lua_State *L, int index) { return luaL_testudata(L, index, SET_CLASS); }

/* Unlike lua_tointegerx, takes no string. */
static bool to_integer(lua_State *L, int index, lua_Integer *integer) {
  int is_whole = 0;
  *integer = lua_tointegerx(L, index, &is_whole);
  return is_whole && lua_type(L, index) == LUA_TNUMBER;
}

static bool insert_member(SetValue *value, lua_Integer member) {
  size_t index = (size_t)member;
  if (index >= value->set.capacity) return false;
  value->words[index / 64] |= (uint64_t)1 << index % 64;
  return true;
}

static bool insert_set(SetValue *value, const bm_set *set) {
  for (lua_Integer i = next_member(set, 0); i >= 0; i = next_member(set, (size_t)i + 1)) {
    if (!insert_member(value, i)) return false;
  }
  return true;
}

/* Walks every key, so that `{ [3] = true }` is refused, not read as empty. */
static bool insert_list(lua_State *L, SetValue *value, int list) {
  for (lua_pushnil(L); lua_next(L, list); lua_pop(L, 1)) {
    lua_Integer member = 0;
    if (!lua_isinteger(L, -2) || !to_integer(L, -1, &member) || !insert_member(value, member)) {
      lua_pop(L, 2);
      return false;
    }
  }
  return true;
}

static bool to_set(lua_State *L, int index, size_t capacity, bm_set *set) {
  const bm_set *given = test_set(L, index);
  if (!given && !lua_istable(L, index)) return false;
  index = lua_absindex(L, index);
  SetValue *value = push_empty_set(L, capacity);
  *set = value->set;
  if (given ? insert_set(value, given) : insert_list(L, value, index)) return true;
  lua_pop(L, 1);
  return false;
}

bool to_value(lua_State *L, int index, bm_type type, size_t capacity, bm_value *value) {
  lua_Integer integer = 0;
  *value = (bm_value){.type = type};
  switch (type) {
  case BM_BOOL: value->boolean = lua_toboolean(L, index); return lua_isboolean(L, index);
  case BM_REAL: value->real = lua_tonumber(L, index); return lua_type(L, index) == LUA_TNUMBER;
  case BM_SET: return to_set(L, index, capacity, &value->set);
  case BM_ELEMENT:
    if (!to_integer(L, index, &integer) || integer < 0) return false;
    value->element = (uint64_t)integer;
    return true;
  case BM_INTEGER:
    if (!to_integer(L, index, &integer)) return false;
    value->integer = integer;
    return true;
  }
  return false;
}

bool to_number(lua_State *L, int index, bm_value *value) {
  if (lua_isinteger(L, index)) return to_value(L, index, BM_INTEGER, 0, value);
  return to_value(L, index, BM_REAL, 0, value) && !isnan(value->real);
}

static const bm_set *check_set(lua_State *L) { return check_class(L, 1, SET_CLASS, "a set"); }

static int set_contains(lua_State *L) {
  const bm_set *set = check_set(L);
  lua_Integer member = 0;
  if (!to_integer(L, 2, &member)) {
    raise_message(L, "a member is a whole number, not %s", luaL_tolstring(L, 2, NULL));
  }
  lua_pushboolean(L, has_member(set, member));
  return 1;
}

/* Upvalues: the set, and where to go on. */
static int members_step(lua_State *L) {
  const bm_set *set = lua_touserdata(L, lua_upvalueindex(1));
  lua_Integer member = next_member(set, (size_t)lua_tointeger(L, lua_upvalueindex(2)));
  if (member < 0) return 0;
  lua_pushinteger(L, member + 1);
  lua_replace(L, lua_upvalueindex(2));
  lua_pushinteger(L, member);
  return 1;
}

static int set_members(lua_State *L) {
  check_set(L);
  lua_settop(L, 1);
  lua_pushinteger(L, 0);
  lua_pushcclosure(L, members_step, 2);
  return 1;
}

static int set_list(lua_State *L) {
  const bm_set *set = check_set(L);
  lua_Integer count = 0;
  lua_newtable(L);
  for (lua_Integer i = next_member(set, 0); i >= 0; i = next_member(set, (size_t)i + 1)) {
    lua_pushinteger(L, i);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

static int set_length(lua_State *L) {
  const bm_set *set = check_set(L);
  lua_Integer count = 0;
  for (size_t i = 0; i < words_for(set->capacity); i++) {
    count += __builtin_popcountll(set->words[i]);
  }
  lua_pushinteger(L, count);
  return 1;
}

/* By members, whatever the capacities. */
static int set_equal(lua_State *L) {
  const bm_set *a = test_set(L, 1), *b = test_set(L, 2);
  bool equal = a && b;
  for (lua_Integer i = -1; equal;) {
    size_t from = (size_t)i + 1;
    i = next_member(a, from);
    equal = i == next_member(b, from);
    if (i < 0) break;
  }
  lua_pushboolean(L, equal);
  return 1;
}

static int set_to_string(lua_State *L) {
  const bm_set *set = check_set(L);
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  luaL_addchar(&text, '{');
  for (lua_Integer i = next_member(set, 0); i >= 0; i = next_member(set, (size_t)i + 1)) {
    lua_pushfstring(L, luaL_bufflen(&text) > 1 ? ", %I" : "%I", i);
    luaL_addvalue(&text);
  }
  luaL_addchar(&text, '}');
  luaL_pushresult(&text);
  return 1;
}

/* core.is_set(value) -> boolean */
static int is_set(lua_State *L) {
  lua_pushboolean(L, test_set(L, 1) != NULL);
  return 1;
}

void open_value(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__len", set_length}, {"__eq", set_equal}, {"__tostring", set_to_string}, {0}};
  static const luaL_Reg methods[] = {
      {"contains", set_contains}, {"members", set_members}, {"list", set_list}, {0}};
  define_class(L, SET_CLASS, metamethods, methods);
  lua_pushcfunction(L, is_set);
  lua_setfield(L, -2, "is_set");
}
