/* The pointwise functions, in both semantics. */
#ifndef TEMPORAL_POINTWISE_H
#define TEMPORAL_POINTWISE_H

#include <math.h>

#include "temporal/formula.h"

/* NaN wins, so that the order of the operands never matters. */
static inline double least(double a, double b) { return a < b || isnan(a) ? a : b; }
static inline double greatest(double a, double b) { return a > b || isnan(a) ? a : b; }

static inline double truth_value(bool holds, bm_semantics semantics) {
  if (semantics == BM_TRUTH) return holds;
  return holds ? INFINITY : -INFINITY;
}

double pointwise(Form form, bm_semantics semantics, const double *arguments, size_t count);

#endif
