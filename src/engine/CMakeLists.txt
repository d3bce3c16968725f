target_sources(bellman_core PRIVATE expander.c node_buffer.c plain.c space.c)
