add_library(bellman_test_support STATIC
  brute_force.c
  build.c
  random_expr.c
  random_grounding.c
  random_model.c
  random_shapes.c
  random_values.c
  solvable_model.c
)
target_include_directories(bellman_test_support PUBLIC ${PROJECT_SOURCE_DIR}/src
                                                       ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(bellman_test_support PUBLIC bellman_core)
