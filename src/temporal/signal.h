/* The inside of a signal. */
#ifndef TEMPORAL_SIGNAL_H
#define TEMPORAL_SIGNAL_H

#include "base/arena.h"
#include "base/text.h"
#include "bellman/temporal.h"

typedef struct Column {
  const char *name;  /* or NULL */
  const char *alias; /* its name in a second row of headings, or NULL */
  const char *fault; /* why it cannot be read, for a column of text */
} Column;

struct bm_signal {
  size_t rows, columns;
  double **series; /* the times, then each column */
  Column *about;
  Arena arena;
};

/* A signal with no rows yet, and room for `capacity` of them. */
bm_signal *signal_allocate(size_t capacity, size_t columns, bm_error *error);

/* Stores a copy of `text` in one of the signal's Column fields, unless it is NULL or empty. */
bool signal_keep(bm_signal *signal, const char **field, const char *text, bm_error *error);

/* Fails unless the row's time is finite and after that of the row before. */
bool signal_check_time(const bm_signal *signal, size_t row, bm_error *error);

/* Reports that `time` lies outside the signal, and gives false. */
bool signal_lacks_time(const bm_signal *signal, double time, bm_error *error);

#endif
