/* How a worker sizes its next round, from what its earlier ones made. It goes by counts and never
 * by time, so that runs are repeatable. */
#ifndef SEARCH_PACE_H
#define SEARCH_PACE_H

#include "search/node.h"

enum { MOST_STINTS = 64 };

/* Zero it, but for the first two. */
typedef struct Pace {
  size_t node_size, width; /* the worker's share of the beam */
  size_t last_fan;         /* bytes made for each expansion of the last round */
  size_t widest_fan;       /* the most bytes dealt for each expansion of any */
  uint64_t sieve_pause;    /* successors to deal before stints are sieved again */
} Pace;

typedef struct RoundSize {
  size_t nodes, stints; /* at most */
  size_t successors;    /* a stint ends early once it has its part of these to send */
  bool sieves;
} RoundSize;

RoundSize pace_next(const Pace *pace);

/* Of a round's successors, `dealt` were left after any sieve. */
void pace_learn(Pace *pace, uint64_t expanded, uint64_t made, uint64_t dealt);

#endif
