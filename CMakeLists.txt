cmake_minimum_required(VERSION 3.18)
project(bellman VERSION 0.1.0 LANGUAGES C)

include(cmake/CompilerOptions.cmake)
option(BELLMAN_TESTS "Build the C tests" ON)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

# The core, with its internal symbols in reach: for the tests and the Lua module to link.
add_library(bellman_core STATIC)
target_include_directories(bellman_core PUBLIC include PRIVATE src)
target_link_libraries(bellman_core PUBLIC PkgConfig::YAML Threads::Threads ${CMAKE_DL_LIBS} m)

add_subdirectory(src/base)

add_subdirectory(src/model)

add_subdirectory(src/dypdl)

add_subdirectory(src/compile)

add_subdirectory(src/engine)

add_subdirectory(src/search)

add_subdirectory(src/temporal)

add_subdirectory(src/lua)

if(BELLMAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
