/* The growing width of ACPS and APPS. */
#ifndef SEARCH_PROGRESSION_H
#define SEARCH_PROGRESSION_H

#include "search/options.h"

typedef struct Progression {
  uint64_t width, first, step, most;
  bool resets;
} Progression;

static inline Progression progression_of(const Options *options) {
  uint64_t first = options->init < options->width_bound ? options->init : options->width_bound;
  return (Progression){first, first, options->step, options->width_bound, options->reset};
}

/* After a round, which may have improved the incumbent. */
static inline void progression_advance(Progression *progression, bool improved) {
  uint64_t room = progression->most - progression->width;
  progression->width += progression->step < room ? progression->step : room;
  if (improved && progression->resets) progression->width = progression->first;
}

#endif
