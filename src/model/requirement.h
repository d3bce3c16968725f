/* What a model remembers of its requirements, to apply them to the parts added later. */
#ifndef MODEL_REQUIREMENT_H
#define MODEL_REQUIREMENT_H

#include "base/vector.h"
#include "bellman/internal/requirement.h"

typedef struct Requirements {
  bool any;
  unsigned keep; /* the shortcuts that all of them keep */
  VECTOR(bm_effect) effects;
  VECTOR(bm_clause) finals;
} Requirements;

/* Fails if one of the effects is on a requirement's own variable. */
bool requirements_check_effects(const bm_model *model, const bm_effect *effects, size_t count,
                                bm_error *error);

/* Applies them to the newest transition, constraint, base case or dominance rule. */
bool requirements_cover_newest(bm_model *model, bm_part part, bm_error *error);

#endif
