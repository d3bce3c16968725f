/* From integer costs to real ones. The conversion sinks below every operator that reads `cost`, so
 * that the cost operator can still be seen, and a real `cost` is never rounded. */
#include "base/error.h"
#include "model/change.h"
#include "model/typing.h"

typedef struct Widener {
  ExprPool *pool;
  Map done; /* expression ids to their real forms */
  bm_error *error;
} Widener;

static bool reads_integer_cost(const Expr *expr) { return expr->cost_types >> BM_INTEGER & 1; }

/* Whether the operator means the same when its integer operands become reals. */
static bool carries_over(const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_CALL: return !expr->head.function->body.expr && expr->head.type != BM_INTEGER;
  case BM_OP_DIVIDE: return expr->head.type != BM_INTEGER;
  case BM_OP_TO_ELEMENT:
  case BM_OP_COUNT: return false;
  default: return expr->head.type != BM_ELEMENT && expr->head.type != BM_SET;
  }
}

__attribute__((noinline)) static const Expr *converted(Widener *widener, const Expr *expr) {
  if (expr->head.op == BM_OP_COST) {
    ExprHead head = {.op = BM_OP_COST, .type = BM_REAL};
    return expr_make(widener->pool, head, NULL, 0, widener->error);
  }
  if (expr->head.op != BM_OP_CONSTANT) {
    return expr_apply(widener->pool, BM_OP_TO_REAL, &expr, 1, widener->error);
  }
  double real = (double)(int64_t)*expr->head.constant;
  return expr_scalar(widener->pool, BM_REAL, word_from_real(real), widener->error);
}

static const Expr *widen(Widener *widener, const Expr *expr);

static const Expr *over_wide_operands(Widener *widener, const Expr *expr) {
  if (!carries_over(expr)) {
    error_set(widener->error, BM_ERROR_INPUT, "'%s' reads 'cost' as an integer, but costs are real",
              expr->head.function ? expr->head.function->name : op_name(expr->head.op));
    return NULL;
  }
  const Expr **operands = calloc(expr->count, sizeof(Expr *));
  bool ok = operands || out_of_memory(widener->error);
  for (size_t i = 0; ok && i < expr->count; i++) {
    operands[i] = widen(widener, expr->operands[i]);
    ok = operands[i] != NULL;
  }
  const Expr *result = NULL;
  if (ok && expr->head.op == BM_OP_TO_REAL) {
    result = operands[0];
  } else if (ok && expr->head.op == BM_OP_TO_INTEGER) {
    result = expr_apply(widener->pool, BM_OP_TRUNC, operands, 1, widener->error);
  } else if (ok) {
    result = expr_rebuild(widener->pool, expr, operands, widener->error);
  }
  free((void *)operands);
  return result;
}

/* An integer becomes a real; other types stay. */
static const Expr *widen(Widener *widener, const Expr *expr) {
  if (!reads_integer_cost(expr) || expr->head.op == BM_OP_COST) {
    return expr->head.type == BM_INTEGER ? converted(widener, expr) : expr;
  }
  MapEntry *entry = map_insert(&widener->done, &expr->id, sizeof expr->id);
  if (!entry) {
    out_of_memory(widener->error);
    return NULL;
  }
  if (!entry->pointer) entry->pointer = over_wide_operands(widener, expr);
  return entry->pointer;
}

const Expr *widen_cost(ExprPool *pool, const Expr *expr, bm_error *error) {
  Widener widener = {.pool = pool, .error = error};
  const Expr *result = widen(&widener, expr);
  map_free(&widener.done);
  return result;
}

static Clause *cost_clause(Model *model, size_t index) {
  if (index < model->transitions.count) return &model->transitions.items[index].cost;
  index -= model->transitions.count;
  if (index < model->base_cases.count) return &model->base_cases.items[index].cost;
  return &model->dual_bounds.items[index - model->base_cases.count];
}

bool widen_model(Model *model, bm_error *error) {
  size_t count = model->transitions.count + model->base_cases.count + model->dual_bounds.count;
  const Expr **wide = calloc(count + 1, sizeof(Expr *));
  bool ok = wide || out_of_memory(error);
  for (size_t i = 0; ok && i < count; i++) {
    wide[i] = widen_cost(&model->pool, cost_clause(model, i)->expr, error);
    ok = wide[i] != NULL;
    if (!ok) error_locate(error, cost_clause(model, i)->place);
  }
  for (size_t i = 0; ok && i < count; i++) cost_clause(model, i)->expr = wide[i];
  free((void *)wide);
  return ok;
}
