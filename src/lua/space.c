/* A model's state space, one state at a time, by the plain evaluator. */
#include "lua/steps.h"

static void ensure(lua_State *L, bool succeeded, const bm_error *error) {
  if (!succeeded) raise_error(L, error);
}

/* core.successors(model, state, rest) -> steps, costs. A cost is the transition's with `rest` for
 * `cost`; there are none if `rest` is nil. A base state has no successors. */
static int successors(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  const bm_model *model = handle->model;
  const uint64_t *state = check_state(L, 2, handle);
  bm_value rest, cost;
  bool weighed = to_value(L, 3, bm_model_cost_type(model), 0, &rest), is_base = false;
  bm_error error;
  ensure(L, bm_state_base_cost(model, state, &is_base, &cost, &error), &error);

  void **owner = push_heap_slot(L);
  bm_moves moves = {0};
  bool listed = is_base || bm_state_chosen_moves(model, state, &moves, &error);
  *owner = moves.items;
  ensure(L, listed, &error);

  lua_createtable(L, (int)moves.count, 0);
  lua_createtable(L, (int)moves.count, 0);
  int costs = lua_gettop(L);
  lua_Integer count = 0;
  for (size_t i = 0; i < moves.count; i++, lua_settop(L, costs)) {
    bm_move move = moves.items[i];
    uint64_t *successor = push_state(L, 1, NULL);
    bool meets = false;
    ensure(L, bm_state_apply(model, state, move, successor, &error), &error);
    ensure(L, bm_state_meets_constraints(model, successor, &meets, &error), &error);
    if (!meets) continue;
    wrap_in_step(L, 1, move);
    lua_rawseti(L, costs - 1, ++count);
    if (!weighed) continue;
    ensure(L, bm_state_move_cost(model, state, move, rest, &cost, &error), &error);
    push_value(L, cost);
    lua_rawseti(L, costs, count);
  }
  return 2;
}

typedef bool StateMeasure(const bm_model *, const uint64_t *, bool *, bm_value *, bm_error *);

static int push_measure(lua_State *L, StateMeasure *measure) {
  const ModelHandle *handle = check_model(L, 1);
  bool exists = false;
  bm_value value;
  bm_error error;
  ensure(L, measure(handle->model, check_state(L, 2, handle), &exists, &value, &error), &error);
  if (exists) {
    push_value(L, value);
  } else {
    lua_pushnil(L);
  }
  return 1;
}

/* m:base_cost(state) -> cost or nil */
static int base_cost(lua_State *L) { return push_measure(L, bm_state_base_cost); }

/* m:bound(state) -> bound or nil */
static int bound(lua_State *L) { return push_measure(L, bm_state_bound); }

/* m:meets_constraints(state) -> boolean */
static int meets_constraints(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  const uint64_t *state = check_state(L, 2, handle);
  bool meets = false;
  bm_error error;
  ensure(L, bm_state_meets_constraints(handle->model, state, &meets, &error), &error);
  lua_pushboolean(L, meets);
  return 1;
}

/* core.replay(model, steps, rebuild) -> cost and, if asked, the steps anew; or nil, message */
static int replay(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  bool rebuild = lua_toboolean(L, 3);
  size_t count = 0;
  bm_value cost;
  bm_error error;
  const bm_move *moves = to_moves(L, 1, 2, &count, &error);
  if (!moves || !bm_replay(model, moves, count, NULL, &cost, &error)) {
    if (error.kind == BM_ERROR_INPUT) return push_failure(L, &error);
    raise_error(L, &error);
  }
  push_value(L, cost);
  if (rebuild) push_steps(L, 1, moves, count);
  return 1 + rebuild;
}

/* core.path_costs(model, steps, rest) -> each step's cost, with `rest` for `cost`, on a solution */
static int path_costs(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  bm_value rest, cost;
  luaL_argcheck(L, to_value(L, 3, bm_model_cost_type(model), 0, &rest), 3, "not a cost");
  size_t count = 0, words = bm_model_state_words(model);
  bm_error error;
  const bm_move *moves = to_moves(L, 1, 2, &count, &error);
  uint64_t *states = push_scratch(L, count + 1, words * sizeof *states);
  ensure(L, moves && bm_replay(model, moves, count, states, &cost, &error), &error);
  lua_newtable(L);
  for (size_t i = 0; i < count; i++) {
    ensure(L, bm_state_move_cost(model, states + i * words, moves[i], rest, &cost, &error), &error);
    push_value(L, cost);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static const char *operator_name(bm_op op) {
  switch (op) {
  case BM_OP_ADD: return "+";
  case BM_OP_MULTIPLY: return "*";
  case BM_OP_MAX: return "max";
  default: return "min";
  }
}

/* core.cost_operator(model) -> name, identity; or nil, message */
static int cost_operator(lua_State *L) {
  bm_op join = BM_OP_ADD;
  bm_value identity;
  bm_error error;
  if (!bm_model_cost_operator(check_model(L, 1)->model, &join, &identity, &error)) {
    return push_failure(L, &error);
  }
  lua_pushstring(L, operator_name(join));
  push_value(L, identity);
  return 2;
}

/* core.revision(model) -> a number that grows with every change */
static int revision(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)bm_model_revision(check_model(L, 1)->model));
  return 1;
}

/* core.outline(model) -> { name, reduce, cost_type, base_cases, variables = { { name, type }, ... }
 * } */
static int outline(lua_State *L) {
  const bm_model *model = check_model(L, 1)->model;
  lua_newtable(L);
  set_text(L, "name", bm_model_name(model));
  set_text(L, "reduce", operator_name(bm_model_reduce(model)));
  set_text(L, "cost_type", bm_type_name(bm_model_cost_type(model)));
  lua_pushinteger(L, (lua_Integer)bm_model_count(model, BM_BASE_CASES));
  lua_setfield(L, -2, "base_cases");
  lua_newtable(L);
  for (size_t i = 0; i < bm_model_count(model, BM_VARIABLES); i++) {
    bm_variable_spec variable = bm_variable_describe(bm_model_variable(model, i));
    lua_newtable(L);
    set_text(L, "name", variable.name);
    set_text(L, "type", bm_type_name(variable.target.type));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "variables");
  return 1;
}

#define HOLD_CLASS "bellman.hold"

static int release_hold(lua_State *L) {
  const bm_model **held = luaL_checkudata(L, 1, HOLD_CLASS);
  if (*held) bm_model_release(*held);
  *held = NULL;
  return 0;
}

/* core.hold(model) -> a value that keeps the model from changing until it is closed */
static int hold(lua_State *L) {
  const bm_model **held = push_scratch(L, 1, sizeof *held);
  luaL_setmetatable(L, HOLD_CLASS);
  *held = check_model(L, 1)->model;
  bm_model_hold(*held);
  return 1;
}

void open_space(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__gc", release_hold}, {"__close", release_hold}, {0}};
  static const luaL_Reg functions[] = {{"successors", successors},
                                       {"base_cost", base_cost},
                                       {"bound", bound},
                                       {"meets_constraints", meets_constraints},
                                       {"replay", replay},
                                       {"path_costs", path_costs},
                                       {"cost_operator", cost_operator},
                                       {"revision", revision},
                                       {"outline", outline},
                                       {"hold", hold},
                                       {0}};
  define_class(L, HOLD_CLASS, metamethods, NULL);
  luaL_setfuncs(L, functions, 0);
}
