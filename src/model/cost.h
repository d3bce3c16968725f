/* The operator that joins costs along a path, and costs as ranks. */
#ifndef MODEL_COST_H
#define MODEL_COST_H

#include "model/model.h"

typedef enum CostOperator {
  COST_NONE, /* no one operator fits: only recursion can solve the model */
  COST_ANY,  /* every cost expression is plain `cost`; joins as COST_ADD */
  COST_ADD,
  COST_MULTIPLY,
  COST_MAX,
  COST_MIN
} CostOperator;

/* The operator such that every transition's cost is `cost` joined with terms that do not read it,
 * in each branch of any `if`; subtracting a term counts as adding. For COST_NONE, `why` names the
 * place and the cause. Looks at the form alone, not at the signs of a product's factors. */
CostOperator model_cost_operator(const Model *model, bm_error *why);

Word cost_identity(CostOperator join, bm_type type);
bool cost_is_nan(bm_type type, Word cost);

/* Also takes the model's `reduce`, through cost_operator_of. Fails on overflow and on NaN. */
bool cost_join(CostOperator join, bm_type type, Word a, Word b, Word *result, bm_error *error);
CostOperator cost_operator_of(bm_op op);

#endif
