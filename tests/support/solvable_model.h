/* Small random tours whose promises all hold, for testing solvers against brute force. The seed
 * decides the direction, the cost type, and whether there are bounds, resources of each type,
 * forced transitions, transition dominance, constraints and negative weights. Some are infeasible.
 * Real costs are small multiples of a power of two, so they join exactly in any order. */
#ifndef SUPPORT_SOLVABLE_MODEL_H
#define SUPPORT_SOLVABLE_MODEL_H

#include "model/cost.h"

typedef struct SolvableOptions {
  /* COST_ANY lets the seed choose among ADD, MULTIPLY, MAX and MIN. COST_NONE gives costs that only
   * recursion can take, and no bound; order then matters, so forcing and dominance may lose the
   * best solution. */
  CostOperator join;
  bool cyclic;  /* adds cycles, some of no cost and none that improves */
  size_t items; /* the length of a solution, roughly; 0 lets the seed choose from 3 to 6 */
} SolvableOptions;

/* To bm_model_free. */
Model *solvable_model(Word seed, SolvableOptions options);

#endif
