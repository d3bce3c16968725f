/* Bounds on each variable that hold in every reachable state. */
#ifndef COMPILE_INVARIANTS_H
#define COMPILE_INVARIANTS_H

#include "compile/facts.h"

typedef struct Invariants {
  Interval *proved; /* one for each variable */
  /* The same, but generous finite bounds on a number that only creeps. Code that relies on them
   * tests them first. */
  Interval *assumed;
} Invariants;

/* Without `infer`, the ranges are those of the types. Returns false when out of memory. */
bool invariants_find(Invariants *invariants, const Model *model, bool infer);
void invariants_free(Invariants *invariants);

/* Whether no base cost and no factor of `cost` can be negative. False when out of memory, too. */
bool invariants_prove_factors_nonnegative(const Model *model);

#endif
