target_sources(bellman_core PRIVATE
  arena.c
  encoding.c
  error.c
  file.c
  map.c
  memory.c
  nearest.c
  real.c
  text.c
  vector.c
)
