/* The typing rules of expressions. */
#ifndef MODEL_TYPING_H
#define MODEL_TYPING_H

#include "model/expr.h"

/* Checks the operands against the operator. Writes `given` to `head` with the type and the capacity
 * derived, and the fields that the operator does not use cleared. */
bool typing_derive(const ExprHead *given, const Expr *const *operands, size_t count, ExprHead *head,
                   bm_error *error);

/* Whether the operator folds any number of operands. */
bool op_is_chain(bm_op op);

/* As in prefix notation. */
const char *op_name(bm_op op);

#endif
