/* The search userdata: options are set one by one, and then it is started and run in slices. */
#include "lua/search.h"

#include "lua/steps.h"

static Search *check_search(lua_State *L) {
  Search *self = check_class(L, 1, SEARCH_CLASS, "a search");
  if (self->running) raise_message(L, "a callback cannot resume the search that called it");
  if (!self->options) raise_message(L, "the search is closed");
  return self;
}

static Search *check_started(lua_State *L) {
  Search *self = check_search(L);
  if (!self->search) raise_message(L, "the search has not been started");
  return self;
}

static bm_model *push_model(lua_State *L) {
  lua_getiuservalue(L, 1, SLOT_MODEL);
  return check_model(L, -1)->model;
}

/* core.search(model, stop) -> search. A callback that returns `stop` ends it. */
static int search_new(lua_State *L) {
  check_model(L, 1);
  lua_settop(L, 2);
  Search *self = lua_newuserdatauv(L, sizeof *self, SLOT_END - 1);
  *self = (Search){0};
  luaL_setmetatable(L, SEARCH_CLASS);
  lua_insert(L, 1);
  lua_setiuservalue(L, 1, SLOT_STOP);
  lua_setiuservalue(L, 1, SLOT_MODEL);
  bm_error error;
  self->options = bm_options_new(&error);
  if (!self->options) raise_error(L, &error);
  return 1;
}

/* search:set(name, value, real) -> true, or nil and a message */
static int search_set(lua_State *L) {
  Search *self = check_search(L);
  const char *name = luaL_checkstring(L, 2);
  lua_settop(L, 4);
  bm_error error;
  if (set_option(L, self, name, 3, &error)) {
    lua_pushboolean(L, true);
    return 1;
  }
  if (error.kind != BM_ERROR_INPUT) raise_error(L, &error);
  return push_failure(L, &error);
}

/* search:get(name) -> the value of a numeric or boolean option, or nil */
static int search_get(lua_State *L) {
  bm_value value;
  if (bm_options_get(check_search(L)->options, luaL_checkstring(L, 2), &value)) {
    push_value(L, value);
  } else {
    lua_pushnil(L);
  }
  return 1;
}

static int search_start(lua_State *L) {
  Search *self = check_search(L);
  if (self->search) raise_message(L, "the search has been started");
  bm_error error;
  self->search = bm_search_new(push_model(L), self->options, &error);
  if (!self->search) raise_error(L, &error);
  return 0;
}

/* search:run() -> "solution", "other_solution", "progress", or nil at the end */
static int search_run(lua_State *L) {
  Search *self = check_started(L);
  push_model(L);
  lua_pushvalue(L, 1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, self);
  self->running = L;
  bm_search *outer = watch_search(L, self->search);
  bm_error error;
  bm_search_event event = bm_search_run(self->search, &error);
  watch_search(L, outer);
  self->running = NULL;
  lua_pushnil(L);
  lua_rawsetp(L, LUA_REGISTRYINDEX, self);

  switch (event) {
  case BM_SEARCH_FAILED: raise_error(L, &error);
  case BM_SEARCH_DONE: lua_pushnil(L); break;
  case BM_SEARCH_SOLUTION: lua_pushliteral(L, "solution"); break;
  case BM_SEARCH_OTHER_SOLUTION: lua_pushliteral(L, "other_solution"); break;
  case BM_SEARCH_PROGRESS: lua_pushliteral(L, "progress"); break;
  }
  return 1;
}

static int search_stop(lua_State *L) {
  bm_search_stop(check_started(L)->search, BM_REASON_STOPPED);
  return 0;
}

static void set_value(lua_State *L, const char *key, bm_value value) {
  push_value(L, value);
  lua_setfield(L, -2, key);
}

static void set_count(lua_State *L, const char *key, uint64_t count) {
  set_value(L, key, (bm_value){BM_ELEMENT, .element = count});
}

/* search:result(with_steps) -> table */
static int search_result(lua_State *L) {
  const bm_result *result = bm_search_result(check_started(L)->search);
  lua_settop(L, 2);
  push_model(L);
  lua_createtable(L, 0, 14);
  set_text(L, "status", bm_status_name(result->status));
  set_text(L, "reason", bm_reason_name(result->reason));
  if (result->has_cost) set_value(L, "cost", result->cost);
  if (result->has_bound) set_value(L, "bound", result->bound);
  set_value(L, "gap", (bm_value){BM_REAL, .real = result->gap});
  set_value(L, "time", (bm_value){BM_REAL, .real = result->time});
  set_count(L, "expanded", result->expanded);
  set_count(L, "generated", result->generated);
  set_count(L, "memory", result->memory);
  set_text(L, "solver", result->solver);
  set_text(L, "engine", result->engine);
  set_text(L, "engine_note", result->engine_note);
  set_text(L, "milestone", result->milestone);
  if (lua_toboolean(L, 2) && result->has_path) {
    push_steps(L, 3, result->moves, result->move_count);
    lua_setfield(L, -2, "steps");
  }
  return 1;
}

/* search:explain(as_c) -> text */
static int search_explain(lua_State *L) {
  bool as_c = lua_toboolean(L, 2);
  void **text = push_heap_slot(L);
  bm_error error;
  *text = (as_c ? bm_emit_c : bm_explain)(push_model(L), check_search(L)->options, &error);
  push_text(L, text, &error);
  return 1;
}

static int search_close(lua_State *L) {
  Search *self = luaL_checkudata(L, 1, SEARCH_CLASS);
  if (self->running) return 0;
  if (self->search) bm_search_free(self->search);
  if (self->options) bm_options_free(self->options);
  *self = (Search){0};
  return 0;
}

void open_search(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__gc", search_close}, {"__close", search_close}, {0}};
  static const luaL_Reg methods[] = {
      {"set", search_set},         {"get", search_get},     {"start", search_start},
      {"run", search_run},         {"stop", search_stop},   {"result", search_result},
      {"explain", search_explain}, {"close", search_close}, {0}};
  define_class(L, SEARCH_CLASS, metamethods, methods);
  lua_pushcfunction(L, search_new);
  lua_setfield(L, -2, "search");
}
