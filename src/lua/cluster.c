/* The ranks of an MPI job. `cluster` is the handle that the module bellman.core_mpi gives. */
#include "search/cluster.h"

#include <stdio.h>

#include "lua/search.h"

static Cluster *check_cluster(lua_State *L) {
  luaL_checktype(L, 1, LUA_TLIGHTUSERDATA);
  return lua_touserdata(L, 1);
}

/* core.cluster_rank(cluster) -> this rank, from 0, and the number of ranks */
static int get_rank(lua_State *L) {
  const Exchange *exchange = &check_cluster(L)->exchange;
  lua_pushinteger(L, (lua_Integer)exchange->rank);
  lua_pushinteger(L, (lua_Integer)exchange->size);
  return 2;
}

/* core.cluster_agree(cluster, message?) -> true if no rank gave a message, or nil and one */
static int agree(lua_State *L) {
  Cluster *cluster = check_cluster(L);
  const char *message = luaL_optstring(L, 2, NULL);
  bm_error failure = {.kind = BM_ERROR_INPUT}, error;
  if (message) snprintf(failure.message, sizeof failure.message, "%s", message);
  if (!cluster_agree(cluster, message ? &failure : NULL, &error)) return push_failure(L, &error);
  lua_pushboolean(L, true);
  return 1;
}

/* core.cluster_attach(cluster, search), before the search starts */
static int attach(lua_State *L) {
  const Search *search = check_class(L, 2, SEARCH_CLASS, "a search");
  if (search->options) options_set_cluster(search->options, check_cluster(L));
  return 0;
}

static void set_count(lua_State *L, const char *key, uint64_t count) {
  lua_pushinteger(L, (lua_Integer)count);
  lua_setfield(L, -2, key);
}

/* core.cluster_loads(cluster) -> what each rank did in the search that has just ended */
static int get_loads(lua_State *L) {
  const Cluster *cluster = check_cluster(L);
  lua_newtable(L);
  for (size_t rank = 0; rank < cluster->exchange.size; rank++) {
    const RankLoad *load = &cluster->answers[rank].load;
    lua_newtable(L);
    set_count(L, "expanded", load->expanded);
    set_count(L, "memory", load->memory);
    set_count(L, "bytes_sent", load->bytes_sent);
    set_count(L, "exchanges", load->trades);
    lua_pushnumber(L, load->trade_seconds);
    lua_setfield(L, -2, "exchange_time");
    lua_pushstring(L, load->is_native ? "native" : "portable");
    lua_setfield(L, -2, "engine");
    lua_rawseti(L, -2, (lua_Integer)rank + 1);
  }
  return 1;
}

void open_cluster(lua_State *L) {
  static const luaL_Reg functions[] = {{"cluster_rank", get_rank},
                                       {"cluster_agree", agree},
                                       {"cluster_attach", attach},
                                       {"cluster_loads", get_loads},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
