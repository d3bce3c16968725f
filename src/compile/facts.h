/* What is known of an expression without evaluating it. */
#ifndef COMPILE_FACTS_H
#define COMPILE_FACTS_H

#include "compile/interval.h"
#include "model/model.h"

typedef struct Facts {
  Interval range; /* of the value where there is one, NaN aside; of a set, of its members */
  double weight;  /* roughly, the instructions that it takes */
  bool fails;     /* it may fail */
  bool traps;     /* it may fail by something other than overflow, so do not run it on a guess */
  bool overflows; /* its own operator may overflow */
  bool maybe_nan, maybe_minus_zero;
  bool fine; /* a real that may be no multiple of 2^-10, so that sums of it may round */
} Facts;

/* Knows the leaves, and remembers the rest as it likes. */
typedef struct FactSource {
  Facts (*of)(struct FactSource *source, const Expr *expr);
  Map tables;
} FactSource;

/* From the facts of the operands. Not for variables, parameters or calls of state functions. */
Facts facts_derive(FactSource *source, const Expr *expr);

Facts facts_of_table(FactSource *source, const Table *table);
Facts facts_of_value(bm_type type, size_t capacity, const Word *words);

/* Of any value of the type. */
Facts facts_of_type(bm_type type, size_t capacity);

/* Of a variable, which never holds NaN or -0. */
static inline Facts facts_of_range(Interval range) {
  return (Facts){.range = range, .weight = 1, .fine = true};
}

/* The arithmetic operators, on values alone: failures of the operands are left to the caller. */
Facts facts_unary(bm_op op, bm_type type, bm_type operand_type, Facts a);
Facts facts_binary(bm_op op, bm_type type, Facts a, Facts b);
Facts facts_compare(bm_op op, Facts a, Facts b);
Facts facts_either(Facts a, Facts b);

/* Of folding up to `count` values. */
Facts facts_fold(bm_op fold, bm_type type, Facts value, double count);

/* Whether up to `count` such values have one sum, and no overflow, in whatever order. */
bool facts_sum_is_exact(bm_type type, Facts value, double count);

#endif
