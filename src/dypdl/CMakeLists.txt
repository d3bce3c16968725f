target_sources(bellman_core PRIVATE
  document.c
  edits.c
  node.c
  packed.c
  scalar.c
  syntax.c
  tree.c
)
