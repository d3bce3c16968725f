/* Ctrl-C. While a guard is open it stops the search in place of the program; pressed again, it does
 * what it did before. A signal handler belongs to the process, hence the globals: the first Lua
 * state to open a guard owns them until its last guard closes. */
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "lua/search.h"

#define GUARD_CLASS "bellman.interrupt"

/* `timeout` and some shells deliver one interrupt twice, at almost the same moment. */
enum { ECHO_MILLISECONDS = 250 };

static _Atomic(const void *) owner;
static _Atomic(bm_search *) watched;
static atomic_llong interrupted_at; /* in milliseconds, or 0 */
static atomic_int handlers_running;
static int open_guards;
static struct sigaction previous;

static const void *identity(lua_State *L) { return lua_topointer(L, LUA_REGISTRYINDEX); }

static void on_interrupt(int number) {
  handlers_running++;
  struct timespec clock = {0};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  long long now = clock.tv_sec * 1000LL + clock.tv_nsec / 1000000 + 1, first = 0;
  if (!atomic_compare_exchange_strong(&interrupted_at, &first, now) &&
      now - first > ECHO_MILLISECONDS) {
    sigaction(number, &previous, NULL);
    raise(number);
  }
  bm_search *search = watched;
  if (search) bm_search_stop(search, BM_REASON_INTERRUPTED);
  handlers_running--;
}

bm_search *watch_search(lua_State *L, bm_search *search) {
  if (owner != identity(L)) return NULL;
  bm_search *outer = atomic_exchange(&watched, search);
  /* A handler on another thread may still hold the search, which could now be freed. */
  while (handlers_running) {
  }
  if (search && interrupted_at) bm_search_stop(search, BM_REASON_INTERRUPTED);
  return outer;
}

static void install_handler(void) {
  struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
  sigaction(SIGINT, NULL, &previous);
  if (previous.sa_handler != SIG_IGN) sigaction(SIGINT, &action, NULL);
}

/* core.catch_interrupt() -> a guard to close */
static int catch_interrupt(lua_State *L) {
  bool *is_open = push_scratch(L, 1, sizeof *is_open);
  luaL_setmetatable(L, GUARD_CLASS);
  const void *none = NULL;
  if (atomic_compare_exchange_strong(&owner, &none, identity(L))) install_handler();
  *is_open = owner == identity(L);
  if (*is_open) open_guards++;
  return 1;
}

static int close_guard(lua_State *L) {
  bool *is_open = luaL_checkudata(L, 1, GUARD_CLASS);
  if (*is_open && --open_guards == 0) {
    sigaction(SIGINT, &previous, NULL);
    interrupted_at = 0;
    owner = NULL;
  }
  *is_open = false;
  return 0;
}

/* core.interrupted() -> whether an open guard has caught Ctrl-C */
static int interrupted(lua_State *L) {
  lua_pushboolean(L, owner == identity(L) && interrupted_at);
  return 1;
}

void open_interrupt(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__gc", close_guard}, {"__close", close_guard}, {0}};
  static const luaL_Reg functions[] = {
      {"catch_interrupt", catch_interrupt}, {"interrupted", interrupted}, {0}};
  define_class(L, GUARD_CLASS, metamethods, NULL);
  luaL_setfuncs(L, functions, 0);
}
