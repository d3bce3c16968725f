rockspec_format = "3.0"
package = "bellman"
version = "scm-1"

-- `luarocks make` builds the checkout that it runs in. For `luarocks build`, name a clone here.
source = { url = "git+file:///path/to/bellman" }

description = {
  summary = "Combinatorial optimisation by dynamic programming",
  detailed = "Compiles models written in Lua or YAML-DyPDL, and solves them by heuristic search.",
  license = "MIT",
}

supported_platforms = { "linux" }
dependencies = { "lua ~> 5.4", "argparse", "dkjson", "lpeg" }
external_dependencies = { YAML = { header = "yaml.h" } }

build = {
  type = "cmake",
  variables = {
    CMAKE_INSTALL_PREFIX = "$(PREFIX)",
    BELLMAN_LUA_DIR = "$(LUADIR)",
    BELLMAN_LUA_LIBDIR = "$(LIBDIR)",
    BELLMAN_LUA_ONLY = "ON",
    BELLMAN_TESTS = "OFF",
    LUA_INCLUDE_DIR = "$(LUA_INCDIR)",
    LUA_INTERPRETER = "$(LUA)",
  },
  copy_directories = { "docs", "examples" },
}
