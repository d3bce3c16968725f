/* The class of states. Each owns a copy of its words, so none can dangle. */
#include <string.h>

#include "lua/binding.h"
#include "lua/expr.h"

#define STATE_CLASS "bellman.state"

/* Callbacks make and read states by the million, and the registry finds the metatable faster under
 * this address than under its name. */
static const char class_key = 0;

/* Its user value is the model. */
typedef struct State {
  const ModelHandle *handle;
  size_t variables; /* how many the model had when this was made */
  uint64_t words[];
} State;

uint64_t *push_state(lua_State *L, int model_index, const uint64_t *words) {
  const ModelHandle *handle = lua_touserdata(L, model_index);
  size_t size = bm_model_state_words(handle->model) * sizeof *words;
  size_t variables = bm_model_count(handle->model, BM_VARIABLES);
  model_index = lua_absindex(L, model_index);
  State *state = lua_newuserdatauv(L, sizeof *state + size, 1);
  state->handle = handle;
  state->variables = variables;
  if (words && size) memcpy(state->words, words, size);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &class_key);
  lua_setmetatable(L, -2);
  lua_pushvalue(L, model_index);
  lua_setiuservalue(L, -2, 1);
  return state->words;
}

static const State *test_state(lua_State *L, int index) {
  if (!lua_getmetatable(L, index)) return NULL;
  lua_rawgetp(L, LUA_REGISTRYINDEX, &class_key);
  bool is_state = lua_rawequal(L, -1, -2);
  lua_pop(L, 2);
  return is_state ? lua_touserdata(L, index) : NULL;
}

static const State *check_any_state(lua_State *L, int index) {
  const State *state = test_state(L, index);
  if (!state) raise_wrong_class(L, index, "a state");
  if (!state->handle->model) raise_message(L, "the state's model has been collected");
  return state;
}

static const State *check_whole_state(lua_State *L, int index) {
  const State *state = check_any_state(L, index);
  if (state->variables != bm_model_count(state->handle->model, BM_VARIABLES)) {
    raise_message(L, "the state is out of date: its model has gained a variable since");
  }
  return state;
}

const uint64_t *check_state(lua_State *L, int index, const ModelHandle *handle) {
  const State *state = check_whole_state(L, index);
  if (state->handle != handle) raise_message(L, "the state belongs to another model");
  return state->words;
}

static size_t state_size(lua_State *L, int index) { return lua_rawlen(L, index) - sizeof(State); }

static _Noreturn void raise_unknown_variable(lua_State *L, const bm_model *model,
                                             const char *name) {
  const char *nearest = bm_model_nearest_name(model, 1U << BM_VARIABLES, name);
  if (nearest) raise_message(L, "no state variable '%s'; did you mean '%s'?", name, nearest);
  raise_message(L, "no state variable '%s'", name);
}

static int push_variable(lua_State *L, const State *state, const bm_variable *variable) {
  if (bm_variable_index(variable) >= state->variables) check_whole_state(L, 1);
  push_value(L, bm_state_get(state->words, variable));
  return 1;
}

static int push_evaluated(lua_State *L, const State *state, const bm_expr *expr) {
  if (bm_expr_op(expr) == BM_OP_VARIABLE) {
    return push_variable(L, state, bm_expr_describe(expr).variable);
  }
  uint64_t *words = NULL;
  if (bm_expr_type(expr) == BM_SET) {
    words = push_scratch(L, bm_expr_capacity(expr) / 64 + 1, sizeof *words);
  }
  bm_scope scope = {.state = check_whole_state(L, 1)->words};
  bm_value value;
  bm_error error;
  if (!bm_evaluate(state->handle->model, expr, &scope, words, &value, &error)) {
    raise_error(L, &error);
  }
  push_value(L, value);
  return 1;
}

/* A variable hides a method of the same name. */
static int state_index(lua_State *L) {
  const State *state = check_any_state(L, 1);
  if (lua_type(L, 2) != LUA_TSTRING) {
    const bm_expr *expr = test_expr(L, 2, state->handle);
    if (expr) return push_evaluated(L, state, expr);
    raise_message(L, "index a state by a variable or its name, not by a %s", luaL_typename(L, 2));
  }
  const char *name = lua_tostring(L, 2);
  const bm_variable *variable = bm_model_find_variable(state->handle->model, name);
  if (variable) return push_variable(L, state, variable);
  if (lua_getfield(L, lua_upvalueindex(1), name) != LUA_TNIL) return 1;
  raise_unknown_variable(L, state->handle->model, name);
}

static int state_new_index(lua_State *L) {
  raise_message(L, "a state cannot be changed; m:state(values, state) makes another");
}

static int state_next(lua_State *L) {
  const State *state = check_any_state(L, 1);
  const bm_model *model = state->handle->model;
  size_t index = 0;
  if (!lua_isnoneornil(L, 2)) {
    const bm_variable *last = bm_model_find_variable(model, luaL_checkstring(L, 2));
    index = last ? bm_variable_index(last) + 1 : SIZE_MAX;
  }
  if (index >= state->variables) return 0;
  const bm_variable *variable = bm_model_variable(model, index);
  lua_pushstring(L, bm_variable_describe(variable).name);
  return 1 + push_variable(L, state, variable);
}

static int state_pairs(lua_State *L) {
  lua_pushcfunction(L, state_next);
  lua_pushvalue(L, 1);
  return 2;
}

static int state_key(lua_State *L) {
  const State *state = check_any_state(L, 1);
  lua_pushlstring(L, (const char *)state->words, state_size(L, 1));
  return 1;
}

static int state_equal(lua_State *L) {
  const State *a = test_state(L, 1), *b = test_state(L, 2);
  lua_pushboolean(L, a && b && a->handle == b->handle && a->variables == b->variables &&
                         memcmp(a->words, b->words, state_size(L, 1)) == 0);
  return 1;
}

static int state_to_string(lua_State *L) {
  void **text = push_heap_slot(L);
  const State *state = check_whole_state(L, 1);
  bm_error error;
  *text = bm_state_text(state->handle->model, state->words, &error);
  push_text(L, text, &error);
  return 1;
}

/* m:target() -> state */
static int model_target(lua_State *L) {
  push_state(L, 1, bm_model_target(check_model(L, 1)->model));
  return 1;
}

static const bm_variable *to_variable(lua_State *L, int index, const ModelHandle *handle) {
  if (lua_type(L, index) == LUA_TSTRING) {
    const bm_variable *variable = bm_model_find_variable(handle->model, lua_tostring(L, index));
    if (!variable) raise_unknown_variable(L, handle->model, lua_tostring(L, index));
    return variable;
  }
  const bm_expr *expr = test_expr(L, index, handle);
  if (!expr || bm_expr_op(expr) != BM_OP_VARIABLE) {
    raise_message(L, "the keys of a state are variables or their names");
  }
  return bm_expr_describe(expr).variable;
}

/* m:state(values [, state]) -> the state, by default the target, with these values in place */
static int model_state(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  if (!lua_istable(L, 2)) raise_message(L, "expected a table of values by variable");
  const uint64_t *from =
      lua_isnoneornil(L, 3) ? bm_model_target(handle->model) : check_state(L, 3, handle);
  uint64_t *words = push_state(L, 1, from);
  int state = lua_gettop(L);
  for (lua_pushnil(L); lua_next(L, 2); lua_settop(L, state + 1)) {
    const bm_variable *variable = to_variable(L, state + 1, handle);
    const bm_expr *expr = bm_expr_variable(variable);
    bm_value value;
    bm_error error;
    if (!to_value(L, state + 2, bm_expr_type(expr), bm_expr_capacity(expr), &value)) {
      raise_message(L, "the value does not fit the %s variable '%s'",
                    bm_type_name(bm_expr_type(expr)), bm_variable_describe(variable).name);
    }
    if (!bm_state_set(words, variable, value, &error)) raise_error(L, &error);
  }
  return 1;
}

/* core.is_state(value) -> boolean */
static int is_state(lua_State *L) {
  lua_pushboolean(L, test_state(L, 1) != NULL);
  return 1;
}

void open_state(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__index", state_index}, {"__newindex", state_new_index}, {"__pairs", state_pairs},
      {"__eq", state_equal},    {"__tostring", state_to_string}, {0}};
  static const luaL_Reg methods[] = {{"key", state_key}, {0}};
  static const luaL_Reg functions[] = {{"target", model_target},
                                       {"state", model_state},
                                       {"state_key", state_key},
                                       {"is_state", is_state},
                                       {0}};
  define_class(L, STATE_CLASS, metamethods, methods);
  luaL_getmetatable(L, STATE_CLASS);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &class_key);
  luaL_setfuncs(L, functions, 0);
}
