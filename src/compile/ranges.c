/* Interval arithmetic. Rounding to nearest is monotone, so a real operator on the ends of its
 * operands gives true ends. */
#include "compile/facts.h"

Facts facts_of_type(bm_type type, size_t capacity) {
  switch (type) {
  case BM_BOOL: return (Facts){.range = {0, 1}};
  case BM_ELEMENT: return (Facts){.range = {0, 0x1p64}};
  case BM_INTEGER: return (Facts){.range = {-0x1p63, 0x1p63}};
  case BM_SET: return (Facts){.range = capacity ? (Interval){0, (double)capacity - 1} : NO_NUMBER};
  default: break;
  }
  return (Facts){.range = ANY_NUMBER, .maybe_nan = true, .maybe_minus_zero = true, .fine = true};
}

static Interval outwards(Interval a) {
  if (fabs(a.low) >= EXACT_LIMIT) a.low = nextafter(a.low, -INFINITY);
  if (fabs(a.high) >= EXACT_LIMIT) a.high = nextafter(a.high, INFINITY);
  return a;
}

static Interval members_of(const Word *words, size_t count) {
  size_t first = bitset_next(words, count, 0);
  if (first == SIZE_MAX) return NO_NUMBER;
  while (!words[count - 1]) count--;
  size_t last = count * 64 - 1 - (size_t)__builtin_clzll(words[count - 1]);
  return (Interval){(double)first, (double)last};
}

Facts facts_of_value(bm_type type, size_t capacity, const Word *words) {
  if (type == BM_SET) return (Facts){.range = members_of(words, bitset_words(capacity))};
  if (type != BM_REAL) {
    double number = type == BM_INTEGER ? (double)(int64_t)*words : (double)*words;
    return (Facts){.range = outwards((Interval){number, number})};
  }
  double real = word_to_real(*words);
  if (isnan(real)) return facts_of_type(BM_REAL, 0);
  return (Facts){.range = {real, real},
                 .maybe_minus_zero = real == 0 && signbit(real),
                 .fine = real * 1024 != floor(real * 1024)};
}

Facts facts_either(Facts a, Facts b) {
  return (Facts){.range = interval_hull(a.range, b.range),
                 .maybe_nan = a.maybe_nan || b.maybe_nan,
                 .maybe_minus_zero = a.maybe_minus_zero || b.maybe_minus_zero,
                 .fine = a.fine || b.fine};
}

/* A whole result: an element wraps, and an integer overflows. */
static Facts whole(bm_type type, Interval range) {
  Facts any = facts_of_type(type, 0);
  range = outwards(range);
  if (range.low >= any.range.low && range.high < any.range.high) return (Facts){.range = range};
  if (type == BM_ELEMENT) return any;
  range = interval_meet(range, any.range);
  return (Facts){.range = interval_is_empty(range) ? any.range : range, .overflows = true};
}

static bool is_finite(Interval a) { return isfinite(a.low) && isfinite(a.high); }
static Interval negated(Interval a) { return (Interval){-a.high, -a.low}; }
static bool maybe_signed(Facts a) { return a.range.low < 0 || a.maybe_minus_zero; }

static Interval sum(Interval a, Interval b) {
  Interval both = {a.low + b.low, a.high + b.high};
  return isnan(both.low) || isnan(both.high) ? ANY_NUMBER : both;
}

/* Zero times infinity is NaN, which `maybe_nan` covers; beside that corner the product is 0. */
static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

static Interval spanning(double a, double b, double c, double d) {
  if (isnan(a) || isnan(b) || isnan(c) || isnan(d)) return ANY_NUMBER;
  return (Interval){fmin(fmin(a, b), fmin(c, d)), fmax(fmax(a, b), fmax(c, d))};
}

static Interval product(Interval a, Interval b) {
  return spanning(times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                  times(a.high, b.high));
}

static Interval extreme(bm_op op, Interval a, Interval b) {
  if (op == BM_OP_MIN) return (Interval){fmin(a.low, b.low), fmin(a.high, b.high)};
  return (Interval){fmax(a.low, b.low), fmax(a.high, b.high)};
}

static Facts whole_division(bm_op op, bm_type type, Interval a, Interval b) {
  double most = interval_magnitude(a);
  Facts result = {.range = {a.low < 0 || b.low < 0 ? -most : 0, most}};
  if (op == BM_OP_REMAINDER) {
    double below = interval_is_exact(b) ? fmax(interval_magnitude(b) - 1, 0) : INFINITY;
    most = fmin(most, below);
    result.range = (Interval){a.low < 0 ? -most : 0, most};
  } else if (b.low >= 1 && a.low >= 0 && interval_is_exact(a)) {
    result.range.high = floor(a.high / b.low);
  } else {
    result.overflows = type == BM_INTEGER && a.low <= -0x1p63 && interval_has(b, -1);
  }
  result.traps = interval_has(b, 0);
  return result;
}

static Facts whole_binary(bm_op op, bm_type type, Interval a, Interval b) {
  switch (op) {
  case BM_OP_ADD: return whole(type, sum(a, b));
  case BM_OP_SUBTRACT: return whole(type, sum(a, negated(b)));
  case BM_OP_MULTIPLY: return whole(type, product(a, b));
  case BM_OP_MIN:
  case BM_OP_MAX: return (Facts){.range = extreme(op, a, b)};
  default: return whole_division(op, type, a, b);
  }
}

static Facts real_sum(Facts a, Interval b, Facts result) {
  result.range = sum(a.range, b);
  result.maybe_nan |= (a.range.high == INFINITY && b.low == -INFINITY) ||
                      (a.range.low == -INFINITY && b.high == INFINITY);
  result.maybe_minus_zero = a.maybe_minus_zero;
  return result;
}

static Facts real_binary(bm_op op, Facts a, Facts b) {
  Facts result = facts_either(a, b);
  Interval x = a.range, y = b.range;
  switch (op) {
  case BM_OP_ADD: a.maybe_minus_zero &= b.maybe_minus_zero; return real_sum(a, y, result);
  case BM_OP_SUBTRACT: return real_sum(a, negated(y), result);
  case BM_OP_MIN:
  case BM_OP_MAX:
    if (!result.maybe_nan) result.range = extreme(op, x, y);
    return result;
  case BM_OP_MULTIPLY:
    result.range = product(x, y);
    result.maybe_nan |=
        (interval_has(x, 0) && !is_finite(y)) || (interval_has(y, 0) && !is_finite(x));
    break;
  case BM_OP_DIVIDE:
    if (interval_has(y, 0)) return facts_of_type(BM_REAL, 0);
    result.range = spanning(x.low / y.low, x.low / y.high, x.high / y.low, x.high / y.high);
    result.maybe_nan |= !is_finite(x) && !is_finite(y);
    break;
  case BM_OP_POW:
    result = facts_of_type(BM_REAL, 0);
    if (!maybe_signed(a)) result.range.low = 0;
    return result;
  default: return facts_of_type(BM_REAL, 0);
  }
  result.fine = true;
  result.maybe_minus_zero = interval_has(result.range, 0) && (maybe_signed(a) || maybe_signed(b));
  return result;
}

Facts facts_binary(bm_op op, bm_type type, Facts a, Facts b) {
  return type == BM_REAL ? real_binary(op, a, b) : whole_binary(op, type, a.range, b.range);
}

static Interval absolute(Interval a) {
  return (Interval){interval_has(a, 0) ? 0 : fmin(fabs(a.low), fabs(a.high)),
                    interval_magnitude(a)};
}

static Facts real_unary(bm_op op, Facts a) {
  Facts result = facts_either(a, a);
  Interval x = a.range;
  switch (op) {
  case BM_OP_NEGATE:
    result.range = negated(x);
    result.maybe_minus_zero = interval_has(x, 0);
    return result;
  case BM_OP_ABS:
    result.range = absolute(x);
    result.maybe_minus_zero = false;
    return result;
  case BM_OP_SQRT:
    result.range = (Interval){sqrt(fmax(x.low, 0)), sqrt(fmax(x.high, 0))};
    result.maybe_nan |= x.low < 0;
    result.fine = true;
    return result;
  default:
    result.range = (Interval){floor(x.low), ceil(x.high)};
    result.maybe_minus_zero = maybe_signed(a);
    result.fine = false;
    return result;
  }
}

/* Fails outside the type. */
static Facts converted(bm_type type, Interval range, bool fails) {
  Interval any = facts_of_type(type, 0).range;
  Interval kept = interval_meet(range, any);
  return (Facts){.range = interval_is_empty(kept) ? any : kept,
                 .traps = fails || range.low < any.low,
                 .overflows = range.high >= any.high};
}

Facts facts_unary(bm_op op, bm_type type, bm_type operand_type, Facts a) {
  Interval x = a.range;
  switch (op) {
  case BM_OP_NOT: return (Facts){.range = {1 - x.high, 1 - x.low}};
  case BM_OP_TO_REAL: return (Facts){.range = x};
  case BM_OP_TO_ELEMENT: return converted(type, x, false);
  case BM_OP_TO_INTEGER: {
    bool is_real = operand_type == BM_REAL;
    Facts result = converted(type, (Interval){trunc(x.low), trunc(x.high)}, is_real && a.maybe_nan);
    result.overflows |= result.traps;
    return result;
  }
  default: break;
  }
  if (type == BM_REAL) return real_unary(op, a);
  return whole(type, op == BM_OP_NEGATE ? negated(x) : absolute(x));
}

Facts facts_compare(bm_op op, Facts a, Facts b) {
  bool swaps = op == BM_OP_GT || op == BM_OP_GE;
  Interval x = swaps ? b.range : a.range, y = swaps ? a.range : b.range;
  bool always = x.high<y.low, never = x.low> y.high;
  bool exact = interval_is_exact(x) && interval_is_exact(y);
  if (op == BM_OP_EQ || op == BM_OP_NE) {
    never = never || always;
    always = exact && x.low == y.high && x.high == y.low;
  } else if (op == BM_OP_LT || op == BM_OP_GT) {
    never = never || (exact && x.low == y.high);
  } else {
    always = always || (exact && x.high == y.low);
  }
  Interval holds = {always && !a.maybe_nan && !b.maybe_nan, !never};
  return (Facts){.range = op == BM_OP_NE ? (Interval){1 - holds.high, 1 - holds.low} : holds};
}

Facts facts_fold(bm_op fold, bm_type type, Facts value, double count) {
  Facts result = facts_either(value, value);
  if (type == BM_BOOL) return facts_of_type(type, 0);
  if (fold == BM_OP_MULTIPLY) {
    result = facts_of_type(type, 0);
    if (!maybe_signed(value)) result.range.low = 0;
    result.overflows = type == BM_INTEGER;
  } else if (fold == BM_OP_ADD && type != BM_REAL) {
    result = whole(type, product(value.range, (Interval){0, count}));
  } else if (fold == BM_OP_ADD) {
    /* The margin covers the rounding of each step. */
    result.range = product(value.range, (Interval){0, count < 0x1p40 ? count * 1.001 : INFINITY});
    result.maybe_nan |= result.range.low == -INFINITY && result.range.high == INFINITY;
    result.maybe_minus_zero = false;
  }
  return result;
}

bool facts_sum_is_exact(bm_type type, Facts value, double count) {
  double most = interval_magnitude(value.range) * fmax(count, 1);
  if (type == BM_REAL) return !value.fine && !value.maybe_nan && most < 0x1p40;
  return type == BM_ELEMENT || most < 0x1p61;
}
