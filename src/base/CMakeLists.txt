target_sources(bellman_core PRIVATE
  arena.c
  encoding.c
  error.c
  map.c
  memory.c
  text.c
  vector.c
)
