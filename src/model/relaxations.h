/* The spanning tree and the fractional knapsack, on values already computed. The plain evaluator
 * and the engines share them, so that real sums are taken in one order. */
#ifndef MODEL_RELAXATIONS_H
#define MODEL_RELAXATIONS_H

#include "base/vector.h"
#include "model/table.h"

/* Working memory, kept so that a search does not allocate per state. */
typedef VECTOR(Word) Scratch;

/* `expr` is one of the four tree and knapsack operators. `operands` holds the values of its
 * operands, back to back; those that the operator does not read may hold anything. */
bool relaxation_value(const Expr *expr, const Word *operands, Scratch *scratch, Word *result,
                      bm_error *error);

/* Whether the element constant that is operand `index` is a member of `set`, operand 0. */
static inline bool relaxation_has(const Expr *expr, const Word *set, size_t index) {
  Word member = *expr->operands[index]->head.constant;
  return member < expr->operands[0]->head.capacity && bitset_has(set, member);
}

#endif
