#include "search/pace.h"

enum {
  LEAST_STINTS = 2,
  LEAST_ROUND_BYTES = 1 << 18,
  MOST_ROUND_BYTES = 1 << 20,
  OVERRUN = 2 /* stints end early only at so many times the bytes planned */
};

/* Where most successors are duplicates, dealing them costs as much as making them, so stints pass
 * them through a sieve first. */
enum {
  SIEVED_STINTS = 12, /* longer ones find more duplicates */
  SIEVE_GAIN = 3,     /* it pays if at most one in so many is left */
  SIEVE_PAUSE = 64    /* after a loss, for so many times as long */
};

/* Each stint expands at least one node, however many successors that makes. */
static size_t fitting_stints(const Pace *pace, size_t bytes, size_t most) {
  size_t fitting = pace->widest_fan ? bytes / pace->widest_fan : 0;
  return fitting < LEAST_STINTS ? LEAST_STINTS : least_size(fitting, most);
}

RoundSize pace_next(const Pace *pace) {
  if (!pace->sieve_pause) {
    return (RoundSize){.nodes = SIZE_MAX,
                       .stints = fitting_stints(pace, MOST_ROUND_BYTES / OVERRUN, SIEVED_STINTS),
                       .successors = MOST_ROUND_BYTES / pace->node_size,
                       .sieves = true};
  }
  /* A round that sends much for the beam's width goes on without the cutoff that it leads to. */
  size_t bytes = least_size(pace->width / 2 * pace->node_size, MOST_ROUND_BYTES);
  if (bytes < LEAST_ROUND_BYTES) bytes = LEAST_ROUND_BYTES;
  /* Stints that end early mix up the layer's order, and dominance then evicts more. */
  return (RoundSize){.nodes = 1 + bytes / pace->last_fan,
                     .stints = fitting_stints(pace, bytes, MOST_STINTS),
                     .successors = OVERRUN * bytes / pace->node_size};
}

void pace_learn(Pace *pace, uint64_t expanded, uint64_t made, uint64_t dealt) {
  if (!expanded) return;
  size_t fan = 1 + dealt * pace->node_size / expanded;
  if (fan > pace->widest_fan) pace->widest_fan = fan;
  pace->last_fan = 1 + made * pace->node_size / expanded;
  if (pace->sieve_pause) {
    pace->sieve_pause -= made < pace->sieve_pause ? made : pace->sieve_pause;
  } else if (SIEVE_GAIN * dealt > made) {
    pace->sieve_pause = SIEVE_PAUSE * (SIEVE_GAIN * dealt - made);
  }
}
