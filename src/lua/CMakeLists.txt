find_package(Lua 5.4 EXACT REQUIRED)
find_program(LUA_INTERPRETER NAMES lua5.4 lua54 lua REQUIRED)

# The module bellman.core. It takes Lua's own symbols from the interpreter that loads it.
add_library(bellman_lua MODULE
  binding.c
  callbacks.c
  check.c
  cluster.c
  clauses.c
  core.c
  declare.c
  document.c
  dypdl.c
  expr.c
  handle.c
  inspect.c
  interrupt.c
  names.c
  options.c
  recurrence.c
  registry.c
  search.c
  space.c
  state.c
  steps.c
  system.c
  temporal.c
  value.c
)
target_include_directories(bellman_lua PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(bellman_lua SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
target_compile_definitions(bellman_lua PRIVATE BELLMAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(bellman_lua PRIVATE bellman_core)
target_link_options(bellman_lua PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(bellman_lua PROPERTIES
  PREFIX ""
  OUTPUT_NAME core
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lua/bellman
)

# The command, running the Lua sources of the checkout.
if(BELLMAN_SANITIZE AND BELLMAN_TESTS)
  set(LUA_INTERPRETER ${PROJECT_BINARY_DIR}/tests/lua_host)
endif()
set(COMMAND_LUA_DIR ${PROJECT_SOURCE_DIR}/lua)
set(COMMAND_MODULE_DIR ${PROJECT_BINARY_DIR}/lua)
configure_file(bellman.in ${PROJECT_BINARY_DIR}/bin/bellman @ONLY)
