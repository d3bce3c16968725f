/* The Lua functions that a search calls for each state. */
#include <math.h>
#include <string.h>

#include "lua/search.h"

/* One call: what goes in, and where the answer goes. */
typedef struct Call {
  Search *search;
  SearchSlot slot;
  const uint64_t *states; /* back to back */
  const bm_value *gs;
  size_t count;
  double *estimates;
  bm_value *bound;
  bm_reply reply;
} Call;

/* The stack of every body below. */
enum { CALL = 1, SEARCH, MODEL, ANSWER };

static Call *push_function(lua_State *L) {
  Call *call = lua_touserdata(L, CALL);
  lua_rawgetp(L, LUA_REGISTRYINDEX, call->search);
  lua_getiuservalue(L, SEARCH, SLOT_MODEL);
  lua_getiuservalue(L, SEARCH, (int)call->slot);
  return call;
}

/* Calls the function, and tells whether it asked to go on. */
static bool call_function(lua_State *L, Call *call) {
  lua_call(L, lua_gettop(L) - ANSWER, 1);
  if (!lua_istable(L, ANSWER)) return true;
  lua_getiuservalue(L, SEARCH, SLOT_STOP);
  if (lua_rawequal(L, ANSWER, -1)) call->reply = BM_REPLY_STOP;
  return call->reply != BM_REPLY_STOP;
}

/* Blames the function's own line: the caller's says nothing of which callback is wrong. */
static _Noreturn void raise_bad_answer(lua_State *L, const Call *call, const char *rule) {
  const char *got = lua_type(L, -1) == LUA_TNUMBER ? "NaN" : luaL_typename(L, -1);
  lua_Debug function;
  lua_getiuservalue(L, SEARCH, (int)call->slot);
  lua_getinfo(L, ">S", &function);
  raise_message(L, "%s, but the function at %s:%d gave %s", rule, function.short_src,
                function.linedefined, got);
}

static double check_estimate(lua_State *L, const Call *call, const char *rule) {
  double estimate = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
  if (isnan(estimate)) raise_bad_answer(L, call, rule);
  return estimate;
}

static int call_with_state(lua_State *L) {
  Call *call = push_function(L);
  push_state(L, MODEL, call->states);
  if (call->gs) push_value(L, call->gs[0]);
  if (!call_function(L, call)) return 0;
  lua_settop(L, ANSWER);
  if (call->slot == SLOT_GUIDE) {
    call->estimates[0] = check_estimate(L, call, "guide must return a number");
  } else if (call->slot == SLOT_BOUND) {
    if (!to_number(L, ANSWER, call->bound)) raise_bad_answer(L, call, "bound must return a number");
  } else if (call->slot == SLOT_PRUNE && lua_toboolean(L, ANSWER)) {
    call->reply = BM_REPLY_DROP;
  }
  return 0;
}

static int call_with_batch(lua_State *L) {
  static const char rule[] = "guide_batch must return a list with a number for each state";
  Call *call = push_function(L);
  size_t words = bm_model_state_words(check_model(L, MODEL)->model);
  lua_createtable(L, (int)call->count, 0);
  lua_createtable(L, (int)call->count, 0);
  for (size_t i = 0; i < call->count; i++) {
    push_state(L, MODEL, call->states + i * words);
    lua_rawseti(L, -3, (lua_Integer)i + 1);
    push_value(L, call->gs[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  if (!call_function(L, call)) return 0;
  if (!lua_istable(L, ANSWER)) {
    raise_message(L, "%s, not a %s", rule, luaL_typename(L, ANSWER));
  }
  for (size_t i = 0; i < call->count; i++, lua_pop(L, 1)) {
    lua_geti(L, ANSWER, (lua_Integer)i + 1);
    call->estimates[i] = check_estimate(L, call, rule);
  }
  return 0;
}

static bm_reply run(Call *call, bm_error *error) {
  lua_CFunction body = call->slot == SLOT_GUIDE_BATCH ? call_with_batch : call_with_state;
  return call_protected(call->search->running, body, call, error) ? call->reply : BM_REPLY_FAIL;
}

static bm_reply on_expand(void *search, const uint64_t *state, bm_value g, bm_error *error) {
  return run(&(Call){search, SLOT_ON_EXPAND, .states = state, .gs = &g}, error);
}

static bm_reply prune(void *search, const uint64_t *state, bm_value g, bm_error *error) {
  return run(&(Call){search, SLOT_PRUNE, .states = state, .gs = &g}, error);
}

static bm_reply bound(void *search, const uint64_t *state, bm_value *value, bm_error *error) {
  return run(&(Call){search, SLOT_BOUND, .states = state, .bound = value}, error);
}

static bm_reply guide(void *search, const uint64_t *states, const bm_value *gs, size_t count,
                      double *estimates, bm_error *error) {
  return run(&(Call){search, SLOT_GUIDE, states, gs, count, .estimates = estimates}, error);
}

static bm_reply guide_batch(void *search, const uint64_t *states, const bm_value *gs, size_t count,
                            double *estimates, bm_error *error) {
  return run(&(Call){search, SLOT_GUIDE_BATCH, states, gs, count, .estimates = estimates}, error);
}

bool set_callback(lua_State *L, Search *search, const char *name, int index) {
  SearchSlot slot = SLOT_END;
  if (strcmp(name, "on_expand") == 0) {
    slot = SLOT_ON_EXPAND;
    bm_options_set_on_expand(search->options, on_expand, search);
  } else if (strcmp(name, "prune") == 0) {
    slot = SLOT_PRUNE;
    bm_options_set_prune(search->options, prune, search);
  } else if (strcmp(name, "guide") == 0) {
    slot = SLOT_GUIDE;
    bm_options_set_guide(search->options, guide, search);
  } else if (strcmp(name, "guide_batch") == 0) {
    slot = SLOT_GUIDE_BATCH;
    bm_options_set_guide_batch(search->options, guide_batch, search);
  } else if (strcmp(name, "bound") == 0) {
    slot = SLOT_BOUND;
    bm_options_set_bound(search->options, bound, search);
  } else {
    return false;
  }
  lua_pushvalue(L, index);
  lua_setiuservalue(L, 1, (int)slot);
  return true;
}
