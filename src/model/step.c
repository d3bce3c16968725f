#include "model/step.h"

#include "base/error.h"
#include "model/arithmetic.h"
#include "model/cost.h"
#include "model/dominance.h"
#include "model/evaluate.h"
#include "model/print.h"

/* Where in the model and the search an expression is being read. */
typedef struct Context {
  const Model *model;
  Scope scope;
  const Transition *transition; /* or NULL */
  bm_error *error;
} Context;

static Context in_state(const Model *model, const Word *state, bm_error *error) {
  return (Context){.model = model, .scope = {.state = state}, .error = error};
}

static void enter(Context *context, const Transition *transition, const Word *arguments) {
  context->transition = transition;
  context->scope.parameters = transition->parameters.items;
  context->scope.parameter_count = transition->parameters.count;
  context->scope.arguments = arguments;
}

/* `arguments` is room for the move's own. */
static Context in_move(const Model *model, const Word *state, Move move, Word *arguments,
                       bm_error *error) {
  Context context = in_state(model, state, error);
  enter(&context, model_decode_move(model, move, arguments), arguments);
  return context;
}

/* Adds the place, the clause's role (with `name`, if that is not NULL), the move and the state. */
static bool blame(const Context *context, bm_place place, const char *role, const char *name) {
  bm_error *error = context->error;
  const Transition *transition = context->transition;
  if (error->kind != BM_ERROR_EVALUATION) return false;
  error_locate(error, place.file || !transition ? place : transition->place);
  error_append(error, "\n  in %s", role);
  if (name) error_append(error, " '%s'", name);
  if (transition && context->scope.parameter_count == transition->parameters.count) {
    error_append(error, " of transition '");
    error_append_move(error, context->model, transition_move(transition, context->scope.arguments));
    error_append(error, "'");
  } else if (transition) {
    error_append(error, " of transition '%s'", transition->name);
  }
  if (context->scope.state) {
    error_append(error, "\n  in state ");
    error_append_state(error, context->model, context->scope.state);
  }
  return false;
}

static bool read_clause(const Context *context, Clause clause, const char *role, Word *result) {
  return evaluate(clause.expr, &context->scope, result, context->error) ||
         blame(context, clause.place, role, NULL);
}

/* As evaluate, but NaN fails. */
static bool read_value(const Context *context, Clause clause, const char *role, const char *name,
                       Word *result) {
  if (evaluate(clause.expr, &context->scope, result, context->error)) {
    if (!cost_is_nan(clause.expr->head.type, *result)) return true;
    error_set(context->error, BM_ERROR_EVALUATION, "the value is NaN (not a number) in ");
    error_append_expr(context->error, clause.expr);
  }
  return blame(context, clause.place, role, name);
}

/* `broken` is the first condition that does not hold, or NULL. */
static bool find_broken(const Context *context, Clauses conditions, const char *role,
                        const Clause **broken) {
  *broken = NULL;
  for (size_t i = 0; i < conditions.count && !*broken; i++) {
    Word holds = 0;
    if (!read_clause(context, conditions.items[i], role, &holds)) return false;
    if (!holds) *broken = &conditions.items[i];
  }
  return true;
}

bool step_evaluate(const Model *model, Clause clause, const Word *state, const Move *move,
                   const Word *cost, Word *result, bm_error *error) {
  Word arguments[PARAMETER_LIMIT];
  Context context =
      move ? in_move(model, state, *move, arguments, error) : in_state(model, state, error);
  context.scope.cost = cost;
  return read_clause(&context, clause, "an expression", result);
}

bool step_broken_constraint(const Model *model, const Word *state, const Clause **broken,
                            bm_error *error) {
  Context context = in_state(model, state, error);
  Clauses constraints = {model->constraints.items, model->constraints.count};
  return find_broken(&context, constraints, "a constraint", broken);
}

bool step_constraints_hold(const Model *model, const Word *state, bool *hold, bm_error *error) {
  const Clause *broken = NULL;
  if (!step_broken_constraint(model, state, &broken, error)) return false;
  *hold = !broken;
  return true;
}

bool step_unmet_condition(const Model *model, const BaseCase *base_case, const Word *state,
                          const Clause **unmet, bm_error *error) {
  Context context = in_state(model, state, error);
  return find_broken(&context, base_case->conditions, "a base condition", unmet);
}

bool step_base_cost(const Model *model, const Word *state, bool *is_base, Word *cost,
                    bm_error *error) {
  Context context = in_state(model, state, error);
  *is_base = false;
  for (size_t i = 0; i < model->base_cases.count; i++) {
    const BaseCase *base_case = &model->base_cases.items[i];
    const Clause *broken = NULL;
    if (!step_unmet_condition(model, base_case, state, &broken, error)) return false;
    if (broken) continue;
    Word own = 0;
    if (!read_value(&context, base_case->cost, "a base cost", NULL, &own)) return false;
    if (*is_base &&
        !cost_join(cost_operator_of(model->reduce), model->cost_type, *cost, own, &own, error)) {
      return blame(&context, base_case->cost.place, "a base cost", NULL);
    }
    *cost = own;
    *is_base = true;
  }
  return true;
}

bool step_one_bound(const Model *model, Clause bound, const Word *state, Word *value,
                    bm_error *error) {
  Context context = in_state(model, state, error);
  return read_value(&context, bound, "a dual bound", NULL, value);
}

bool step_dual_bound(const Model *model, const Word *state, Word *bound, bm_error *error) {
  bm_op tighter = model->reduce == BM_OP_MAX ? BM_OP_LT : BM_OP_GT;
  for (size_t i = 0; i < model->dual_bounds.count; i++) {
    Word own = 0;
    if (!step_one_bound(model, model->dual_bounds.items[i], state, &own, error)) return false;
    if (!i || arithmetic_compare(tighter, model->cost_type, own, *bound)) *bound = own;
  }
  return true;
}

/* `clause` is NULL if none of the model's has the value that was joined. */
static bool blame_total(const Context *context, const Clause *clause, const char *role) {
  if (!clause) return blame(context, (bm_place){0}, role, NULL);
  error_append(context->error, ", on joining ");
  error_append_expr(context->error, clause->expr);
  return blame(context, clause->place, role, NULL);
}

bool step_blame_base_cost(const Model *model, const Word *state, bm_error *error) {
  Context context = in_state(model, state, error);
  const Clause *best = NULL;
  bm_error ignored;
  bool is_base = false;
  Word total = 0;
  step_base_cost(model, state, &is_base, &total, &ignored);
  for (size_t i = 0; is_base && !best && i < model->base_cases.count; i++) {
    const BaseCase *base_case = &model->base_cases.items[i];
    const Clause *unmet = NULL;
    Word own = 0;
    if (step_unmet_condition(model, base_case, state, &unmet, &ignored) && !unmet &&
        evaluate(base_case->cost.expr, &context.scope, &own, &ignored) && own == total) {
      best = &base_case->cost;
    }
  }
  return blame_total(&context, best, "a base cost");
}

bool step_blame_bound(const Model *model, const Word *state, Word bound, bm_error *error) {
  Context context = in_state(model, state, error);
  const Clause *tightest = NULL;
  bm_error ignored;
  Word own = 0;
  for (size_t i = 0; !tightest && i < model->dual_bounds.count; i++) {
    const Clause *each = &model->dual_bounds.items[i];
    if (step_one_bound(model, *each, state, &own, &ignored) && own == bound) tightest = each;
  }
  return blame_total(&context, tightest, "a dual bound");
}

bool step_blame_arrival(const Model *model, Move move, bm_error *error) {
  if (error->kind != BM_ERROR_EVALUATION) return false;
  error_append(error, "\n  reached by transition '");
  error_append_move(error, model, move);
  error_append(error, "'");
  return false;
}

/* The set that parameter `position` runs over, given the earlier ones; to free(). */
static Word *read_domain(Context context, size_t position) {
  Binding binding = context.transition->parameters.items[position];
  context.scope.parameter_count = position;
  Word *set = calloc(expr_words(binding.domain), sizeof *set);
  if (!set) {
    out_of_memory(context.error);
    return NULL;
  }
  if (evaluate(binding.domain, &context.scope, set, context.error)) return set;
  blame(&context, context.transition->place, "the set of parameter", binding.parameter->head.name);
  free(set);
  return NULL;
}

bool step_obstacle(const Model *model, const Word *state, Move move, Obstacle *obstacle,
                   bm_error *error) {
  Word arguments[PARAMETER_LIMIT];
  Context context = in_move(model, state, move, arguments, error);
  const Transition *transition = context.transition;
  *obstacle = (Obstacle){0};
  for (size_t i = 0; i < transition->parameters.count; i++) {
    Word *domain = read_domain(context, i);
    if (!domain) return false;
    if (!bitset_has(domain, arguments[i])) obstacle->parameter = &transition->parameters.items[i];
    free(domain);
    if (obstacle->parameter) return true;
  }
  return find_broken(&context, transition->preconditions, "a precondition",
                     &obstacle->precondition);
}

bool step_is_applicable(const Model *model, const Word *state, Move move, bool *applicable,
                        bm_error *error) {
  Obstacle obstacle;
  if (!step_obstacle(model, state, move, &obstacle, error)) return false;
  *applicable = !obstacle.parameter && !obstacle.precondition;
  return true;
}

typedef enum Wanted { WANT_ALL, WANT_FIRST_FORCED, WANT_UNFORCED } Wanted;

typedef struct Listing {
  Context context;
  Word arguments[PARAMETER_LIMIT];
  Wanted wanted;
  Moves *moves;
  Map *refusals; /* or NULL */
} Listing;

bool step_count_refusal(Map *refusals, const Clause *clause, bm_error *error) {
  MapEntry *entry = map_insert(refusals, (const void *)&clause, sizeof clause);
  if (!entry) return out_of_memory(error);
  entry->number++;
  return true;
}

static bool is_complete(const Listing *listing) {
  return listing->wanted == WANT_FIRST_FORCED && listing->moves->count;
}

static bool list_groundings(Listing *listing, size_t position) {
  const Context *context = &listing->context;
  const Transition *transition = context->transition;
  if (position == transition->parameters.count) {
    const Clause *broken = NULL;
    if (!find_broken(context, transition->preconditions, "a precondition", &broken)) return false;
    if (broken)
      return !listing->refusals || step_count_refusal(listing->refusals, broken, context->error);
    return VECTOR_PUSH(listing->moves, transition_move(transition, listing->arguments)) ||
           out_of_memory(context->error);
  }
  Word *domain = read_domain(*context, position);
  if (!domain) return false;
  bool ok = true;
  FOR_EACH_MEMBER (member, domain, expr_words(transition->parameters.items[position].domain)) {
    listing->arguments[position] = member;
    ok = list_groundings(listing, position + 1);
    if (!ok || is_complete(listing)) break;
  }
  free(domain);
  return ok;
}

static bool list_moves(const Model *model, const Word *state, Wanted wanted, Moves *moves,
                       Map *refusals, bm_error *error) {
  Listing listing = {.context = in_state(model, state, error),
                     .wanted = wanted,
                     .moves = moves,
                     .refusals = refusals};
  moves->count = 0;
  for (size_t i = 0; i < model->transitions.count && !is_complete(&listing); i++) {
    const Transition *transition = &model->transitions.items[i];
    if (wanted == (transition->forced ? WANT_UNFORCED : WANT_FIRST_FORCED)) continue;
    enter(&listing.context, transition, listing.arguments);
    if (!list_groundings(&listing, 0)) return false;
  }
  return true;
}

bool step_applicable_moves(const Model *model, const Word *state, Moves *moves, bm_error *error) {
  return list_moves(model, state, WANT_ALL, moves, NULL, error);
}

bool step_survey_moves(const Model *model, const Word *state, Moves *moves, Map *refusals,
                       bm_error *error) {
  return list_moves(model, state, WANT_ALL, moves, refusals, error);
}

/* Whether the move is of the side's form; if so, `values` gets the rule's parameters that it binds.
 */
static bool match_side(const Model *model, const Dominance *rule, DominanceSide side, Move move,
                       Word *values) {
  const Transition *transition = &model->transitions.items[side.transition];
  if (move - transition->first_move >= transition->move_count) return false;
  Word arguments[PARAMETER_LIMIT];
  model_decode_move(model, move, arguments);
  Word bound = 0;
  for (size_t i = 0; i < transition->parameters.count; i++) {
    const Expr *pattern = side.arguments[i];
    if (pattern->head.op == BM_OP_CONSTANT) {
      if (*pattern->head.constant != arguments[i]) return false;
      continue;
    }
    size_t k = 0;
    while (rule->parameters.items[k].parameter != pattern) k++;
    const ExprHead *domain = &rule->parameters.items[k].domain->head;
    if (arguments[i] >= domain->capacity || !bitset_has(domain->constant, arguments[i]))
      return false;
    if (bitset_has(&bound, k) && values[k] != arguments[i]) return false;
    bitset_insert(&bound, k);
    values[k] = arguments[i];
  }
  return true;
}

bool step_dominance_arcs(const Model *model, const Dominance *rule, const Word *state,
                         const Moves *moves, Arcs *arcs, bm_error *error) {
  Word values[PARAMETER_LIMIT] = {0};
  Context context = in_state(model, state, error);
  context.scope = (Scope){state, NULL, rule->parameters.items, values, rule->parameters.count};
  for (size_t i = 0; i < moves->count; i++) {
    if (!match_side(model, rule, rule->dominating, moves->items[i], values)) continue;
    for (size_t k = 0; k < moves->count; k++) {
      if (k == i || !match_side(model, rule, rule->dominated, moves->items[k], values)) continue;
      const Clause *broken = NULL;
      if (!find_broken(&context, rule->conditions, "a dominance condition", &broken)) return false;
      if (!broken && !VECTOR_PUSH(arcs, (Arc){moves->items[i], moves->items[k]}))
        return out_of_memory(error);
    }
  }
  return true;
}

static bool drop_dominated(const Model *model, const Word *state, Moves *moves, bm_error *error) {
  Arcs arcs = {0};
  DominanceScratch scratch = {0};
  Moves dropped = {0};
  bool ok = true;
  for (size_t i = 0; ok && i < model->dominances.count; i++) {
    ok = step_dominance_arcs(model, &model->dominances.items[i], state, moves, &arcs, error);
  }
  ok = ok && (dominance_dropped_moves(arcs.items, arcs.count, &scratch, &dropped) ||
              out_of_memory(error));
  size_t passed = 0;
  for (size_t i = 0; i < moves->count; i++) {
    if (passed < dropped.count && dropped.items[passed] == moves->items[i]) {
      passed++;
    } else {
      moves->items[i - passed] = moves->items[i];
    }
  }
  moves->count -= passed;
  VECTOR_FREE(&arcs);
  VECTOR_FREE(&scratch.numbers);
  VECTOR_FREE(&dropped);
  return ok;
}

bool step_chosen_moves(const Model *model, const Word *state, Moves *moves, bm_error *error) {
  if (!list_moves(model, state, WANT_FIRST_FORCED, moves, NULL, error)) return false;
  if (moves->count) return true;
  return list_moves(model, state, WANT_UNFORCED, moves, NULL, error) &&
         drop_dominated(model, state, moves, error);
}

bool step_apply(const Model *model, const Word *state, Move move, Word *successor,
                bm_error *error) {
  Word arguments[PARAMETER_LIMIT];
  Context context = in_move(model, state, move, arguments, error);
  if (model->state_words) memcpy(successor, state, model->state_words * sizeof(Word));
  for (size_t i = 0; i < context.transition->effect_count; i++) {
    const Effect *effect = &context.transition->effects[i];
    Word *value = successor + effect->variable->offset;
    if (!read_value(&context, effect->value, "the effect on", effect->variable->name, value))
      return false;
    if (effect->variable->type == BM_REAL && word_to_real(*value) == 0) *value = 0;
  }
  return true;
}

bool step_cost(const Model *model, const Word *state, Move move, Word rest, Word *cost,
               bm_error *error) {
  Word arguments[PARAMETER_LIMIT];
  Context context = in_move(model, state, move, arguments, error);
  context.scope.cost = &rest;
  return read_value(&context, context.transition->cost, "the cost", NULL, cost);
}
