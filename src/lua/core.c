/* The module bellman.core: the list of its parts. */
#include "lua/binding.h"

/* Each part adds its functions to the table on top of the stack, and leaves that table there. */
static void (*const parts[])(lua_State *) = {
    open_binding, open_check,      open_clauses,  open_cluster, open_declare,   open_document,
    open_dypdl,   open_expr,       open_handle,   open_inspect, open_interrupt, open_names,
    open_options, open_recurrence, open_registry, open_search,  open_space,     open_state,
    open_system,  open_temporal,   open_value,
};

BM_API int luaopen_bellman_core(lua_State *L);

int luaopen_bellman_core(lua_State *L) {
  luaL_checkversion(L);
  lua_newtable(L);
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) parts[i](L);
  lua_pushliteral(L, BELLMAN_VERSION);
  lua_setfield(L, -2, "version");
  return 1;
}
