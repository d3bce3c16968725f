/* Every solver against brute force, on random tours with bounds, resources of each type, forced
 * transitions, transition dominance and negative weights. SEEDS=N runs more of them. */
#include "graph.h"
#include "support/brute_force.h"
#include "support/random.h"
#include "support/solvable_model.h"

static Graph random_tour(unsigned seed, size_t items) {
  SolvableOptions options = {.join = COST_ANY, .cyclic = seed % 4 == 0, .items = items};
  Model *model = solvable_model(seed, options);
  CostOperator join = COST_NONE;
  bm_error why;
  if (!space_cost_operator(model, &join, &why)) {
    /* A product whose factors are not known to be positive is for recursion alone. */
    bm_model_free(model);
    options.join = COST_ADD;
    model = solvable_model(seed, options);
  }
  BruteForce truth = brute_force(model, NULL, CHOSEN_MOVES);
  return (Graph){.model = model,
                 .seed = seed,
                 .is_cyclic = options.cyclic,
                 .is_feasible = truth.feasible,
                 .sign = model->reduce == BM_OP_MAX ? -1 : 1,
                 .optimum = truth.feasible ? number_of(truth.cost) : 0};
}

static void every_solver_agrees_with_brute_force(void **state) {
  (void)state;
  for (unsigned seed = 0; seed < environment_number("SEEDS", 120); seed++) {
    Graph tour = random_tour(seed, 0);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION && tour.is_cyclic) continue;
      Run run = SOLVE(tour.model, "%s beam_size=100000", choice);
      assert_solved(&tour, &run, choice);
      run = SOLVE(tour.model, "%s node_limit=%u", choice, seed % 40);
      assert_sound(&tour, &run, choice);
    }
    bm_model_free(tour.model);
  }
}

static void the_options_of_a_solver_change_no_answer(void **state) {
  (void)state;
  static const char *const choices[] = {
      "solver=acps init=2 step=3 width_bound=6 reset=true",
      "solver=apps init=3 step=0 reset=true",
      "solver=dbdfs width=3",
      "solver=weighted_astar weight=0",
      "solver=breadth_first get_all_solutions=true",
      "solver=cbfs get_all_solutions=true",
      "solver=lnbs no_bandit=true has_negative_cost=true",
      "solver=lnbs use_cost_weight=true no_transition_mutex=true seed=7",
      "solver=lnbs time_limit=600 keep_all_layers=true cabs_initial_beam_size=2",
      "solver=dd_lns initial_beam_size=1 keep_probability=0",
      "solver=dd_lns initial_beam_size=1 keep_probability=1",
  };
  for (unsigned seed = 0; seed < environment_number("SEEDS", 60); seed++) {
    Graph tour = random_tour(1000000 + seed, 6);
    for (size_t i = 0; i < LENGTH(choices); i++) {
      Run run = SOLVE(tour.model, "%s", choices[i]);
      assert_solved(&tour, &run, choices[i]);
    }
    bm_model_free(tour.model);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_solver_agrees_with_brute_force),
      cmocka_unit_test(the_options_of_a_solver_change_no_answer),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
