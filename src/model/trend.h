/* How an expression's value in a preferred state compares with its value in a state that this one
 * dominates. False is below true, and a set is below its supersets. */
#ifndef MODEL_TREND_H
#define MODEL_TREND_H

#include "model/model.h"

/* The ways in which the value may differ. */
typedef enum Trend { STEADY = 0, RISES = 1, FALLS = 2, ERRATIC = RISES | FALLS } Trend;

Trend variable_trend(const Variable *variable);

/* Errs towards ERRATIC. Parameters and `cost` count as steady. */
Trend expr_trend(const Expr *expr);

#endif
