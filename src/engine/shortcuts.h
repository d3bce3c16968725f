/* The spanning tree and the fractional knapsack where their data is constant, so that it can be
 * looked up and sorted once. They give just what model/relaxations.h gives. */
#ifndef ENGINE_SHORTCUTS_H
#define ENGINE_SHORTCUTS_H

#include "model/relaxations.h"

typedef struct Shortcut Shortcut;

/* NULL if there is none for this expression, or no memory. To free(). */
Shortcut *shortcut_new(const Expr *expr);

/* False means that the plain evaluator must be asked. */
bool shortcut_value(const Shortcut *shortcut, const Word *operands, Word *result);

#endif
