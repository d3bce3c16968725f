bellman_test(fingerprint)
target_link_libraries(fingerprint_test PRIVATE search_harness)

if(NOT TARGET bellman_mpi_transport)
  return()
endif()

add_executable(cluster_test cluster_test.c)
target_include_directories(cluster_test PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(cluster_test PRIVATE search_harness bellman_mpi_transport)
add_test(NAME cluster
         COMMAND sh -c ". \"$0\" && exec \"$@\"" ${CMAKE_CURRENT_SOURCE_DIR}/local.sh
                 ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 4 $<TARGET_FILE:cluster_test>)
# A rank that went on after a failed assertion would leave the others waiting.
set_tests_properties(cluster PROPERTIES ENVIRONMENT CMOCKA_TEST_ABORT=1 TIMEOUT 300)
