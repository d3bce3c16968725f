/* What reads only a few small leaves is computed once for each of their values, into a table. */
#include "compile/rules.h"
#include "model/evaluate.h"

/* An expression must weigh this much more than its lookup to be worth a table. */
enum { LEAST_SAVING = 3, WORK_LIMIT = 3000000, EVALUATION_WEIGHT = 6 };

static void add_axis(Axes *axes, const Expr *axis) {
  for (size_t i = 0; i < axes->count; i++) {
    if (axes->items[i] == axis) return;
  }
  if (axes->count == TABLE_RANK_LIMIT) {
    axes->are_unfit = true;
  } else {
    axes->items[axes->count++] = axis;
  }
}

static Axes find_axes(Compiler *compiler, const Expr *expr) {
  Axes axes = {.are_unfit = expr->reads & (READS_COST | READS_EXTERN)};
  if (is_op(expr, BM_OP_VARIABLE)) {
    Interval range = facts(compiler, expr).range;
    bool is_whole = expr->head.type == BM_ELEMENT || expr->head.type == BM_INTEGER;
    axes.are_unfit = !is_whole || !interval_within(range, 0, LARGE_TABLE_WORDS);
    add_axis(&axes, expr);
  }
  for (size_t i = 0; i < expr->count && !axes.are_unfit; i++) {
    Axes part = axes_of(compiler, expr->operands[i]);
    axes.are_unfit = part.are_unfit;
    for (size_t k = 0; k < part.count; k++) {
      if (is_op(part.items[k], BM_OP_VARIABLE)) add_axis(&axes, part.items[k]);
    }
  }
  for (size_t i = 0; i < expr->free_count; i++) add_axis(&axes, expr->free_parameters[i]);
  return axes;
}

Axes axes_of(Compiler *compiler, const Expr *expr) {
  if (compiler->gave_up) return (Axes){.are_unfit = true};
  Dossier *known = dossier(compiler, expr);
  if (!known->has_axes) known->axes = find_axes(compiler, expr);
  known->has_axes = true;
  return known->axes;
}

static bool fill(Compiler *compiler, const Expr *expr, const Axes *axes, size_t cells,
                 Table *draft) {
  Word *state = calloc(compiler->model->state_words + 1, sizeof *state);
  Binding bindings[TABLE_RANK_LIMIT] = {0};
  Word values[TABLE_RANK_LIMIT] = {0};
  Scope scope = {state, NULL, bindings, values, axes->count};
  bool ok = state != NULL;
  for (size_t cell = 0; ok && cell < cells; cell++) {
    for (size_t i = axes->count, rest = cell; i-- > 0;) {
      size_t length = draft->ranges[i].end - draft->ranges[i].first;
      values[i] = draft->ranges[i].first + rest % length;
      rest /= length;
      bindings[i].parameter = axes->items[i];
      if (is_op(axes->items[i], BM_OP_VARIABLE))
        state[axes->items[i]->head.variable->offset] = values[i];
    }
    ok = evaluate(expr, &scope, draft->cells + cell * expr_words(expr), &compiler->refusal);
  }
  free(state);
  return ok;
}

const Expr *as_table(Compiler *compiler, const Expr *expr, size_t word_limit) {
  Axes axes = axes_of(compiler, expr);
  if (axes.are_unfit) return NULL;
  Table draft = {.type = expr->head.type, .capacity = expr->head.capacity, .rank = axes.count};
  const Expr *indices[TABLE_RANK_LIMIT] = {0};
  double cells = 1;
  for (size_t i = 0; i < axes.count; i++) {
    const Expr *axis = axes.items[i];
    Interval range = facts(compiler, axis).range;
    draft.ranges[i] = (Range){(size_t)range.low, (size_t)range.high + 1};
    cells *= interval_count(range);
    bool is_element = axis->head.type == BM_ELEMENT;
    indices[i] = is_element ? axis : make(compiler, &(ExprHead){.op = BM_OP_TO_ELEMENT}, &axis, 1);
  }
  if (cells * (double)expr_words(expr) > (double)word_limit) return NULL;
  Dossier *known = dossier(compiler, expr);
  double work = cells * (facts(compiler, expr).weight + EVALUATION_WEIGHT);
  if (known->as_table || work > fmin(WORK_LIMIT, compiler->table_fuel)) return known->as_table;
  compiler->table_fuel -= work;
  draft.cells = calloc((size_t)cells * expr_words(expr), sizeof(Word));
  if (draft.cells && fill(compiler, expr, &axes, (size_t)cells, &draft)) {
    known->as_table = axes.count ? make_lookup(compiler, derive_table(compiler, &draft), indices)
                                 : make_constant(compiler, draft.type, draft.capacity, draft.cells);
  }
  free(draft.cells);
  return known->as_table;
}

static bool is_worth_a_table(Compiler *compiler, const Expr *expr) {
  Axes axes = axes_of(compiler, expr);
  if (axes.are_unfit || !expr->count) return false;
  double lookup = (double)(expr_words(expr) + 2 * axes.count);
  return !axes.count || facts(compiler, expr).weight >= lookup + LEAST_SAVING;
}

/* A fold over a plain lookup has faster forms, so its body is worth a table however light. */
static const Expr *tabulate_operands(Compiler *compiler, const Expr *expr) {
  Threshold threshold;
  if (as_threshold(compiler, expr, &threshold)) return expr;
  expr = map_operands(compiler, tabulate, expr);
  if (!is_op(expr, BM_OP_REDUCE) || expr->head.type == BM_BOOL) return expr;
  const Expr *body = expr->operands[1];
  if (is_op(body, BM_OP_LOOKUP) || !expr_uses(body, expr->head.parameter)) return expr;
  body = as_table(compiler, body, SMALL_TABLE_WORDS);
  return body ? make(compiler, &expr->head, (const Expr *[]){expr->operands[0], body}, 2) : expr;
}

const Expr *tabulate(Compiler *compiler, const Expr *expr) {
  if (!runs(compiler, PASS_TABULATE) || compiler->gave_up) return expr;
  Dossier *known = dossier(compiler, expr);
  if (known->rewritten[PASS_TABULATE]) return known->rewritten[PASS_TABULATE];
  size_t limit = facts(compiler, expr).weight > 50 ? LARGE_TABLE_WORDS : SMALL_TABLE_WORDS;
  const Expr *lookup = is_worth_a_table(compiler, expr) ? as_table(compiler, expr, limit) : NULL;
  return known->rewritten[PASS_TABULATE] = lookup ? lookup : tabulate_operands(compiler, expr);
}
