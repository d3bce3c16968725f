/* A sum of reals must be added in the model's order, a term at a time. The same sum in fixed point
 * has the fast forms, and encloses it closely. That mostly settles a rounding, and rejects most
 * successors before their exact bound is computed. */
#include "compile/rules.h"

enum { TERM_BITS = 36, FEWEST_TERMS = 12, MOST_TERMS = 1 << 14, NODES_SEEN = 64 };

/* Both are the expression itself where it has no such sum, or is not monotone in it. */
typedef struct Enclosure {
  const Expr *low, *high;
} Enclosure;

typedef enum Trend { UNKNOWN, RISES, FALLS } Trend;

static const Expr *real(Compiler *compiler, double value) {
  return make_scalar(compiler, BM_REAL, word_from_real(value));
}

static bool is_a_number(Compiler *compiler, const Expr *expr) {
  return is_safe(compiler, expr) && !facts(compiler, expr).maybe_nan;
}

static Enclosure enclose_sum(Compiler *compiler, const Expr *sum) {
  const Expr *symbol = sum->head.parameter, *body = sum->operands[1];
  Facts term = facts(compiler, body);
  double count = interval_count(facts(compiler, symbol).range);
  double largest = interval_magnitude(term.range);
  if (facts_sum_is_exact(BM_REAL, term, count) || count < FEWEST_TERMS || count > MOST_TERMS ||
      !(largest > 0x1p-500 && largest < 0x1p500) || !axes_of(compiler, sum).are_unfit) {
    return (Enclosure){sum, sum};
  }
  double unit = ldexp(1, ilogb(largest) + 1 - TERM_BITS);
  const Expr *scaled = BUILD(compiler, BM_OP_MULTIPLY, body, real(compiler, 1 / unit));
  const Expr *floored = BUILD(compiler, BM_OP_FLOOR, scaled);
  const Expr *units =
      as_table(compiler, BUILD(compiler, BM_OP_TO_INTEGER, floored), LARGE_TABLE_WORDS);
  if (!units) return (Enclosure){sum, sum};
  const Expr *total = make_binder(compiler, BM_OP_ADD, symbol, sum->operands[0], units);
  /* Each addition of the model's rounds by at most 2^-53 of the total, and each floor loses less
   * than a unit. */
  double slack = 2 + floor(ldexp(count * count, TERM_BITS - 52));
  const Expr *ends[2];
  for (size_t i = 0; i < 2; i++) {
    Word shift = (Word)(int64_t)(i ? slack + count : -slack);
    const Expr *end = BUILD(compiler, BM_OP_ADD, total, make_scalar(compiler, BM_INTEGER, shift));
    end = BUILD(compiler, BM_OP_TO_REAL, end);
    ends[i] = BUILD(compiler, BM_OP_MULTIPLY, end, real(compiler, unit));
  }
  return (Enclosure){ends[0], ends[1]};
}

static Trend trend_by_sign(Compiler *compiler, const Expr *factor) {
  Interval range = facts(compiler, factor).range;
  return range.low >= 0 ? RISES : range.high <= 0 ? FALLS : UNKNOWN;
}

/* How the value follows one operand. Rounding to nearest never turns a trend. */
static Trend trend_in(Compiler *compiler, const Expr *expr, size_t index) {
  switch (expr->head.op) {
  case BM_OP_ADD:
  case BM_OP_MIN:
  case BM_OP_MAX:
  case BM_OP_CEIL:
  case BM_OP_FLOOR:
  case BM_OP_ROUND:
  case BM_OP_TRUNC: return RISES;
  case BM_OP_NEGATE: return FALLS;
  case BM_OP_IF: return index ? RISES : UNKNOWN;
  case BM_OP_SUBTRACT: return expr->count > 2 ? UNKNOWN : index ? FALLS : RISES;
  case BM_OP_DIVIDE: return index ? UNKNOWN : trend_by_sign(compiler, expr->operands[1]);
  case BM_OP_MULTIPLY: {
    /* The sign of a factor holds only if it stays, so just the heavier one is enclosed. */
    if (expr->count > 2) return UNKNOWN;
    size_t heavier =
        facts(compiler, expr->operands[1]).weight > facts(compiler, expr->operands[0]).weight;
    return index == heavier ? trend_by_sign(compiler, expr->operands[1 - index]) : UNKNOWN;
  }
  default: return UNKNOWN;
  }
}

static Enclosure enclose(Compiler *compiler, const Expr *expr, size_t *fuel) {
  Enclosure itself = {expr, expr};
  if (expr->head.type != BM_REAL || !expr->count || expr->count > *fuel) return itself;
  *fuel -= expr->count;
  if (is_fold(expr, BM_OP_ADD)) return enclose_sum(compiler, expr);
  const Expr *lows[NODES_SEEN], *highs[NODES_SEEN];
  bool differs = false;
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *operand = expr->operands[i];
    Trend trend = trend_in(compiler, expr, i);
    Enclosure part =
        trend == UNKNOWN ? (Enclosure){operand, operand} : enclose(compiler, operand, fuel);
    lows[i] = trend == FALLS ? part.high : part.low;
    highs[i] = trend == FALLS ? part.low : part.high;
    differs |= part.low != operand;
  }
  if (!differs) return itself;
  Enclosure ends = {make(compiler, &expr->head, lows, expr->count),
                    make(compiler, &expr->head, highs, expr->count)};
  return is_a_number(compiler, ends.low) && is_a_number(compiler, ends.high) ? ends : itself;
}

static bool find_enclosure(Compiler *compiler, const Expr *expr, Enclosure *ends) {
  size_t fuel = NODES_SEEN;
  if (!is_a_number(compiler, expr)) return false;
  *ends = enclose(compiler, expr, &fuel);
  return facts(compiler, ends->low).weight < 0.75 * facts(compiler, expr).weight;
}

static const Expr *settle(Compiler *compiler, const Expr *expr) {
  Enclosure ends;
  if (!is_op(expr, BM_OP_TO_INTEGER) || !find_enclosure(compiler, expr->operands[0], &ends))
    return expr;
  const Expr *low = BUILD(compiler, BM_OP_TO_INTEGER, ends.low);
  const Expr *high = BUILD(compiler, BM_OP_TO_INTEGER, ends.high);
  const Expr *agree = BUILD(compiler, BM_OP_EQ, low, high);
  return is_safe(compiler, agree) ? BUILD(compiler, BM_OP_IF, agree, low, expr) : expr;
}

const Expr *settle_roundings(Compiler *compiler, const Expr *expr) {
  return rewrite(compiler, PASS_ESTIMATES, settle, expr);
}

const Expr *estimate_bound(Compiler *compiler, const Expr *bound) {
  Enclosure ends;
  if (!runs(compiler, PASS_ESTIMATES) || !find_enclosure(compiler, bound, &ends)) return NULL;
  return compiler->model->reduce == BM_OP_MAX ? ends.high : ends.low;
}
