/* Facts about a model's own expressions, given ranges for its variables and conditions known to
 * hold. */
#ifndef COMPILE_SURVEY_H
#define COMPILE_SURVEY_H

#include "compile/facts.h"

/* `larger - smaller` is at least `gap`. */
typedef struct Order {
  const Expr *smaller, *larger;
  double gap;
} Order;

typedef struct Survey {
  FactSource source;
  const Interval *ranges; /* of the variables */
  Interval cost;
  struct Note *notes; /* one for each expression of the model */
  VECTOR(Order) orders;
  VECTOR(double) landmarks;          /* numbers that something was said to differ from */
  size_t context, revision, binding; /* stamps, which tell stale notes */
  size_t binder_depth, depth, fuel;
} Survey;

bool survey_open(Survey *survey, const Model *model, const Interval *ranges);
void survey_close(Survey *survey);

/* Forgets all conditions and parameters. Call it after changing the ranges, too. */
void survey_restart(Survey *survey);

void survey_bind(Survey *survey, Binding binding);
void survey_assume(Survey *survey, const Expr *condition, bool holds);
Interval survey_range(Survey *survey, const Expr *expr);

#endif
