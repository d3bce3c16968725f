/* Rules on a whole solution, kept by variables that remember what the path has done so far. */
#ifndef BELLMAN_INTERNAL_REQUIREMENT_H
#define BELLMAN_INTERNAL_REQUIREMENT_H

#include "bellman/model.h"

/* A model's shortcuts promise to keep some best solution, but that may be one which a requirement
 * forbids. So each is dropped, unless it is named here. */
typedef enum bm_shortcut {
  BM_KEEP_FORCED = 1,     /* otherwise forced transitions become ordinary ones */
  BM_KEEP_DOMINANCE = 2,  /* otherwise rules of transition dominance are removed */
  BM_KEEP_PREFERENCES = 4 /* otherwise they stay only if the model is visibly monotone in them */
} bm_shortcut;

typedef struct bm_requirement {
  /* Added to every transition. Their variables are the requirement's own, and keep their
   * preferences. */
  const bm_effect *effects;
  size_t effect_count;
  bm_clauses constraints;
  bm_clause final; /* must hold in the last state; its expression may be NULL */
  /* All that the above read of other variables. None may do harm by holding. */
  bm_clauses conditions;
  unsigned keep; /* of bm_shortcut */
} bm_requirement;

/* Applies to the model's parts as they are, and to those added later. A model that sums or
 * multiplies over its solutions keeps its shortcuts, since they say which solutions count. Running
 * out of memory here leaves a model that is fit only to be freed. */
bool bm_model_require(bm_model *model, const bm_requirement *requirement, bm_error *error);

#endif
