#include "model/arithmetic.h"

#include <math.h>

static const char OVERFLOWS[] = "integer overflow";
static const char DIVIDES_BY_ZERO[] = "division by zero";

bool arithmetic_compare(bm_op op, bm_type type, Word a, Word b) {
  bool less = a < b;
  bool equal = a == b;
  bool greater = a > b;
  if (type == BM_INTEGER) {
    less = (int64_t)a < (int64_t)b;
    greater = (int64_t)a > (int64_t)b;
  } else if (type == BM_REAL) {
    less = word_to_real(a) < word_to_real(b);
    equal = word_to_real(a) == word_to_real(b);
    greater = word_to_real(a) > word_to_real(b);
  }
  switch (op) {
  case BM_OP_EQ: return equal;
  case BM_OP_NE: return !equal;
  case BM_OP_LT: return less;
  case BM_OP_LE: return less || equal;
  case BM_OP_GT: return greater;
  default: return greater || equal;
  }
}

static const char *element_binary(bm_op op, Word *a, Word b) {
  switch (op) {
  case BM_OP_ADD: *a += b; return NULL;
  case BM_OP_SUBTRACT: *a -= b; return NULL;
  case BM_OP_MULTIPLY: *a *= b; return NULL;
  default: break;
  }
  if (!b) return DIVIDES_BY_ZERO;
  *a = op == BM_OP_DIVIDE ? *a / b : *a % b;
  return NULL;
}

static const char *integer_binary(bm_op op, int64_t *a, int64_t b) {
  switch (op) {
  case BM_OP_ADD: return __builtin_add_overflow(*a, b, a) ? OVERFLOWS : NULL;
  case BM_OP_SUBTRACT: return __builtin_sub_overflow(*a, b, a) ? OVERFLOWS : NULL;
  case BM_OP_MULTIPLY: return __builtin_mul_overflow(*a, b, a) ? OVERFLOWS : NULL;
  default: break;
  }
  if (!b) return DIVIDES_BY_ZERO;
  /* The least integer over -1 traps in the processor, even for the remainder. */
  if (b == -1) return integer_binary(BM_OP_MULTIPLY, a, op == BM_OP_DIVIDE ? -1 : 0);
  *a = op == BM_OP_DIVIDE ? *a / b : *a % b;
  return NULL;
}

static double real_binary(bm_op op, double a, double b) {
  switch (op) {
  case BM_OP_ADD: return a + b;
  case BM_OP_SUBTRACT: return a - b;
  case BM_OP_MULTIPLY: return a * b;
  case BM_OP_DIVIDE: return a / b;
  case BM_OP_REMAINDER: return fmod(a, b);
  case BM_OP_POW: return pow(a, b);
  default: return log(a) / log(b);
  }
}

const char *arithmetic_binary(bm_op op, bm_type type, Word *a, Word b) {
  if (op == BM_OP_MIN || op == BM_OP_MAX) {
    if (!arithmetic_compare(op == BM_OP_MIN ? BM_OP_LT : BM_OP_GT, type, *a, b)) *a = b;
    return NULL;
  }
  if (type == BM_ELEMENT) return element_binary(op, a, b);
  if (type == BM_INTEGER) return integer_binary(op, (int64_t *)a, (int64_t)b);
  *a = word_from_real(real_binary(op, word_to_real(*a), word_to_real(b)));
  return NULL;
}

static double real_unary(bm_op op, double a) {
  switch (op) {
  case BM_OP_NEGATE: return -a;
  case BM_OP_ABS: return fabs(a);
  case BM_OP_SQRT: return sqrt(a);
  case BM_OP_CEIL: return ceil(a);
  case BM_OP_FLOOR: return floor(a);
  case BM_OP_ROUND: return round(a);
  default: return trunc(a);
  }
}

static const char *real_to_integer(Word *a) {
  double real = word_to_real(*a);
  if (isnan(real)) return "NaN has no integer value";
  if (real < -0x1p63 || real >= 0x1p63) return OVERFLOWS;
  *a = (Word)(int64_t)real;
  return NULL;
}

const char *arithmetic_unary(bm_op op, bm_type type, Word *a) {
  bool top_bit = *a >> 63;
  switch (op) {
  case BM_OP_NOT: *a = !*a; return NULL;
  case BM_OP_TO_ELEMENT: return top_bit ? "a negative number is no element" : NULL;
  case BM_OP_TO_REAL: *a = word_from_real((double)(int64_t)*a); return NULL;
  case BM_OP_TO_INTEGER:
    if (type == BM_REAL) return real_to_integer(a);
    return top_bit ? OVERFLOWS : NULL;
  default: break;
  }
  if (type == BM_INTEGER) {
    return op == BM_OP_NEGATE || top_bit ? integer_binary(BM_OP_MULTIPLY, (int64_t *)a, -1) : NULL;
  }
  *a = word_from_real(real_unary(op, word_to_real(*a)));
  return NULL;
}
