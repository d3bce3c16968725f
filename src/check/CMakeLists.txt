target_sources(bellman_core PRIVATE
  bounds.c
  check.c
  choices.c
  dive.c
  evidence.c
  graph.c
  guides.c
  preferences.c
  promises.c
  usage.c
)
