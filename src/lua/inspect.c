/* Reading nodes: their parts, their text and their value. */
#include <string.h>

#include "lua/expr.h"

static const char *const op_names[] = {
    [BM_OP_CONSTANT] = "constant",
    [BM_OP_VARIABLE] = "variable",
    [BM_OP_PARAMETER] = "parameter",
    [BM_OP_COST] = "cost",
    [BM_OP_LOOKUP] = "lookup",
    [BM_OP_TABLE_REDUCE] = "table_reduce",
    [BM_OP_CALL] = "call",
    [BM_OP_REDUCE] = "reduce",
    [BM_OP_FILTER] = "filter",
    [BM_OP_RESIZE] = "resize",
    [BM_OP_SPANNING_TREE] = "spanning_tree",
    [BM_OP_KNAPSACK] = "knapsack",
    [BM_OP_ADD] = "add",
    [BM_OP_SUBTRACT] = "subtract",
    [BM_OP_MULTIPLY] = "multiply",
    [BM_OP_DIVIDE] = "divide",
    [BM_OP_REMAINDER] = "remainder",
    [BM_OP_MIN] = "min",
    [BM_OP_MAX] = "max",
    [BM_OP_NEGATE] = "negate",
    [BM_OP_ABS] = "abs",
    [BM_OP_SQRT] = "sqrt",
    [BM_OP_POW] = "pow",
    [BM_OP_LOG] = "log",
    [BM_OP_CEIL] = "ceil",
    [BM_OP_FLOOR] = "floor",
    [BM_OP_ROUND] = "round",
    [BM_OP_TRUNC] = "trunc",
    [BM_OP_TO_ELEMENT] = "to_element",
    [BM_OP_TO_INTEGER] = "to_integer",
    [BM_OP_TO_REAL] = "to_real",
    [BM_OP_COUNT] = "count",
    [BM_OP_IF] = "if",
    [BM_OP_COMPLEMENT] = "complement",
    [BM_OP_UNION] = "union",
    [BM_OP_INTERSECTION] = "intersection",
    [BM_OP_DIFFERENCE] = "difference",
    [BM_OP_SYMMETRIC_DIFFERENCE] = "symmetric_difference",
    [BM_OP_INSERT] = "insert",
    [BM_OP_REMOVE] = "remove",
    [BM_OP_EQ] = "eq",
    [BM_OP_NE] = "ne",
    [BM_OP_LT] = "lt",
    [BM_OP_LE] = "le",
    [BM_OP_GT] = "gt",
    [BM_OP_GE] = "ge",
    [BM_OP_IS_SUBSET] = "is_subset",
    [BM_OP_IS_EMPTY] = "is_empty",
    [BM_OP_IS_IN] = "is_in",
    [BM_OP_NOT] = "not",
    [BM_OP_AND] = "and",
    [BM_OP_OR] = "or",
    [BM_OP_SPANNING_TREE_OF_EDGES] = "spanning_tree_of_edges",
    [BM_OP_KNAPSACK_OF_ITEMS] = "knapsack_of_items",
    NULL,
};

bm_op check_op(lua_State *L, int index) {
  return (bm_op)luaL_checkoption(L, index, NULL, op_names);
}

void set_size_field(lua_State *L, const char *key, size_t size) {
  lua_pushinteger(L, (lua_Integer)size);
  lua_setfield(L, -2, key);
}

void set_flag_field(lua_State *L, const char *key, bool flag) {
  lua_pushboolean(L, flag);
  lua_setfield(L, -2, key);
}

void set_node_field(lua_State *L, const char *key, const bm_expr *node) {
  if (!node) return;
  push_node(L, node, NULL);
  lua_setfield(L, -2, key);
}

void set_object_field(lua_State *L, const bm_object *object) {
  if (object) set_text(L, "object", bm_object_describe(object).name);
}

static void set_nodes_field(lua_State *L, const char *key, const bm_expr *const *nodes,
                            size_t count) {
  lua_newtable(L);
  for (size_t i = 0; i < count; i++) {
    push_node(L, nodes[i], NULL);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, key);
}

static const char *name_of(const bm_expr_node *node) {
  if (node->variable) return bm_variable_describe(node->variable).name;
  if (node->table) return bm_table_describe(node->table).name;
  return node->function ? bm_function_describe(node->function).name : node->name;
}

/* core.describe(node) -> a table like bm_expr_node. `name` is that of the variable, parameter,
 * table or function. */
static int describe(lua_State *L) {
  const bm_expr *expr = check_node(L, 1);
  bm_expr_node node = bm_expr_describe(expr);
  lua_newtable(L);
  set_text(L, "op", op_names[node.op]);
  set_text(L, "type", type_names[node.type]);
  set_text(L, "name", name_of(&node));
  set_size_field(L, "id", node.id);
  set_object_field(L, bm_expr_object(expr));
  set_nodes_field(L, "operands", node.operands, node.count);
  set_nodes_field(L, "free_parameters", node.free_parameters, node.free_count);
  set_node_field(L, "parameter", node.parameter);
  set_flag_field(L, "from_right", node.from_right);
  set_flag_field(L, "reads_state", node.reads_state);
  set_flag_field(L, "reads_cost", node.reads_cost);
  set_flag_field(L, "calls_extern", node.calls_extern);
  if (node.op == BM_OP_REDUCE || node.op == BM_OP_TABLE_REDUCE) {
    set_text(L, "fold", op_names[node.fold]);
  }
  if (node.op == BM_OP_CONSTANT) {
    push_value(L, node.constant);
    lua_setfield(L, -2, "value");
  }
  return 1;
}

/* core.capacity(node) -> integer */
static int capacity(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)bm_expr_capacity(check_node(L, 1)));
  return 1;
}

/* core.text(node, limit) -> the infix text */
static int text(lua_State *L) {
  const bm_expr *node = check_node(L, 1);
  size_t limit = (size_t)luaL_checkinteger(L, 2);
  void **slot = push_heap_slot(L);
  bm_error error;
  *slot = bm_expr_text(node, BM_INFIX, limit, &error);
  push_text(L, slot, &error);
  return 1;
}

/* A copy of a state, or of the target with the values that a
 * table gives by name. */
static const uint64_t *push_state_copy(lua_State *L, int index, const ModelHandle *handle) {
  size_t size = bm_model_state_words(handle->model) * sizeof(uint64_t);
  uint64_t *state = push_scratch(L, size, 1);
  bool listed = lua_istable(L, index);
  const uint64_t *source = listed ? bm_model_target(handle->model) : check_state(L, index, handle);
  if (size) memcpy(state, source, size);
  if (!listed) return state;
  int top = lua_gettop(L);
  for (lua_pushnil(L); lua_next(L, index); lua_settop(L, top + 1)) {
    const bm_variable *variable = check_variable(L, -2, handle->model);
    const bm_expr *node = bm_expr_variable(variable);
    bm_value value = check_value(L, -1, bm_expr_type(node), bm_expr_capacity(node));
    bm_error error;
    if (!bm_state_set(state, variable, value, &error)) raise_error(L, &error);
  }
  return state;
}

/* core.evaluate(model, node, state or values by name, parameters, arguments, cost) -> value */
static int evaluate(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  const bm_expr *node = check_node(L, 2);
  luaL_checktype(L, 5, LUA_TTABLE);
  lua_settop(L, 6);
  bm_scope scope = {.state = push_state_copy(L, 3, handle)};
  scope.parameters = check_nodes(L, 4, &scope.parameter_count);
  uint64_t *arguments = push_scratch(L, scope.parameter_count, sizeof *arguments);
  scope.arguments = arguments;
  for (size_t i = 0; i < scope.parameter_count; i++) {
    lua_rawgeti(L, 5, (lua_Integer)i + 1);
    arguments[i] = check_value(L, -1, BM_ELEMENT, 0).element;
    lua_pop(L, 1);
  }
  bm_value cost, value;
  if (!lua_isnil(L, 6)) {
    cost = check_value(L, 6, bm_model_cost_type(handle->model), 0);
    scope.cost = &cost;
  }
  uint64_t *words = push_scratch(L, bm_expr_capacity(node) / 64 + 1, sizeof *words);
  bm_error error;
  if (!bm_evaluate(handle->model, node, &scope, words, &value, &error)) raise_error(L, &error);
  push_value(L, value);
  return 1;
}

void open_inspect(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"describe", describe}, {"capacity", capacity}, {"text", text}, {"evaluate", evaluate}, {0}};
  luaL_setfuncs(L, functions, 0);
}
