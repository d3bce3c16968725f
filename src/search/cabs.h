/* Complete anytime beam search: beam searches from the target, each twice as wide as the last. The
 * neighbourhood searches get their first solution from it too. */
#ifndef SEARCH_CABS_H
#define SEARCH_CABS_H

#include "search/beam.h"

typedef struct Cabs {
  Beam *beam;
  uint64_t width, max_width; /* of the run that is under way or next, and of the last */
  bool seeks_first_solution; /* and no more, so the widest run need not end the search */
} Cabs;

/* Does a step of the current run, or begins the next. After the widest it ends the search. */
bool cabs_step(Search *search, Cabs *cabs, bm_error *error);

#endif
