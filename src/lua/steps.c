#include "lua/steps.h"

#include <stdio.h>
#include <string.h>

/* The steps of one transition share a metatable. Its array part names the parameters in order, and
 * its field `transition` tells apart transitions that share a name. */

static int step_to_string(lua_State *L) {
  luaL_argcheck(L, lua_istable(L, 1) && lua_getmetatable(L, 1), 1, "not a step");
  int class = lua_gettop(L);
  lua_getfield(L, 1, "args");
  lua_getfield(L, 1, "name");
  for (lua_Integer i = 1; lua_rawgeti(L, class, i) == LUA_TSTRING; i++) {
    const char *parameter = lua_tostring(L, -1);
    lua_getfield(L, class + 1, parameter);
    lua_pushfstring(L, "%s %s:%s", lua_tostring(L, class + 2), parameter,
                    luaL_tolstring(L, -1, NULL));
    lua_replace(L, class + 2);
    lua_settop(L, class + 2);
  }
  lua_pop(L, 1);
  return 1;
}

static void push_new_step_class(lua_State *L, const bm_transition_spec *spec, size_t transition) {
  lua_newtable(L);
  for (size_t i = 0; i < spec->parameters.count; i++) {
    lua_pushstring(L, bm_expr_describe(spec->parameters.items[i].parameter).name);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_pushinteger(L, (lua_Integer)transition);
  lua_setfield(L, -2, "transition");
  lua_pushcfunction(L, step_to_string);
  lua_setfield(L, -2, "__tostring");
}

static void push_step_class(lua_State *L, int model_index, const bm_transition_spec *spec,
                            size_t transition) {
  push_model_fields(L, model_index);
  luaL_getsubtable(L, -1, "step_classes");
  if (lua_rawgeti(L, -1, (lua_Integer)transition + 1) == LUA_TNIL) {
    lua_pop(L, 1);
    push_new_step_class(L, spec, transition);
    lua_pushvalue(L, -1);
    lua_rawseti(L, -3, (lua_Integer)transition + 1);
  }
  lua_replace(L, -3);
  lua_pop(L, 1);
}

void wrap_in_step(lua_State *L, int model_index, bm_move move) {
  const ModelHandle *handle = lua_touserdata(L, model_index);
  uint64_t arguments[BM_PARAMETER_LIMIT];
  size_t transition = bm_move_decode(handle->model, move, arguments);
  bm_transition_spec spec = bm_model_transition(handle->model, transition);
  lua_createtable(L, 0, 3);
  lua_insert(L, -2);
  lua_setfield(L, -2, "state");
  lua_pushstring(L, spec.name);
  lua_setfield(L, -2, "name");

  push_step_class(L, model_index, &spec, transition);
  lua_createtable(L, 0, (int)spec.parameters.count);
  for (size_t i = 0; i < spec.parameters.count; i++) {
    lua_rawgeti(L, -2, (lua_Integer)i + 1);
    lua_pushinteger(L, (lua_Integer)arguments[i]);
    lua_rawset(L, -3);
  }
  lua_setfield(L, -3, "args");
  lua_setmetatable(L, -2);
}

void push_steps(lua_State *L, int model_index, const bm_move *moves, size_t count) {
  const bm_model *model = check_model(L, model_index)->model;
  const uint64_t *state = bm_model_target(model);
  lua_newtable(L);
  for (size_t i = 0; i < count; i++) {
    uint64_t *successor = push_state(L, model_index, NULL);
    bm_error error;
    if (!bm_state_apply(model, state, moves[i], successor, &error)) raise_error(L, &error);
    wrap_in_step(L, model_index, moves[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
    state = successor;
  }
}

/* Reads the step at `index`, and leaves on the stack what `step` points into. */
static void check_step(lua_State *L, int index, int number, bm_step *step, bm_argument *arguments) {
  if (!lua_istable(L, index) || lua_getfield(L, index, "name") != LUA_TSTRING) {
    raise_message(L, "step %d must be a table with a name, as in { name = 'go', args = { j = 3 } }",
                  number);
  }
  *step = (bm_step){.name = lua_tostring(L, -1), .arguments = arguments};
  if (lua_getfield(L, index, "args") == LUA_TNIL) return;
  if (!lua_istable(L, -1)) raise_message(L, "step %d: args must be a table", number);
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    bm_value member;
    if (lua_type(L, -2) != LUA_TSTRING || !to_value(L, -1, BM_ELEMENT, 0, &member)) {
      raise_message(L, "step %d: args must give a member for each parameter's name", number);
    }
    if (step->argument_count == BM_PARAMETER_LIMIT) {
      raise_message(L, "step %d has too many arguments", number);
    }
    arguments[step->argument_count++] = (bm_argument){lua_tostring(L, -2), member.element};
  }
}

/* The move of a step that this library made, if its transition still matches. */
static bool recall_move(lua_State *L, int index, const bm_model *model, const bm_step *step,
                        bm_move *move) {
  if (luaL_getmetafield(L, index, "transition") != LUA_TNUMBER) return false;
  size_t transition = (size_t)lua_tointeger(L, -1);
  if (transition >= bm_model_count(model, BM_TRANSITIONS)) return false;
  bm_transition_spec spec = bm_model_transition(model, transition);
  size_t count = spec.parameters.count, matched = 0;
  if (strcmp(spec.name, step->name) != 0 || count != step->argument_count) return false;
  uint64_t values[BM_PARAMETER_LIMIT];
  for (size_t i = 0; i < count; i++) {
    const char *name = bm_expr_describe(spec.parameters.items[i].parameter).name;
    for (size_t k = 0; k < count; k++) {
      if (strcmp(name, step->arguments[k].name) != 0) continue;
      values[i] = step->arguments[k].value;
      matched++;
    }
  }
  bm_error ignored;
  return matched == count && bm_move_encode(model, transition, values, move, &ignored);
}

/* Pushes the list of a result, or the value itself if it is a list. */
static size_t push_step_list(lua_State *L, int index) {
  if (!lua_istable(L, index)) {
    raise_message(L, "expected a result or a list of steps, got %s", luaL_typename(L, index));
  }
  if (lua_getfield(L, index, "steps") == LUA_TTABLE) return lua_rawlen(L, -1);
  if (lua_getfield(L, index, "status") != LUA_TNIL) raise_message(L, "the result has no steps");
  if (lua_getfield(L, index, "name") != LUA_TNIL) {
    raise_message(L, "expected a list of steps, got one step");
  }
  lua_pushvalue(L, index);
  return lua_rawlen(L, -1);
}

/* Pushes the successor and returns it, or returns NULL once the path has gone wrong. */
static const uint64_t *follow(lua_State *L, int model_index, const uint64_t *state, bm_move move,
                              bm_error *error) {
  const bm_model *model = check_model(L, model_index)->model;
  uint64_t *successor = push_state(L, model_index, NULL);
  bool applicable = false;
  error->kind = BM_ERROR_INPUT;
  if (bm_state_is_applicable(model, state, move, &applicable, error) && applicable &&
      bm_state_apply(model, state, move, successor, error)) {
    return successor;
  }
  if (error->kind == BM_ERROR_CALLBACK) raise_error(L, error);
  return NULL;
}

const bm_move *to_moves(lua_State *L, int model_index, int index, size_t *count, bm_error *error) {
  const bm_model *model = check_model(L, model_index)->model;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  *count = push_step_list(L, index);
  int list = lua_gettop(L);
  bm_move *moves = push_scratch(L, *count, sizeof *moves);
  const uint64_t *state = push_state(L, model_index, bm_model_target(model));
  int top = lua_gettop(L);
  for (size_t i = 0; i < *count; i++, lua_settop(L, top)) {
    bm_argument arguments[BM_PARAMETER_LIMIT];
    bm_step step;
    lua_rawgeti(L, list, (lua_Integer)i + 1);
    check_step(L, top + 1, (int)i + 1, &step, arguments);
    if (!recall_move(L, top + 1, model, &step, &moves[i]) &&
        !bm_move_find(model, &step, state, &moves[i], error)) {
      const char *message = lua_pushfstring(L, "step %d: %s", (int)i + 1, error->message);
      snprintf(error->message, sizeof error->message, "%s", message);
      return NULL;
    }
    if (!state) continue;
    state = follow(L, model_index, state, moves[i], error);
    lua_replace(L, top);
  }
  lua_pop(L, 1);
  return moves;
}
