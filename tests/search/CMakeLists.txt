add_library(search_harness STATIC graph.c harness.c samples.c)
target_include_directories(search_harness PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(search_harness PUBLIC bellman_core PkgConfig::CMOCKA)

foreach(name allocation_sweep brute_force hooks neighbourhood options parallel_beam parallel_help pareto
             policies search_limits search_parts solvers)
  bellman_test(${name})
  target_link_libraries(${name}_test PRIVATE search_harness)
endforeach()

target_link_options(allocation_sweep_test PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
target_link_options(parallel_help_test PRIVATE LINKER:--wrap=team_exchange)
