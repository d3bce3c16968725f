/* Values and typed expressions. Expressions are immutable, belong to the model that built them,
 * and are shared: building the same expression twice gives the same pointer. */
#ifndef BELLMAN_EXPRESSION_H
#define BELLMAN_EXPRESSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bellman/error.h"

typedef struct bm_model bm_model;
typedef struct bm_expr bm_expr;
typedef struct bm_object bm_object;
typedef struct bm_variable bm_variable;
typedef struct bm_table bm_table;
typedef struct bm_function bm_function;

typedef enum bm_type {
  BM_BOOL,
  BM_ELEMENT, /* unsigned 64-bit; arithmetic wraps */
  BM_INTEGER, /* signed 64-bit; overflow is an error */
  BM_REAL,    /* IEEE double */
  BM_SET      /* of elements below a fixed capacity */
} bm_type;

/* Member i is bit i % 64 of words[i / 64]. Bits from `capacity` on are clear. */
typedef struct bm_set {
  const uint64_t *words;
  size_t capacity;
} bm_set;

typedef struct bm_value {
  bm_type type;
  union {
    bool boolean;
    uint64_t element;
    int64_t integer;
    double real;
    bm_set set;
  };
} bm_value;

/* Operands are never converted implicitly. Below, N is one numeric type throughout (element,
 * integer or real); E, I, R, S and B are element, integer, real, set and bool; "..." marks an
 * operator that folds two or more operands. New operators are appended. */
typedef enum bm_op {
  /* Each of these has a constructor of its own. */
  BM_OP_CONSTANT,
  BM_OP_VARIABLE,
  BM_OP_PARAMETER,
  BM_OP_COST,
  BM_OP_LOOKUP,
  BM_OP_TABLE_REDUCE,
  BM_OP_CALL,
  BM_OP_REDUCE,
  BM_OP_FILTER,
  BM_OP_RESIZE,
  BM_OP_SPANNING_TREE,
  BM_OP_KNAPSACK,

  /* These are built by bm_expr_apply. */
  BM_OP_ADD,       /* N... */
  BM_OP_SUBTRACT,  /* N N */
  BM_OP_MULTIPLY,  /* N... */
  BM_OP_DIVIDE,    /* N N; E and I round towards zero and fail on 0 */
  BM_OP_REMAINDER, /* N N; takes the sign of the left operand; E and I fail on 0 */
  BM_OP_MIN,       /* N...; a < b ? a : b */
  BM_OP_MAX,       /* N...; a > b ? a : b */
  BM_OP_NEGATE,    /* I or R */
  BM_OP_ABS,       /* I or R */
  BM_OP_SQRT,      /* R */
  BM_OP_POW,       /* R R */
  BM_OP_LOG,       /* R R: log(x) / log(base) */
  BM_OP_CEIL,      /* R, giving R, like the next three */
  BM_OP_FLOOR,
  BM_OP_ROUND,
  BM_OP_TRUNC,
  BM_OP_TO_ELEMENT,           /* I; fails below 0 */
  BM_OP_TO_INTEGER,           /* E, or R towards zero; fails on NaN and out of range */
  BM_OP_TO_REAL,              /* I */
  BM_OP_COUNT,                /* S, giving I */
  BM_OP_IF,                   /* B, then two of any one type; evaluates one of them */
  BM_OP_COMPLEMENT,           /* S */
  BM_OP_UNION,                /* S...; the largest capacity */
  BM_OP_INTERSECTION,         /* S...; the first operand's capacity */
  BM_OP_DIFFERENCE,           /* S S; the first operand's capacity */
  BM_OP_SYMMETRIC_DIFFERENCE, /* S...; the largest capacity */
  BM_OP_INSERT,               /* E S; fails from the capacity on */
  BM_OP_REMOVE,               /* E S; likewise */
  BM_OP_EQ,                   /* two of any one type; sets of unequal capacity differ */
  BM_OP_NE,
  BM_OP_LT, /* N N, like the next three */
  BM_OP_LE,
  BM_OP_GT,
  BM_OP_GE,
  BM_OP_IS_SUBSET, /* S S */
  BM_OP_IS_EMPTY,  /* S */
  BM_OP_IS_IN,     /* E S; false from the capacity on */
  BM_OP_NOT,       /* B */
  BM_OP_AND,       /* B...; left to right, stopping early */
  BM_OP_OR,        /* likewise */
  /* S, then per edge: two E constants, an I or R weight, and B (usable?). An edge's B is read only
   * if both ends are in S, and its weight only if B holds. */
  BM_OP_SPANNING_TREE_OF_EDGES,
  /* S, an R capacity, then per item: an E constant, an R value and an R weight, read only if the
   * item is in S. */
  BM_OP_KNAPSACK_OF_ITEMS
} bm_op;

/* Every constructor refuses an expression, table or function of another model. */
BM_API const bm_expr *bm_expr_constant(bm_model *model, bm_value value, bm_error *error);

/* A new element name, distinct from all others, for a transition, a reduction or a function to
 * bind. */
BM_API const bm_expr *bm_expr_parameter(bm_model *model, const char *name, bm_error *error);

/* The value of the successor state, as BM_INTEGER or BM_REAL. */
BM_API const bm_expr *bm_expr_cost(bm_model *model, bm_type type, bm_error *error);

/* Nesting is limited to 4,096 levels: give a long chain as the operands of one call. */
BM_API const bm_expr *bm_expr_apply(bm_model *model, bm_op op, const bm_expr *const *operands,
                                    size_t count, bm_error *error);

BM_API const bm_expr *bm_expr_lookup(bm_model *model, const bm_table *table,
                                     const bm_expr *const *indices, size_t count, bm_error *error);

/* Folds the entries over the product of the indices (each E or S), ascending, the last fastest.
 * `fold` is ADD, MULTIPLY, MIN or MAX, or for a table of sets UNION, INTERSECTION or
 * SYMMETRIC_DIFFERENCE. Over nothing, MIN and MAX fail and the set folds give the empty set. */
BM_API const bm_expr *bm_expr_table_reduce(bm_model *model, bm_op fold, const bm_table *table,
                                           const bm_expr *const *indices, size_t count,
                                           bm_error *error);

BM_API const bm_expr *bm_expr_call(bm_model *model, const bm_function *function,
                                   const bm_expr *const *arguments, size_t count, bm_error *error);

/* Folds `body` over the members of `set`, ascending. `fold` is as for tables, or AND (all) or OR
 * (any), which stop early. */
BM_API const bm_expr *bm_expr_reduce(bm_model *model, bm_op fold, const bm_expr *parameter,
                                     const bm_expr *set, const bm_expr *body, bm_error *error);

BM_API const bm_expr *bm_expr_filter(bm_model *model, const bm_expr *parameter, const bm_expr *set,
                                     const bm_expr *condition, bm_error *error);

/* The same members under another capacity; fails if one does not fit. */
BM_API const bm_expr *bm_expr_resize(bm_model *model, const bm_expr *set, size_t capacity,
                                     bm_error *error);

/* The weight of a minimum spanning tree of `nodes`. `usable` may be NULL. */
BM_API const bm_expr *bm_expr_spanning_tree(bm_model *model, const bm_expr *nodes,
                                            const bm_table *weights, const bm_table *usable,
                                            bm_error *error);

/* The greedy fractional knapsack value of `items` within the real `capacity`. */
BM_API const bm_expr *bm_expr_knapsack(bm_model *model, const bm_expr *items,
                                       const bm_expr *capacity, const bm_table *values,
                                       const bm_table *weights, bm_error *error);

BM_API bm_type bm_expr_type(const bm_expr *expr);
BM_API bm_op bm_expr_op(const bm_expr *expr);

/* Of a set; otherwise 0. */
BM_API size_t bm_expr_capacity(const bm_expr *expr);

typedef enum bm_notation {
  BM_PREFIX, /* (+ time (c here j)) */
  BM_INFIX   /* time + c[here][j] */
} bm_notation;

/* For people to read, to free(). Ends with "..." where it would pass about `limit` bytes. */
BM_API char *bm_expr_text(const bm_expr *expr, bm_notation notation, size_t limit, bm_error *error);

/* As in "true", "7", "2.5" or "{1, 4}", in any locale, to free(). */
BM_API char *bm_value_text(bm_value value, bm_error *error);

/* As in "integer". */
BM_API const char *bm_type_name(bm_type type);

#endif
