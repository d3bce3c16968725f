/* Bounds on a number, or on the members of a set. Ends past 2^53 are rounded outwards. */
#ifndef COMPILE_INTERVAL_H
#define COMPILE_INTERVAL_H

#include <math.h>
#include <stdbool.h>

typedef struct Interval {
  double low, high;
} Interval;

#define EXACT_LIMIT 0x1p53
#define ANY_NUMBER ((Interval){-INFINITY, INFINITY})
#define NO_NUMBER ((Interval){INFINITY, -INFINITY})

static inline bool interval_is_empty(Interval a) { return a.low > a.high; }

static inline Interval interval_hull(Interval a, Interval b) {
  return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static inline Interval interval_meet(Interval a, Interval b) {
  Interval both = {fmax(a.low, b.low), fmin(a.high, b.high)};
  return interval_is_empty(both) ? NO_NUMBER : both;
}

static inline bool interval_within(Interval inner, double low, double high) {
  return inner.low >= low && inner.high <= high;
}

static inline double interval_magnitude(Interval a) {
  return interval_is_empty(a) ? 0 : fmax(fabs(a.low), fabs(a.high));
}

/* How many whole numbers it holds. */
static inline double interval_count(Interval a) {
  return interval_is_empty(a) ? 0 : a.high - a.low + 1;
}

static inline bool interval_has(Interval a, double number) {
  return a.low <= number && number <= a.high;
}

static inline bool interval_is_exact(Interval a) { return interval_magnitude(a) < EXACT_LIMIT; }

#endif
