#include "model/cost.h"

#include <math.h>

#include "base/error.h"
#include "model/arithmetic.h"
#include "model/print.h"
#include "model/typing.h"
#include "model/value.h"

CostOperator cost_operator_of(bm_op op) {
  switch (op) {
  case BM_OP_ADD:
  case BM_OP_SUBTRACT: return COST_ADD;
  case BM_OP_MULTIPLY: return COST_MULTIPLY;
  case BM_OP_MAX: return COST_MAX;
  case BM_OP_MIN: return COST_MIN;
  default: return COST_NONE;
  }
}

static bm_op op_of(CostOperator join) {
  switch (join) {
  case COST_MULTIPLY: return BM_OP_MULTIPLY;
  case COST_MAX: return BM_OP_MAX;
  case COST_MIN: return BM_OP_MIN;
  default: return BM_OP_ADD;
  }
}

Word cost_identity(CostOperator join, bm_type type) {
  bool real = type == BM_REAL;
  switch (join) {
  case COST_MULTIPLY: return real ? word_from_real(1) : 1;
  case COST_MAX: return real ? word_from_real(-INFINITY) : (Word)INT64_MIN;
  case COST_MIN: return real ? word_from_real(INFINITY) : (Word)INT64_MAX;
  default: return 0;
  }
}

bool cost_is_nan(bm_type type, Word cost) { return type == BM_REAL && isnan(word_to_real(cost)); }

bool cost_join(CostOperator join, bm_type type, Word a, Word b, Word *result, bm_error *error) {
  Word joined = a;
  const char *cause = arithmetic_binary(op_of(join), type, &joined, b);
  if (cause) return FAIL(error, BM_ERROR_EVALUATION, "%s in the total cost", cause);
  if (cost_is_nan(type, a) || cost_is_nan(type, b) || cost_is_nan(type, joined)) {
    return FAIL(error, BM_ERROR_EVALUATION, "the total cost is NaN");
  }
  *result = joined;
  return true;
}

typedef struct Inference {
  CostOperator join;
  Map seen; /* expression ids, since the branches of an `if` may share much */
  bm_error *why;
} Inference;

static bool misfit(Inference *inference, const Expr *expr, const char *cause) {
  error_set(inference->why, BM_ERROR_INPUT, "%s in ", cause);
  error_append_expr(inference->why, expr);
  return false;
}

static bool agree(Inference *inference, const Expr *expr) {
  CostOperator join = cost_operator_of(expr->head.op);
  if (join == COST_NONE) {
    return misfit(inference, expr, "'cost' is under an operator other than +, -, *, min and max");
  }
  if (inference->join != COST_ANY && inference->join != join) {
    error_set(inference->why, BM_ERROR_INPUT, "'cost' is joined by '%s' elsewhere, but by '%s' in ",
              op_name(op_of(inference->join)), op_name(op_of(join)));
    error_append_expr(inference->why, expr);
    return false;
  }
  inference->join = join;
  return true;
}

static bool fits(Inference *inference, const Expr *expr) {
  if (!(expr->reads & READS_COST)) return misfit(inference, expr, "'cost' is left out");
  if (expr->head.op == BM_OP_COST) return true;
  MapEntry *seen = map_insert(&inference->seen, &expr->id, sizeof expr->id);
  if (!seen) return out_of_memory(inference->why);
  if (seen->number++) return true;
  if (expr->head.op == BM_OP_IF) {
    if (expr->operands[0]->reads & READS_COST)
      return misfit(inference, expr, "a condition reads 'cost'");
    return fits(inference, expr->operands[1]) && fits(inference, expr->operands[2]);
  }
  if (!agree(inference, expr)) return false;
  const Expr *reader = NULL;
  for (size_t i = 0; i < expr->count; i++) {
    if (!(expr->operands[i]->reads & READS_COST)) continue;
    if (reader) return misfit(inference, expr, "'cost' is read twice");
    if (i && expr->head.op == BM_OP_SUBTRACT)
      return misfit(inference, expr, "'cost' is subtracted");
    reader = expr->operands[i];
  }
  return reader && fits(inference, reader);
}

CostOperator model_cost_operator(const Model *model, bm_error *why) {
  Inference inference = {.join = COST_ANY, .why = why};
  for (size_t i = 0; i < model->transitions.count && inference.join != COST_NONE; i++) {
    const Transition *transition = &model->transitions.items[i];
    if (fits(&inference, transition->cost.expr)) continue;
    inference.join = COST_NONE;
    error_prepend(why, "the cost of transition '%s': ", transition->name);
    error_locate(why, transition->cost.place);
  }
  map_free(&inference.seen);
  return inference.join;
}

bool bm_model_cost_operator(const Model *model, bm_op *join, bm_value *identity, bm_error *error) {
  CostOperator found = model_cost_operator(model, error);
  if (found == COST_NONE) return false;
  Word word = cost_identity(found, model->cost_type);
  *join = op_of(found);
  *identity = value_from_words(model->cost_type, 0, &word);
  return true;
}
