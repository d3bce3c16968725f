/* The Lua module bellman.core_mpi, which alone links MPI. Loading it joins the job. MPI starts once
 * in a process and ends with it, hence the globals. */
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>

#include "mpi/transport.h"

static Cluster *world;
static bool owns_mpi;

static void leave(void) {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (has_ended) return;
  /* Once one rank has exited with a failure, the launcher may kill the rest. */
  fflush(NULL);
  if (world) transport_free(world);
  world = NULL;
  if (owns_mpi) MPI_Finalize();
}

static void join(lua_State *L) {
  int has_begun = 0, has_ended = 0, level = 0;
  MPI_Initialized(&has_begun);
  MPI_Finalized(&has_ended);
  if (has_ended) luaL_error(L, "MPI has been finalised");
  if (world) return;
  /* Kernels may be built on another thread, which makes no MPI call. */
  if (!has_begun) MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
  owns_mpi = !has_begun;
  world = transport_new(MPI_COMM_WORLD);
  if (world && atexit(leave) == 0) return;
  fputs("bellman: out of memory\n", stderr);
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

BM_API int luaopen_bellman_core_mpi(lua_State *L);

/* -> { cluster, version } */
int luaopen_bellman_core_mpi(lua_State *L) {
  luaL_checkversion(L);
  join(L);
  lua_newtable(L);
  lua_pushlightuserdata(L, world);
  lua_setfield(L, -2, "cluster");
  lua_pushliteral(L, BELLMAN_VERSION);
  lua_setfield(L, -2, "version");
  return 1;
}
