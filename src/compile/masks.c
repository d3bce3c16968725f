/* A condition on each member of a set becomes a few operations on whole sets: "every j in S with
 * j in T" is a loop over the intersection, and "for all j in S" asks whether a set is empty. */
#include "compile/rules.h"

enum { PART_LIMIT = 256, PROBE_LIMIT = 256, TRANSPOSED_LIMIT = 1 << 16 };

static const Mask NO_MASK = {0};

static Mask inverse(Mask mask) { return (Mask){mask.set, !mask.inverted}; }

static Mask both(Compiler *compiler, Mask a, Mask b) {
  if (!a.set || !b.set) return NO_MASK;
  if (a.inverted && b.inverted) return (Mask){BUILD(compiler, BM_OP_UNION, a.set, b.set), true};
  if (a.inverted) return both(compiler, b, a);
  return (Mask){BUILD(compiler, b.inverted ? BM_OP_DIFFERENCE : BM_OP_INTERSECTION, a.set, b.set),
                false};
}

static const Expr *span_of(Compiler *compiler, const Expr *symbol, bool is_full) {
  Interval range = facts(compiler, symbol).range;
  return make_span(compiler, is_full ? range : NO_NUMBER, (size_t)range.high + 1);
}

const Expr *filter_all(Compiler *compiler, const Expr *symbol, const Expr *condition) {
  return make_binder(compiler, BM_OP_FILTER, symbol, span_of(compiler, symbol, true), condition);
}

static bool reads_only(Compiler *compiler, const Expr *expr, const Expr *symbol) {
  Axes axes = axes_of(compiler, expr);
  return !axes.are_unfit && axes.count == 1 && axes.items[0] == symbol;
}

/* The values for which some member of `probes` is in `own`, or with `outside` is not; `own` may be
 * a single element. That is a union of the rows of a transposed table. */
static Mask meeting(Compiler *compiler, const Expr *symbol, const Expr *own, const Expr *probes,
                    bool outside) {
  double cells = (double)probes->head.capacity * (facts(compiler, symbol).range.high + 1);
  if (!reads_only(compiler, own, symbol) || expr_uses(probes, symbol) ||
      probes->head.capacity > PROBE_LIMIT || cells > TRANSPOSED_LIMIT) {
    return NO_MASK;
  }
  const Expr *probe =
      binder_symbol(compiler, facts(compiler, probes).range, (const Expr *[]){symbol, probes}, 2);
  const Expr *test = BUILD(compiler, own->head.type == BM_SET ? BM_OP_IS_IN : BM_OP_EQ, probe, own);
  if (outside) test = BUILD(compiler, BM_OP_NOT, test);
  const Expr *row = as_table(compiler, filter_all(compiler, symbol, test), SMALL_TABLE_WORDS);
  return row ? (Mask){make_binder(compiler, BM_OP_UNION, probe, probes, row), false} : NO_MASK;
}

static Mask disjoint_mask(Compiler *compiler, const Expr *symbol, const Expr *set) {
  if (!is_op(set, BM_OP_INTERSECTION) || set->count != 2) return NO_MASK;
  size_t own = expr_uses(set->operands[1], symbol);
  return inverse(meeting(compiler, symbol, set->operands[own], set->operands[1 - own], false));
}

static Mask subset_mask(Compiler *compiler, const Expr *symbol, const Expr *a, const Expr *b) {
  if (!expr_uses(a, symbol)) return inverse(meeting(compiler, symbol, b, a, true));
  const Expr *possible = make_span(compiler, facts(compiler, a).range, a->head.capacity);
  return inverse(
      meeting(compiler, symbol, a, BUILD(compiler, BM_OP_DIFFERENCE, possible, b), false));
}

static Mask equality_mask(Compiler *compiler, const Expr *symbol, const Expr *a, const Expr *b) {
  const Expr *other = a == symbol ? b : a;
  const Expr *none = span_of(compiler, symbol, false);
  if ((a != symbol && b != symbol) || expr_uses(other, symbol) ||
      !is_below(compiler, other, none->head.capacity)) {
    return NO_MASK;
  }
  return (Mask){BUILD(compiler, BM_OP_INSERT, other, none), false};
}

static Mask mask_of(Compiler *compiler, const Expr *symbol, const Expr *condition);

static Mask logic_mask(Compiler *compiler, const Expr *symbol, const Expr *condition) {
  bool any = is_op(condition, BM_OP_OR);
  Mask all = NO_MASK;
  for (size_t i = 0; i < condition->count && (!i || all.set); i++) {
    Mask next = mask_of(compiler, symbol, condition->operands[i]);
    if (any) next = inverse(next);
    all = i ? both(compiler, all, next) : next;
  }
  return any ? inverse(all) : all;
}

static Mask mask_of(Compiler *compiler, const Expr *symbol, const Expr *condition) {
  const Expr *const *operands = condition->operands;
  if (!expr_uses(condition, symbol)) {
    const Expr *all = span_of(compiler, symbol, true), *none = span_of(compiler, symbol, false);
    return (Mask){BUILD(compiler, BM_OP_IF, condition, all, none), false};
  }
  if (is_op(condition, BM_OP_NOT)) return inverse(mask_of(compiler, symbol, operands[0]));
  if (is_op(condition, BM_OP_IS_IN) && operands[0] == symbol && !expr_uses(operands[1], symbol)) {
    return (Mask){operands[1], false};
  }
  if (!axes_of(compiler, condition).are_unfit) {
    const Expr *lookup =
        as_table(compiler, filter_all(compiler, symbol, condition), SMALL_TABLE_WORDS);
    if (lookup) return (Mask){lookup, false};
  }
  switch (condition->head.op) {
  case BM_OP_AND:
  case BM_OP_OR:
    return condition->size <= PART_LIMIT ? logic_mask(compiler, symbol, condition) : NO_MASK;
  case BM_OP_IS_IN: return meeting(compiler, symbol, operands[0], operands[1], false);
  case BM_OP_IS_EMPTY: return disjoint_mask(compiler, symbol, operands[0]);
  case BM_OP_IS_SUBSET: return subset_mask(compiler, symbol, operands[0], operands[1]);
  case BM_OP_EQ: return equality_mask(compiler, symbol, operands[0], operands[1]);
  case BM_OP_LT:
  case BM_OP_LE: return threshold_mask(compiler, symbol, condition);
  default: return NO_MASK;
  }
}

void add_conjuncts(Compiler *compiler, Exprs *list, const Expr *condition, bool holds) {
  if (is_op(condition, BM_OP_NOT)) {
    add_conjuncts(compiler, list, condition->operands[0], !holds);
  } else if (is_op(condition, holds ? BM_OP_AND : BM_OP_OR) && list->count < PART_LIMIT) {
    for (size_t i = 0; i < condition->count; i++) {
      add_conjuncts(compiler, list, condition->operands[i], holds);
    }
  } else if (!is_word(condition, holds)) {
    exprs_add(compiler, list, holds ? condition : BUILD(compiler, BM_OP_NOT, condition));
  }
}

bool narrow(Compiler *compiler, const Expr *symbol, const Expr **set, const Expr **condition) {
  if (!runs(compiler, PASS_MASKS)) return false;
  Exprs parts = {0}, rest = {0};
  add_conjuncts(compiler, &parts, *condition, true);
  /* Dropping a member early would hide a failure in a part that comes before. */
  bool may_move = true;
  for (size_t i = 0; i < parts.count; i++) {
    const Expr *part = parts.items[i];
    may_move = may_move && is_safe(compiler, part);
    Mask mask = may_move && expr_uses(part, symbol) ? mask_of(compiler, symbol, part) : NO_MASK;
    if (mask.set) {
      *set = both(compiler, (Mask){*set, false}, mask).set;
    } else {
      exprs_add(compiler, &rest, part);
    }
  }
  if (rest.count == parts.count) return false;
  *condition = build_list(compiler, BM_OP_AND, rest.items, rest.count);
  return true;
}

static const Expr *mask_filter(Compiler *compiler, const Expr *expr) {
  const Expr *symbol = expr->head.parameter, *set = expr->operands[0], *rest = expr->operands[1];
  if (!narrow(compiler, symbol, &set, &rest)) return expr;
  return rest == compiler->yes ? set : make_binder(compiler, BM_OP_FILTER, symbol, set, rest);
}

static const Expr *mask_quantifier(Compiler *compiler, const Expr *expr) {
  bool is_all = expr->head.fold == BM_OP_AND;
  const Expr *symbol = expr->head.parameter, *set = expr->operands[0];
  const Expr *decides = is_all ? BUILD(compiler, BM_OP_NOT, expr->operands[1]) : expr->operands[1];
  if (!narrow(compiler, symbol, &set, &decides)) return expr;
  if (decides == compiler->yes) {
    const Expr *none = BUILD(compiler, BM_OP_IS_EMPTY, set);
    return is_all ? none : BUILD(compiler, BM_OP_NOT, none);
  }
  const Expr *some = make_binder(compiler, BM_OP_OR, symbol, set, decides);
  return is_all ? BUILD(compiler, BM_OP_NOT, some) : some;
}

/* A body that is `value` where `condition` holds, and otherwise a constant. */
typedef struct Option {
  const Expr *condition, *value, *otherwise;
} Option;

static bool as_option(Compiler *compiler, const Expr *body, Option *option) {
  if (!is_op(body, BM_OP_IF)) return false;
  *option = (Option){body->operands[0], body->operands[1], body->operands[2]};
  if (is_op(option->otherwise, BM_OP_CONSTANT)) return true;
  *option =
      (Option){BUILD(compiler, BM_OP_NOT, body->operands[0]), body->operands[2], body->operands[1]};
  return is_op(option->otherwise, BM_OP_CONSTANT);
}

/* A sum of reals that round must run in order, but can pass over its zeros. */
static const Expr *skip_zeros(Compiler *compiler, const Expr *sum) {
  const Expr *symbol = sum->head.parameter, *set = sum->operands[0], *body = sum->operands[1];
  Facts term = facts(compiler, body);
  if (sum->head.type != BM_REAL || !term.fine || !interval_has(term.range, 0) ||
      !reads_only(compiler, body, symbol)) {
    return sum;
  }
  const Expr *counts = BUILD(compiler, BM_OP_NE, body, make_scalar(compiler, BM_REAL, 0));
  if (!narrow(compiler, symbol, &set, &counts)) return sum;
  return make_binder(compiler, BM_OP_ADD, symbol, set, body);
}

static const Expr *mask_sum(Compiler *compiler, const Expr *expr) {
  const Expr *symbol = expr->head.parameter, *set = expr->operands[0];
  Option option;
  if (!as_option(compiler, expr->operands[1], &option) || !is_word(option.otherwise, 0) ||
      !narrow(compiler, symbol, &set, &option.condition)) {
    return skip_zeros(compiler, expr);
  }
  if (option.condition == compiler->yes && expr->head.type == BM_INTEGER &&
      is_word(option.value, 1)) {
    return BUILD(compiler, BM_OP_COUNT, set);
  }
  const Expr *body = BUILD(compiler, BM_OP_IF, option.condition, option.value, option.otherwise);
  return make_binder(compiler, BM_OP_ADD, symbol, set, body);
}

/* Where the constant never beats a value, it is the result only if no member has one. */
static const Expr *mask_extreme(Compiler *compiler, const Expr *expr) {
  const Expr *symbol = expr->head.parameter, *set = expr->operands[0];
  Facts whole = facts(compiler, expr);
  Option option;
  if (whole.fails || whole.maybe_nan || whole.maybe_minus_zero ||
      !as_option(compiler, expr->operands[1], &option)) {
    return expr;
  }
  bm_op never_beats = expr->head.fold == BM_OP_MAX ? BM_OP_LE : BM_OP_GE;
  Facts loses =
      facts_compare(never_beats, facts(compiler, option.otherwise), facts(compiler, option.value));
  if (loses.range.low == 0 || !narrow(compiler, symbol, &set, &option.condition)) return expr;
  const Expr *body = BUILD(compiler, BM_OP_IF, option.condition, option.value, option.otherwise);
  const Expr *parts[] = {make(compiler, &(ExprHead){.op = BM_OP_IS_EMPTY}, &set, 1),
                         option.otherwise,
                         make_binder(compiler, expr->head.fold, symbol, set, body)};
  return build_list(compiler, BM_OP_IF, parts, 3);
}

static const Expr *mask_binder(Compiler *compiler, const Expr *expr) {
  if (is_op(expr, BM_OP_FILTER)) return mask_filter(compiler, expr);
  if (is_fold(expr, BM_OP_AND) || is_fold(expr, BM_OP_OR)) return mask_quantifier(compiler, expr);
  if (is_fold(expr, BM_OP_MIN) || is_fold(expr, BM_OP_MAX)) return mask_extreme(compiler, expr);
  return is_fold(expr, BM_OP_ADD) ? mask_sum(compiler, expr) : expr;
}

const Expr *use_masks(Compiler *compiler, const Expr *expr) {
  return rewrite(compiler, PASS_MASKS, mask_binder, expr);
}
