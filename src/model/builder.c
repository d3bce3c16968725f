/* Transitions, constraints, base cases, bounds and dominance. Each is checked and copied whole
 * before the model takes it. */
#include "base/error.h"
#include "model/change.h"
#include "model/value.h"

static size_t binding_index(Bindings scope, const Expr *parameter) {
  size_t index = 0;
  while (index < scope.count && scope.items[index].parameter != parameter) index++;
  return index;
}

bool model_check_expr(const Model *model, const Expr *expr, Bindings scope, bm_error *error) {
  if (!expr) return FAIL(error, BM_ERROR_INPUT, "an expression is missing");
  if (!bm_expr_belongs(model, expr)) {
    return FAIL(error, BM_ERROR_INPUT, "the expression belongs to another model");
  }
  for (size_t i = 0; i < expr->free_count; i++) {
    if (binding_index(scope, expr->free_parameters[i]) < scope.count) continue;
    return FAIL(error, BM_ERROR_INPUT, "parameter '%s' is used where nothing gives it a value",
                expr->free_parameters[i]->head.name);
  }
  return true;
}

static bool check_type(const Expr *expr, bm_type type, const char *role, bm_error *error) {
  return expr->head.type == type || FAIL(error, BM_ERROR_INPUT, "%s must be %s, not %s", role,
                                         type_phrase(type), type_phrase(expr->head.type));
}

bool model_keep_bindings(Model *model, Bindings *bindings, bool constant_domains, bm_error *error) {
  if (bindings->count > PARAMETER_LIMIT) {
    return FAIL(error, BM_ERROR_INPUT, "it passes the limit of %d parameters", PARAMETER_LIMIT);
  }
  for (size_t i = 0; i < bindings->count; i++) {
    Binding binding = bindings->items[i];
    Bindings earlier = {bindings->items, i};
    if (!bm_expr_belongs(model, binding.parameter) ||
        binding.parameter->head.op != BM_OP_PARAMETER) {
      return FAIL(error, BM_ERROR_INPUT, "parameter %zu is no parameter of this model", i + 1);
    }
    const char *name = binding.parameter->head.name;
    if (binding_index(earlier, binding.parameter) < i) {
      return FAIL(error, BM_ERROR_INPUT, "parameter '%s' is given twice", name);
    }
    if (!model_check_expr(model, binding.domain, earlier, error) ||
        !check_type(binding.domain, BM_SET, "what a parameter runs over", error)) {
      return false;
    }
    if (constant_domains && binding.domain->head.op != BM_OP_CONSTANT) {
      return FAIL(error, BM_ERROR_INPUT,
                  "parameter '%s' must run over an object or a fixed set here", name);
    }
  }
  bindings->items = model_keep(model, bindings->items, bindings->count, sizeof(Binding), error);
  return bindings->items != NULL;
}

static bool keep_clause(Model *model, Clause *clause, Bindings scope, bm_type type,
                        const char *role, bm_error *error) {
  return model_check_expr(model, clause->expr, scope, error) &&
         check_type(clause->expr, type, role, error) &&
         model_keep_place(model, &clause->place, error);
}

static bool keep_conditions(Model *model, Clauses *conditions, Bindings scope, const char *role,
                            bm_error *error) {
  Clause *items = model_keep(model, conditions->items, conditions->count, sizeof *items, error);
  if (!items) return false;
  conditions->items = items;
  for (size_t i = 0; i < conditions->count; i++) {
    if (!keep_clause(model, &items[i], scope, BM_BOOL, role, error)) return false;
  }
  return true;
}

static bool keep_cost(Model *model, Clause *cost, Bindings scope, const char *role,
                      bm_error *error) {
  if (!model_check_expr(model, cost->expr, scope, error)) return false;
  bm_type type = cost->expr->head.type;
  if (model->cost_type == BM_REAL && (type == BM_INTEGER || type == BM_REAL)) {
    cost->expr = widen_cost(&model->pool, cost->expr, error);
    if (!cost->expr) return false;
  } else if (cost->expr->cost_types & ~(1U << model->cost_type)) {
    return FAIL(error, BM_ERROR_INPUT, "%s reads 'cost' as another type than the model's", role);
  }
  return keep_clause(model, cost, scope, model->cost_type, role, error);
}

static bool keep_effect(Model *model, Effect *effect, Bindings scope, bm_error *error) {
  const Variable *variable = effect->variable;
  if (!keep_clause(model, &effect->value, scope, variable->type, "the value", error)) {
    error_prepend(error, "the effect on '%s': ", variable->name);
    return false;
  }
  if (variable->type != BM_SET) return true;
  effect->value.expr = bm_expr_resize(model, effect->value.expr, variable->capacity, error);
  return effect->value.expr != NULL;
}

static bool check_effect_variables(const Model *model, const Effect *effects, size_t count,
                                   bm_error *error) {
  Word *seen = calloc(bitset_words(model->variables.count), sizeof *seen);
  bool ok = seen || out_of_memory(error);
  for (size_t i = 0; ok && i < count; i++) {
    const Variable *variable = effects[i].variable;
    if (!variable || variable->model != model) {
      ok = FAIL(error, BM_ERROR_INPUT, "effect %zu is on no variable of this model", i + 1);
    } else if (bitset_has(seen, variable->index)) {
      ok = FAIL(error, BM_ERROR_INPUT, "there are two effects on '%s'", variable->name);
    } else {
      bitset_insert(seen, variable->index);
    }
  }
  free(seen);
  return ok;
}

static bool keep_effects(Model *model, Transition *transition, bm_error *error) {
  size_t count = transition->effect_count;
  Effect *effects = model_keep(model, transition->effects, count, sizeof *effects, error);
  if (!effects || !check_effect_variables(model, effects, count, error)) return false;
  transition->effects = effects;
  for (size_t i = 0; i < count; i++) {
    if (!keep_effect(model, &effects[i], transition->parameters, error)) return false;
  }
  return true;
}

static bool count_moves(Transition *transition, bm_error *error) {
  uint64_t count = 1;
  for (size_t i = 0; i < transition->parameters.count; i++) {
    count *= transition->parameters.items[i].domain->head.capacity;
    if (count > UINT32_MAX) count = UINT32_MAX;
  }
  transition->move_count = (Move)count;
  if (transition->first_move + count < UINT32_MAX) return true;
  return FAIL(error, BM_ERROR_INPUT,
              "its parameters take the model past the limit of %u groundings in all",
              UINT32_MAX - 1);
}

static bool keep_transition(Model *model, const bm_transition_spec *spec, Move first_move,
                            Transition *kept, bm_error *error) {
  *kept = (Transition){
      .name = spec->name,
      .place = spec->place,
      .parameters = spec->parameters,
      .preconditions = spec->preconditions,
      .effects = spec->effects,
      .effect_count = spec->effect_count,
      .cost = spec->cost,
      .forced = spec->forced,
      .first_move = first_move,
  };
  if (!model_begin_change(model, error) || !model_keep_name(model, &kept->name, error))
    return false;
  if (!kept->cost.place.file) kept->cost.place = kept->place;
  if (!kept->cost.expr) kept->cost.expr = bm_expr_cost(model, model->cost_type, error);
  if (kept->cost.expr && model_keep_place(model, &kept->place, error) &&
      model_keep_bindings(model, &kept->parameters, false, error) && count_moves(kept, error) &&
      keep_conditions(model, &kept->preconditions, kept->parameters, "a precondition", error) &&
      keep_effects(model, kept, error) &&
      keep_cost(model, &kept->cost, kept->parameters, "the cost", error)) {
    return true;
  }
  error_prepend(error, "transition '%s': ", spec->name);
  return false;
}

static bool register_transition(Model *model, const char *name, size_t index, bm_error *error) {
  size_t known = model->transition_names.count;
  MapEntry *entry = map_insert(&model->transition_names, name, strlen(name));
  if (!entry) return out_of_memory(error);
  if (model->transition_names.count > known || index < entry->number) entry->number = index;
  return true;
}

bool bm_model_add_transition(Model *model, const bm_transition_spec *spec, bm_error *error) {
  Transition transition;
  size_t index = model->transitions.count;
  if (!keep_transition(model, spec, model->move_count, &transition, error) ||
      !requirements_check_effects(model, spec->effects, spec->effect_count, error) ||
      !register_transition(model, transition.name, index, error)) {
    return false;
  }
  if (!VECTOR_PUSH(&model->transitions, transition)) return out_of_memory(error);
  model->move_count += transition.move_count;
  return requirements_cover_newest(model, BM_TRANSITIONS, error);
}

bm_transition_spec bm_model_transition(const Model *model, size_t index) {
  const Transition *transition = &model->transitions.items[index];
  return (bm_transition_spec){
      .name = transition->name,
      .place = transition->place,
      .parameters = transition->parameters,
      .preconditions = transition->preconditions,
      .effects = transition->effects,
      .effect_count = transition->effect_count,
      .cost = transition->cost,
      .forced = transition->forced,
  };
}

static bool check_index(const Model *model, bm_part part, size_t index, bm_error *error) {
  size_t count = bm_model_count(model, part);
  return index < count ||
         FAIL(error, BM_ERROR_INPUT, "index %zu is not below the count, %zu", index, count);
}

static bool same_capacities(Bindings a, Bindings b) {
  for (size_t i = 0; i < a.count && i < b.count; i++) {
    if (a.items[i].domain->head.capacity != b.items[i].domain->head.capacity) return false;
  }
  return a.count == b.count;
}

static bool has_dominance(const Model *model, size_t transition) {
  for (size_t i = 0; i < model->dominances.count; i++) {
    const Dominance *rule = &model->dominances.items[i];
    if (rule->dominating.transition == transition || rule->dominated.transition == transition)
      return true;
  }
  return false;
}

bool bm_model_replace_transition(Model *model, size_t index, const bm_transition_spec *spec,
                                 bm_error *error) {
  if (!check_index(model, BM_TRANSITIONS, index, error)) return false;
  Transition *old = &model->transitions.items[index];
  Transition transition;
  if (!keep_transition(model, spec, old->first_move, &transition, error)) return false;
  if (!same_capacities(old->parameters, transition.parameters)) {
    return FAIL(error, BM_ERROR_INPUT, "transition '%s' must keep its parameters", old->name);
  }
  if (transition.forced && has_dominance(model, index)) {
    return FAIL(error, BM_ERROR_INPUT,
                "transition '%s' is in a dominance rule, so it cannot be forced", old->name);
  }
  if (!register_transition(model, transition.name, index, error)) return false;
  *old = transition;
  return true;
}

static bool keep_constraint(Model *model, Clause *condition, bm_error *error) {
  return model_begin_change(model, error) &&
         keep_clause(model, condition, (Bindings){0}, BM_BOOL, "a constraint", error);
}

bool bm_model_add_constraint(Model *model, Clause condition, bm_error *error) {
  if (!keep_constraint(model, &condition, error)) return false;
  if (!VECTOR_PUSH(&model->constraints, condition)) return out_of_memory(error);
  return requirements_cover_newest(model, BM_CONSTRAINTS, error);
}

Clause bm_model_constraint(const Model *model, size_t index) {
  return model->constraints.items[index];
}

bool bm_model_replace_constraint(Model *model, size_t index, Clause condition, bm_error *error) {
  if (!check_index(model, BM_CONSTRAINTS, index, error) ||
      !keep_constraint(model, &condition, error)) {
    return false;
  }
  model->constraints.items[index] = condition;
  return true;
}

static bool keep_base_case(Model *model, BaseCase *base_case, bm_error *error) {
  if (!model_begin_change(model, error)) return false;
  Clause *cost = &base_case->cost;
  if (!cost->expr) cost->expr = expr_scalar(&model->pool, model->cost_type, 0, error);
  return cost->expr &&
         keep_conditions(model, &base_case->conditions, (Bindings){0}, "a base condition", error) &&
         keep_cost(model, cost, (Bindings){0}, "a base cost", error);
}

bool bm_model_add_base_case(Model *model, const BaseCase *base_case, bm_error *error) {
  BaseCase kept = *base_case;
  if (!keep_base_case(model, &kept, error)) return false;
  if (!VECTOR_PUSH(&model->base_cases, kept)) return out_of_memory(error);
  return requirements_cover_newest(model, BM_BASE_CASES, error);
}

BaseCase bm_model_base_case(const Model *model, size_t index) {
  return model->base_cases.items[index];
}

bool bm_model_replace_base_case(Model *model, size_t index, const BaseCase *base_case,
                                bm_error *error) {
  BaseCase kept = *base_case;
  if (!check_index(model, BM_BASE_CASES, index, error) || !keep_base_case(model, &kept, error)) {
    return false;
  }
  model->base_cases.items[index] = kept;
  return true;
}

static bool keep_bound(Model *model, Clause *bound, bm_error *error) {
  return model_begin_change(model, error) &&
         keep_cost(model, bound, (Bindings){0}, "a dual bound", error);
}

bool bm_model_add_dual_bound(Model *model, Clause bound, bm_error *error) {
  if (!keep_bound(model, &bound, error)) return false;
  return VECTOR_PUSH(&model->dual_bounds, bound) || out_of_memory(error);
}

Clause bm_model_dual_bound(const Model *model, size_t index) {
  return model->dual_bounds.items[index];
}

bool bm_model_replace_dual_bound(Model *model, size_t index, Clause bound, bm_error *error) {
  if (!check_index(model, BM_DUAL_BOUNDS, index, error) || !keep_bound(model, &bound, error)) {
    return false;
  }
  model->dual_bounds.items[index] = bound;
  return true;
}

/* Sets in `used` the bit of each of the rule's parameters that the side takes. */
static bool keep_side(Model *model, Bindings scope, DominanceSide *side, Word *used,
                      bm_error *error) {
  if (!check_index(model, BM_TRANSITIONS, side->transition, error)) return false;
  const Transition *transition = &model->transitions.items[side->transition];
  if (transition->forced) {
    return FAIL(error, BM_ERROR_INPUT,
                "transition '%s' is forced, so it cannot be in a dominance rule", transition->name);
  }
  size_t count = transition->parameters.count;
  for (size_t i = 0; i < count; i++) {
    const Expr *argument = side->arguments ? side->arguments[i] : NULL;
    if (!model_check_expr(model, argument, scope, error)) return false;
    if (argument->head.op == BM_OP_PARAMETER) {
      bitset_insert(used, binding_index(scope, argument));
    } else if (argument->head.op != BM_OP_CONSTANT || argument->head.type != BM_ELEMENT) {
      return FAIL(error, BM_ERROR_INPUT,
                  "in a dominance rule, argument %zu of '%s' must be a parameter or a member",
                  i + 1, transition->name);
    }
  }
  side->arguments = model_keep(model, (const void *)side->arguments, count, sizeof(Expr *), error);
  return side->arguments != NULL;
}

static bool keep_dominance(Model *model, Dominance *rule, bm_error *error) {
  Word dominating = 0;
  Word dominated = 0;
  if (!model_begin_change(model, error) || !model_keep_place(model, &rule->place, error) ||
      !model_keep_bindings(model, &rule->parameters, true, error) ||
      !keep_side(model, rule->parameters, &rule->dominating, &dominating, error) ||
      !keep_side(model, rule->parameters, &rule->dominated, &dominated, error)) {
    return false;
  }
  for (size_t i = 0; i < rule->parameters.count; i++) {
    if ((dominating ^ dominated) >> i & 1) continue;
    return FAIL(error, BM_ERROR_INPUT,
                "in a dominance rule, parameter '%s' must be an argument of exactly one side",
                rule->parameters.items[i].parameter->head.name);
  }
  return keep_conditions(model, &rule->conditions, rule->parameters, "a dominance condition",
                         error);
}

bool bm_model_add_dominance(Model *model, const Dominance *rule, bm_error *error) {
  Dominance kept = *rule;
  if (!keep_dominance(model, &kept, error)) return false;
  if (!VECTOR_PUSH(&model->dominances, kept)) return out_of_memory(error);
  return requirements_cover_newest(model, BM_DOMINANCES, error);
}

Dominance bm_model_dominance(const Model *model, size_t index) {
  return model->dominances.items[index];
}

bool bm_model_replace_dominance(Model *model, size_t index, const Dominance *rule,
                                bm_error *error) {
  Dominance kept = *rule;
  if (!check_index(model, BM_DOMINANCES, index, error) || !keep_dominance(model, &kept, error)) {
    return false;
  }
  model->dominances.items[index] = kept;
  return true;
}
