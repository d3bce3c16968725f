/* bm.registry: duplicates and dominance for a solver written in Lua. */
#include "bellman/registry.h"
#include "lua/binding.h"

#define REGISTRY_CLASS "bellman.registry"

/* Its user value is the model. */
typedef struct Registry {
  bm_registry *registry;
  const ModelHandle *handle;
  size_t variables; /* how many the model had when this was made */
} Registry;

typedef bool Query(bm_registry *, const uint64_t *, bm_value, bool *, bm_error *);

static Registry *check_registry(lua_State *L) {
  Registry *self = check_class(L, 1, REGISTRY_CLASS, "a registry");
  if (!self->registry) raise_message(L, "the registry is closed");
  return self;
}

static int ask(lua_State *L, Query *query) {
  const Registry *self = check_registry(L);
  const uint64_t *state = check_state(L, 2, self->handle);
  if (self->variables != bm_model_count(self->handle->model, BM_VARIABLES)) {
    raise_message(L, "the registry is out of date: its model has gained a variable since");
  }
  bm_value g;
  if (!to_number(L, 3, &g)) raise_message(L, "give the cost of the path after the state");
  bool answer = false;
  bm_error error;
  if (!query(self->registry, state, g, &answer, &error)) raise_error(L, &error);
  lua_pushboolean(L, answer);
  return 1;
}

static int registry_insert(lua_State *L) {
  const bm_registry *registry = check_registry(L)->registry;
  size_t before = bm_registry_bytes(registry);
  ask(L, bm_registry_insert);
  size_t after = bm_registry_bytes(registry);
  if (after > before) report_allocation(L, after - before);
  return 1;
}

static int registry_contains(lua_State *L) { return ask(L, bm_registry_contains); }

static int registry_covers(lua_State *L) { return ask(L, bm_registry_covers); }

static int registry_clear(lua_State *L) {
  bm_registry_clear(check_registry(L)->registry);
  return 0;
}

static int registry_length(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)bm_registry_count(check_registry(L)->registry));
  return 1;
}

static int registry_bytes(lua_State *L) {
  const Registry *self = check_class(L, 1, REGISTRY_CLASS, "a registry");
  lua_pushinteger(L, self->registry ? (lua_Integer)bm_registry_bytes(self->registry) : 0);
  return 1;
}

static int registry_close(lua_State *L) {
  Registry *self = luaL_checkudata(L, 1, REGISTRY_CLASS);
  if (self->registry) bm_registry_free(self->registry);
  self->registry = NULL;
  return 0;
}

/* core.registry(model) -> registry */
static int registry_new(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  Registry *self = lua_newuserdatauv(L, sizeof *self, 1);
  *self = (Registry){.handle = handle, .variables = bm_model_count(handle->model, BM_VARIABLES)};
  luaL_setmetatable(L, REGISTRY_CLASS);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  bm_error error;
  self->registry = bm_registry_new(handle->model, &error);
  if (!self->registry) raise_error(L, &error);
  return 1;
}

void open_registry(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__len", registry_length}, {"__gc", registry_close}, {"__close", registry_close}, {0}};
  static const luaL_Reg methods[] = {{"insert", registry_insert}, {"contains", registry_contains},
                                     {"covers", registry_covers}, {"clear", registry_clear},
                                     {"bytes", registry_bytes},   {0}};
  define_class(L, REGISTRY_CLASS, metamethods, methods);
  lua_pushcfunction(L, registry_new);
  lua_setfield(L, -2, "registry");
}
