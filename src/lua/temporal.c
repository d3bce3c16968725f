/* Signals and temporal formulas. lua/bellman/temporal checks options and gives them their shape. */
#include <string.h>

#include "bellman/temporal.h"
#include "lua/binding.h"

#define SIGNAL_CLASS "bellman.signal"
#define FORMULA_CLASS "bellman.formula"

/* Pushes a userdata that owns whatever is then stored in it. */
static void **push_owner(lua_State *L, const char *class) {
  void **owner = lua_newuserdatauv(L, sizeof *owner, 0);
  *owner = NULL;
  luaL_setmetatable(L, class);
  return owner;
}

static void *release(lua_State *L, const char *class) {
  void **owner = luaL_checkudata(L, 1, class);
  void *owned = *owner;
  *owner = NULL;
  return owned;
}

static int free_signal(lua_State *L) {
  bm_signal_free(release(L, SIGNAL_CLASS));
  return 0;
}

static int free_formula(lua_State *L) {
  bm_formula_free(release(L, FORMULA_CLASS));
  return 0;
}

static void *check_owned(lua_State *L, int index, const char *class, const char *what) {
  void *owned = *(void **)check_class(L, index, class, what);
  if (!owned) raise_message(L, "expected %s, but it has been collected", what);
  return owned;
}

static const bm_signal *check_signal(lua_State *L, int index) {
  return check_owned(L, index, SIGNAL_CLASS, "a signal");
}

static const bm_formula *check_formula(lua_State *L, int index) {
  return check_owned(L, index, FORMULA_CLASS, "a formula");
}

/* C would read only up to a zero byte. */
static const char *check_text(lua_State *L, int index, const char *what) {
  if (lua_type(L, index) != LUA_TSTRING) {
    raise_message(L, "%s must be a string, not %s", what, luaL_typename(L, index));
  }
  size_t length = 0;
  const char *text = lua_tolstring(L, index, &length);
  if (strlen(text) != length) raise_message(L, "%s holds a zero byte", what);
  return text;
}

/* Returns the signal on top of the stack, and tells the collector of its size. */
static int return_signal(lua_State *L, const bm_signal *signal) {
  size_t kilobytes = bm_signal_rows(signal) * (bm_signal_columns(signal) + 1) / 128;
  if (kilobytes && lua_gc(L, LUA_GCISRUNNING)) {
    lua_gc(L, LUA_GCSTEP, kilobytes < INT_MAX ? (int)kilobytes : INT_MAX);
  }
  return 1;
}

/* Reads the list on top of the stack, and pops it. Booleans count as 1 and 0. */
static void pop_numbers(lua_State *L, const char *what, double *numbers, size_t count) {
  for (size_t i = 0; i < count; i++) {
    int type = lua_geti(L, -1, (lua_Integer)i + 1);
    if (type != LUA_TNUMBER && type != LUA_TBOOLEAN) {
      raise_message(L, "%s, row %I: expected a number, not %s", what, (lua_Integer)i + 1,
                    luaL_typename(L, -1));
    }
    numbers[i] = type == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_toboolean(L, -1);
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

/* Pushes a scratch array with the numbers of the list at `index`. */
static double *push_times(lua_State *L, int index, size_t *count) {
  luaL_checktype(L, index, LUA_TTABLE);
  *count = (size_t)luaL_len(L, index);
  double *times = push_scratch(L, *count, sizeof *times);
  lua_pushvalue(L, index);
  pop_numbers(L, "times", times, *count);
  return times;
}

static int return_numbers(lua_State *L, const double *numbers, size_t count) {
  lua_createtable(L, count < INT_MAX ? (int)count : 0, 0);
  for (size_t i = 0; i < count; i++) {
    lua_pushnumber(L, numbers[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

/* core.signal_new(times, columns, names) -> signal; a column without a name has "" */
static int signal_new(lua_State *L) {
  luaL_checktype(L, 2, LUA_TTABLE);
  luaL_checktype(L, 3, LUA_TTABLE);
  size_t rows = 0;
  const double *times = push_times(L, 1, &rows);
  size_t columns = lua_rawlen(L, 2);
  double *values = push_scratch(L, columns, (rows + 1) * sizeof *values);
  const char **names = push_scratch(L, columns, sizeof *names);
  for (size_t i = 0; i < columns; i++) {
    lua_rawgeti(L, 3, (lua_Integer)i + 1);
    names[i] = check_text(L, -1, "a column's name");
    const char *what = *names[i] ? lua_pushfstring(L, "column '%s'", names[i])
                                 : lua_pushfstring(L, "column x%I", (lua_Integer)i);
    if (lua_rawgeti(L, 2, (lua_Integer)i + 1) != LUA_TTABLE) {
      raise_message(L, "%s must be a list, not %s", what, luaL_typename(L, -1));
    }
    if ((size_t)luaL_len(L, -1) != rows) {
      raise_message(L, "%s has %I rows, not %I", what, luaL_len(L, -1), (lua_Integer)rows);
    }
    pop_numbers(L, what, values + i * rows, rows);
    lua_pop(L, 2);
  }
  bm_error error;
  void **owner = push_owner(L, SIGNAL_CLASS);
  *owner = bm_signal_new(times, rows, values, names, columns, &error);
  if (!*owner) raise_error(L, &error);
  return return_signal(L, *owner);
}

static bm_csv_options csv_options(lua_State *L) {
  return (bm_csv_options){.separator = *luaL_optstring(L, 2, ""),
                          .decimal = *luaL_optstring(L, 3, ""),
                          .header = (int)luaL_optinteger(L, 4, 0),
                          .time = luaL_optstring(L, 5, NULL)};
}

/* core.signal_read(path, separator?, decimal?, header?, time?) -> signal | nil, message */
static int signal_read(lua_State *L) {
  const char *path = check_text(L, 1, "the path");
  bm_csv_options options = csv_options(L);
  bm_error error;
  void **owner = push_owner(L, SIGNAL_CLASS);
  *owner = bm_signal_read(path, &options, &error);
  return *owner ? return_signal(L, *owner) : push_failure(L, &error);
}

/* core.signal_parse(bytes, separator?, decimal?, header?, time?, name) -> signal | nil, message */
static int signal_parse(lua_State *L) {
  size_t size = 0;
  const char *bytes = luaL_checklstring(L, 1, &size);
  bm_csv_options options = csv_options(L);
  const char *name = check_text(L, 6, "the name");
  bm_error error;
  void **owner = push_owner(L, SIGNAL_CLASS);
  *owner = bm_signal_parse(bytes, size, name, &options, &error);
  return *owner ? return_signal(L, *owner) : push_failure(L, &error);
}

static int signal_rows(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)bm_signal_rows(check_signal(L, 1)));
  return 1;
}

static int signal_times(lua_State *L) {
  const bm_signal *signal = check_signal(L, 1);
  return return_numbers(L, bm_signal_times(signal), bm_signal_rows(signal));
}

static int signal_column(lua_State *L) {
  const bm_signal *signal = check_signal(L, 1);
  size_t column = 0;
  bm_error error;
  if (!bm_signal_find(signal, check_text(L, 2, "a column's name"), &column, &error)) {
    raise_error(L, &error);
  }
  return return_numbers(L, bm_signal_values(signal, column), bm_signal_rows(signal));
}

static int signal_names(lua_State *L) {
  const bm_signal *signal = check_signal(L, 1);
  lua_newtable(L);
  for (size_t i = 0; i < bm_signal_columns(signal); i++) {
    const char *name = bm_signal_name(signal, i);
    lua_pushfstring(L, name ? "%s" : "%sx%I", name ? name : "", (lua_Integer)i);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int signal_csv(lua_State *L) {
  const bm_signal *signal = check_signal(L, 1);
  bm_error error;
  void **text = push_heap_slot(L);
  *text = bm_signal_csv(signal, &error);
  if (!*text) raise_error(L, &error);
  lua_pushstring(L, *text);
  return 1;
}

static int signal_save(lua_State *L) {
  bm_error error;
  if (!bm_signal_write(check_signal(L, 1), check_text(L, 2, "the path"), &error)) {
    return push_failure(L, &error);
  }
  lua_pushboolean(L, true);
  return 1;
}

/* core.formula_parse(text) -> formula | nil, message */
static int formula_parse(lua_State *L) {
  const char *text = check_text(L, 1, "a formula");
  bm_error error;
  void **owner = push_owner(L, FORMULA_CLASS);
  *owner = bm_formula_parse(text, &error);
  return *owner ? 1 : push_failure(L, &error);
}

static bm_semantics semantics_at(lua_State *L, int index) {
  return lua_toboolean(L, index) ? BM_ROBUSTNESS : BM_TRUTH;
}

/* core.formula_values(formula, signal, robust, times?) -> list | nil, message; without times, at
 * the first row's */
static int formula_values(lua_State *L) {
  lua_settop(L, 4);
  const bm_formula *formula = check_formula(L, 1);
  const bm_signal *signal = check_signal(L, 2);
  size_t count = 1;
  const double *times = lua_isnil(L, 4) ? bm_signal_times(signal) : push_times(L, 4, &count);
  double *values = push_scratch(L, count, sizeof *values);
  bm_error error;
  if (!bm_formula_values(formula, signal, semantics_at(L, 3), times, count, values, &error)) {
    return push_failure(L, &error);
  }
  return return_numbers(L, values, count);
}

static void set_number(lua_State *L, const char *key, double number) {
  lua_pushnumber(L, number);
  lua_setfield(L, -2, key);
}

/* core.formula_pieces(formula, signal, robust) -> list of { from, to, value } | nil, message */
static int formula_pieces(lua_State *L) {
  const bm_formula *formula = check_formula(L, 1);
  const bm_signal *signal = check_signal(L, 2);
  bm_semantics semantics = semantics_at(L, 3);
  size_t count = 0;
  bm_error error;
  void **owner = push_heap_slot(L);
  *owner = bm_formula_pieces(formula, signal, semantics, &count, &error);
  const bm_piece *pieces = *owner;
  if (!pieces) return push_failure(L, &error);
  lua_newtable(L);
  for (size_t i = 0; i < count; i++) {
    lua_createtable(L, 0, 3);
    set_number(L, "from", pieces[i].from);
    set_number(L, "to", pieces[i].to);
    set_number(L, "value", pieces[i].value);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

void open_temporal(lua_State *L) {
  static const luaL_Reg functions[] = {{"signal_new", signal_new},
                                       {"signal_read", signal_read},
                                       {"signal_parse", signal_parse},
                                       {"formula_parse", formula_parse},
                                       {"formula_values", formula_values},
                                       {"formula_pieces", formula_pieces},
                                       {0}};
  static const luaL_Reg signal_methods[] = {{"times", signal_times}, {"column", signal_column},
                                            {"names", signal_names}, {"csv", signal_csv},
                                            {"save", signal_save},   {0}};
  static const luaL_Reg signal_class[] = {{"__gc", free_signal}, {"__len", signal_rows}, {0}};
  static const luaL_Reg formula_class[] = {{"__gc", free_formula}, {0}};
  luaL_setfuncs(L, functions, 0);
  define_class(L, SIGNAL_CLASS, signal_class, signal_methods);
  define_class(L, FORMULA_CLASS, formula_class, NULL);
}
