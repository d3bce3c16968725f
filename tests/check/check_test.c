#include "bellman/internal/check.h"

#include "model/arithmetic.h"
#include "model/value.h"
#include "support/brute_force.h"
#include "support/build.h"
#include "support/failing_allocator.h"
#include "support/random_model.h"
#include "support/solvable_model.h"
#include "support/test.h"

static bm_options *limited(const char *node_limit) {
  bm_error error;
  bm_options *options = bm_options_new(&error);
  assert_works(options && bm_options_set_text(options, "time_limit", "600", &error) &&
               bm_options_set_text(options, "node_limit", node_limit, &error));
  return options;
}

static bm_check_report *check(Model *model, const char *node_limit) {
  bm_error error;
  bm_options *options = limited(node_limit);
  bm_check_report *report = bm_check(model, options, NULL, NULL, &error);
  bm_options_free(options);
  assert_works(report);
  return report;
}

static size_t count_false(const bm_check_report *report) {
  size_t count = 0;
  for (size_t i = 0; i < report->promise_count; i++)
    count += report->promises[i].counterexample != NULL;
  return count;
}

static Model *sample(Word seed) {
  CostOperator join = seed % 9 == 8 ? COST_NONE : COST_ANY;
  return solvable_model(
      seed, (SolvableOptions){.join = join, .cyclic = join == COST_ANY && seed % 3 == 0});
}

TEST(true_promises_raise_no_alarm) {
  uint64_t tests[BM_PROMISE_DOMINANCE + 1] = {0};
  for (Word seed = 0; seed < 100; seed++) {
    Model *model =
        solvable_model(seed, (SolvableOptions){.join = COST_ANY, .cyclic = seed % 3 == 0});
    bm_check_report *report = check(model, "1000000"), *glance = check(model, "40");
    for (size_t i = 0; i < report->promise_count; i++) {
      const bm_promise *promise = &report->promises[i];
      if (promise->counterexample) fail_msg("seed %d: %s", (int)seed, promise->text);
      tests[promise->kind] += promise->tests;
    }
    assert_int_equal(count_false(glance), 0);
    assert_null(report->failure);
    assert_true(report->complete);
    BruteForce exact = brute_force(model, NULL, CHOSEN_MOVES);
    assert_int_equal(report->solvable, exact.feasible);
    assert_int_equal(report->states, exact.states);
    assert_int_equal(report->solved, exact.states);
    bm_check_report_free(report);
    bm_check_report_free(glance);
    bm_model_free(model);
  }
  assert_true(tests[BM_PROMISE_DUAL_BOUND] && tests[BM_PROMISE_PREFERENCE] &&
              tests[BM_PROMISE_FORCED] && tests[BM_PROMISE_DOMINANCE]);
}

/* Gives the route's state, after seeing that the route is a solution with the value that it states.
 */
static const Word *replay(const Model *model, const bm_route *route) {
  static Word states[1 << 16];
  bm_error error;
  bm_value cost;
  assert_true(route->solves && (route->count + 1) * model->state_words <= LENGTH(states));
  assert_works(bm_replay(model, route->moves, route->count, states, &cost, &error));
  const Word *state = states + route->at * model->state_words;
  bool is_base = false;
  assert_works(bm_state_base_cost(model, states + route->count * model->state_words, &is_base,
                                  &cost, &error));
  for (size_t i = route->count; i-- > route->at;) {
    assert_works(bm_state_move_cost(model, states + i * model->state_words, route->moves[i], cost,
                                    &cost, &error));
  }
  assert_int_equal(value_to_word(cost), value_to_word(route->value));
  return state;
}

static bool is_better(const Model *model, bm_value a, bm_value b) {
  bm_op order = model->reduce == BM_OP_MAX ? BM_OP_GT : BM_OP_LT;
  return arithmetic_compare(order, model->cost_type, value_to_word(a), value_to_word(b));
}

static void assert_genuine(const Model *model, const bm_promise *promise) {
  const bm_counterexample *found = promise->counterexample;
  const Word *state = replay(model, &found->lost);
  if (promise->kind == BM_PROMISE_DUAL_BOUND) {
    assert_true(is_better(model, found->lost.value, found->bound));
    return;
  }
  assert_false(
      is_better(model, found->lost.value, brute_force(model, state, APPLICABLE_MOVES).cost));
  if (!found->kept.solves) return;
  replay(model, &found->kept);
  assert_true(found->longer || is_better(model, found->lost.value, found->kept.value));
}

static void flip_preferences(Model *model) {
  bm_error error;
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    bm_preference flipped =
        variable->preference == PREFER_LESS ? BM_PREFER_GREATER : BM_PREFER_LESS;
    if (variable->preference)
      assert_works(bm_model_set_preference(model, variable, flipped, &error));
  }
}

static void reverse_dominance(Model *model) {
  for (size_t i = 0; i < model->dominances.count; i++) {
    bm_error error;
    Dominance rule = model->dominances.items[i];
    rule.dominating = rule.dominated;
    rule.dominated = model->dominances.items[i].dominating;
    assert_works(bm_model_replace_dominance(model, i, &rule, &error));
  }
}

static void force_first(Model *model) {
  bm_error error;
  bm_transition_spec spec = bm_model_transition(model, 0);
  spec.forced = true;
  model->dominances.count = 0;
  assert_works(bm_model_replace_transition(model, 0, &spec, &error));
}

static void inflate_bounds(Model *model) {
  const Expr *two = build_constant(model, model->cost_type == BM_REAL ? REAL(2) : INTEGER(2));
  for (size_t i = 0; i < model->dual_bounds.count; i++) {
    Clause *bound = &model->dual_bounds.items[i];
    bound->expr = build_binary(model, model->reduce == BM_OP_MAX ? BM_OP_SUBTRACT : BM_OP_ADD,
                               bound->expr, two);
  }
}

static void (*const BREAKS[])(Model *) = {flip_preferences, reverse_dominance, force_first,
                                          inflate_bounds};

TEST(counterexamples_are_genuine_and_no_lost_optimum_goes_unseen) {
  size_t caught[LENGTH(BREAKS)] = {0};
  for (Word seed = 0; seed < 200; seed++) {
    Model *model = sample(seed / LENGTH(BREAKS));
    BREAKS[seed % LENGTH(BREAKS)](model);
    bm_check_report *report = check(model, "1000000");
    for (size_t i = 0; i < report->promise_count; i++) {
      if (report->promises[i].counterexample) assert_genuine(model, &report->promises[i]);
    }
    BruteForce all = brute_force(model, NULL, APPLICABLE_MOVES),
               chosen = brute_force(model, NULL, CHOSEN_MOVES);
    bool is_lost = all.feasible && (!chosen.feasible || is_better(model, all.cost, chosen.cost));
    if (is_lost && !count_false(report)) fail_msg("seed %d", (int)seed);
    caught[seed % LENGTH(BREAKS)] += count_false(report) > 0;
    bm_check_report_free(report);
    bm_model_free(model);
  }
  for (size_t i = 0; i < LENGTH(BREAKS); i++) assert_true(caught[i] > 0);
}

TEST(any_model_gets_a_report) {
  size_t failing = 0;
  for (Word seed = 0; seed < 150; seed++) {
    Model *model = random_model(seed).model;
    bm_check_report *report = check(model, "60");
    failing += report->failure != NULL;
    for (size_t i = 0; i < report->promise_count; i++) {
      const bm_counterexample *found = report->promises[i].counterexample;
      assert_true(!found || (found->lost.solves && found->lost.at <= found->lost.count));
    }
    bm_check_report_free(report);
    bm_model_free(model);
  }
  assert_in_range(failing, 1, 125);
}

static bool stop_at_once(void *calls) { return ++*(int *)calls; }

TEST(the_caller_can_stop_it) {
  bm_error error;
  int calls = 0;
  Model *model = sample(1);
  bm_check_report *report = bm_check(model, NULL, stop_at_once, &calls, &error);
  assert_works(report);
  assert_true(calls > 0 && !report->complete);
  bm_check_report_free(report);
  bm_model_free(model);
}

TEST(every_failed_allocation_is_reported) {
  bm_options *options = limited("12");
  for (Word seed = 0; seed < 8; seed++) {
    Model *model =
        solvable_model(seed, (SolvableOptions){.join = COST_ADD, .cyclic = seed % 2, .items = 3});
    BREAKS[seed % LENGTH(BREAKS)](model);
    for (long index = 0;; index++) {
      bm_error error;
      fail_allocation_number(index);
      bm_check_report *report = bm_check(model, options, NULL, NULL, &error);
      bool has_failed = allocation_has_failed();
      assert_true(report || (has_failed && error.kind == BM_ERROR_MEMORY));
      assert_false(bm_model_is_held(model));
      bm_check_report_free(report);
      if (!has_failed) break;
    }
    bm_model_free(model);
  }
  bm_options_free(options);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(true_promises_raise_no_alarm),
      cmocka_unit_test(counterexamples_are_genuine_and_no_lost_optimum_goes_unseen),
      cmocka_unit_test(any_model_gets_a_report),
      cmocka_unit_test(the_caller_can_stop_it),
      cmocka_unit_test(every_failed_allocation_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
