/* The inside of a signal. */
#ifndef TEMPORAL_SIGNAL_H
#define TEMPORAL_SIGNAL_H

#include "base/arena.h"
#include "base/text.h"
#include "bellman/temporal.h"

struct bm_signal {
  size_t rows, columns;
  double **series;    /* the times, then each column */
  const char **names; /* NULL for a column without one */
  Arena arena;
};

/* A signal with no rows yet, and room for `capacity` of them. */
bm_signal *signal_allocate(size_t capacity, size_t columns, bm_error *error);

bool signal_set_name(bm_signal *signal, size_t column, const char *name, bm_error *error);

/* Fails unless the row's time is finite and after that of the row before. */
bool signal_check_time(const bm_signal *signal, size_t row, bm_error *error);

/* Reports that `time` lies outside the signal, and gives false. */
bool signal_lacks_time(const bm_signal *signal, double time, bm_error *error);

#endif
