/* Decimal times as whole numbers. In binary 0.8 - 0.1 is above 0.7, so a window of 0.1 would miss
 * the next row; counted in tenths, it does not. */
#ifndef TEMPORAL_TICKS_H
#define TEMPORAL_TICKS_H

#include "temporal/formula.h"

/* Writes the times as ticks, and returns the ticks per unit of time: the least power of ten that
 * makes the times and the formula's bounds whole, or 1 if the times are no short decimals. */
double ticks_choose(const double *times, size_t count, const Node *formula, double *ticks);

double to_ticks(double time, double scale);

#endif
