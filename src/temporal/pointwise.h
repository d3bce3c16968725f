/* The pointwise functions, in both semantics. */
#ifndef TEMPORAL_POINTWISE_H
#define TEMPORAL_POINTWISE_H

#include <math.h>

#include "temporal/formula.h"

/* NaN wins, so that the order of the operands never matters. It is tested apart, which lets the
 * comparison compile without a branch: on a noisy signal that branch is a coin toss. */
static inline double least(double a, double b) {
  double lesser = a < b ? a : b;
  return isnan(a) ? a : lesser;
}

static inline double greatest(double a, double b) {
  double greater = a > b ? a : b;
  return isnan(a) ? a : greater;
}

static inline double truth_value(bool holds, bm_semantics semantics) {
  if (semantics == BM_TRUTH) return holds;
  return holds ? INFINITY : -INFINITY;
}

double pointwise(Form form, bm_semantics semantics, const double *arguments, size_t count);

#endif
