/* Errors, callbacks and classes. */
#include "lua/binding.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OWNER_CLASS "bellman.owner"

/* Their addresses are keys of the registry. */
static const char library_key = 0, caught_key = 0;

bm_place push_caller_place(lua_State *L) {
  size_t length = 0;
  lua_rawgetp(L, LUA_REGISTRYINDEX, &library_key);
  const char *library = lua_tolstring(L, -1, &length);
  lua_Debug frame;
  for (int level = 1; lua_getstack(L, level, &frame); level++) {
    lua_getinfo(L, "Sl", &frame);
    if (frame.currentline <= 0) continue;
    if (length && strncmp(frame.source, library, length) == 0) continue;
    lua_pop(L, 1);
    const char *file = frame.source[0] == '@' ? frame.source + 1 : frame.short_src;
    return (bm_place){lua_pushstring(L, file), frame.currentline, 0};
  }
  return (bm_place){0};
}

/* Raises the value on top of the stack. Lua does not declare that lua_error never returns. */
static _Noreturn void raise_top(lua_State *L) {
  lua_error(L);
  __builtin_unreachable();
}

void raise_message(lua_State *L, const char *format, ...) {
  luaL_checkstack(L, 4, NULL);
  va_list arguments;
  va_start(arguments, format);
  const char *message = lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  bm_place place = push_caller_place(L);
  const char *prefix = place.file ? lua_pushfstring(L, "%s:%d:", place.file, place.line) : NULL;
  if (prefix && strncmp(message, prefix, strlen(prefix)) != 0) {
    lua_pushfstring(L, "%s %s", prefix, message);
  } else {
    lua_pushstring(L, message);
  }
  raise_top(L);
}

/* The slot always exists, so storing in it never allocates. */
static void set_caught(lua_State *L) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, &caught_key);
  lua_insert(L, -2);
  lua_setiuservalue(L, -2, 1);
  lua_pop(L, 1);
}

void raise_error(lua_State *L, const bm_error *error) {
  if (error->kind != BM_ERROR_CALLBACK) raise_message(L, "%s", error->message);
  luaL_checkstack(L, 4, NULL);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &caught_key);
  lua_getiuservalue(L, -1, 1);
  lua_pushnil(L);
  set_caught(L);
  raise_top(L);
}

int push_failure(lua_State *L, const bm_error *error) {
  lua_pushnil(L);
  lua_pushstring(L, error->message);
  return 2;
}

static bool fail(bm_error *error, bm_error_kind kind, const char *message) {
  error->kind = kind;
  snprintf(error->message, sizeof error->message, "%s", message);
  return false;
}

bool call_protected(lua_State *L, lua_CFunction body, void *data, bm_error *error) {
  if (!lua_checkstack(L, 3)) return fail(error, BM_ERROR_MEMORY, "the Lua stack is full");
  lua_pushcfunction(L, body);
  lua_pushlightuserdata(L, data);
  if (lua_pcall(L, 1, 0, 0) == LUA_OK) return true;
  /* The text is for the other ranks of an MPI job, which the value itself cannot reach. */
  bool is_text = lua_type(L, -1) == LUA_TSTRING;
  fail(error, BM_ERROR_CALLBACK, is_text ? lua_tostring(L, -1) : "a Lua function raised an error");
  set_caught(L);
  return false;
}

void *push_scratch(lua_State *L, size_t count, size_t item_size) {
  size_t size = 0;
  if (__builtin_mul_overflow(count, item_size, &size)) raise_message(L, "out of memory");
  return memset(lua_newuserdatauv(L, size, 0), 0, size);
}

static int release_owned(lua_State *L) {
  void **slot = lua_touserdata(L, 1);
  free(*slot);
  *slot = NULL;
  return 0;
}

void **push_heap_slot(lua_State *L) {
  void **slot = push_scratch(L, 1, sizeof *slot);
  luaL_setmetatable(L, OWNER_CLASS);
  return slot;
}

void push_text(lua_State *L, void **slot, const bm_error *error) {
  if (!*slot) raise_error(L, error);
  lua_pushstring(L, *slot);
  free(*slot);
  *slot = NULL;
}

void report_allocation(lua_State *L, size_t bytes) {
  size_t kilobytes = bytes / 1024;
  if (!kilobytes || lua_gc(L, LUA_GCISRUNNING) != 1) return;
  lua_gc(L, LUA_GCSTEP, kilobytes > INT_MAX ? INT_MAX : (int)kilobytes);
}

void set_text(lua_State *L, const char *key, const char *text) {
  lua_pushstring(L, text);
  lua_setfield(L, -2, key);
}

void define_class(lua_State *L, const char *name, const luaL_Reg *metamethods,
                  const luaL_Reg *methods) {
  luaL_newmetatable(L, name);
  lua_newtable(L);
  if (methods) luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -3, "__index");
  if (metamethods) {
    luaL_setfuncs(L, metamethods, 1);
  } else {
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

void raise_wrong_class(lua_State *L, int index, const char *what) {
  const char *found = luaL_typename(L, index);
  if (luaL_getmetafield(L, index, "__name") == LUA_TSTRING) found = lua_tostring(L, -1);
  const char *hint = index == 1 ? " (call a method with a colon, not a dot)" : "";
  raise_message(L, "expected %s, got %s%s", what, found, hint);
}

void *check_class(lua_State *L, int index, const char *name, const char *what) {
  void *object = luaL_testudata(L, index, name);
  if (!object) raise_wrong_class(L, index, what);
  return object;
}

/* core.set_library(prefix): frames whose source starts so are never blamed. */
static int set_library(lua_State *L) {
  luaL_checkstring(L, 1);
  lua_settop(L, 1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &library_key);
  return 0;
}

/* core.caller() -> file, line */
static int caller(lua_State *L) {
  bm_place place = push_caller_place(L);
  if (!place.file) return 0;
  lua_pushinteger(L, place.line);
  return 2;
}

/* core.raise(message) */
static int raise_at_caller(lua_State *L) { raise_message(L, "%s", luaL_checkstring(L, 1)); }

void open_binding(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"set_library", set_library}, {"caller", caller}, {"raise", raise_at_caller}, {0}};
  static const luaL_Reg owner[] = {{"__gc", release_owned}, {0}};
  luaL_setfuncs(L, functions, 0);
  define_class(L, OWNER_CLASS, owner, NULL);
  lua_newuserdatauv(L, 0, 1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &caught_key);
}
