/* Finding the named parts of a model, and describing them. */
#include "lua/expr.h"

const bm_object *optional_object(lua_State *L, int index, const bm_model *model) {
  if (lua_isnoneornil(L, index)) return NULL;
  const bm_object *object = bm_model_find_object(model, luaL_checkstring(L, index));
  if (!object) raise_message(L, "there is no object '%s'", lua_tostring(L, index));
  return object;
}

const bm_variable *check_variable(lua_State *L, int index, const bm_model *model) {
  const bm_variable *variable = bm_model_find_variable(model, luaL_checkstring(L, index));
  if (!variable) raise_message(L, "there is no variable '%s'", lua_tostring(L, index));
  return variable;
}

const bm_table *check_table(lua_State *L, int index, const bm_model *model) {
  const bm_table *table = bm_model_find_table(model, luaL_checkstring(L, index));
  if (!table) raise_message(L, "there is no table '%s'", lua_tostring(L, index));
  return table;
}

static void push_range(lua_State *L, size_t first, size_t count) {
  lua_newtable(L);
  set_size_field(L, "first", first);
  set_size_field(L, "last", first + count - 1);
}

static void push_part(lua_State *L, const char *kind, const char *name, bm_type type) {
  lua_newtable(L);
  set_text(L, "kind", kind);
  set_text(L, "name", name);
  set_text(L, "type", type_names[type]);
}

/* core.find_object(model, name) -> { first, last, node } or nil */
static int find_object(lua_State *L) {
  const bm_object *object = bm_model_find_object(check_model(L, 1)->model, luaL_checkstring(L, 2));
  if (!object) return 0;
  bm_object_spec spec = bm_object_describe(object);
  push_range(L, spec.first, spec.count);
  set_node_field(L, "node", bm_expr_members(object));
  return 1;
}

static void push_variable(lua_State *L, const bm_variable *variable) {
  bm_variable_spec spec = bm_variable_describe(variable);
  push_part(L, "variable", spec.name, spec.target.type);
  set_object_field(L, spec.object);
  set_size_field(L, "index", bm_variable_index(variable) + 1);
  set_node_field(L, "node", bm_expr_variable(variable));
}

static void push_table(lua_State *L, const bm_table *table) {
  bm_table_spec spec = bm_table_describe(table);
  push_part(L, spec.dictionary ? "dictionary" : "table", spec.name, spec.type);
  set_object_field(L, spec.object);
  for (size_t i = 0; i < spec.rank; i++) {
    push_range(L, spec.dimensions[i].first, spec.dimensions[i].count);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

static void push_function(lua_State *L, const bm_function *function) {
  bm_function_spec spec = bm_function_describe(function);
  push_part(L, spec.body ? "function" : "extern", spec.name,
            spec.body ? bm_expr_type(spec.body) : spec.type);
  if (spec.body) set_object_field(L, bm_expr_object(spec.body));
  for (size_t i = 0; i < spec.parameters.count; i++) {
    const bm_expr *domain = spec.parameters.items[i].domain;
    push_range(L, 0, bm_expr_capacity(domain));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

/* core.find_name(model, name) -> { kind, name, type, object, and a range for each index } or nil */
static int find_name(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  const char *name = luaL_checkstring(L, 2);
  const bm_variable *variable = bm_model_find_variable(model, name);
  const bm_table *table = bm_model_find_table(model, name);
  const bm_function *function = bm_model_find_function(model, name);
  if (variable) push_variable(L, variable);
  if (table) push_table(L, table);
  if (function) push_function(L, function);
  return variable || table || function;
}

static const char *name_at(const bm_model *model, bm_part part, size_t index) {
  switch (part) {
  case BM_OBJECTS: return bm_object_describe(bm_model_object(model, index)).name;
  case BM_VARIABLES: return bm_variable_describe(bm_model_variable(model, index)).name;
  case BM_TABLES: return bm_table_describe(bm_model_table(model, index)).name;
  case BM_FUNCTIONS: return bm_function_describe(bm_model_function(model, index)).name;
  default: return bm_model_transition(model, index).name;
  }
}

/* core.names(model, part) -> the names, in the order of adding */
static int names(lua_State *L) {
  static const char *const parts[] = {"objects",   "variables",   "tables",
                                      "functions", "transitions", NULL};
  const bm_model *model = check_model(L, 1)->model;
  bm_part part = (bm_part)luaL_checkoption(L, 2, NULL, parts);
  lua_newtable(L);
  for (size_t i = 0; i < bm_model_count(model, part); i++) {
    lua_pushstring(L, name_at(model, part, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

/* core.table_entry(model, table, index) -> the entry of a table of one dimension, or nil */
static int table_entry(lua_State *L) {
  const bm_table *table = check_table(L, 2, check_model(L, 1)->model);
  uint64_t index = check_value(L, 3, BM_ELEMENT, 0).element;
  bm_value value;
  if (!bm_table_get(table, &index, 1, &value)) return 0;
  push_value(L, value);
  return 1;
}

void open_names(lua_State *L) {
  static const luaL_Reg functions[] = {{"find_object", find_object},
                                       {"find_name", find_name},
                                       {"names", names},
                                       {"table_entry", table_entry},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
