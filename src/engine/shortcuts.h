/* The spanning tree and the fractional knapsack where their data is constant, so that it can be
 * looked up and sorted once. They give just what model/relaxations.h gives. */
#ifndef ENGINE_SHORTCUTS_H
#define ENGINE_SHORTCUTS_H

#include "model/relaxations.h"

typedef struct Shortcut {
  bool (*answer)(const struct Shortcut *shortcut, const Word *operands, void *memo, Word *result);
  size_t set_words;
  Word *unknown; /* the members that the tables do not cover */
  /* Each expander has room for what it keeps between calls, zeroed at first. */
  size_t memo_words, memo_offset;
} Shortcut;

/* NULL if there is none for this expression, or no memory. To free(). */
Shortcut *shortcut_new(const Expr *expr);

/* False means that the plain evaluator must be asked. */
bool shortcut_value(const Shortcut *shortcut, const Word *operands, Word *memos, Word *result);

/* ---- For the shortcuts' own files ---- */

Shortcut *spanning_tree_shortcut(const Expr *expr);
Shortcut *knapsack_shortcut(const Expr *expr);

/* `size` zeroed bytes that begin with a Shortcut; NULL also if a listed operand is no constant. */
void *shortcut_allocate(const Expr *expr, size_t first_listed, size_t size);

static inline Word listed_constant(const Expr *expr, size_t index) {
  return *expr->operands[index]->head.constant;
}

#endif
