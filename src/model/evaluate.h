/* The plain evaluator: walks expressions as written. It defines what a model means. */
#ifndef MODEL_EVALUATE_H
#define MODEL_EVALUATE_H

#include "model/model.h"

/* What the leaves of an expression stand for. */
typedef struct Scope {
  const Word *state; /* a plain state; may be NULL if none is read */
  const Word *cost;  /* NULL makes `cost` fail */
  const Binding *parameters;
  const Word *arguments; /* one for each parameter */
  size_t parameter_count;
} Scope;

/* Writes expr_words(expr) words. A failure names the cause and the subexpression. Keeps nothing
 * between calls, so threads may share a model. */
bool evaluate(const Expr *expr, const Scope *scope, Word *result, bm_error *error);

/* Runs an extern on `count` scalars. */
bool call_extern(const Function *function, const bm_type *types, const Word *arguments,
                 size_t count, Word *result, bm_error *error);

#endif
