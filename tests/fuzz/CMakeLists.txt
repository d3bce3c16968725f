# Always compiled, so that they keep up with the code; linked only for scripts/fuzz.
foreach(target expression loader)
  if(BELLMAN_FUZZ)
    add_executable(${target}_fuzzer ${target}_fuzzer.c fuzz.c)
    target_link_options(${target}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${target}_fuzzer OBJECT ${target}_fuzzer.c fuzz.c)
  endif()
  target_include_directories(${target}_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/src
                                                      ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${target}_fuzzer PRIVATE bellman_core)
endforeach()
