/* Random signals and formulas, evaluated by brute force from the definitions. Times and bounds are
 * whole numbers of one unit, so every formula is known by its values at each half unit. */
#ifndef TEMPORAL_ORACLE_H
#define TEMPORAL_ORACLE_H

#include <stdint.h>

#include "base/text.h"

enum { MOST_ROWS = 7, COLUMNS = 2, MOST_HALVES = 64 };

typedef struct Values {
  double at[MOST_HALVES];
  bool continuous;
} Values;

typedef struct Trial {
  uint64_t random;
  bool robust;
  int units_per_time; /* 1, 4 or 10 */
  int rows, row_halves[MOST_ROWS], last_half;
  double columns[COLUMNS][MOST_ROWS];
  Text formula;
} Trial;

int trial_draw(Trial *trial, int bound);
void trial_draw_signal(Trial *trial);

/* Appends a formula to the trial's text, and gives its values. */
Values trial_draw_formula(Trial *trial, int depth);

/* Samples continuous values at the rows and holds them. */
Values trial_hold(const Trial *trial, Values values);

#endif
