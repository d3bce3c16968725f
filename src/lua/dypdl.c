/* Models from and to YAML. */
#include "bellman/dypdl.h"

#include "lua/binding.h"

/* Warnings are gathered in the model's field `load_warnings`. */
typedef struct Warning {
  const ModelHandle *handle;
  const char *message;
} Warning;

static int append_warning(lua_State *L) {
  const Warning *warning = lua_touserdata(L, 1);
  push_handle(L, warning->handle);
  push_model_fields(L, -1);
  luaL_getsubtable(L, -1, "load_warnings");
  lua_pushstring(L, warning->message);
  lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
  return 0;
}

static void on_warning(void *context, const char *message) {
  Warning warning = {context, message};
  bm_error ignored;
  call_protected(warning.handle->main_thread, append_warning, &warning, &ignored);
}

/* About what a model holds: its tables are most of it. */
static size_t table_bytes(const bm_model *model) {
  size_t entries = 0;
  for (size_t i = 0; i < bm_model_count(model, BM_TABLES); i++) {
    entries += bm_table_entry_count(bm_model_table(model, i));
  }
  return entries * sizeof(uint64_t);
}

/* Gives the model on top of the stack, or nil and the message; and then the warnings. */
static int finish_load(lua_State *L, const ModelHandle *handle, const bm_error *error) {
  int model = lua_gettop(L);
  if (handle->model) {
    report_allocation(L, table_bytes(handle->model));
    lua_pushnil(L);
  } else {
    push_failure(L, error);
  }
  push_model_fields(L, model);
  luaL_getsubtable(L, -1, "load_warnings");
  lua_remove(L, -2);
  return 3;
}

/* core.load(domain_path, problem_path) -> model or nil, message, warnings */
static int load_files(lua_State *L) {
  const char *domain = luaL_checkstring(L, 1), *problem = luaL_checkstring(L, 2);
  ModelHandle *handle = push_new_handle(L);
  bm_error error;
  handle->model = bm_dypdl_load(domain, problem, on_warning, handle, &error);
  return finish_load(L, handle, &error);
}

/* core.load_string(domain, problem) -> as core.load */
static int load_texts(lua_State *L) {
  bm_source domain = {.name = "domain"}, problem = {.name = "problem"};
  domain.bytes = luaL_checklstring(L, 1, &domain.size);
  problem.bytes = luaL_checklstring(L, 2, &problem.size);
  ModelHandle *handle = push_new_handle(L);
  bm_error error;
  handle->model = bm_dypdl_load_sources(domain, problem, on_warning, handle, &error);
  return finish_load(L, handle, &error);
}

/* m:dump() -> domain, problem */
static int dump(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  void **domain_owner = push_heap_slot(L), **problem_owner = push_heap_slot(L);
  char *domain = NULL, *problem = NULL;
  bm_error error;
  if (!bm_dypdl_dump(model, &domain, &problem, &error)) raise_error(L, &error);
  *domain_owner = domain;
  *problem_owner = problem;
  push_text(L, domain_owner, &error);
  push_text(L, problem_owner, &error);
  return 2;
}

/* core.save(model, domain_path, problem_path) -> true, or nil and a message */
static int save(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  bm_error error;
  if (!bm_dypdl_save(model, luaL_checkstring(L, 2), luaL_checkstring(L, 3), &error)) {
    if (error.kind == BM_ERROR_SYSTEM) return push_failure(L, &error);
    raise_error(L, &error);
  }
  lua_pushboolean(L, true);
  return 1;
}

void open_dypdl(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"load", load_files}, {"load_string", load_texts}, {"dump", dump}, {"save", save}, {0}};
  luaL_setfuncs(L, functions, 0);
}
