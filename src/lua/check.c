/* bm_check, with its report as Lua tables. */
#include "bellman/internal/check.h"

#include "lua/expr.h"
#include "lua/search.h"
#include "lua/steps.h"

#define REPORT_CLASS "bellman.check"

/* The stack of core.check. */
enum { SEARCH = 1, POLL, MODEL };

static const char *const kind_names[] = {[BM_PROMISE_DUAL_BOUND] = "dual_bound",
                                         [BM_PROMISE_BOUND_OPTION] = "bound",
                                         [BM_PROMISE_PREFERENCE] = "preference",
                                         [BM_PROMISE_FORCED] = "forced",
                                         [BM_PROMISE_DOMINANCE] = "dominance"};

static void set_place(lua_State *L, bm_place place) {
  if (!place.file) return;
  const char *format = !place.line ? "%s" : !place.column ? "%s:%d" : "%s:%d:%d";
  lua_pushfstring(L, format, place.file, place.line, place.column);
  lua_setfield(L, -2, "place");
}

static void set_cost(lua_State *L, const char *key, bm_value cost) {
  push_value(L, cost);
  lua_setfield(L, -2, key);
}

static void set_route(lua_State *L, const char *key, const bm_route *route) {
  if (!route || !route->moves) return;
  lua_newtable(L);
  push_steps(L, MODEL, route->moves, route->count);
  lua_setfield(L, -2, "steps");
  set_size_field(L, "at", route->at);
  if (route->solves) set_cost(L, "value", route->value);
  if (route->has_so_far) set_cost(L, "so_far", route->so_far);
  lua_setfield(L, -2, key);
}

static void push_promise(lua_State *L, const bm_promise *promise) {
  lua_newtable(L);
  set_text(L, "kind", kind_names[promise->kind]);
  set_text(L, "name", promise->name);
  set_text(L, "text", promise->text);
  set_place(L, promise->place);
  set_size_field(L, "tests", promise->tests);
  const bm_counterexample *found = promise->counterexample;
  if (!found) return;
  lua_newtable(L);
  set_route(L, "lost", &found->lost);
  set_route(L, "kept", &found->kept);
  if (!found->kept.moves) set_cost(L, "bound", found->bound);
  if (found->longer) set_flag_field(L, "longer", true);
  lua_setfield(L, -2, "evidence");
}

static void push_cutoff(lua_State *L, const bm_cutoff *cutoff) {
  lua_newtable(L);
  set_text(L, "text", cutoff->text);
  set_place(L, cutoff->place);
  set_size_field(L, "count", cutoff->count);
}

static void push_unused(lua_State *L, const bm_unused *unused) {
  lua_newtable(L);
  set_text(L, "name", unused->name);
  set_place(L, unused->place);
  set_text(L, "reason",
           unused->chosen       ? "constrained"
           : unused->applicable ? "overridden"
                                : "inapplicable");
  if (!unused->refusal.text) return;
  push_cutoff(L, &unused->refusal);
  lua_setfield(L, -2, "refusal");
}

#define SET_LIST(L, key, items, count, push_item)                                                  \
  do {                                                                                             \
    lua_newtable(L);                                                                               \
    for (size_t i = 0; i < (count); i++) {                                                         \
      push_item(L, &(items)[i]);                                                                   \
      lua_rawseti(L, -2, (lua_Integer)i + 1);                                                      \
    }                                                                                              \
    lua_setfield(L, -2, key);                                                                      \
  } while (0)

static void push_report(lua_State *L, const bm_check_report *report) {
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  lua_newtable(L);
  SET_LIST(L, "promises", report->promises, report->promise_count, push_promise);
  SET_LIST(L, "unused", report->unused, report->unused_count, push_unused);
  SET_LIST(L, "cutoffs", report->cutoffs, report->cutoff_count, push_cutoff);
  set_text(L, "failure", report->failure);
  set_route(L, "failure_route", report->failure_route);
  set_flag_field(L, "complete", report->complete);
  set_flag_field(L, "solvable", report->solvable);
  set_size_field(L, "states", report->states);
  set_size_field(L, "solved", report->solved);
  lua_pushnumber(L, report->time);
  lua_setfield(L, -2, "time");
}

/* An error in the function counts as a yes. */
static bool poll(void *context) {
  lua_State *L = context;
  lua_pushvalue(L, POLL);
  lua_pcall(L, 0, 1, 0);
  bool stops = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return stops;
}

static int free_report(lua_State *L) {
  bm_check_report **report = luaL_checkudata(L, 1, REPORT_CLASS);
  bm_check_report_free(*report);
  *report = NULL;
  return 0;
}

/* core.check(search, poll) -> table. The search, which is not started, carries the options. */
static int check(lua_State *L) {
  Search *search = luaL_checkudata(L, SEARCH, "bellman.search");
  luaL_argcheck(L, search->options && !search->running, SEARCH, "closed or running");
  lua_settop(L, POLL);
  lua_getiuservalue(L, SEARCH, SLOT_MODEL);
  bm_model *model = check_model(L, MODEL)->model;
  bm_check_report **report = push_scratch(L, 1, sizeof *report);
  luaL_setmetatable(L, REPORT_CLASS);

  lua_pushvalue(L, SEARCH);
  lua_rawsetp(L, LUA_REGISTRYINDEX, search);
  search->running = L;
  bm_error error;
  *report = bm_check(model, search->options, poll, L, &error);
  search->running = NULL;
  lua_pushnil(L);
  lua_rawsetp(L, LUA_REGISTRYINDEX, search);

  if (!*report) raise_error(L, &error);
  push_report(L, *report);
  return 1;
}

void open_check(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__gc", free_report}, {0}};
  define_class(L, REPORT_CLASS, metamethods, NULL);
  lua_pushcfunction(L, check);
  lua_setfield(L, -2, "check");
}
