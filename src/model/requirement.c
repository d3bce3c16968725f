/* A preference is kept only if a preferred state can make every move of one that it dominates, at
 * no more cost, and stay preferred. Then it meets the requirement whenever the other does. */
#include "model/requirement.h"

#include "base/error.h"
#include "model/change.h"
#include "model/trend.h"

static bool may_drop(const Model *model, bm_shortcut shortcut) {
  bool optimises = model->reduce == BM_OP_MIN || model->reduce == BM_OP_MAX;
  return optimises && !(model->requirements.keep & shortcut);
}

static bool has_effect_on(const Effect *effects, size_t count, const Variable *variable) {
  for (size_t i = 0; i < count; i++) {
    if (effects[i].variable == variable) return true;
  }
  return false;
}

static bool is_own(const Requirements *requirements, const Variable *variable) {
  return has_effect_on(requirements->effects.items, requirements->effects.count, variable);
}

static void drop_preferences(Model *model) {
  for (size_t i = 0; i < model->variables.count && may_drop(model, BM_KEEP_PREFERENCES); i++) {
    Variable *variable = (Variable *)model->variables.items[i];
    if (!is_own(&model->requirements, variable)) variable->preference = PREFER_NONE;
  }
}

static void keep_preferences_if(Model *model, const Expr *expr, Trend allowed) {
  if (expr_trend(expr) & ~allowed) drop_preferences(model);
}

static void keep_preferences_if_all(Model *model, Clauses clauses, Trend allowed) {
  for (size_t i = 0; i < clauses.count; i++) {
    keep_preferences_if(model, clauses.items[i].expr, allowed);
  }
}

static Trend improving(const Model *model) { return model->reduce == BM_OP_MIN ? FALLS : RISES; }

static void review_transition(Model *model, Transition *transition) {
  if (may_drop(model, BM_KEEP_FORCED)) transition->forced = false;
  keep_preferences_if_all(model, transition->preconditions, transition->forced ? STEADY : RISES);
  for (size_t i = 0; i < transition->parameters.count; i++) {
    keep_preferences_if(model, transition->parameters.items[i].domain, STEADY);
  }
  for (size_t i = 0; i < transition->effect_count; i++) {
    const Effect *effect = &transition->effects[i];
    if (is_own(&model->requirements, effect->variable)) continue;
    keep_preferences_if(model, effect->value.expr, variable_trend(effect->variable));
  }
  keep_preferences_if(model, transition->cost.expr, improving(model));
}

static void review_base_case(Model *model, const BaseCase *base_case) {
  keep_preferences_if_all(model, base_case->conditions, STEADY);
  keep_preferences_if(model, base_case->cost.expr, improving(model));
}

static void review_dominance(Model *model) {
  if (may_drop(model, BM_KEEP_DOMINANCE)) model->dominances.count = 0;
  if (model->dominances.count) drop_preferences(model);
}

static bool add_effects(Model *model, Transition *transition, const Effect *more, size_t count,
                        bm_error *error) {
  if (!count) return true;
  size_t old = transition->effect_count;
  Effect *effects = ARENA_NEW(&model->pool.arena, Effect, old + count);
  if (!effects) return out_of_memory(error);
  for (size_t i = 0; i < old + count; i++) {
    effects[i] = i < old ? transition->effects[i] : more[i - old];
  }
  transition->effects = effects;
  transition->effect_count += count;
  return true;
}

/* A constraint, and no base condition: a path ends at its first base state, acceptable or not. */
static bool add_final(Model *model, const BaseCase *base_case, Clause final, bm_error *error) {
  for (size_t i = base_case->conditions.count; i-- > 0;) {
    const Expr *unmet =
        bm_expr_apply(model, BM_OP_NOT, &base_case->conditions.items[i].expr, 1, error);
    if (!unmet) return false;
    final.expr = bm_expr_apply(model, BM_OP_OR, (const Expr *[]){unmet, final.expr}, 2, error);
    if (!final.expr) return false;
  }
  return VECTOR_PUSH(&model->constraints, final) || out_of_memory(error);
}

static bool cover_base_case(Model *model, const BaseCase *base_case, size_t first_final,
                            bm_error *error) {
  review_base_case(model, base_case);
  const Requirements *requirements = &model->requirements;
  for (size_t i = first_final; i < requirements->finals.count; i++) {
    if (!add_final(model, base_case, requirements->finals.items[i], error)) return false;
  }
  return true;
}

bool requirements_check_effects(const Model *model, const Effect *effects, size_t count,
                                bm_error *error) {
  for (size_t i = 0; i < count; i++) {
    if (!is_own(&model->requirements, effects[i].variable)) continue;
    return FAIL(error, BM_ERROR_INPUT, "'%s' belongs to a requirement, which alone may change it",
                effects[i].variable->name);
  }
  return true;
}

bool requirements_cover_newest(Model *model, bm_part part, bm_error *error) {
  const Requirements *requirements = &model->requirements;
  if (!requirements->any) return true;
  size_t newest = bm_model_count(model, part) - 1;
  switch (part) {
  case BM_TRANSITIONS:
    review_transition(model, &model->transitions.items[newest]);
    return add_effects(model, &model->transitions.items[newest], requirements->effects.items,
                       requirements->effects.count, error);
  case BM_BASE_CASES: return cover_base_case(model, &model->base_cases.items[newest], 0, error);
  case BM_CONSTRAINTS:
    keep_preferences_if(model, model->constraints.items[newest].expr, RISES);
    return true;
  default: review_dominance(model); return true;
  }
}

static bool check_clause(const Model *model, Clause clause, bm_type type, bm_error *error) {
  if (!model_check_expr(model, clause.expr, (Bindings){0}, error)) return false;
  if (clause.expr->reads & READS_COST) {
    return FAIL(error, BM_ERROR_INPUT, "a requirement cannot read 'cost'");
  }
  return clause.expr->head.type == type ||
         FAIL(error, BM_ERROR_INPUT, "a requirement has an expression of type %s where %s is due",
              bm_type_name(clause.expr->head.type), bm_type_name(type));
}

static bool check_conditions(const Model *model, Clauses clauses, bm_error *error) {
  for (size_t i = 0; i < clauses.count; i++) {
    if (!check_clause(model, clauses.items[i], BM_BOOL, error)) return false;
  }
  return true;
}

static bool check_effect(const Model *model, const Effect *effects, size_t index, bm_error *error) {
  const Variable *variable = effects[index].variable;
  if (!variable || variable->model != model || variable->type == BM_SET) {
    return FAIL(error, BM_ERROR_INPUT, "a requirement's variables must be numbers of its model");
  }
  bool taken = is_own(&model->requirements, variable) || has_effect_on(effects, index, variable);
  for (size_t i = 0; i < model->transitions.count && !taken; i++) {
    const Transition *transition = &model->transitions.items[i];
    taken = has_effect_on(transition->effects, transition->effect_count, variable);
  }
  if (taken) return FAIL(error, BM_ERROR_INPUT, "'%s' already has an effect", variable->name);
  return check_clause(model, effects[index].value, variable->type, error);
}

static bool check_requirement(const Model *model, const bm_requirement *requirement,
                              bm_error *error) {
  for (size_t i = 0; i < requirement->effect_count; i++) {
    if (!check_effect(model, requirement->effects, i, error)) return false;
  }
  return check_conditions(model, requirement->constraints, error) &&
         check_conditions(model, requirement->conditions, error) &&
         (!requirement->final.expr || check_clause(model, requirement->final, BM_BOOL, error));
}

static bool remember(Model *model, const bm_requirement *requirement, bm_error *error) {
  Requirements *requirements = &model->requirements;
  requirements->keep = requirement->keep & (requirements->any ? requirements->keep : ~0U);
  requirements->any = true;
  for (size_t i = 0; i < requirement->effect_count; i++) {
    Effect effect = requirement->effects[i];
    if (!model_keep_place(model, &effect.value.place, error)) return false;
    if (!VECTOR_PUSH(&requirements->effects, effect)) return out_of_memory(error);
    if (model->reduce != BM_OP_MIN && model->reduce != BM_OP_MAX) {
      ((Variable *)effect.variable)->preference = PREFER_NONE;
    }
  }
  Clause final = requirement->final;
  if (!final.expr) return true;
  return model_keep_place(model, &final.place, error) &&
         (VECTOR_PUSH(&requirements->finals, final) || out_of_memory(error));
}

bool bm_model_require(Model *model, const bm_requirement *requirement, bm_error *error) {
  const Requirements *requirements = &model->requirements;
  size_t old_effects = requirements->effects.count;
  size_t old_finals = requirements->finals.count;
  if (!model_begin_change(model, error) || !check_requirement(model, requirement, error) ||
      !remember(model, requirement, error)) {
    return false;
  }
  keep_preferences_if_all(model, requirement->conditions, RISES);
  keep_preferences_if_all(model, (Clauses){model->constraints.items, model->constraints.count},
                          RISES);
  review_dominance(model);
  for (size_t i = 0; i < model->transitions.count; i++) {
    Transition *transition = &model->transitions.items[i];
    review_transition(model, transition);
    if (requirement->effect_count &&
        !add_effects(model, transition, &requirements->effects.items[old_effects],
                     requirement->effect_count, error)) {
      return false;
    }
  }
  for (size_t i = 0; i < requirement->constraints.count; i++) {
    Clause constraint = requirement->constraints.items[i];
    if (!model_keep_place(model, &constraint.place, error)) return false;
    if (!VECTOR_PUSH(&model->constraints, constraint)) return out_of_memory(error);
  }
  for (size_t i = 0; i < model->base_cases.count; i++) {
    if (!cover_base_case(model, &model->base_cases.items[i], old_finals, error)) return false;
  }
  return true;
}
