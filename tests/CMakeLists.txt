pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# bellman_test(NAME [MORE_SOURCES...]) builds NAME_test.c as one ctest program.
function(bellman_test name)
  add_executable(${name}_test ${name}_test.c ${ARGN})
  target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR}/src
                                                  ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_test PRIVATE bellman_test_support bellman_core PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name}_test)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache)
endfunction()

add_subdirectory(support)

add_subdirectory(base)

add_subdirectory(model)

add_subdirectory(dypdl)

add_subdirectory(fuzz)

add_subdirectory(engine)

add_subdirectory(search)

add_subdirectory(check)

add_subdirectory(mpi)

add_subdirectory(temporal)

add_executable(lua_host lua_host.c)
target_include_directories(lua_host SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
target_link_libraries(lua_host PRIVATE ${LUA_LIBRARY})

add_subdirectory(${PROJECT_SOURCE_DIR}/examples/c example)
add_test(NAME c_example
         COMMAND solve repairs-domain.yaml repairs-small-problem.yaml
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/examples/yaml)
set_tests_properties(c_example PROPERTIES ENVIRONMENT XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache
                     PASS_REGULAR_EXPRESSION "next:2\noptimal, cost 7744\n$")
