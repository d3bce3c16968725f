cmake_minimum_required(VERSION 3.18)
project(bellman VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Combinatorial optimisation by dynamic programming")

include(cmake/CompilerOptions.cmake)
include(GNUInstallDirs)

option(BELLMAN_TESTS "Build the C tests" ON)
option(BELLMAN_LUA_ONLY "Install only the command and the Lua module" OFF)
set(BELLMAN_LUA_DIR share/lua/5.4 CACHE STRING "Where to install Lua sources")
set(BELLMAN_LUA_LIBDIR lib/lua/5.4 CACHE STRING "Where to install Lua's C modules")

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
add_subdirectory(src/check)
add_subdirectory(src/temporal)
add_subdirectory(src/lua)
add_subdirectory(src/mpi)

# libbellman: the same objects, with only the public API in reach.
add_library(bellman SHARED $<TARGET_OBJECTS:bellman_core>)
add_library(bellman::bellman ALIAS bellman)
target_include_directories(bellman INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(bellman PRIVATE bellman_core)
target_link_options(bellman PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(bellman PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(BELLMAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
