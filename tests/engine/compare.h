/* Puts a walk's questions to a state space. */
#ifndef ENGINE_COMPARE_H
#define ENGINE_COMPARE_H

#include "engine/walk.h"

/* How many answers of each kind agreed. */
typedef struct Tally {
  size_t nodes, cut_off, bases, probes, failures;
} Tally;

/* On the first difference, writes the call, the state and both answers to `report`. */
bool space_agrees(Space *space, Expander *expander, const Walk *walk, Tally *tally, Text *report);

#endif
