/* lua_host SCRIPT [ARG...]: a bare Lua interpreter. Sanitizers must be linked into the program
 * itself, so the specs run on this one when the module is built with them. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

int main(int count, char **words) {
  lua_State *L = luaL_newstate();
  if (count < 2 || !L) return 2;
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
