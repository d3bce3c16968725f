/* Beam search on several threads. */
#include "graph.h"
#include "samples.h"

static const char *const solvers[] = {"cabs", "lnbs", "dd_lns", "breadth_first", "cabs"};

static void any_number_of_threads_proves_the_optimum(void **state) {
  (void)state;
  for (unsigned seed = 0; seed < 70; seed++) {
    Graph graph = random_graph(seed);
    const char *choice = solvers[seed % LENGTH(solvers)];
    Run run = SOLVE(graph.model, "solver=%s threads=%u", choice, 2 + seed % 7);
    assert_solved(&graph, &run, choice);
    bm_model_free(graph.model);
  }
}

/* Every limit is tried, so some stop comes with a solution in a layer's last note. */
static void a_search_stopped_anywhere_is_sound(void **state) {
  (void)state;
  for (unsigned seed = 200; seed < 207; seed++) {
    Graph graph = random_graph(seed);
    const char *choice = solvers[seed % LENGTH(solvers)];
    Run last = {0};
    for (unsigned limit = 0; limit < 60 && last.reason != BM_REASON_PROVED; limit++) {
      Run run = SOLVE(graph.model, "solver=%s threads=%u initial_beam_size=4 node_limit=%u", choice,
                      2 + seed % 7, limit);
      assert_sound(&graph, &run, choice);
      if (run.reason != BM_REASON_PROVED) assert_int_equal(run.expanded, limit);
      if (last.has_cost) assert_true(graph.sign * run.cost <= graph.sign * last.cost);
      last = run;
    }
    bm_model_free(graph.model);
  }
}

static void runs_are_repeatable(void **state) {
  (void)state;
  Model *model = tour_model(11);
  Run alone = SOLVE(model, "threads=1");
  for (unsigned threads = 2; threads <= 3; threads++) {
    Run first = SOLVE(model, "threads=%u", threads);
    Run second = SOLVE(model, "threads=%u progress_interval=0 parallel_type=sbs", threads);
    assert_int_equal(first.exact_cost, alone.exact_cost);
    assert_int_equal(first.story, second.story);
    assert_int_equal(first.expanded, second.expanded);
    assert_int_equal(first.generated, second.generated);
  }
  bm_model_free(model);
}

static void cycles_end(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (% (+ x 1) 9)}, cost: (+ cost 1)},"
                               "{name: b, effect: {x: (% (+ x 4) 9)}}",
                               "base_cases: [[(< x 0)]]");
  assert_int_equal(SOLVE(model, "threads=3").status, BM_STATUS_INFEASIBLE);
  bm_model_free(model);
  model = counter_model("{name: a, effect: {x: (% (+ x 1) 5)}, cost: (- cost 1)}",
                        "base_cases: [[(< x 0)]]");
  assert_int_equal(SOLVE(model, "threads=3 initial_beam_size=8").reason, BM_REASON_IMPROVING_CYCLE);
  bm_model_free(model);
}

static void an_error_on_any_thread_reaches_the_caller(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (+ x 1)}, cost: (+ cost (/ 1 (- 6 x)))}",
                               "base_cases: [[(= x 9)]]");
  for (unsigned threads = 2; threads <= 8; threads++) {
    Run run = SOLVE(model, "threads=%u initial_beam_size=8", threads);
    assert_true(run.failed);
    assert_mentions(run.error.message, "x = 6");
  }
  bm_model_free(model);
}

static void limits_end_all_threads(void **state) {
  (void)state;
  Model *model = tour_model(30);
  Run run = SOLVE(model, "threads=3 memory_limit=300K");
  assert_int_equal(run.reason, BM_REASON_MEMORY_LIMIT);
  assert_true(run.has_cost && run.has_bound);
  assert_int_equal(SOLVE(model, "threads=3 time_limit=0.02").reason, BM_REASON_TIME_LIMIT);
  bm_model_free(model);
}

/* Each expansion makes over 80 KB of successors here. */
static void rounds_stay_small_however_many_successors_a_state_has(void **state) {
  (void)state;
  Model *model = tour_model(700);
  Run run = SOLVE(model, "threads=2 initial_beam_size=1024 node_limit=2500");
  assert_int_equal(run.reason, BM_REASON_NODE_LIMIT);
  assert_in_range(run.peak_memory, 1, 12 << 20);
  bm_model_free(model);
}

static void a_search_may_be_left_at_any_event(void **state) {
  (void)state;
  Model *model = tour_model(30);
  Options *options = parse_options("threads=4 progress_interval=0");
  for (int events = 0; events < 12; events++) {
    bm_error error;
    Search *search = bm_search_new(model, options, &error);
    for (int i = 0; i < events; i++) assert_true(bm_search_run(search, &error) > BM_SEARCH_DONE);
    bm_search_free(search);
    assert_false(bm_model_is_held(model));
  }
  bm_options_free(options);
  bm_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_number_of_threads_proves_the_optimum),
      cmocka_unit_test(a_search_stopped_anywhere_is_sound),
      cmocka_unit_test(runs_are_repeatable),
      cmocka_unit_test(cycles_end),
      cmocka_unit_test(an_error_on_any_thread_reaches_the_caller),
      cmocka_unit_test(limits_end_all_threads),
      cmocka_unit_test(rounds_stay_small_however_many_successors_a_state_has),
      cmocka_unit_test(a_search_may_be_left_at_any_event),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
