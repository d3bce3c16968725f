/* What Lua's own library lacks: a wall clock, the terminal, and files that are always whole. */
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "bellman/internal/file.h"
#include "lua/binding.h"

/* core.clock() -> seconds since some fixed moment */
static int wall_clock(lua_State *L) {
  struct timespec now = {0};
  clock_gettime(CLOCK_MONOTONIC, &now);
  lua_pushnumber(L, (double)now.tv_sec + (double)now.tv_nsec * 1e-9);
  return 1;
}

/* core.terminal_width() -> the columns of standard error, or nil if it is no terminal */
static int terminal_width(lua_State *L) {
  struct winsize size = {0};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0) return 0;
  lua_pushinteger(L, size.ws_col ? size.ws_col : 80);
  return 1;
}

/* core.read_text(path) -> the text as UTF-8 with LF line ends, or nil and a message */
static int read_text(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  void **slot = push_heap_slot(L);
  bm_error error;
  *slot = bm_file_read_text(path, &error);
  if (!*slot) return push_failure(L, &error);
  push_text(L, slot, &error);
  return 1;
}

/* core.replace_file(path, bytes) -> true, or nil and a message */
static int replace_file(lua_State *L) {
  size_t size = 0;
  const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
  bm_error error;
  if (!bm_file_replace(path, bytes, size, &error)) return push_failure(L, &error);
  lua_pushboolean(L, true);
  return 1;
}

/* core.same_file(path, path) -> whether both name one regular file or folder */
static int same_file(lua_State *L) {
  struct stat a, b;
  lua_pushboolean(L, stat(luaL_checkstring(L, 1), &a) == 0 &&
                         stat(luaL_checkstring(L, 2), &b) == 0 &&
                         (S_ISREG(a.st_mode) || S_ISDIR(a.st_mode)) && a.st_dev == b.st_dev &&
                         a.st_ino == b.st_ino);
  return 1;
}

/* core.is_folder(path) -> boolean */
static int is_folder(lua_State *L) {
  struct stat status;
  lua_pushboolean(L, stat(luaL_checkstring(L, 1), &status) == 0 && S_ISDIR(status.st_mode));
  return 1;
}

void open_system(lua_State *L) {
  static const luaL_Reg functions[] = {{"clock", wall_clock},
                                       {"terminal_width", terminal_width},
                                       {"read_text", read_text},
                                       {"replace_file", replace_file},
                                       {"same_file", same_file},
                                       {"is_folder", is_folder},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
