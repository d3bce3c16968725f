/* lua_host SCRIPT [ARG...]: a bare Lua interpreter. Sanitizers must be linked into the program
 * itself, so the specs run on this one when the module is built with them. */
#include <lauxlib.h>
#include <lualib.h>
#include <signal.h>
#include <stdio.h>

static lua_State *running;

static void raise_interrupted(lua_State *L, lua_Debug *where) {
  (void)where;
  lua_sethook(L, NULL, 0, 0);
  luaL_error(L, "interrupted!");
}

/* Ctrl-C becomes a Lua error, as in the standard interpreter. Setting a hook is safe here. */
static void on_interrupt(int number) {
  (void)number;
  lua_sethook(running, raise_interrupted, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
}

int main(int count, char **words) {
  lua_State *L = luaL_newstate();
  if (count < 2 || !L) return 2;
  running = L;
  struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND};
  sigaction(SIGINT, &action, NULL);
  luaL_openlibs(L);
  lua_gc(L, LUA_GCGEN, 0, 0);
  lua_newtable(L);
  for (int i = 0; i < count; i++) {
    lua_pushstring(L, words[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");

  int status = luaL_loadfile(L, words[1]);
  if (status == LUA_OK) {
    luaL_checkstack(L, count, NULL);
    for (int i = 2; i < count; i++) lua_pushstring(L, words[i]);
    status = lua_pcall(L, count - 2, 0, 0);
  }
  if (status != LUA_OK) fprintf(stderr, "%s\n", luaL_tolstring(L, -1, NULL));
  lua_close(L);
  return status != LUA_OK;
}
