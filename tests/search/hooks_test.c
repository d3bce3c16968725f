/* Callbacks, guides, further bounds, and the solver `beam` under the user's own order. */
#include <math.h>

#include "base/hash.h"
#include "bellman/dypdl.h"
#include "graph.h"
#include "samples.h"

/* Counts calls, and gives `reply` from call `at` on. */
typedef struct Script {
  uint64_t calls, at, largest_batch;
  bm_reply reply;
} Script;

static bm_reply play(Script *script, bm_error *error) {
  if (++script->calls < script->at) return BM_REPLY_CONTINUE;
  if (script->reply == BM_REPLY_FAIL) error_set(error, BM_ERROR_MEMORY, "the script failed");
  return script->reply;
}

static bm_reply watch(void *script, const Word *state, bm_value g, bm_error *error) {
  (void)state, (void)g;
  return play(script, error);
}

static bm_reply mislead(void *context, const Word *states, const bm_value *gs, size_t count,
                        double *estimates, bm_error *error) {
  (void)states, (void)gs;
  static const double nonsense[] = {NAN, INFINITY, -INFINITY, -50, 0, 3, 7, 1e300};
  Script *script = context;
  if (count > script->largest_batch) script->largest_batch = count;
  for (size_t i = 0; i < count; i++) {
    estimates[i] = nonsense[hash_mix(script->calls, i) % LENGTH(nonsense)];
  }
  return play(script, error);
}

static bm_reply know_nothing(void *script, const Word *state, bm_value *bound, bm_error *error) {
  (void)state;
  *bound = (bm_value){BM_REAL, .real = -INFINITY};
  return play(script, error);
}

typedef enum Hook { ON_EXPAND, PRUNE, GUIDE, GUIDE_BATCH, BOUND, HOOK_COUNT } Hook;

static Run run_hooked(Model *model, const char *choice, Hook hook, Script *script) {
  Options *options = parse_options("%s", choice);
  if (hook == ON_EXPAND) bm_options_set_on_expand(options, watch, script);
  if (hook == PRUNE) bm_options_set_prune(options, watch, script);
  if (hook == GUIDE) bm_options_set_guide(options, mislead, script);
  if (hook == GUIDE_BATCH) bm_options_set_guide_batch(options, mislead, script);
  if (hook == BOUND) bm_options_set_bound(options, know_nothing, script);
  return run_search(model, options);
}

static void a_bad_guide_spoils_no_proof(void **state) {
  (void)state;
  for (unsigned seed = 600; seed < 660; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION) continue;
      Script script = {0};
      Run run = run_hooked(graph.model, choice, seed % 2 ? GUIDE : GUIDE_BATCH, &script);
      assert_solved(&graph, &run, choice);
      assert_true(script.calls > 0 && (script.largest_batch == 1 || seed % 2 == 0));
    }
    bm_model_free(graph.model);
  }
}

static void any_callback_may_stop_at_any_call(void **state) {
  (void)state;
  for (unsigned seed = 700; seed < 712; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION && graph.is_cyclic) continue;
      for (unsigned at = 1; at < 80; at += 1 + at / 4) {
        Script script = {.at = at, .reply = BM_REPLY_STOP};
        Run run = run_hooked(graph.model, choice, (Hook)((seed + at) % BOUND), &script);
        assert_sound(&graph, &run, choice);
        assert_true(script.calls <= at);
        assert_true(run.reason == BM_REASON_PROVED || run.reason == BM_REASON_STOPPED);
      }
    }
    bm_model_free(graph.model);
  }
}

static void a_failure_reaches_the_caller_intact(void **state) {
  (void)state;
  Model *model = tour_model(7);
  FOR_EACH_SOLVER (id, choice) {
    for (Hook hook = ON_EXPAND; hook < (id == SOLVER_RECURSION ? GUIDE : HOOK_COUNT); hook++) {
      Script script = {.at = 4, .reply = BM_REPLY_FAIL};
      Run run = run_hooked(model, choice, hook, &script);
      assert_true(run.failed);
      assert_int_equal(script.calls, 4);
      assert_int_equal(run.error.kind, BM_ERROR_CALLBACK);
      assert_string_equal(run.error.message, "the script failed");
    }
  }
  bm_model_free(model);
}

static void on_expand_sees_each_expansion(void **state) {
  (void)state;
  Model *model = tour_model(7);
  FOR_EACH_SOLVER (id, choice) {
    Script script = {0};
    Run run = run_hooked(model, choice, ON_EXPAND, &script);
    assert_int_equal(run.expanded, script.calls);
  }
  bm_model_free(model);
}

static void pruning_forfeits_the_proof(void **state) {
  (void)state;
  for (unsigned seed = 800; seed < 830; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION && graph.is_cyclic) continue;
      Script script = {.at = 1 + seed % 30 * 2, .reply = BM_REPLY_DROP};
      Run run = run_hooked(graph.model, choice, PRUNE, &script);
      assert_sound(&graph, &run, choice);
      assert_int_equal(run.reason, script.calls < script.at ? BM_REASON_PROVED : BM_REASON_PRUNED);
    }
    bm_model_free(graph.model);
  }
}

static Options *with_expression(Options *options, Model *model, const char *name,
                                const char *text) {
  bm_error error;
  const Expr *expr = bm_dypdl_parse_any(model, text, NULL, 0, &error);
  if (!expr || !bm_options_set_expression(options, name, expr, &error))
    fail_msg("%s", error.message);
  return options;
}

typedef struct Estimate {
  const Model *model;
  const Expr *expr;
} Estimate;

static bm_reply evaluate_bound(void *context, const Word *state, bm_value *bound, bm_error *error) {
  const Estimate *estimate = context;
  bm_scope scope = {.state = state};
  bool ok = bm_evaluate(estimate->model, estimate->expr, &scope, NULL, bound, error);
  return ok ? BM_REPLY_CONTINUE : BM_REPLY_FAIL;
}

static void a_bound_prunes_as_a_function_or_an_expression(void **state) {
  (void)state;
  uint64_t plain = 0, bounded = 0;
  for (unsigned seed = 900; seed < 960; seed++) {
    Graph graph = random_graph(seed);
    bm_error error;
    Estimate estimate = {graph.model,
                         bm_dypdl_parse_any(graph.model, "(estimate here)", NULL, 0, &error)};
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION) continue;
      Options *options = parse_options("%s", choice);
      bm_options_set_bound(options, evaluate_bound, &estimate);
      Run by_function = run_search(graph.model, options);
      options = with_expression(parse_options("%s", choice), graph.model,
                                id == SOLVER_ASTAR ? "h" : "bound", "(estimate here)");
      Run by_expression = run_search(graph.model, options);
      assert_solved(&graph, &by_function, choice);
      assert_solved(&graph, &by_expression, choice);
      if (id != SOLVER_ASTAR) continue;
      assert_int_equal(by_function.expanded, by_expression.expanded);
      plain += SOLVE(graph.model, "%s", choice).expanded;
      bounded += by_function.expanded;
    }
    bm_model_free(graph.model);
  }
  assert_true(bounded < plain);
}

/* The cheap first step leads to the dear end. */
static Model *trap_model(void) {
  return counter_model("{name: a, preconditions: [(= x 0)], effect: {x: 1}, cost: (+ cost 1)},"
                       "{name: b, preconditions: [(= x 0)], effect: {x: 2}, cost: (+ cost 2)}",
                       "base_cases: [{conditions: [(= x 1)], cost: 10}, [(= x 2)]]");
}

static void a_guide_orders_the_beam(void **state) {
  (void)state;
  Model *model = trap_model();
  static const char *const names[] = {"guide", "h"};
  assert_int_equal(SOLVE(model, "solver=beam beam_size=1").exact_cost, 11);
  for (size_t i = 0; i < LENGTH(names); i++) {
    Options *options = parse_options("solver=beam beam_size=1");
    Run run = run_search(model, with_expression(options, model, names[i], "(* -1.5 x)"));
    assert_int_equal(run.exact_cost, 2);
    assert_int_equal(run.status, BM_STATUS_FEASIBLE);
  }
  assert_int_equal(SOLVE(model, "solver=beam beam_size=1 maximize=true").exact_cost, 2);
  bm_model_free(model);
}

static Run run_custom(Model *model, const char *words, const char *const *costs, size_t count) {
  Options *options = parse_options("solver=expression_beam_search beam_size=1 %s", words);
  for (size_t i = 0; i < count; i++) {
    bm_error error;
    const Expr *cost = bm_dypdl_parse(model, costs[i], BM_INTEGER, NULL, 0, &error);
    assert_true(bm_options_set_custom_cost(options, i, cost, &error));
  }
  return run_search(model, options);
}

static void a_beam_ranks_by_custom_costs_and_reports_true_ones(void **state) {
  (void)state;
  Model *model = trap_model();
  static const char *const costs[] = {"(+ cost 70)", "(+ cost 60)"};
  assert_int_equal(run_custom(model, "", costs, 2).exact_cost, 2);
  assert_int_equal(run_custom(model, "maximize=true", costs, 2).exact_cost, 11);
  assert_mentions(run_custom(model, "", costs, 1).error.message, "transition 'b' is missing");
  bm_model_free(model);
}

static void hooks_that_cannot_work_are_refused(void **state) {
  (void)state;
  Model *model = trap_model(), *other = trap_model();
  for (Hook hook = ON_EXPAND; hook < HOOK_COUNT; hook++) {
    assert_mentions(run_hooked(model, "threads=2", hook, NULL).error.message, "needs threads = 1");
  }
  Options *options = with_expression(parse_options("threads=2"), model, "guide", "x");
  assert_int_equal(run_search(model, options).exact_cost, 2);
  options = with_expression(parse_options("solver=cabs"), other, "guide", "x");
  assert_mentions(run_search(model, options).error.message, "another model");
  bm_model_free(model);
  bm_model_free(other);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_bad_guide_spoils_no_proof),
      cmocka_unit_test(any_callback_may_stop_at_any_call),
      cmocka_unit_test(a_failure_reaches_the_caller_intact),
      cmocka_unit_test(on_expand_sees_each_expansion),
      cmocka_unit_test(pruning_forfeits_the_proof),
      cmocka_unit_test(a_bound_prunes_as_a_function_or_an_expression),
      cmocka_unit_test(a_guide_orders_the_beam),
      cmocka_unit_test(a_beam_ranks_by_custom_costs_and_reports_true_ones),
      cmocka_unit_test(hooks_that_cannot_work_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
