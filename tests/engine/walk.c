#include "engine/walk.h"

#include "model/evaluate.h"
#include "model/step.h"
#include "support/solvable_model.h"
#include "support/test.h"

enum { OTHER_MOVES = 8 };

static Failure failure_of(const bm_error *error) {
  return (Failure){error->kind, strdup(error->message)};
}

static Word *new_state(const Model *model) {
  Word *state = calloc(model->state_words + 1, sizeof *state);
  assert_non_null(state);
  return state;
}

static bool join(const Walk *walk, Rank a, Rank b, Rank *total, bm_error *error) {
  const SpaceTraits *traits = &walk->traits;
  Word cost = 0;
  if (!cost_join(traits->join, traits->cost_type, cost_of(traits, a), cost_of(traits, b), &cost,
                 error)) {
    return false;
  }
  *total = rank_of(traits, cost);
  return true;
}

static bool rank_outcome(const Walk *walk, Word cost, Outcome *outcome, bm_error *error) {
  const Model *model = walk->random.model;
  outcome->f = outcome->g = rank_of(&walk->traits, cost);
  if (!walk->traits.has_bound) return true;
  Word bound = 0;
  outcome->h = INT64_MIN;
  if (model->dual_bounds.count) {
    if (!step_dual_bound(model, outcome->state, &bound, error)) return false;
    outcome->h = rank_of(&walk->traits, bound);
  }
  if (walk->random.extra_bound.expr) {
    if (!step_evaluate(model, walk->random.extra_bound, outcome->state, NULL, NULL, &bound,
                       error)) {
      return false;
    }
    if (cost_is_nan(model->cost_type, bound)) return FAIL(error, BM_ERROR_EVALUATION, "NaN");
    Rank rank = rank_of(&walk->traits, bound);
    if (rank > outcome->h) outcome->h = rank;
  }
  return join(walk, outcome->g, outcome->h, &outcome->f, error);
}

/* `from` is NULL for the root. */
static bool price(const Walk *walk, const Visit *from, Outcome *outcome, bm_error *error) {
  if (walk->without_costs) return true;
  Word cost = cost_identity(walk->traits.join, walk->traits.cost_type);
  return (!from || step_cost(walk->random.model, from->state, outcome->move,
                             cost_of(&walk->traits, from->g), &cost, error)) &&
         rank_outcome(walk, cost, outcome, error);
}

/* Applies the effects that work; the other variables keep their values. */
static void apply_partly(const Model *model, const Word *state, Move move, Word *successor) {
  Word arguments[PARAMETER_LIMIT];
  const Transition *transition = model_decode_move(model, move, arguments);
  Scope scope = {state, NULL, transition->parameters.items, arguments,
                 transition->parameters.count};
  Word *value = new_state(model);
  memcpy(successor, state, model->state_words * sizeof(Word));
  for (size_t i = 0; i < transition->effect_count; i++) {
    const Effect *effect = &transition->effects[i];
    bm_error error;
    if (!evaluate(effect->value.expr, &scope, value, &error)) continue;
    memcpy(successor + effect->variable->offset, value,
           expr_words(effect->value.expr) * sizeof(Word));
  }
  free(value);
}

static void find_reasons_to_drop(const Walk *walk, const Visit *from, Outcome *outcome) {
  const Model *model = walk->random.model;
  bm_error error;
  apply_partly(model, from->state, outcome->move, outcome->state);
  for (size_t i = 0; i < model->constraints.count; i++) {
    Word holds = 0;
    if (step_evaluate(model, model->constraints.items[i], outcome->state, NULL, NULL, &holds,
                      &error)) {
      outcome->breaks_constraint |= !holds;
    }
  }
  outcome->has_ranks = price(walk, from, outcome, &error);
}

static void drop_state(Outcome *outcome) {
  free(outcome->state);
  outcome->state = NULL;
}

static Outcome follow(const Walk *walk, const Visit *from, Move move, bool is_chosen) {
  const Model *model = walk->random.model;
  Outcome outcome = {.move = move, .is_chosen = is_chosen};
  bm_error error;
  bool holds = true;
  if (from && !step_is_applicable(model, from->state, move, &holds, &error)) {
    outcome.failure = failure_of(&error);
    return outcome;
  }
  if (!holds) return outcome;
  outcome.state = new_state(model);
  if (!from) memcpy(outcome.state, model->target.items, model->state_words * sizeof(Word));
  bool works = (!from || step_apply(model, from->state, move, outcome.state, &error)) &&
               step_constraints_hold(model, outcome.state, &holds, &error) &&
               (!holds || price(walk, from, &outcome, &error));
  if (!works) outcome.failure = failure_of(&error);
  if (!works && from) find_reasons_to_drop(walk, from, &outcome);
  if (!works || !holds) drop_state(&outcome);
  return outcome;
}

static bool test_base(const Walk *walk, Visit *visit, bm_error *error) {
  Word cost = 0;
  if (!step_base_cost(walk->random.model, visit->state, &visit->is_base, &cost, error)) {
    return false;
  }
  visit->solution = rank_of(&walk->traits, cost);
  return !visit->is_base || walk->without_costs ||
         join(walk, visit->g, visit->solution, &visit->solution, error);
}

static Visit visit_of(const Walk *walk, const Outcome *arrival, Random *random) {
  const Model *model = walk->random.model;
  Visit visit = {.state = arrival->state, .g = arrival->g};
  bm_error error;
  if (!test_base(walk, &visit, &error)) visit.base_failure = failure_of(&error);
  if (visit.is_base || visit.base_failure.message) return visit;
  Moves chosen = {0};
  if (!step_chosen_moves(model, visit.state, &chosen, &error)) {
    visit.choice_failure = failure_of(&error);
    chosen.count = 0;
  }
  size_t next = 0;
  for (Move move = 0; move < model->move_count; move++) {
    bool is_chosen = next < chosen.count && chosen.items[next] == move;
    next += is_chosen;
    if (!is_chosen && random_below(random, model->move_count) >= OTHER_MOVES) continue;
    assert_true(VECTOR_PUSH(&visit.outcomes, follow(walk, &visit, move, is_chosen)));
  }
  VECTOR_FREE(&chosen);
  return visit;
}

/* Goes on from the last state that has an unvisited successor, so that walks get deep. */
static const Outcome *next_arrival(const Walk *walk, Random *random) {
  for (size_t i = walk->visits.count; i-- > 0;) {
    const Visit *visit = &walk->visits.items[i];
    size_t count = visit->outcomes.count;
    for (size_t k = 0, start = count ? random_below(random, count) : 0; k < count; k++) {
      const Outcome *outcome = &visit->outcomes.items[(start + k) % count];
      bool is_new = outcome->state != NULL;
      for (size_t seen = 0; is_new && seen < walk->visits.count; seen++) {
        is_new = memcmp(walk->visits.items[seen].state, outcome->state,
                        walk->random.model->state_words * sizeof(Word)) != 0;
      }
      if (is_new) return outcome;
    }
  }
  return NULL;
}

Walk walk_new(Word seed, size_t length) {
  Random random = {.seed = ~seed};
  Walk walk = {0};
  if (random_chance(&random, 8)) {
    walk.random.model = solvable_model(seed, (SolvableOptions){.join = COST_ANY});
  } else {
    walk.random = random_model(seed);
  }
  const Model *model = walk.random.model;
  bm_error why;
  walk.without_costs =
      random_chance(&random, 8) || !space_cost_operator(model, &walk.traits.join, &why);
  walk.traits.cost_type = model->cost_type;
  walk.traits.maximize = model->reduce == BM_OP_MAX;
  walk.traits.has_bound =
      !walk.without_costs && (model->dual_bounds.count || walk.random.extra_bound.expr);
  walk.root = follow(&walk, NULL, 0, true);
  const Outcome *arrival = walk.root.state ? &walk.root : NULL;
  while (arrival && walk.visits.count < length) {
    Visit visit = visit_of(&walk, arrival, &random);
    assert_true(VECTOR_PUSH(&walk.visits, visit));
    arrival = next_arrival(&walk, &random);
  }
  return walk;
}

static void outcome_free(Outcome *outcome) {
  free(outcome->state);
  free(outcome->failure.message);
}

void walk_free(Walk *walk) {
  for (size_t i = 0; i < walk->visits.count; i++) {
    Visit *visit = &walk->visits.items[i];
    for (size_t k = 0; k < visit->outcomes.count; k++) outcome_free(&visit->outcomes.items[k]);
    VECTOR_FREE(&visit->outcomes);
    free(visit->base_failure.message);
    free(visit->choice_failure.message);
  }
  VECTOR_FREE(&walk->visits);
  outcome_free(&walk->root);
  bm_model_free(walk->random.model);
}
