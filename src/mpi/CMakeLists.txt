option(BELLMAN_MPI "Build the module for MPI, if MPI is installed" ON)
if(BELLMAN_MPI)
  find_package(MPI 3.0 COMPONENTS C)
endif()
if(NOT BELLMAN_MPI OR NOT MPI_C_FOUND)
  return()
endif()
find_package(Lua 5.4 EXACT REQUIRED)

add_library(bellman_mpi_transport STATIC transport.c)
target_include_directories(bellman_mpi_transport PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(bellman_mpi_transport PUBLIC bellman_core MPI::MPI_C)

# The module bellman.core_mpi. It stays loaded, since MPI ends only when the process does.
add_library(bellman_mpi MODULE module.c)
target_include_directories(bellman_mpi SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
target_compile_definitions(bellman_mpi PRIVATE BELLMAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(bellman_mpi PRIVATE bellman_mpi_transport)
target_link_options(bellman_mpi PRIVATE LINKER:--exclude-libs,ALL LINKER:-z,nodelete)
set_target_properties(bellman_mpi PROPERTIES
  PREFIX ""
  OUTPUT_NAME core_mpi
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lua/bellman
)
# Whoever builds the Lua module alone gets both.
add_dependencies(bellman_lua bellman_mpi)
