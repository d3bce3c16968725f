/* A random walk through a model's states, with what the plain evaluator answers in each. */
#ifndef ENGINE_WALK_H
#define ENGINE_WALK_H

#include "engine/space.h"
#include "support/random.h"
#include "support/random_model.h"

/* A call's failure; `message` is NULL if it worked. */
typedef struct Failure {
  bm_error_kind kind;
  char *message;
} Failure;

/* What comes of one move, or of making the root. */
typedef struct Outcome {
  Move move;
  bool is_chosen;
  Failure failure;
  Word *state; /* plain; NULL if there is no node */
  Rank f, h, g;

  /* After a failure: whether the parts that do work give a reason to drop the successor. */
  bool breaks_constraint, has_ranks;
} Outcome;

typedef struct Visit {
  const Word *state;
  Rank g;
  Failure base_failure, choice_failure;
  bool is_base;
  Rank solution;
  VECTOR(Outcome) outcomes; /* ascending: every chosen move, and some others */
} Visit;

typedef struct Walk {
  RandomModel random;
  SpaceTraits traits; /* but for the shape and the node size */
  bool without_costs;
  Outcome root;
  VECTOR(Visit) visits;
} Walk;

Walk walk_new(Word seed, size_t length);
void walk_free(Walk *walk);

#endif
