#include "model/trend.h"

Trend variable_trend(const Variable *variable) {
  if (variable->preference == PREFER_NONE) return STEADY;
  return variable->preference == PREFER_LESS ? FALLS : RISES;
}

static Trend fold_response(bm_op fold) {
  bool monotone = fold == BM_OP_ADD || fold == BM_OP_MIN || fold == BM_OP_MAX ||
                  fold == BM_OP_AND || fold == BM_OP_OR;
  return monotone ? RISES : ERRATIC;
}

static Trend factor_response(const Expr *factor) {
  if (factor->head.op != BM_OP_CONSTANT) return ERRATIC;
  bm_value value = bm_expr_describe(factor).constant;
  double number = value.type == BM_REAL ? value.real : (double)value.integer;
  return number > 0 ? RISES : number < 0 ? FALLS : ERRATIC;
}

/* What the expression does when one operand rises. */
static Trend response(const Expr *expr, size_t operand) {
  bm_op op = expr->head.op;
  bool may_wrap = expr->head.type == BM_ELEMENT && op != BM_OP_MIN && op != BM_OP_MAX;
  if (may_wrap && op != BM_OP_IF) return ERRATIC;
  switch (op) {
  case BM_OP_CEIL:
  case BM_OP_FLOOR:
  case BM_OP_ROUND:
  case BM_OP_TRUNC:
  case BM_OP_TO_INTEGER:
  case BM_OP_TO_REAL:
  case BM_OP_COUNT:
  case BM_OP_RESIZE:
  case BM_OP_UNION:
  case BM_OP_INTERSECTION: return RISES;
  case BM_OP_NEGATE:
  case BM_OP_NOT:
  case BM_OP_COMPLEMENT:
  case BM_OP_IS_EMPTY: return FALLS;
  case BM_OP_SUBTRACT:
  case BM_OP_DIFFERENCE:
  case BM_OP_GT:
  case BM_OP_GE: return operand ? FALLS : RISES;
  case BM_OP_LT:
  case BM_OP_LE:
  case BM_OP_IS_SUBSET: return operand ? RISES : FALLS;
  case BM_OP_IF:
  case BM_OP_INSERT:
  case BM_OP_REMOVE:
  case BM_OP_IS_IN: return operand ? RISES : ERRATIC;
  case BM_OP_MULTIPLY:
    return expr->count == 2 ? factor_response(expr->operands[1 - operand]) : ERRATIC;
  case BM_OP_DIVIDE: return operand ? ERRATIC : factor_response(expr->operands[1]);
  case BM_OP_REDUCE: return operand ? fold_response(expr->head.fold) : ERRATIC;
  default: return fold_response(op);
  }
}

static Trend trend_of(const Expr *expr, Map *known) {
  if (!(expr->reads & READS_STATE)) return STEADY;
  if (expr->head.op == BM_OP_VARIABLE) return variable_trend(expr->head.variable);
  const MapEntry *found = map_find(known, &expr->id, sizeof expr->id);
  if (found) return (Trend)found->number;
  const Function *function = expr->head.function;
  unsigned trend = function && function->body.expr ? trend_of(function->body.expr, known) : STEADY;
  for (size_t i = 0; i < expr->count; i++) {
    Trend own = trend_of(expr->operands[i], known);
    if (own == STEADY) continue;
    Trend effect = response(expr, i);
    trend |= own == ERRATIC || effect == ERRATIC ? ERRATIC : own == effect ? RISES : FALLS;
  }
  MapEntry *entry = map_insert(known, &expr->id, sizeof expr->id);
  if (entry) entry->number = trend;
  return (Trend)trend;
}

Trend expr_trend(const Expr *expr) {
  Map known = {0};
  Trend trend = trend_of(expr, &known);
  map_free(&known);
  return trend;
}
