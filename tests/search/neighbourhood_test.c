/* LNBS and DD-LNS. Their beams are kept so narrow here that only the neighbourhoods can improve. */
#include <stdio.h>

#include "samples.h"
#include "search/bandit.h"
#include "search/mutex.h"

static const char *const solvers[] = {
    "solver=lnbs max_beam_size=1 has_negative_cost=true",
    "solver=lnbs max_beam_size=1 has_negative_cost=true use_cost_weight=true",
    "solver=dd_lns max_beam_size=2 keep_probability=0"};

/* Moves 0 and 1 lure a narrow beam into a dead end. Move 2 leads to x = 10; then 3 and 4 each go
 * one further, the latter at a gain of 5, until x = 14. */
static Model *lure_model(int sign, int first_cost, const char *transitions, const char *more) {
  char all[1024], rest[256];
  snprintf(all, sizeof all,
           "{name: a, preconditions: [(= x 0)], effect: {x: -1}, cost: (+ cost %d)},"
           "{name: b, preconditions: [(= x 0)], effect: {x: -2}, cost: (+ cost %d)},"
           "{name: enter, preconditions: [(= x 0)], effect: {x: 10}, cost: (+ cost %d)},"
           "{name: slow, preconditions: [(>= x 10)], effect: {x: (+ x 1)}, cost: (+ cost 0)},"
           "{name: fast, preconditions: [(>= x 10)], effect: {x: (+ x 1)}, cost: (+ cost %d)}, %s",
           -1000 * sign, -1000 * sign, first_cost * sign, -5 * sign, transitions);
  snprintf(rest, sizeof rest, "reduce: %s\nbase_cases: [[(>= x 14)]]\n%s", sign > 0 ? "min" : "max",
           more);
  return counter_model(all, rest);
}

static Run improve(Model *model, const char *choice) {
  static const Move slowly[] = {2, 3, 3, 3, 3};
  bm_error error;
  Options *options = parse_options("%s", choice);
  assert_true(bm_options_set_start(options, slowly, LENGTH(slowly), &error));
  Run run = run_search(model, options);
  assert_int_equal(run.status, BM_STATUS_FEASIBLE);
  assert_int_equal(run.reason, BM_REASON_BEAM_LIMIT);
  return run;
}

static void incumbents_of_any_sign_improve_in_both_directions(void **state) {
  (void)state;
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int first_cost = -10; first_cost <= 30; first_cost += 10) {
      Model *model = lure_model(sign, first_cost, "", "");
      for (size_t i = 0; i < LENGTH(solvers); i++) {
        assert_int_equal(improve(model, solvers[i]).exact_cost, sign * (first_cost - 20));
      }
      bm_model_free(model);
    }
  }
}

static void windows_heed_forced_transitions_and_dominance(void **state) {
  (void)state;
  Model *models[] = {
      lure_model(1, 0,
                 "{name: must, forced: true, preconditions: [(= x 11)], effect: {x: 12},"
                 " cost: (- cost 5)}",
                 ""),
      lure_model(1, 0, "",
                 "transition_dominance: [{dominating: {name: fast}, dominated: {name: slow}}]")};
  for (size_t m = 0; m < LENGTH(models); m++) {
    for (size_t i = 0; i < LENGTH(solvers); i++) {
      assert_int_equal(improve(models[m], solvers[i]).exact_cost, -20);
    }
    bm_model_free(models[m]);
  }
}

static void a_suffix_is_cut_at_an_early_base_state(void **state) {
  (void)state;
  Model *model = lure_model(
      1, 0, "{name: leap, preconditions: [(= x 10)], effect: {x: 13}, cost: (- cost 50)}", "");
  for (size_t i = 0; i < LENGTH(solvers); i++) {
    Run run = improve(model, solvers[i]);
    assert_true(run.exact_cost <= -50);
    assert_int_equal(run.move_count, 3);
  }
  bm_model_free(model);
}

static void windows_beat_the_first_solution_and_a_seed_repeats(void **state) {
  (void)state;
  Model *model = tour_model(14);
  Run greedy = SOLVE(model, "solver=cabs max_beam_size=2");
  const char *choice = "solver=lnbs max_beam_size=2 cabs_max_beam_size=1";
  Run first = SOLVE(model, "%s seed=1", choice);
  assert_true(first.exact_cost < greedy.exact_cost);
  assert_int_equal(first.story, SOLVE(model, "%s seed=1", choice).story);
  assert_int_not_equal(first.story, SOLVE(model, "%s seed=2", choice).story);
  bm_model_free(model);
}

static void the_mutex_bans_what_later_moves_need(void **state) {
  (void)state;
  Model *model = load_model(
      "objects: [job]\n"
      "state_variables: [{name: todo, type: set, object: job}, {name: done, type: set, object: "
      "job},\n"
      "                  {name: lit, type: set, object: job}]\n"
      "transitions:\n"
      "- {name: take, parameters: [{name: i, object: job}, {name: j, object: todo}],\n"
      "   effect: {todo: (remove j todo)}}\n"
      "- {name: end, parameters: [{name: j, object: job}], preconditions: [(not (is_in j done))],\n"
      "   effect: {done: (add j done)}}\n"
      "- {name: dim, preconditions: [(is_in 0 lit)], effect: {lit: (remove 0 lit)}}\n"
      "- {name: light, effect: {lit: (add 0 lit), todo: (remove 1 todo)}}\n"
      "base_cases: [[(is_empty todo)]]\n",
      "object_numbers: {job: 3}\ntarget: {todo: [0, 1, 2], done: [], lit: []}\n");
  enum { END = 9, DIM = 12, LIGHT = 13 };
  bm_error error;
  Mutex mutex;
  assert_true(mutex_init(&mutex, model, NULL, &error));
  assert_int_equal(*mutex_ban(&mutex, (Move[]){7}, 1), 1 << 1 | 1 << 4 | 1 << 7 | 1 << LIGHT);
  assert_int_equal(*mutex_ban(&mutex, (Move[]){END + 2, DIM}, 2), 1 << (END + 2));
  assert_null(mutex_ban(&mutex, NULL, 0));
  mutex_free(&mutex);
  bm_model_free(model);
}

static void the_bandit_tries_each_arm_and_then_prefers_the_cheap(void **state) {
  (void)state;
  Bandit bandit = {0};
  for (unsigned pull = 0; pull < 200; pull++) {
    unsigned arm = bandit_choose(&bandit, 0xe);
    if (pull < 3) assert_int_equal(arm, pull + 1);
    bandit_learn(&bandit, arm, 0, arm == 2 ? 0.001 : 0.002);
  }
  assert_true(bandit.arms[2].pulls > bandit.arms[1].pulls && bandit.arms[1].pulls > 1);
  assert_true(bandit.arms[0].pulls == 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(incumbents_of_any_sign_improve_in_both_directions),
      cmocka_unit_test(windows_heed_forced_transitions_and_dominance),
      cmocka_unit_test(a_suffix_is_cut_at_an_early_base_state),
      cmocka_unit_test(windows_beat_the_first_solution_and_a_seed_repeats),
      cmocka_unit_test(the_mutex_bans_what_later_moves_need),
      cmocka_unit_test(the_bandit_tries_each_arm_and_then_prefers_the_cheap),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
