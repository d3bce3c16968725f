/* A comparison of one number with a constant for each member, such as time + travel[here][k] <=
 * due[k], is brought into a form that vector instructions decide for many members at once:
 *   whole numbers:  x < table[..., k]
 *   reals:          x + first[..., k] < second[..., k], or <=
 * Reals keep their addition, which may round. */
#include "compile/rules.h"

enum { TERM_LIMIT = 64, FEWEST_MEMBERS = 6, MOST_MEMBERS = 4096 };

static const Mask NO_MASK = {0};

/* Of left - right, the terms that read the symbol and those that do not. */
typedef struct Terms {
  Compiler *compiler;
  const Expr *symbol;
  const Expr *sums[2];
  size_t count;
} Terms;

static bool add_terms(Terms *terms, const Expr *expr, bool subtracts) {
  Compiler *compiler = terms->compiler;
  /* An element that may wrap has the whole range, so it ends here too. */
  if (!interval_is_exact(facts(compiler, expr).range) || ++terms->count > TERM_LIMIT) return false;
  bool varies = expr_uses(expr, terms->symbol);
  bool is_cast = is_op(expr, BM_OP_TO_ELEMENT) ||
                 (is_op(expr, BM_OP_TO_INTEGER) && expr->operands[0]->head.type == BM_ELEMENT);
  if (varies && (is_cast || is_op(expr, BM_OP_ADD) || is_op(expr, BM_OP_SUBTRACT))) {
    for (size_t i = 0; i < expr->count; i++) {
      bool flips = i && is_op(expr, BM_OP_SUBTRACT);
      if (!add_terms(terms, expr->operands[i], subtracts != flips)) return false;
    }
    return true;
  }
  if (expr->head.type == BM_ELEMENT) expr = BUILD(compiler, BM_OP_TO_INTEGER, expr);
  /* The terms with the symbol go to the other side. */
  bm_op op = subtracts != varies ? BM_OP_SUBTRACT : BM_OP_ADD;
  terms->sums[varies] = BUILD(compiler, op, terms->sums[varies], expr);
  return true;
}

static const Expr *raw(Compiler *compiler, bm_op op, const Expr *a, const Expr *b) {
  return make(compiler, &(ExprHead){.op = op}, (const Expr *[]){a, b}, 2);
}

static Mask whole_mask(Compiler *compiler, const Expr *symbol, const Expr *comparison) {
  const Expr *margin = make_scalar(compiler, BM_INTEGER, is_op(comparison, BM_OP_LE));
  Terms terms = {compiler, symbol, {make_scalar(compiler, BM_INTEGER, 0), margin}, 0};
  if (!add_terms(&terms, comparison->operands[0], false) ||
      !add_terms(&terms, comparison->operands[1], true)) {
    return NO_MASK;
  }
  const Expr *limits = as_table(compiler, terms.sums[1], LARGE_TABLE_WORDS);
  if (!limits || !expr_uses(limits, symbol) ||
      interval_magnitude(facts(compiler, limits).range) >= INT32_MAX) {
    return NO_MASK;
  }
  return (Mask){filter_all(compiler, symbol, raw(compiler, BM_OP_LT, terms.sums[0], limits)),
                false};
}

/* A table with the symbol as an index, even if the expression is the same for every member. */
static const Expr *as_row(Compiler *compiler, const Expr *symbol, const Expr *expr) {
  if (!expr_uses(expr, symbol)) {
    const Expr *parts[] = {raw(compiler, BM_OP_EQ, symbol, symbol), expr, expr};
    expr = make(compiler, &(ExprHead){.op = BM_OP_IF}, parts, 3);
  }
  return as_table(compiler, expr, LARGE_TABLE_WORDS);
}

static bool is_dynamic(Compiler *compiler, const Expr *expr) {
  return axes_of(compiler, expr).are_unfit;
}

static Mask real_mask(Compiler *compiler, const Expr *symbol, const Expr *comparison) {
  const Expr *left = comparison->operands[0], *right = comparison->operands[1];
  bool inverted = !is_dynamic(compiler, left);
  if (inverted && (facts(compiler, left).maybe_nan || facts(compiler, right).maybe_nan))
    return NO_MASK;
  const Expr *sum = inverted ? right : left, *limit = inverted ? left : right;
  const Expr *number = sum, *offset = make_scalar(compiler, BM_REAL, 0);
  if (expr_uses(sum, symbol)) {
    bool subtracts = is_op(sum, BM_OP_SUBTRACT);
    if (sum->count != 2 || !(subtracts || is_op(sum, BM_OP_ADD))) return NO_MASK;
    size_t varying = subtracts || expr_uses(sum->operands[1], symbol);
    number = sum->operands[1 - varying];
    offset = subtracts ? BUILD(compiler, BM_OP_NEGATE, sum->operands[1]) : sum->operands[varying];
  }
  if (expr_uses(number, symbol) || is_dynamic(compiler, offset) || is_dynamic(compiler, limit)) {
    return NO_MASK;
  }
  offset = as_row(compiler, symbol, offset);
  limit = as_row(compiler, symbol, limit);
  if (!offset || !limit) return NO_MASK;
  bm_op op = is_op(comparison, BM_OP_LT) != inverted ? BM_OP_LT : BM_OP_LE;
  const Expr *test = raw(compiler, op, raw(compiler, BM_OP_ADD, number, offset), limit);
  return (Mask){filter_all(compiler, symbol, test), inverted};
}

Mask threshold_mask(Compiler *compiler, const Expr *symbol, const Expr *comparison) {
  Interval members = facts(compiler, symbol).range;
  if (!runs(compiler, PASS_VECTORS) || interval_count(members) < FEWEST_MEMBERS ||
      members.high >= MOST_MEMBERS) {
    return NO_MASK;
  }
  bool is_real = comparison->operands[0]->head.type == BM_REAL;
  return (is_real ? real_mask : whole_mask)(compiler, symbol, comparison);
}

bool is_row_lookup(Compiler *compiler, const Expr *expr, const Expr *symbol) {
  if (!is_op(expr, BM_OP_LOOKUP) || expr->head.table->sparse || !is_safe(compiler, expr))
    return false;
  size_t uses = 0;
  for (size_t i = 0; i < expr->count; i++) {
    if (expr_uses(expr->operands[i], symbol)) uses += expr->operands[i] == symbol ? 1 : 2;
  }
  return uses == 1;
}

bool as_threshold(Compiler *compiler, const Expr *expr, Threshold *threshold) {
  if (!is_op(expr, BM_OP_FILTER) || !runs(compiler, PASS_VECTORS)) return false;
  const Expr *symbol = expr->head.parameter, *test = expr->operands[1];
  if (!is_op(expr->operands[0], BM_OP_CONSTANT) || !is_safe(compiler, test) ||
      !(is_op(test, BM_OP_LT) || is_op(test, BM_OP_LE)) || expr->head.capacity > MOST_MEMBERS) {
    return false;
  }
  const Expr *left = test->operands[0];
  *threshold = (Threshold){left, NULL, test->operands[1], is_op(test, BM_OP_LT)};
  if (left->head.type == BM_REAL) {
    if (!is_op(left, BM_OP_ADD) || left->count != 2) return false;
    threshold->number = left->operands[0];
    threshold->offsets = left->operands[1];
    if (!is_row_lookup(compiler, threshold->offsets, symbol)) return false;
  } else if (left->head.type != BM_INTEGER || !threshold->is_strict ||
             interval_magnitude(facts(compiler, threshold->limits).range) >= INT32_MAX) {
    return false;
  }
  return !expr_uses(threshold->number, symbol) &&
         is_row_lookup(compiler, threshold->limits, symbol);
}
