/* The public face of states and steps. */
#include "base/error.h"
#include "model/cost.h"
#include "model/evaluate.h"
#include "model/step.h"
#include "model/value.h"

size_t bm_model_state_words(const Model *model) { return model->state_words; }
const uint64_t *bm_model_target(const Model *model) { return model->target.items; }

bm_value bm_state_get(const uint64_t *state, const Variable *variable) {
  return value_from_words(variable->type, variable->capacity, state + variable->offset);
}

bool variable_store(const Variable *variable, bm_value value, Word *words, bm_error *error) {
  if (value.type == BM_REAL) {
    value.real += 0.0; /* -0 becomes 0 */
    if (cost_is_nan(BM_REAL, value_to_word(value))) {
      return FAIL(error, BM_ERROR_INPUT, "variable '%s' cannot hold NaN", variable->name);
    }
  }
  if (value_check_members(value, variable->object, error) &&
      value_to_words(value, variable->type, variable->capacity, words, error)) {
    return true;
  }
  error_prepend(error, "variable '%s': ", variable->name);
  return false;
}

bool bm_state_set(uint64_t *state, const Variable *variable, bm_value value, bm_error *error) {
  return variable_store(variable, value, state + variable->offset, error);
}

bool bm_evaluate(const Model *model, const Expr *expr, const bm_scope *scope, uint64_t *set_words,
                 bm_value *value, bm_error *error) {
  if (!bm_expr_belongs(model, expr)) {
    return FAIL(error, BM_ERROR_INPUT, "the expression belongs to another model");
  }
  if (scope->parameter_count > PARAMETER_LIMIT) {
    return FAIL(error, BM_ERROR_INPUT, "there are more than %d parameters", PARAMETER_LIMIT);
  }
  const bm_value *given_cost = expr->cost_types ? scope->cost : NULL;
  if (given_cost &&
      (!type_is_known(given_cost->type) || expr->cost_types != 1 << given_cost->type)) {
    return FAIL(error, BM_ERROR_INPUT, "the expression does not read 'cost' as %s",
                type_phrase(given_cost->type));
  }
  Binding bindings[PARAMETER_LIMIT];
  for (size_t i = 0; i < scope->parameter_count; i++) {
    bindings[i] = (Binding){.parameter = scope->parameters[i]};
  }
  Word cost = given_cost ? value_to_word(*given_cost) : 0;
  Scope plain = {scope->state, given_cost ? &cost : NULL, bindings, scope->arguments,
                 scope->parameter_count};
  Word scalar = 0;
  Word *result = expr->head.type == BM_SET ? set_words : &scalar;
  if (!result) return FAIL(error, BM_ERROR_INPUT, "there is no room for a set");
  if (!evaluate(expr, &plain, result, error)) return false;
  *value = value_from_words(expr->head.type, expr->head.capacity, result);
  return true;
}

bool bm_state_meets_constraints(const Model *model, const uint64_t *state, bool *meets,
                                bm_error *error) {
  return step_constraints_hold(model, state, meets, error);
}

bool bm_state_base_cost(const Model *model, const uint64_t *state, bool *is_base, bm_value *cost,
                        bm_error *error) {
  Word word = 0;
  if (!step_base_cost(model, state, is_base, &word, error)) return false;
  if (*is_base) *cost = value_from_words(model->cost_type, 0, &word);
  return true;
}

bool bm_state_bound(const Model *model, const uint64_t *state, bool *has_bound, bm_value *bound,
                    bm_error *error) {
  Word word = 0;
  if (!step_dual_bound(model, state, &word, error)) return false;
  *has_bound = model->dual_bounds.count > 0;
  if (*has_bound) *bound = value_from_words(model->cost_type, 0, &word);
  return true;
}

bool bm_state_is_applicable(const Model *model, const uint64_t *state, Move move, bool *applicable,
                            bm_error *error) {
  return model_check_move(model, move, error) &&
         step_is_applicable(model, state, move, applicable, error);
}

bool bm_state_applicable_moves(const Model *model, const uint64_t *state, Moves *moves,
                               bm_error *error) {
  return step_applicable_moves(model, state, moves, error);
}

bool bm_state_chosen_moves(const Model *model, const uint64_t *state, Moves *moves,
                           bm_error *error) {
  return step_chosen_moves(model, state, moves, error);
}

bool bm_state_apply(const Model *model, const uint64_t *state, Move move, uint64_t *successor,
                    bm_error *error) {
  return model_check_move(model, move, error) && step_apply(model, state, move, successor, error);
}

bool bm_state_move_cost(const Model *model, const uint64_t *state, Move move, bm_value rest,
                        bm_value *cost, bm_error *error) {
  Word word = 0;
  if (!model_check_move(model, move, error) ||
      !value_to_words(rest, model->cost_type, 0, &word, error) ||
      !step_cost(model, state, move, word, &word, error)) {
    return false;
  }
  *cost = value_from_words(model->cost_type, 0, &word);
  return true;
}
