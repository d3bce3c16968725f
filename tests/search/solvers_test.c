/* Every solver against answers worked out apart from the library. */
#include "graph.h"
#include "samples.h"

#define STEP "{name: step, effect: {x: (+ x 1)}, cost: (+ cost 1)}"

static void every_solver_proves_the_optimum(void **state) {
  (void)state;
  for (unsigned seed = 0; seed < 150; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION && graph.is_cyclic) continue;
      Run run = SOLVE(graph.model, "%s keep_all_layers=%s", choice, seed % 5 ? "false" : "true");
      assert_solved(&graph, &run, choice);
    }
    bm_model_free(graph.model);
  }
}

static void a_search_stopped_anywhere_is_sound(void **state) {
  (void)state;
  for (unsigned seed = 200; seed < 220; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION && graph.is_cyclic) continue;
      for (unsigned limit = 0;; limit += 1 + limit / 16) {
        Run run = SOLVE(graph.model, "%s node_limit=%u", choice, limit);
        assert_sound(&graph, &run, choice);
        if (run.reason == BM_REASON_PROVED) break;
        assert_int_equal(run.reason, BM_REASON_NODE_LIMIT);
        assert_int_equal(run.expanded, limit);
        if (id != SOLVER_RECURSION) assert_int_equal(run.has_bound, graph.has_bound);
      }
    }
    bm_model_free(graph.model);
  }
}

static void a_narrow_beam_is_sound(void **state) {
  (void)state;
  unsigned unproved = 0;
  for (unsigned seed = 300; seed < 400; seed++) {
    Graph graph = random_graph(seed);
    Run run = SOLVE(graph.model, "solver=%s beam_size=%u max_beam_size=3",
                    seed % 2 ? "beam" : "cabs", 1 + seed % 3);
    assert_sound(&graph, &run, "a narrow beam");
    unproved += run.reason == BM_REASON_BEAM_LIMIT;
    bm_model_free(graph.model);
  }
  assert_true(unproved > 20);
}

static void only_solutions_better_than_the_primal_bound_count(void **state) {
  (void)state;
  for (unsigned seed = 400; seed < 430; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (!graph.is_feasible || (id == SOLVER_RECURSION && graph.is_cyclic)) continue;
      Run run = SOLVE(graph.model, "%s primal_bound=%g", choice, graph.optimum);
      assert_int_equal(run.status, BM_STATUS_INFEASIBLE);
      run = SOLVE(graph.model, "%s primal_bound=%g", choice, graph.optimum + graph.sign / 4);
      assert_solved(&graph, &run, choice);
    }
    bm_model_free(graph.model);
  }
}

static Options *starting_from(const char *choice, const Move *moves, size_t count) {
  bm_error error;
  Options *options = parse_options("%s", choice);
  assert_true(bm_options_set_start(options, moves, count, &error));
  return options;
}

static void every_solver_takes_a_start(void **state) {
  (void)state;
  Model *model = tour_model(7);
  const Move tour[] = {1, 2, 3, 4, 5, 6}, repeat[] = {1, 1, 3, 4, 5, 6};
  Run best = SOLVE(model, "solver=recursion");
  FOR_EACH_SOLVER (id, choice) {
    Options *options = starting_from(choice, tour, LENGTH(tour));
    options->node_limit = 0;
    Run run = run_search(model, options);
    assert_int_equal(run.status, BM_STATUS_FEASIBLE);
    assert_int_equal(run.solutions, 1);
    assert_true(run.cost > best.cost);
    run = run_search(model, starting_from(choice, tour, LENGTH(tour)));
    assert_int_equal(run.status, BM_STATUS_OPTIMAL);
    assert_int_equal(run.exact_cost, best.exact_cost);
  }
  Run run = run_search(model, starting_from("solver=cabs", repeat, LENGTH(repeat)));
  assert_true(run.failed);
  assert_mentions(run.error.message, "option 'start'");
  bm_model_free(model);
}

static void a_beam_of_one_keeps_the_best_node(void **state) {
  (void)state;
  Model *model =
      counter_model("{name: a, preconditions: [(= x 0)], effect: {x: 1}, cost: (+ cost 5)},"
                    "{name: b, preconditions: [(= x 0)], effect: {x: 2}, cost: (+ cost 3)},"
                    "{name: c, preconditions: [(= x 0)], effect: {x: 3}, cost: (+ cost 4)}",
                    "base_cases: [[(> x 0)]]");
  assert_int_equal(SOLVE(model, "solver=beam beam_size=1").exact_cost, 3);
  bm_model_free(model);
}

static void costs_may_reach_the_ends_of_the_integers(void **state) {
  (void)state;
  static const char *const domains[] = {
      "base_cases: [{conditions: [(= x 1)], cost: 9223372036854775806}]",
      "base_cases: [{conditions: [(= x 1)], cost: 9223372036854775806}]\nreduce: max",
      "base_cases: [{conditions: [(= x 1)], cost: 9223372036854775806}]\n"
      "dual_bounds: [(- 9223372036854775807 x)]",
      "base_cases: [{conditions: [(= x 1)], cost: -9223372036854775807}]",
      "base_cases: [{conditions: [(= x 1)], cost: -9223372036854775807}]\nreduce: max",
      "base_cases: [{conditions: [(= x 1)], cost: -9223372036854775807}]\nreduce: max\n"
      "dual_bounds: [(- (- x 1) 9223372036854775807)]"};
  for (size_t i = 0; i < LENGTH(domains); i++) {
    Model *model =
        counter_model(i < 3 ? STEP : "{name: a, effect: {x: 1}, cost: (- cost 1)}", domains[i]);
    FOR_EACH_SOLVER (id, choice) {
      Run run = SOLVE(model, "%s", choice);
      assert_int_equal(run.status, BM_STATUS_OPTIMAL);
      assert_true(run.exact_cost == (i < 3 ? INT64_MAX : INT64_MIN));
    }
    bm_model_free(model);
  }
}

static void an_overflow_is_an_error(void **state) {
  (void)state;
  Model *model =
      counter_model(STEP, "base_cases: [{conditions: [(= x 1)], cost: 9223372036854775807}]");
  FOR_EACH_SOLVER (id, choice) {
    Run run = SOLVE(model, "%s", choice);
    assert_true(run.failed);
    assert_int_equal(run.reason, BM_REASON_ERROR);
    assert_mentions(run.error.message, "overflow");
  }
  bm_model_free(model);
}

static void a_cycle_without_a_way_out_is_infeasible(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (% (+ x 1) 50)}, cost: (+ cost 1)},"
                               "{name: b, effect: {x: (% (+ x 7) 50)}}",
                               "base_cases: [[(< x 0)]]");
  FOR_EACH_SOLVER (id, choice) {
    Run run = SOLVE(model, "%s", choice);
    if (id == SOLVER_RECURSION) {
      assert_mentions(run.error.message, "leads back to itself: x = 0");
    } else {
      assert_int_equal(run.status, BM_STATUS_INFEASIBLE);
    }
  }
  bm_model_free(model);
}

static void an_improving_cycle_ends_with_its_reason(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (% (+ x 1) 5)}, cost: (- cost 1)},"
                               "{name: b, effect: {x: -1}, preconditions: [(= x 3)]}",
                               "base_cases: [[(< x 0)]]");
  FOR_EACH_SOLVER (id, choice) {
    if (id == SOLVER_RECURSION) continue;
    Run run = SOLVE(model, "%s", choice);
    assert_int_equal(run.reason, BM_REASON_IMPROVING_CYCLE);
    assert_false(run.has_bound);
  }
  bm_model_free(model);
}

static void depth_is_no_limit(void **state) {
  (void)state;
  Model *model = counter_model(STEP, "base_cases: [[(= x 100000)]]");
  static const char *const solvers[] = {"recursion", "cabs", "astar", "dfbb", "cbfs", "apps"};
  for (size_t i = 0; i < LENGTH(solvers); i++) {
    Run run = SOLVE(model, "solver=%s", solvers[i]);
    assert_int_equal(run.status, BM_STATUS_OPTIMAL);
    assert_int_equal(run.move_count, 100000);
  }
  bm_model_free(model);
}

static void auto_falls_back_to_recursion(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (+ x 1)}, cost: (+ (* 2 cost) 1)}",
                               "base_cases: [[(= x 4)]]");
  assert_int_equal(SOLVE(model, "solver=auto").exact_cost, 15);
  assert_mentions(SOLVE(model, "solver=cabs").error.message, "but 'recursion' can");
  bm_model_free(model);

  model = counter_model("{name: a, effect: {x: (+ x 1)}}, {name: b, effect: {x: (+ x 2)}}",
                        "reduce: sum\nconstraints: [(<= x 10)]\n"
                        "base_cases: [{conditions: [(= x 10)], cost: 1}]");
  assert_int_equal(SOLVE(model, "solver=auto").exact_cost, 89);
  assert_mentions(SOLVE(model, "solver=astar").error.message, "a sum over all paths");
  assert_mentions(SOLVE(model, "primal_bound=3").error.message, "minimises or maximises");
  bm_model_free(model);
}

static void an_f_that_does_not_fit_is_refused(void **state) {
  (void)state;
  Model *model = counter_model(STEP, "base_cases: [[(= x 4)]]");
  assert_int_equal(SOLVE(model, "f=+").exact_cost, 4);
  assert_mentions(SOLVE(model, "f=max").error.message, "joins its costs by '+'");
  assert_true(SOLVE(model, "f=h").failed);
  bm_model_free(model);
  model = counter_model("{name: a, effect: {x: (+ x 1)}}",
                        "base_cases: [{conditions: [(= x 4)], cost: -6}]");
  assert_int_equal(SOLVE(model, "f=h").exact_cost, -6);
  assert_int_equal(SOLVE(model, "f=max").exact_cost, -6);
  bm_model_free(model);
}

static void a_target_that_breaks_a_constraint_is_infeasible(void **state) {
  (void)state;
  Model *model = counter_model(STEP, "base_cases: [[(>= x 0)]]\nconstraints: [(> x 0)]");
  FOR_EACH_SOLVER (id, choice) {
    assert_int_equal(SOLVE(model, "%s", choice).status, BM_STATUS_INFEASIBLE);
  }
  bm_model_free(model);
}

static void get_all_solutions_reports_worse_ones_too(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: 1}, cost: (+ cost 1)},"
                               "{name: b, effect: {x: 2}, cost: (+ cost 2)}",
                               "base_cases: [[(> x 0)]]");
  FOR_EACH_SOLVER (id, choice) {
    assert_int_equal(SOLVE(model, "%s", choice).other_solutions, 0);
    if (!strstr(bm_option_find("get_all_solutions")->solvers, solver_names[id])) continue;
    Run run = SOLVE(model, "%s get_all_solutions=true", choice);
    assert_int_equal(run.solutions, 1);
    assert_int_equal(run.other_solutions, 1);
    assert_int_equal(run.exact_cost, 1);
  }
  bm_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_solver_proves_the_optimum),
      cmocka_unit_test(a_search_stopped_anywhere_is_sound),
      cmocka_unit_test(a_narrow_beam_is_sound),
      cmocka_unit_test(only_solutions_better_than_the_primal_bound_count),
      cmocka_unit_test(every_solver_takes_a_start),
      cmocka_unit_test(a_beam_of_one_keeps_the_best_node),
      cmocka_unit_test(costs_may_reach_the_ends_of_the_integers),
      cmocka_unit_test(an_overflow_is_an_error),
      cmocka_unit_test(a_cycle_without_a_way_out_is_infeasible),
      cmocka_unit_test(an_improving_cycle_ends_with_its_reason),
      cmocka_unit_test(depth_is_no_limit),
      cmocka_unit_test(auto_falls_back_to_recursion),
      cmocka_unit_test(an_f_that_does_not_fit_is_refused),
      cmocka_unit_test(a_target_that_breaks_a_constraint_is_infeasible),
      cmocka_unit_test(get_all_solutions_reports_worse_ones_too),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
