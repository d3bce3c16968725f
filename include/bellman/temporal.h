/* Signals, and temporal formulas over them. docs/temporal.md defines the language. */
#ifndef BELLMAN_TEMPORAL_H
#define BELLMAN_TEMPORAL_H

#include <stdbool.h>
#include <stddef.h>

#include "bellman/error.h"

/* Rows of numbers at increasing times. A row holds until the next, and the last for one instant.
 * Signals and formulas never change, so threads may share them. */
typedef struct bm_signal bm_signal;
typedef struct bm_formula bm_formula;

/* Copies its arguments. `values` holds one column after another. `names`, or any name, may be
 * NULL. */
BM_API bm_signal *bm_signal_new(const double *times, size_t rows, const double *values,
                                const char *const *names, size_t columns, bm_error *error);

enum { BM_CSV_NO_HEADER = -1 };

/* A field left zero is worked out from the text. */
typedef struct bm_csv_options {
  char separator;   /* ',', ';', '\t' or '|' */
  char decimal;     /* '.' or ',' */
  int header;       /* the line that names the columns, or BM_CSV_NO_HEADER */
  const char *time; /* the name of the time column */
} bm_csv_options;

/* `options` may be NULL. `name` stands for the text in errors. */
BM_API bm_signal *bm_signal_read(const char *path, const bm_csv_options *options, bm_error *error);
BM_API bm_signal *bm_signal_parse(const char *bytes, size_t size, const char *name,
                                  const bm_csv_options *options, bm_error *error);

/* CSV with a header, which reads back to the same numbers. The caller frees it. */
BM_API char *bm_signal_csv(const bm_signal *signal, bm_error *error);

/* Replaces the file with that CSV, whole or not at all. */
BM_API bool bm_signal_write(const bm_signal *signal, const char *path, bm_error *error);

BM_API void bm_signal_free(bm_signal *signal);

BM_API size_t bm_signal_rows(const bm_signal *signal);
BM_API size_t bm_signal_columns(const bm_signal *signal);
BM_API const double *bm_signal_times(const bm_signal *signal);
BM_API const double *bm_signal_values(const bm_signal *signal, size_t column);
BM_API const char *bm_signal_name(const bm_signal *signal, size_t column);

/* By name first, then as x0, x1, ... Fails for a CSV column of text, whose values are all NaN. */
BM_API bool bm_signal_find(const bm_signal *signal, const char *name, size_t *column,
                           bm_error *error);

typedef enum bm_semantics {
  BM_TRUTH,     /* tests give 0 or 1 */
  BM_ROBUSTNESS /* tests give signed margins */
} bm_semantics;

BM_API bm_formula *bm_formula_parse(const char *text, bm_error *error);
BM_API void bm_formula_free(bm_formula *formula);

/* The formula's value at each of `times`, which lie within the signal, in any order. */
BM_API bool bm_formula_values(const bm_formula *formula, const bm_signal *signal,
                              bm_semantics semantics, const double *times, size_t count,
                              double *values, bm_error *error);

/* The single instant `from` if that equals `to`. Otherwise it leaves out `to`, and takes in `from`
 * unless the piece before is that instant. */
typedef struct bm_piece {
  double from, to, value;
} bm_piece;

/* The formula's value at all times, in order. The caller frees the array. */
BM_API bm_piece *bm_formula_pieces(const bm_formula *formula, const bm_signal *signal,
                                   bm_semantics semantics, size_t *count, bm_error *error);

#endif
