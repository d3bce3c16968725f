/* The operators on single words. Each gives NULL, or why it fails. */
#ifndef MODEL_ARITHMETIC_H
#define MODEL_ARITHMETIC_H

#include "model/expr.h"

/* `type` is that of the operands. The result replaces `*a`. */
const char *arithmetic_unary(bm_op op, bm_type type, Word *a);
const char *arithmetic_binary(bm_op op, bm_type type, Word *a, Word b);

/* One of the six comparisons. */
bool arithmetic_compare(bm_op op, bm_type type, Word a, Word b);

#endif
