cmake_minimum_required(VERSION 3.18)
project(bellman_example LANGUAGES C)

if(NOT TARGET bellman::bellman)
  find_package(bellman 0.1 REQUIRED)
endif()

add_executable(solve solve.c)
target_link_libraries(solve PRIVATE bellman::bellman)
