/* Random well-typed models, for comparing ways to evaluate. They reach every operator, and the
 * shapes that an optimiser rewrites. Their promises are not true and their states need not be
 * finite: for solvers, see solvable_model.h. */
#ifndef SUPPORT_RANDOM_MODEL_H
#define SUPPORT_RANDOM_MODEL_H

#include "model/model.h"

enum { RANDOM_PROBES = 3 };

typedef struct RandomModel {
  Model *model;       /* to bm_model_free */
  bool is_risky;      /* it has expressions that are meant to fail now and then */
  Clause extra_bound; /* of the cost type, and no part of the model; often without an expression */
  struct {
    Clause clause;                /* a scalar that may read `cost` */
    const Transition *transition; /* whose parameters it may use, or NULL */
  } probes[RANDOM_PROBES];
} RandomModel;

RandomModel random_model(Word seed);

#endif
