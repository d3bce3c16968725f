/* The inside of expressions, and the pool that makes them. */
#ifndef MODEL_EXPR_H
#define MODEL_EXPR_H

#include "base/arena.h"
#include "base/bitset.h"
#include "base/map.h"
#include "bellman/internal/editing.h"

/* Deep enough for any nesting but a chain, and shallow enough for every walk to recurse. */
enum { EXPR_DEPTH_LIMIT = 4096 };

typedef struct bm_expr Expr;
typedef struct bm_table Table;
typedef struct bm_function Function;
typedef struct bm_variable Variable;
typedef struct bm_object Object;

/* What an expression reads, itself or through the functions that it calls. */
enum { READS_STATE = 1, READS_COST = 2, READS_EXTERN = 4 };

/* Everything but the operands that tells one expression from another. Unused fields are zero. */
typedef struct ExprHead {
  bm_op op;
  bm_op fold;      /* REDUCE, TABLE_REDUCE */
  bool from_right; /* a numeric chain folds as a + (b + c), not (a + b) + c */
  bm_type type;    /* given for CONSTANT and COST; otherwise derived */
  size_t capacity; /* of a set: given for CONSTANT and RESIZE; otherwise derived */
  const Word *constant;
  const Variable *variable;
  const Expr *parameter;     /* what REDUCE and FILTER bind in operand 1; operand 0 is the set */
  const Table *table;        /* LOOKUP, TABLE_REDUCE; a tree's weights; a knapsack's values */
  const Table *second_table; /* a tree's usable arcs, or NULL; a knapsack's weights */
  const Function *function;
  const char *name; /* PARAMETER */
} ExprHead;

struct bm_expr {
  ExprHead head;
  const struct ExprPool *pool;
  uint32_t id;    /* counts from 0 in its pool; operands come first */
  uint32_t depth; /* counts the bodies of the functions called, too */
  uint32_t size;  /* nodes when written as a tree, saturating */
  unsigned reads;
  uint8_t cost_types; /* bit 1 << type for each type as which it reads `cost` */
  bool ragged;        /* an IF, or a call of one, whose branches differ in capacity */
  size_t free_count;
  const Expr *const *free_parameters; /* those not bound inside, ordered by id */
  size_t count;
  const Expr *operands[];
};

/* A zeroed pool is empty. */
typedef struct ExprPool {
  Arena arena;
  Map interned;
  uint32_t count;
  size_t set_words;     /* counted by expr_pool_count_set */
  bm_notation notation; /* for messages */
} ExprPool;

/* The one constructor: checks the types, derives the rest, and returns the pool's only copy. It
 * copies the constant and folds nothing. Operands must be the pool's own; variables, tables and
 * functions may come from anywhere. The head of a made expression may be passed back in.
 *
 * Capacities are static. An IF over sets of unequal capacity takes the larger, and an operator
 * that could tell the difference is moved into its branches. */
const Expr *expr_make(ExprPool *pool, ExprHead head, const Expr *const *operands, size_t count,
                      bm_error *error);

/* A new parameter on every call. */
const Expr *expr_new_parameter(ExprPool *pool, const char *name, bm_error *error);

/* Shorthands for expr_make: a constant other than a set, and an operator that needs no more head.
 */
const Expr *expr_scalar(ExprPool *pool, bm_type type, Word word, bm_error *error);
const Expr *expr_apply(ExprPool *pool, bm_op op, const Expr *const *operands, size_t count,
                       bm_error *error);

/* The head of `expr` over as many other operands. Keeps the head off the stack of a recursion. */
const Expr *expr_rebuild(ExprPool *pool, const Expr *expr, const Expr *const *operands,
                         bm_error *error);

/* As bm_expr_substitute. All the expressions are the pool's own. */
const Expr *expr_substitute(ExprPool *pool, const Expr *expr, const Expr *const *from,
                            const Expr *const *to, size_t count, bm_error *error);

/* The body of the state function that `call` calls, on its arguments, which go unchecked. */
const Expr *expr_inline_call(ExprPool *pool, const Expr *call, bm_error *error);

/* Counts a constant set against the pool's limit: a few bytes of input can ask for a huge one. */
bool expr_pool_count_set(ExprPool *pool, size_t capacity, bm_error *error);

void expr_pool_free(ExprPool *pool);

static inline size_t value_words(bm_type type, size_t capacity) {
  return type == BM_SET ? bitset_words(capacity) : 1;
}

static inline size_t expr_words(const Expr *expr) {
  return value_words(expr->head.type, expr->head.capacity);
}

static inline bool expr_uses(const Expr *expr, const Expr *parameter) {
  for (size_t i = 0; i < expr->free_count; i++) {
    if (expr->free_parameters[i] == parameter) return true;
  }
  return false;
}

#endif
