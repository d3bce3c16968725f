/* The ranges start from the target and grow by the effects until nothing changes. An end that keeps
 * moving jumps to the next landmark, and at last to the end of its type; further rounds then pull
 * it back to what the preconditions allow. */
#include "compile/invariants.h"

#include "compile/survey.h"

enum { PLAIN_ROUNDS = 3, LANDMARK_ROUNDS = 8, ROUND_LIMIT = 24, NARROWING_ROUNDS = 2 };

/* Assuming each constraint anew for each transition must not take long. */
enum { CONSTRAINT_WORK_LIMIT = 20000 };

static Interval range_of_type(const Variable *variable) {
  return facts_of_type(variable->type, variable->capacity).range;
}

/* All that is known where the transition applies: its state was stored, and is no base state. */
static void enter(Survey *survey, const Model *model, const Transition *transition) {
  survey_restart(survey);
  size_t clauses = model->constraints.count + model->base_cases.count;
  if (clauses * model->transitions.count <= CONSTRAINT_WORK_LIMIT) {
    for (size_t i = 0; i < model->constraints.count; i++) {
      survey_assume(survey, model->constraints.items[i].expr, true);
    }
    for (size_t i = 0; i < model->base_cases.count; i++) {
      Clauses conditions = model->base_cases.items[i].conditions;
      if (conditions.count == 1) survey_assume(survey, conditions.items[0].expr, false);
    }
  }
  for (size_t i = 0; i < transition->parameters.count; i++) {
    survey_bind(survey, transition->parameters.items[i]);
  }
  for (size_t i = 0; i < transition->preconditions.count; i++) {
    survey_assume(survey, transition->preconditions.items[i].expr, true);
  }
}

static void start_from_target(const Model *model, Interval *ranges) {
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    const Word *value = model->target.items + variable->offset;
    ranges[i] = facts_of_value(variable->type, variable->capacity, value).range;
  }
}

/* Every value of a variable is its target or was given by an effect. */
static void reach(Survey *survey, const Model *model, Interval *reached) {
  start_from_target(model, reached);
  for (size_t i = 0; i < model->transitions.count; i++) {
    const Transition *transition = &model->transitions.items[i];
    enter(survey, model, transition);
    for (size_t k = 0; k < transition->effect_count; k++) {
      const Effect *effect = &transition->effects[k];
      Interval *range = &reached[effect->variable->index];
      *range = interval_hull(*range, survey_range(survey, effect->value.expr));
    }
  }
  for (size_t i = 0; i < model->variables.count; i++) {
    reached[i] = interval_meet(reached[i], range_of_type(model->variables.items[i]));
  }
}

static Interval widen(const Survey *survey, Interval old, Interval grown, Interval widest,
                      bool to_landmarks) {
  for (size_t i = 0; to_landmarks && i < survey->landmarks.count; i++) {
    double landmark = survey->landmarks.items[i];
    if (landmark <= grown.low) widest.low = fmax(widest.low, landmark);
    if (landmark >= grown.high) widest.high = fmin(widest.high, landmark);
  }
  return (Interval){grown.low < old.low ? widest.low : old.low,
                    grown.high > old.high ? widest.high : old.high};
}

/* Returns whether any range grew. */
static bool grow(const Survey *survey, const Model *model, int round, const Interval *reached,
                 Interval *ranges) {
  bool grew = false;
  for (size_t i = 0; i < model->variables.count; i++) {
    if (interval_within(reached[i], ranges[i].low, ranges[i].high)) continue;
    grew = true;
    Interval grown = interval_hull(ranges[i], reached[i]);
    ranges[i] = round < PLAIN_ROUNDS
                    ? grown
                    : widen(survey, ranges[i], grown, range_of_type(model->variables.items[i]),
                            round < LANDMARK_ROUNDS);
  }
  return grew;
}

static void give_up(const Model *model, Interval *ranges) {
  for (size_t i = 0; i < model->variables.count; i++) {
    ranges[i] = range_of_type(model->variables.items[i]);
  }
}

/* `early` is the range after a few steps, from which a million more are allowed for. */
static Interval assumption(const Variable *variable, Interval proved, Interval early) {
  double most = fmax(0x1p40, interval_magnitude(early) * 0x1p20);
  bool is_whole = variable->type == BM_INTEGER || variable->type == BM_ELEMENT;
  return is_whole && most < 0x1p52 ? interval_meet(proved, (Interval){-most, most}) : proved;
}

static void infer_ranges(Survey *survey, const Model *model, Invariants *invariants,
                         Interval *reached) {
  Interval *ranges = invariants->proved;
  size_t count = model->variables.count;
  start_from_target(model, ranges);
  bool grew = true;
  for (int round = 0; grew && round < ROUND_LIMIT; round++) {
    reach(survey, model, reached);
    grew = grow(survey, model, round, reached, ranges);
    if (round < PLAIN_ROUNDS) memcpy(invariants->assumed, ranges, count * sizeof *ranges);
  }
  if (grew) give_up(model, ranges);
  for (int round = 0; round < NARROWING_ROUNDS; round++) {
    reach(survey, model, reached);
    for (size_t i = 0; i < count; i++) ranges[i] = interval_meet(ranges[i], reached[i]);
  }
  for (size_t i = 0; i < count; i++) {
    invariants->assumed[i] =
        assumption(model->variables.items[i], ranges[i], invariants->assumed[i]);
  }
}

bool invariants_find(Invariants *invariants, const Model *model, bool infer) {
  size_t count = model->variables.count;
  Interval *ranges = calloc(3 * count + 1, sizeof *ranges);
  *invariants = (Invariants){ranges, ranges};
  if (!ranges) return false;
  give_up(model, ranges);
  if (!infer) return true;
  invariants->assumed = ranges + count;
  Survey survey;
  bool ok = survey_open(&survey, model, ranges);
  if (ok) infer_ranges(&survey, model, invariants, ranges + 2 * count);
  survey_close(&survey);
  return ok;
}

void invariants_free(Invariants *invariants) {
  free(invariants->proved);
  *invariants = (Invariants){0};
}

bool invariants_prove_factors_nonnegative(const Model *model) {
  Invariants invariants;
  Survey survey = {0};
  bool proved =
      invariants_find(&invariants, model, true) && survey_open(&survey, model, invariants.proved);
  survey.cost = (Interval){1, 1};
  for (size_t i = 0; proved && i < model->transitions.count; i++) {
    enter(&survey, model, &model->transitions.items[i]);
    proved = survey_range(&survey, model->transitions.items[i].cost.expr).low >= 0;
  }
  for (size_t i = 0; proved && i < model->base_cases.count; i++) {
    survey_restart(&survey);
    proved = survey_range(&survey, model->base_cases.items[i].cost.expr).low >= 0;
  }
  survey_close(&survey);
  invariants_free(&invariants);
  return proved;
}
