/* Making a model, and declaring its objects, variables, tables and functions. */
#include "lua/expr.h"

/* core.new_model(name, reduce) -> model */
static int new_model(lua_State *L) {
  const char *name = luaL_optstring(L, 1, NULL);
  bm_op reduce = check_op(L, 2);
  ModelHandle *handle = push_new_handle(L);
  bm_error error;
  handle->model = bm_model_new(name, &error);
  if (!handle->model || !bm_model_set_reduce(handle->model, reduce, &error)) raise_error(L, &error);
  bm_model_set_notation(handle->model, BM_INFIX);
  return 1;
}

/* core.cost_type(model, new type or nil) -> type */
static int cost_type(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_error error;
  if (!lua_isnoneornil(L, 2) && !bm_model_set_cost_type(model, check_type(L, 2), &error)) {
    raise_error(L, &error);
  }
  lua_pushstring(L, type_names[bm_model_cost_type(model)]);
  return 1;
}

/* core.add_object(model, name, first, count) */
static int add_object(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_object_spec spec = {luaL_checkstring(L, 2), (size_t)luaL_checkinteger(L, 3),
                         (size_t)luaL_checkinteger(L, 4)};
  bm_error error;
  if (!bm_model_add_object(model, &spec, &error)) raise_error(L, &error);
  return 0;
}

static size_t capacity_of(const bm_object *object) {
  return object ? bm_expr_capacity(bm_expr_members(object)) : 0;
}

/* core.add_variable(model, name, type, object, target, preference) */
static int add_variable(lua_State *L) {
  static const char *const preferences[] = {"none", "less", "greater", NULL};
  bm_model *model = check_model(L, 1)->model;
  bm_variable_spec spec = {.name = luaL_checkstring(L, 2), .object = optional_object(L, 4, model)};
  spec.preference = (bm_preference)luaL_checkoption(L, 6, "none", preferences);
  spec.target = check_value(L, 5, check_type(L, 3), capacity_of(spec.object));
  spec.place = push_caller_place(L);
  bm_error error;
  if (!bm_model_add_variable(model, &spec, &error)) raise_error(L, &error);
  return 0;
}

static size_t size_field(lua_State *L, int index, const char *key) {
  lua_getfield(L, index, key);
  size_t size = (size_t)lua_tointeger(L, -1);
  lua_pop(L, 1);
  return size;
}

/* From a list of { first, last, object }. */
static void read_dimensions(lua_State *L, int list, const bm_model *model, bm_table_spec *spec) {
  luaL_checktype(L, list, LUA_TTABLE);
  spec->rank = lua_rawlen(L, list);
  bm_dimension *dimensions = push_scratch(L, spec->rank, sizeof *dimensions);
  spec->dimensions = dimensions;
  for (size_t i = 0; i < spec->rank; i++) {
    lua_rawgeti(L, list, (lua_Integer)i + 1);
    dimensions[i].first = size_field(L, -1, "first");
    dimensions[i].count = size_field(L, -1, "last") + 1 - dimensions[i].first;
    lua_getfield(L, -1, "object");
    dimensions[i].object = optional_object(L, -1, model);
    lua_pop(L, 2);
  }
}

static void fill_cells(lua_State *L, int list, bm_model *model, const bm_table *table) {
  bm_table_spec spec = bm_table_describe(table);
  size_t count = lua_rawlen(L, list), capacity = capacity_of(spec.object);
  int top = lua_gettop(L);
  for (size_t i = 0; i < count; i++) {
    lua_rawgeti(L, list, (lua_Integer)i + 1);
    bm_value value = check_value(L, -1, spec.type, capacity);
    bm_error error;
    if (!bm_table_fill(model, table, i, &value, 1, &error)) raise_error(L, &error);
    lua_settop(L, top);
  }
}

static void fill_entries(lua_State *L, int values, int keys, bm_model *model,
                         const bm_table *table) {
  bm_table_spec spec = bm_table_describe(table);
  int top = lua_gettop(L);
  for (lua_Integer i = 1; lua_rawgeti(L, keys, i) == LUA_TTABLE; i++) {
    size_t count = lua_rawlen(L, top + 1);
    uint64_t *indices = push_scratch(L, count, sizeof *indices);
    for (size_t j = 0; j < count; j++) {
      lua_rawgeti(L, top + 1, (lua_Integer)j + 1);
      indices[j] = check_value(L, -1, BM_ELEMENT, 0).element;
      lua_pop(L, 1);
    }
    lua_rawgeti(L, values, i);
    bm_value value = check_value(L, -1, spec.type, capacity_of(spec.object));
    bm_error error;
    if (!bm_table_set(model, table, indices, count, value, &error)) raise_error(L, &error);
    lua_settop(L, top);
  }
}

/* core.add_table(model, name, type, object, default, values, dimensions, keys). With `keys`, a list
 * of indices for each value, it is a dictionary. */
static int add_table(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_table_spec spec = {.name = luaL_checkstring(L, 2),
                        .type = check_type(L, 3),
                        .object = optional_object(L, 4, model),
                        .dictionary = lua_istable(L, 8)};
  luaL_checktype(L, 6, LUA_TTABLE);
  read_dimensions(L, 7, model, &spec);
  bm_value fallback;
  if (!lua_isnil(L, 5)) {
    fallback = check_value(L, 5, spec.type, capacity_of(spec.object));
    spec.fallback = &fallback;
  }
  spec.place = push_caller_place(L);
  bm_error error;
  const bm_table *table = bm_model_add_table(model, &spec, &error);
  if (!table) raise_error(L, &error);
  if (spec.dictionary) {
    fill_entries(L, 6, 8, model, table);
  } else {
    fill_cells(L, 6, model, table);
  }
  report_allocation(L, lua_rawlen(L, 6) * sizeof(uint64_t));
  return 0;
}

/* core.add_function(model, name, bindings, body) */
static int add_function(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_function_spec spec = {.name = luaL_checkstring(L, 2), .body = check_node(L, 4)};
  spec.type = bm_expr_type(spec.body);
  spec.parameters = check_bindings(L, 3);
  spec.place = push_caller_place(L);
  bm_error error;
  if (!bm_model_add_function(model, &spec, &error)) raise_error(L, &error);
  return 0;
}

/* A userdata that the model's fields hold under its own address. Its user values are the Lua
 * function and its name. */
typedef struct Extern {
  const ModelHandle *handle;
} Extern;

typedef struct ExternCall {
  const Extern *callee;
  const bm_value *arguments;
  size_t count;
  bm_value *result;
} ExternCall;

static int run_extern(lua_State *L) {
  const ExternCall *call = lua_touserdata(L, 1);
  luaL_checkstack(L, (int)call->count + LUA_MINSTACK, NULL);
  push_handle(L, call->callee->handle);
  push_model_fields(L, -1);
  lua_rawgetp(L, -1, call->callee);
  lua_getiuservalue(L, -1, 1);
  for (size_t i = 0; i < call->count; i++) push_value(L, call->arguments[i]);
  lua_call(L, (int)call->count, 1);
  bm_type type = call->result->type;
  if (to_value(L, -1, type, 0, call->result)) return 0;
  lua_getiuservalue(L, -2, 2);
  const char *name = lua_tostring(L, -1);
  raise_message(L, "the extern '%s' must return a value of type %s, not %s", name, type_names[type],
                luaL_tolstring(L, -2, NULL));
}

static bool call_extern(void *data, const bm_value *arguments, size_t count, bm_value *result,
                        bm_error *error) {
  ExternCall call = {data, arguments, count, result};
  const ModelHandle *handle = call.callee->handle;
  bm_model_hold(handle->model);
  bool ok = call_protected(handle->main_thread, run_extern, &call, error);
  bm_model_release(handle->model);
  return ok;
}

/* core.add_extern(model, name, type, function) */
static int add_extern(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  bm_function_spec spec = {
      .name = luaL_checkstring(L, 2), .type = check_type(L, 3), .callback = call_extern};
  luaL_checkany(L, 4);
  push_model_fields(L, 1);
  Extern *callee = lua_newuserdatauv(L, sizeof *callee, 2);
  callee->handle = handle;
  lua_pushvalue(L, 4);
  lua_setiuservalue(L, -2, 1);
  lua_pushvalue(L, 2);
  lua_setiuservalue(L, -2, 2);
  lua_rawsetp(L, -2, callee);
  spec.data = callee;
  spec.place = push_caller_place(L);
  bm_error error;
  if (!bm_model_add_function(handle->model, &spec, &error)) raise_error(L, &error);
  return 0;
}

void open_declare(lua_State *L) {
  static const luaL_Reg functions[] = {{"new_model", new_model},   {"cost_type", cost_type},
                                       {"add_object", add_object}, {"add_variable", add_variable},
                                       {"add_table", add_table},   {"add_function", add_function},
                                       {"add_extern", add_extern}, {0}};
  luaL_setfuncs(L, functions, 0);
}
