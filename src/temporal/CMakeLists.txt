target_sources(bellman_core PRIVATE
  csv.c
  csv_fields.c
  csv_layout.c
  csv_number.c
  formula.c
  monitor.c
  pointwise.c
  probe.c
  signal.c
  ticks.c
  track.c
)
