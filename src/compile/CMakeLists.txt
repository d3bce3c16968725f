target_sources(bellman_core PRIVATE layout.c)
