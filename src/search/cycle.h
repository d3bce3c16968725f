/* Finding out whether a search is going round in circles. In a finite state space every path that
 * is long enough repeats a state, so it is enough to look at one path now and then. */
#ifndef SEARCH_CYCLE_H
#define SEARCH_CYCLE_H

#include "search/search.h"

typedef enum Cycle {
  CYCLE_NONE,
  CYCLE_IDLE,     /* a state is covered by an earlier one: remembering all states will end that */
  CYCLE_IMPROVING /* a state comes back at a better cost, and would again and again */
} Cycle;

/* Whether a path of this length, or a search with so many expansions, is due for a look. */
static inline bool cycle_check_is_due(uint64_t count) {
  return count >= 16 && !(count & (count - 1));
}

/* Follows `path` from `start`. */
bool cycle_on_path(Search *search, Expander *expander, const Node *start, const Path *path,
                   Cycle *cycle, bm_error *error);

#endif
