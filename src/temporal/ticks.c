#include "temporal/ticks.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Sums of two ticks stay exact below the first, and powers of ten up to the second. */
static const double tick_limit = 0x1p51;
static const double scale_limit = 1e22;

/* Forgives the last bit or two, as in the 0.30000000000000004 that 3 * 0.1 prints, unless so many
 * digits are in use that any number would pass. */
static bool is_whole(double time, double scale) {
  double scaled = time * scale;
  double error = fabs(scaled - rint(scaled));
  if (fabs(scaled) < 0x1p44) return error <= 2 * DBL_EPSILON * fabs(scaled);
  return rint(scaled) / scale == time;
}

double to_ticks(double time, double scale) {
  return scale > 1 && is_whole(time, scale) ? rint(time * scale) : time * scale;
}

/* The least scale, from `scale` on, that makes the time whole; 0 if none does. */
static double scale_for(double time, double scale, double largest_time) {
  while (!is_whole(time, scale)) {
    scale *= 10;
    if (scale > scale_limit || largest_time * scale > tick_limit) return 0;
  }
  return scale;
}

static double scale_for_bounds(const Node *node, double scale, double largest_time) {
  scale = fmax(scale, scale_for(node->from, scale, largest_time));
  scale = fmax(scale, scale_for(node->to, scale, largest_time));
  for (const Node *operand = node->first; operand; operand = operand->next) {
    scale = scale_for_bounds(operand, scale, largest_time);
  }
  return scale;
}

double ticks_choose(const double *times, size_t count, const Node *formula, double *ticks) {
  double largest_time = fmax(fabs(times[0]), fabs(times[count - 1]));
  double scale = 1;
  for (size_t i = 0; i < count && scale > 0; i++) scale = scale_for(times[i], scale, largest_time);
  if (scale > 0) scale = scale_for_bounds(formula, scale, largest_time);
  for (size_t i = 0; i < count && scale > 1; i++) {
    ticks[i] = to_ticks(times[i], scale);
    if (i && ticks[i] <= ticks[i - 1]) scale = 1;
  }
  if (scale > 1) return scale;
  memcpy(ticks, times, count * sizeof *ticks);
  return 1;
}
