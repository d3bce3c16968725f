target_sources(bellman_core PRIVATE
  arcs.c byte_tables.c code.c compiler.c estimates.c facts.c hoist.c incremental.c invariants.c
  layout.c lower_conditions.c lower_hosted.c lower_loops.c lower_numbers.c lower_sets.c lower_state.c
  lower_tables.c lower_thresholds.c masks.c memberships.c nest.c passes.c plan.c plan_print.c
  program.c ranges.c reroll.c routines.c rows.c simplify.c successor.c survey.c tabulate.c
  thresholds.c transcribe.c)
