/* Making expression nodes. Nothing is converted here: that is the job of lua/bellman/model. */
#include "lua/expr.h"

#include "bellman/dypdl.h"

const char *const type_names[] = {"bool", "element", "integer", "real", "set", NULL};

const bm_expr *test_expr(lua_State *L, int index, const ModelHandle *handle) {
  index = lua_absindex(L, index);
  if (!lua_istable(L, index) || luaL_getmetafield(L, index, "__node") == LUA_TNIL) return NULL;
  lua_pushvalue(L, index);
  push_handle(L, handle);
  lua_call(L, 2, 1);
  const bm_expr *node = check_node(L, -1);
  lua_pop(L, 1);
  return node;
}

bm_type check_type(lua_State *L, int index) {
  return (bm_type)luaL_checkoption(L, index, NULL, type_names);
}

const bm_expr *check_node(lua_State *L, int index) {
  if (!lua_islightuserdata(L, index)) raise_message(L, "expected an expression");
  return lua_touserdata(L, index);
}

const bm_expr **check_nodes(lua_State *L, int index, size_t *count) {
  luaL_checktype(L, index, LUA_TTABLE);
  index = lua_absindex(L, index);
  *count = lua_rawlen(L, index);
  const bm_expr **nodes = push_scratch(L, *count, sizeof *nodes);
  for (size_t i = 0; i < *count; i++) {
    lua_rawgeti(L, index, (lua_Integer)i + 1);
    nodes[i] = check_node(L, -1);
    lua_pop(L, 1);
  }
  return nodes;
}

int push_node(lua_State *L, const bm_expr *node, const bm_error *error) {
  if (!node) raise_error(L, error);
  lua_pushlightuserdata(L, (void *)(uintptr_t)node);
  return 1;
}

bm_value check_value(lua_State *L, int index, bm_type type, size_t capacity) {
  bm_value value;
  if (to_value(L, index, type, capacity, &value)) return value;
  raise_message(L, "expected a value of type %s, got %s", type_names[type],
                luaL_tolstring(L, index, NULL));
}

/* core.constant(model, type, value, capacity) -> node */
static int constant(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  size_t capacity = (size_t)luaL_optinteger(L, 4, 0);
  if (capacity > BM_MEMBER_LIMIT) {
    raise_message(L, "a set's members must be below %d", BM_MEMBER_LIMIT);
  }
  bm_value value = check_value(L, 3, check_type(L, 2), capacity);
  bm_error error;
  return push_node(L, bm_expr_constant(model, value, &error), &error);
}

/* core.parameter(model, name) -> node */
static int parameter(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_error error;
  return push_node(L, bm_expr_parameter(model, luaL_checkstring(L, 2), &error), &error);
}

/* core.cost(model) -> node, of the model's cost type */
static int cost(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_error error;
  return push_node(L, bm_expr_cost(model, bm_model_cost_type(model), &error), &error);
}

/* core.apply(model, op, nodes) -> node */
static int apply(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  size_t count = 0;
  const bm_expr **operands = check_nodes(L, 3, &count);
  bm_error error;
  return push_node(L, bm_expr_apply(model, check_op(L, 2), operands, count, &error), &error);
}

/* core.rebuild(model, node, operands) -> node */
static int rebuild(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  size_t count = 0;
  const bm_expr **operands = check_nodes(L, 3, &count);
  bm_error error;
  return push_node(L, bm_expr_rebuild(model, check_node(L, 2), operands, count, &error), &error);
}

/* core.lookup(model, table, indices) -> node */
static int lookup(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  const bm_table *table = check_table(L, 2, model);
  size_t count = 0;
  const bm_expr **indices = check_nodes(L, 3, &count);
  bm_error error;
  return push_node(L, bm_expr_lookup(model, table, indices, count, &error), &error);
}

/* core.call(model, function, arguments) -> node */
static int call(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  const bm_function *function = bm_model_find_function(model, luaL_checkstring(L, 2));
  luaL_argcheck(L, function, 2, "no such function");
  size_t count = 0;
  const bm_expr **arguments = check_nodes(L, 3, &count);
  bm_error error;
  return push_node(L, bm_expr_call(model, function, arguments, count, &error), &error);
}

/* core.reduce(model, fold, parameter, set, body) -> node; the fold "filter" keeps members */
static int reduce(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_op fold = check_op(L, 2);
  const bm_expr *member = check_node(L, 3), *set = check_node(L, 4), *body = check_node(L, 5);
  bm_error error;
  const bm_expr *node = fold == BM_OP_FILTER
                            ? bm_expr_filter(model, member, set, body, &error)
                            : bm_expr_reduce(model, fold, member, set, body, &error);
  return push_node(L, node, &error);
}

/* core.resize(model, set, capacity) -> node */
static int resize(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  size_t capacity = (size_t)luaL_checkinteger(L, 3);
  bm_error error;
  return push_node(L, bm_expr_resize(model, check_node(L, 2), capacity, &error), &error);
}

/* core.spanning_tree(model, set, weights, usable) -> node */
static int spanning_tree(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  const bm_table *weights = check_table(L, 3, model);
  const bm_table *usable = lua_isnoneornil(L, 4) ? NULL : check_table(L, 4, model);
  bm_error error;
  const bm_expr *node = bm_expr_spanning_tree(model, check_node(L, 2), weights, usable, &error);
  return push_node(L, node, &error);
}

/* core.knapsack(model, set, capacity, values, weights) -> node */
static int knapsack(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  const bm_expr *items = check_node(L, 2), *capacity = check_node(L, 3);
  const bm_table *values = check_table(L, 4, model), *weights = check_table(L, 5, model);
  bm_error error;
  return push_node(L, bm_expr_knapsack(model, items, capacity, values, weights, &error), &error);
}

/* core.parse_prefix(model, text, type or nil, parameters) -> node */
static int parse_prefix(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  const char *text = luaL_checkstring(L, 2);
  size_t count = 0;
  const bm_expr **parameters = check_nodes(L, 4, &count);
  bm_error error;
  const bm_expr *node =
      lua_isnil(L, 3) ? bm_dypdl_parse_any(model, text, parameters, count, &error)
                      : bm_dypdl_parse(model, text, check_type(L, 3), parameters, count, &error);
  return push_node(L, node, &error);
}

void open_expr(lua_State *L) {
  static const luaL_Reg functions[] = {{"constant", constant},
                                       {"parameter", parameter},
                                       {"cost", cost},
                                       {"apply", apply},
                                       {"rebuild", rebuild},
                                       {"lookup", lookup},
                                       {"call", call},
                                       {"reduce", reduce},
                                       {"resize", resize},
                                       {"spanning_tree", spanning_tree},
                                       {"knapsack", knapsack},
                                       {"parse_prefix", parse_prefix},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
