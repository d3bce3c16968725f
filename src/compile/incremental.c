/* A successor's sums follow from its parent's: the sum over S less one member is the sum over S,
 * which is computed once for each state, less one term. Only for sums that are exact in any order.
 */
#include "compile/rules.h"

static const Expr *improve(Compiler *compiler, const Expr *expr);

static const Expr *sum_over(Compiler *compiler, const Expr *sum, const Expr *set,
                            const Expr *body) {
  return improve(compiler, make_binder(compiler, BM_OP_ADD, sum->head.parameter, set, body));
}

static const Expr *zero_like(Compiler *compiler, const Expr *expr) {
  return make_scalar(compiler, expr->head.type, 0);
}

static const Expr *follow_set(Compiler *compiler, const Expr *sum) {
  const Expr *set = sum->operands[0], *body = sum->operands[1];
  const Expr *member = set->operands[0], *before = set->operands[1];
  const Expr *total = sum_over(compiler, sum, before, body);
  const Expr *term =
      simplify(compiler, substitute_symbol(compiler, body, sum->head.parameter, member));
  const Expr *inside = BUILD(compiler, BM_OP_IS_IN, member, before);
  const Expr *zero = zero_like(compiler, sum);
  bool removes = is_op(set, BM_OP_REMOVE);
  const Expr *change =
      BUILD(compiler, BM_OP_IF, inside, removes ? term : zero, removes ? zero : term);
  return BUILD(compiler, removes ? BM_OP_SUBTRACT : BM_OP_ADD, total, change);
}

static size_t other_symbols(const Expr *expr, const Expr *symbol) {
  return expr->free_count - expr_uses(expr, symbol);
}

/* Worth it if one part reads fewer symbols than the whole, and so leaves a loop. */
static bool is_worth_splitting(Compiler *compiler, const Expr *sum, double count) {
  const Expr *body = sum->operands[1], *symbol = sum->head.parameter;
  if (!is_op(body, BM_OP_ADD) && !is_op(body, BM_OP_SUBTRACT)) return false;
  if (!axes_of(compiler, body).are_unfit) return false;
  bool gains = false;
  for (size_t i = 0; i < body->count; i++) {
    const Expr *part = body->operands[i];
    if (!facts_sum_is_exact(sum->head.type, facts(compiler, part), count * (double)body->count)) {
      return false;
    }
    gains |= other_symbols(part, symbol) < other_symbols(body, symbol);
  }
  return gains;
}

static const Expr *split(Compiler *compiler, const Expr *sum) {
  const Expr *body = sum->operands[1];
  Exprs parts = {0};
  for (size_t i = 0; i < body->count; i++) {
    exprs_add(compiler, &parts, sum_over(compiler, sum, sum->operands[0], body->operands[i]));
  }
  return build_list(compiler, body->head.op, parts.items, parts.count);
}

/* A choice that is the same for every member is made once. */
static const Expr *choose_first(Compiler *compiler, const Expr *sum) {
  const Expr *body = sum->operands[1];
  const Expr *parts[3] = {body->operands[0]};
  for (size_t i = 1; i < 3; i++) {
    const Expr *branch = body->operands[i];
    parts[i] = is_word(branch, 0) ? branch : sum_over(compiler, sum, sum->operands[0], branch);
  }
  return build_list(compiler, BM_OP_IF, parts, 3);
}

static const Expr *improve(Compiler *compiler, const Expr *expr) {
  if (!is_fold(expr, BM_OP_ADD) || !is_safe(compiler, expr)) return expr;
  const Expr *set = expr->operands[0], *body = expr->operands[1], *symbol = expr->head.parameter;
  double count = interval_count(facts(compiler, symbol).range);
  if (!facts_sum_is_exact(expr->head.type, facts(compiler, body), count)) return expr;
  if (is_worth_splitting(compiler, expr, count)) return split(compiler, expr);
  if (is_op(body, BM_OP_IF) && !expr_uses(body->operands[0], symbol) &&
      (is_word(body->operands[1], 0) || is_word(body->operands[2], 0))) {
    return choose_first(compiler, expr);
  }
  bool follows = is_op(set, BM_OP_INSERT) || is_op(set, BM_OP_REMOVE);
  return follows ? follow_set(compiler, expr) : expr;
}

const Expr *make_incremental(Compiler *compiler, const Expr *expr) {
  return rewrite(compiler, PASS_INCREMENTAL, improve, expr);
}
