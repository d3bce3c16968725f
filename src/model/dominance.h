/* Which moves transition dominance drops, given the arcs among the applicable ones. */
#ifndef MODEL_DOMINANCE_H
#define MODEL_DOMINANCE_H

#include "model/step.h"

/* Working memory, kept so that a search does not allocate per state. Zero it first. */
typedef struct DominanceScratch {
  VECTOR(uint32_t) numbers;
} DominanceScratch;

/* Replaces the contents of `dropped`, ascending. Arcs come in any order, may repeat, and may be
 * reordered; self arcs are ignored. Returns false when out of memory. */
bool dominance_dropped_moves(Arc *arcs, size_t count, DominanceScratch *scratch, Moves *dropped);

#endif
