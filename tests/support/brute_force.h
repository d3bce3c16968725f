/* A model's value by listing every reachable state with the plain evaluator. It uses no bound and
 * no resource, takes any cost expression and any `reduce`, and allows cycles that improve nothing.
 */
#ifndef SUPPORT_BRUTE_FORCE_H
#define SUPPORT_BRUTE_FORCE_H

#include "model/model.h"

typedef struct BruteForce {
  bool feasible;
  bm_value cost;
  size_t states; /* those reached that meet the constraints */
} BruteForce;

typedef enum MoveRule {
  CHOSEN_MOVES,    /* the model's meaning */
  APPLICABLE_MOVES /* without forcing and transition dominance */
} MoveRule;

/* The value of `state`, or of the target if that is NULL. Aborts on an evaluation error. */
BruteForce brute_force(const Model *model, const Word *state, MoveRule rule);

#endif
