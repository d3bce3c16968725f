/* The search userdata, as its files share it. */
#ifndef LUA_SEARCH_H
#define LUA_SEARCH_H

#include "bellman/search.h"
#include "lua/binding.h"

#define SEARCH_CLASS "bellman.search"

/* Its user values. */
typedef enum SearchSlot {
  SLOT_MODEL = 1,
  SLOT_STOP, /* bm.STOP */
  SLOT_ON_EXPAND,
  SLOT_PRUNE,
  SLOT_GUIDE,
  SLOT_GUIDE_BATCH,
  SLOT_BOUND,
  SLOT_END
} SearchSlot;

typedef struct Search {
  bm_options *options;
  bm_search *search;
  /* The thread inside bm_search_run, or NULL. Meanwhile Lua's registry maps the address of this
   * struct to its userdata, for the callbacks. */
  lua_State *running;
} Search;

/* options.c: sets an option from the Lua value at `index`. Index 1 must hold the search. For `g`,
 * the value after it tells whether texts are read as reals. */
bool set_option(lua_State *L, Search *search, const char *name, int index, bm_error *error);

/* callbacks.c: makes the function at `index` the callback `name`, if that is one called for each
 * state. Index 1 must hold the search. */
bool set_callback(lua_State *L, Search *search, const char *name, int index);

/* interrupt.c: has Ctrl-C stop `search`, if this Lua state is catching it. Gives the search that
 * was being watched, to watch again afterwards. */
bm_search *watch_search(lua_State *L, bm_search *search);

#endif
