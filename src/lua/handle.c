/* The userdata that owns a model. */
#include "lua/binding.h"

/* A weak table in the registry, from each handle's address to its userdata. */
#define HANDLES "bellman.handles"

ModelHandle *push_new_handle(lua_State *L) {
  ModelHandle *handle = lua_newuserdatauv(L, sizeof *handle, 1);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  *handle = (ModelHandle){.main_thread = lua_tothread(L, -1)};
  lua_pop(L, 1);
  luaL_setmetatable(L, MODEL_CLASS);
  lua_newtable(L);
  lua_setiuservalue(L, -2, 1);
  luaL_getmetatable(L, HANDLES);
  lua_pushvalue(L, -2);
  lua_rawsetp(L, -2, handle);
  lua_pop(L, 1);
  return handle;
}

ModelHandle *check_model(lua_State *L, int index) {
  ModelHandle *handle = check_class(L, index, MODEL_CLASS, "a model");
  if (!handle->model) raise_message(L, "the model has been collected");
  return handle;
}

void push_handle(lua_State *L, const ModelHandle *handle) {
  luaL_getmetatable(L, HANDLES);
  if (lua_rawgetp(L, -1, handle) == LUA_TNIL) raise_message(L, "the model has been collected");
  lua_remove(L, -2);
}

void push_model_fields(lua_State *L, int index) { lua_getiuservalue(L, index, 1); }

/* core.fields(model) -> table */
static int fields(lua_State *L) {
  check_model(L, 1);
  push_model_fields(L, 1);
  return 1;
}

/* core.is_model(value) -> boolean */
static int is_model(lua_State *L) {
  lua_pushboolean(L, luaL_testudata(L, 1, MODEL_CLASS) != NULL);
  return 1;
}

static int free_model(lua_State *L) {
  ModelHandle *handle = lua_touserdata(L, 1);
  bm_model_free(handle->model);
  handle->model = NULL;
  return 0;
}

void open_handle(lua_State *L) {
  static const luaL_Reg functions[] = {{"fields", fields}, {"is_model", is_model}, {0}};
  luaL_setfuncs(L, functions, 0);

  luaL_newmetatable(L, HANDLES);
  lua_pushliteral(L, "v");
  lua_setfield(L, -2, "__mode");
  lua_pushvalue(L, -1);
  lua_setmetatable(L, -2);
  lua_pop(L, 1);

  static const luaL_Reg metamethods[] = {{"__gc", free_model}, {0}};
  define_class(L, MODEL_CLASS, metamethods, NULL);
  luaL_getmetatable(L, MODEL_CLASS);
  lua_getfield(L, -1, "__index");
  lua_setfield(L, -3, "Model");
  lua_pop(L, 1);
}
