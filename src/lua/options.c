/* Lua values as the options of a search, and the option table for Lua to read. */
#include <stdio.h>

#include "bellman/dypdl.h"
#include "lua/expr.h"
#include "lua/search.h"
#include "lua/steps.h"

static bool refuse(bm_error *error, const char *message) {
  error->kind = BM_ERROR_INPUT;
  snprintf(error->message, sizeof error->message, "%s", message);
  return false;
}

static bool refuse_type(lua_State *L, const char *name, const char *due, int index,
                        bm_error *error) {
  return refuse(error, lua_pushfstring(L, "the option '%s' takes %s, not a %s", name, due,
                                       luaL_typename(L, index)));
}

static bool set_plain(lua_State *L, bm_options *options, const char *name, int index,
                      bm_error *error) {
  if (lua_type(L, index) == LUA_TSTRING) {
    return bm_options_set_text(options, name, lua_tostring(L, index), error);
  }
  bm_value value;
  bm_type type = lua_isboolean(L, index) ? BM_BOOL : lua_isinteger(L, index) ? BM_INTEGER : BM_REAL;
  if (to_value(L, index, type, 0, &value)) return bm_options_set(options, name, value, error);
  return refuse_type(L, name, "a plain value", index, error);
}

/* Reads one entry of `g`: an expression, or prefix text over the transition's parameters. */
static const bm_expr *to_custom_cost(lua_State *L, const ModelHandle *handle, size_t transition,
                                     bm_type type, bm_error *error) {
  const bm_expr *expr = test_expr(L, -1, handle);
  if (expr) return expr;
  if (!lua_isstring(L, -1)) {
    refuse_type(L, "g", "expressions", -1, error);
    return NULL;
  }
  bm_bindings bindings = bm_model_transition(handle->model, transition).parameters;
  const bm_expr *parameters[BM_PARAMETER_LIMIT] = {0};
  for (size_t i = 0; i < bindings.count; i++) parameters[i] = bindings.items[i].parameter;
  return bm_dypdl_parse(handle->model, lua_tostring(L, -1), type, parameters, bindings.count,
                        error);
}

static bool set_custom_costs(lua_State *L, bm_options *options, const ModelHandle *handle,
                             int index, bm_type type, bm_error *error) {
  if (!lua_istable(L, index)) return refuse_type(L, "g", "a table by transition", index, error);
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
    const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : "";
    size_t next = bm_model_find_transition(handle->model, name, 0);
    if (next == SIZE_MAX) {
      return refuse(error, lua_pushfstring(L, "the option 'g' names no transition: '%s'", name));
    }
    for (; next != SIZE_MAX; next = bm_model_find_transition(handle->model, name, next + 1)) {
      const bm_expr *expr = to_custom_cost(L, handle, next, type, error);
      if (!expr || !bm_options_set_custom_cost(options, next, expr, error)) return false;
    }
  }
  return true;
}

static bool set_start(lua_State *L, bm_options *options, int model, int index, bm_error *error) {
  if (!lua_istable(L, index)) return refuse_type(L, "start", "a result or steps", index, error);
  size_t count = 0;
  const bm_move *moves = to_moves(L, model, index, &count, error);
  if (moves) return bm_options_set_start(options, moves, count, error);
  if (error->kind != BM_ERROR_INPUT) return false;
  return refuse(error, lua_pushfstring(L, "the start is no solution: %s", error->message));
}

bool set_option(lua_State *L, Search *search, const char *name, int index, bm_error *error) {
  const bm_option_info *info = bm_option_find(name);
  /* The core words the message for an unknown name. */
  if (!info) return bm_options_set_text(search->options, name, "", error);
  if (lua_isfunction(L, index) && set_callback(L, search, name, index)) return true;

  lua_getiuservalue(L, 1, SLOT_MODEL);
  int model = lua_gettop(L);
  const ModelHandle *handle = check_model(L, model);
  switch (info->type) {
  case BM_OPTION_FUNCTION:
    return lua_isfunction(L, index) || refuse_type(L, name, "a function", index, error);
  case BM_OPTION_EXPRESSION: {
    const bm_expr *expr = test_expr(L, index, handle);
    if (expr) return bm_options_set_expression(search->options, name, expr, error);
    return refuse_type(L, name, "an expression", index, error);
  }
  case BM_OPTION_PATH: return set_start(L, search->options, model, index, error);
  case BM_OPTION_COSTS: {
    bm_type type = lua_toboolean(L, index + 1) ? BM_REAL : BM_INTEGER;
    return set_custom_costs(L, search->options, handle, index, type, error);
  }
  default: return set_plain(L, search->options, name, index, error);
  }
}

static void push_option_info(lua_State *L, const bm_option_info *info) {
  static const char *const types[] = {"bool", "count",      "real",     "bytes", "cost", "choice",
                                      "text", "expression", "function", "path",  "costs"};
  lua_newtable(L);
  set_text(L, "name", info->name);
  set_text(L, "type", info->type < sizeof types / sizeof *types ? types[info->type] : "other");
  set_text(L, "default", info->default_text);
  set_text(L, "solvers", info->solvers);
  set_text(L, "help", info->help);
  if (!info->choices) return;
  lua_newtable(L);
  for (int i = 0; info->choices[i]; i++) {
    lua_pushstring(L, info->choices[i]);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setfield(L, -2, "choices");
}

/* core.option_table() -> { { name, type, default, solvers, help, choices }, ... } */
static int option_table(lua_State *L) {
  lua_newtable(L);
  for (size_t i = 0; bm_option_at(i); i++) {
    push_option_info(L, bm_option_at(i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

/* core.option(name) -> its row of the table; or nil and the nearest name, if any */
static int option(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  const bm_option_info *info = bm_option_find(name);
  if (info) {
    push_option_info(L, info);
    return 1;
  }
  lua_pushnil(L);
  lua_pushstring(L, bm_option_nearest(name));
  return 2;
}

/* core.solver_name(name) -> our name for a built-in solver, or nil */
static int solver_name(lua_State *L) {
  lua_pushstring(L, bm_solver_name(luaL_checkstring(L, 1)));
  return 1;
}

void open_options(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"option_table", option_table}, {"option", option}, {"solver_name", solver_name}, {0}};
  luaL_setfuncs(L, functions, 0);
}
