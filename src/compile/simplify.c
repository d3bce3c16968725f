/* Folds what is constant, and gives the other passes fewer forms to know: no GT, GE or NE is left.
 */
#include "compile/rules.h"
#include "model/evaluate.h"

enum { FLATTENED_LIMIT = 4096 };

static bool has_constant_operands(const Expr *expr) {
  for (size_t i = 0; i < expr->count; i++) {
    if (!is_op(expr->operands[i], BM_OP_CONSTANT)) return false;
  }
  return true;
}

static const Expr *constant_value(Compiler *compiler, const Expr *expr) {
  bm_type type = expr->head.type;
  Facts known = facts(compiler, expr);
  if (!known.fails && type == BM_SET && interval_is_empty(known.range)) {
    return make_span(compiler, NO_NUMBER, expr->head.capacity);
  }
  if (!known.fails && type != BM_SET && type != BM_REAL && known.range.low == known.range.high &&
      interval_is_exact(known.range)) {
    return make_scalar(compiler, type, (Word)(int64_t)known.range.low);
  }
  if (expr->reads || expr->free_count || !has_constant_operands(expr) || known.weight > 1e6) {
    return NULL;
  }
  Word *value = COMPILER_NEW(compiler, Word, expr_words(expr));
  if (!value || !evaluate(expr, &(Scope){0}, value, &compiler->refusal)) return NULL;
  return make_constant(compiler, type, expr->head.capacity, value);
}

static const Expr *remade(Compiler *compiler, const Expr *expr, Exprs operands) {
  bool is_same = operands.count == expr->count;
  for (size_t i = 0; is_same && i < operands.count; i++)
    is_same = operands.items[i] == expr->operands[i];
  return is_same ? expr : make(compiler, &expr->head, operands.items, operands.count);
}

static const Expr *simplify_logic(Compiler *compiler, const Expr *expr) {
  bool decisive = is_op(expr, BM_OP_OR);
  Exprs kept = {0};
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *operand = expr->operands[i];
    if (is_op(operand, expr->head.op) && kept.count + operand->count < FLATTENED_LIMIT) {
      for (size_t k = 0; k < operand->count; k++) exprs_add(compiler, &kept, operand->operands[k]);
    } else if (!is_word(operand, !decisive)) {
      exprs_add(compiler, &kept, operand);
    }
    if (is_word(operand, decisive)) break;
  }
  return kept.count ? remade(compiler, expr, kept) : make_scalar(compiler, BM_BOOL, !decisive);
}

static const Expr *drop_identities(Compiler *compiler, const Expr *expr) {
  if (expr->head.type == BM_REAL) return expr;
  Word identity = is_op(expr, BM_OP_MULTIPLY);
  Exprs kept = {0};
  for (size_t i = 0; i < expr->count; i++) {
    bool is_minuend = !i && is_op(expr, BM_OP_SUBTRACT);
    if (is_minuend || !is_word(expr->operands[i], identity))
      exprs_add(compiler, &kept, expr->operands[i]);
  }
  if (kept.count < 2) return kept.count ? kept.items[0] : expr->operands[0];
  return remade(compiler, expr, kept);
}

static const Expr *simplify_choice(Compiler *compiler, const Expr *expr) {
  const Expr *condition = expr->operands[0], *then = expr->operands[1], *other = expr->operands[2];
  if (is_op(condition, BM_OP_CONSTANT)) return *condition->head.constant ? then : other;
  if (then == other && is_safe(compiler, condition)) return then;
  if (is_op(condition, BM_OP_NOT))
    return BUILD(compiler, BM_OP_IF, condition->operands[0], other, then);
  if (other == compiler->no) return BUILD(compiler, BM_OP_AND, condition, then);
  if (then == compiler->yes) return BUILD(compiler, BM_OP_OR, condition, other);
  return expr;
}

static const Expr *simplify_negation(Compiler *compiler, const Expr *expr) {
  const Expr *inner = expr->operands[0];
  if (is_op(inner, BM_OP_NOT)) return inner->operands[0];
  if (!is_op(inner, BM_OP_LT) && !is_op(inner, BM_OP_LE)) return expr;
  const Expr *a = inner->operands[0], *b = inner->operands[1];
  if (facts(compiler, a).maybe_nan || facts(compiler, b).maybe_nan) return expr;
  return BUILD(compiler, is_op(inner, BM_OP_LT) ? BM_OP_LE : BM_OP_LT, b, a);
}

/* A count compared with 0 or 1 asks whether the set is empty. */
static const Expr *simplify_comparison(Compiler *compiler, const Expr *expr) {
  const Expr *a = expr->operands[0], *b = expr->operands[1];
  if (is_op(a, BM_OP_COUNT) && is_word(b, is_op(expr, BM_OP_LT))) {
    return BUILD(compiler, BM_OP_IS_EMPTY, a->operands[0]);
  }
  if (is_op(b, BM_OP_COUNT) && is_word(a, is_op(expr, BM_OP_LE))) {
    const Expr *empty = BUILD(compiler, BM_OP_IS_EMPTY, b->operands[0]);
    return is_op(expr, BM_OP_EQ) ? empty : BUILD(compiler, BM_OP_NOT, empty);
  }
  return expr;
}

static const Expr *simplify_conversion(Compiler *compiler, const Expr *expr) {
  const Expr *inner = expr->operands[0];
  bool converts = inner->head.op >= BM_OP_TO_ELEMENT && inner->head.op <= BM_OP_TO_REAL;
  if (!converts || expr->head.type == BM_REAL) return expr;
  const Expr *origin = inner->operands[0];
  bool returns = origin->head.type == expr->head.type && is_safe(compiler, expr) &&
                 interval_is_exact(facts(compiler, origin).range);
  return returns ? origin : expr;
}

/* INSERT and REMOVE move outwards, where a sum over the set can follow from the parent's. */
static const Expr *simplify_complement(Compiler *compiler, const Expr *expr) {
  const Expr *inner = expr->operands[0];
  if (is_op(inner, BM_OP_COMPLEMENT)) return inner->operands[0];
  if (!is_op(inner, BM_OP_INSERT) && !is_op(inner, BM_OP_REMOVE)) return expr;
  const Expr *rest = BUILD(compiler, BM_OP_COMPLEMENT, inner->operands[1]);
  bm_op opposite = is_op(inner, BM_OP_INSERT) ? BM_OP_REMOVE : BM_OP_INSERT;
  return BUILD(compiler, opposite, inner->operands[0], rest);
}

static const Expr *simplify_difference(Compiler *compiler, const Expr *expr) {
  const Expr *a = expr->operands[0], *b = expr->operands[1];
  if (!is_op(b, BM_OP_INSERT) || a->head.capacity != b->head.capacity) return expr;
  const Expr *rest = BUILD(compiler, BM_OP_DIFFERENCE, a, b->operands[1]);
  return BUILD(compiler, BM_OP_REMOVE, b->operands[0], rest);
}

/* The later of two changes to one member decides. */
static const Expr *simplify_change(Compiler *compiler, const Expr *expr) {
  const Expr *member = expr->operands[0], *set = expr->operands[1];
  bool changes = is_op(set, BM_OP_INSERT) || is_op(set, BM_OP_REMOVE);
  if (!changes || set->operands[0] != member) return expr;
  return BUILD(compiler, expr->head.op, member, set->operands[1]);
}

static bool holds_all_of(Compiler *compiler, const Expr *constant, const Expr *set) {
  Interval members = facts(compiler, constant).range;
  return is_op(constant, BM_OP_CONSTANT) &&
         (double)bitset_count(constant->head.constant, expr_words(constant)) ==
             interval_count(members) &&
         interval_within(facts(compiler, set).range, members.low, members.high);
}

static const Expr *simplify_intersection(Compiler *compiler, const Expr *expr) {
  const Expr *a = expr->operands[0], *b = expr->operands[1];
  if (expr->count > 2) return expr;
  if (a == b || holds_all_of(compiler, b, a)) return a;
  return a->head.capacity == b->head.capacity && holds_all_of(compiler, a, b) ? b : expr;
}

static const Expr *simplify_membership(Compiler *compiler, const Expr *expr) {
  const Expr *member = expr->operands[0], *set = expr->operands[1];
  if (!is_op(set, BM_OP_COMPLEMENT) || !is_below(compiler, member, set->head.capacity)) return expr;
  const Expr *inside = BUILD(compiler, BM_OP_IS_IN, member, set->operands[0]);
  return BUILD(compiler, BM_OP_NOT, inside);
}

const Expr *simplify_node(Compiler *compiler, const Expr *expr) {
  if (is_op(expr, BM_OP_CONSTANT)) return expr;
  const Expr *constant = constant_value(compiler, expr);
  if (constant) return constant;
  const Expr *const *operands = expr->operands;
  switch (expr->head.op) {
  case BM_OP_GT: return BUILD(compiler, BM_OP_LT, operands[1], operands[0]);
  case BM_OP_GE: return BUILD(compiler, BM_OP_LE, operands[1], operands[0]);
  case BM_OP_NE: {
    const Expr *equal = BUILD(compiler, BM_OP_EQ, operands[0], operands[1]);
    return BUILD(compiler, BM_OP_NOT, equal);
  }
  case BM_OP_EQ:
  case BM_OP_LT:
  case BM_OP_LE: return simplify_comparison(compiler, expr);
  case BM_OP_NOT: return simplify_negation(compiler, expr);
  case BM_OP_AND:
  case BM_OP_OR: return simplify_logic(compiler, expr);
  case BM_OP_IF: return simplify_choice(compiler, expr);
  case BM_OP_ADD:
  case BM_OP_SUBTRACT:
  case BM_OP_MULTIPLY: return drop_identities(compiler, expr);
  case BM_OP_TO_ELEMENT:
  case BM_OP_TO_INTEGER: return simplify_conversion(compiler, expr);
  case BM_OP_COMPLEMENT: return simplify_complement(compiler, expr);
  case BM_OP_INSERT:
  case BM_OP_REMOVE: return simplify_change(compiler, expr);
  case BM_OP_DIFFERENCE: return simplify_difference(compiler, expr);
  case BM_OP_INTERSECTION: return simplify_intersection(compiler, expr);
  case BM_OP_IS_IN: return simplify_membership(compiler, expr);
  case BM_OP_RESIZE: return operands[0]->head.capacity == expr->head.capacity ? operands[0] : expr;
  case BM_OP_IS_EMPTY:
    if (!is_op(operands[0], BM_OP_DIFFERENCE)) return expr;
    return build_list(compiler, BM_OP_IS_SUBSET, operands[0]->operands, 2);
  default: return expr;
  }
}

const Expr *simplify(Compiler *compiler, const Expr *expr) {
  return rewrite(compiler, PASS_SIMPLIFY, simplify_node, expr);
}
