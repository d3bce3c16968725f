/* Who does a stint must change nothing. The linker routes the beam's exchanges through here, so
 * that a test can forbid all help, or hold a worker back until others have done its work. */
#include <sched.h>

#include "base/clock.h"
#include "samples.h"
#include "search/team.h"

typedef void ShareOut(Exchange *exchange, Task *task, void *context, size_t count);

Exchange *__real_team_exchange(Team *team, size_t rank);
Exchange *__wrap_team_exchange(Team *team, size_t rank);

static ShareOut *team_share_out;
static bool is_help_wanted;
static atomic_size_t tasks_helped;

typedef struct Offer {
  Task *task;
  void *context;
  size_t rank, wanted;
  atomic_size_t helped;
} Offer;

/* A helper may be asleep, or have no core, so the wait has an end. */
static void run_when_helped(void *context, size_t index, size_t rank) {
  Offer *offer = context;
  double until = clock_seconds() + 0.002;
  while (!index && rank == offer->rank && atomic_load(&offer->helped) < offer->wanted &&
         clock_seconds() < until) {
    sched_yield();
  }
  offer->task(offer->context, index, rank);
  atomic_fetch_add(&offer->helped, rank != offer->rank);
}

static void share_out_slowly(Exchange *exchange, Task *task, void *context, size_t count) {
  Offer offer = {task, context, exchange->rank, exchange->rank ? 0 : count / 2, 0};
  team_share_out(exchange, run_when_helped, &offer, count);
  atomic_fetch_add(&tasks_helped, atomic_load(&offer.helped));
}

Exchange *__wrap_team_exchange(Team *team, size_t rank) {
  Exchange *exchange = __real_team_exchange(team, rank);
  if (!team_share_out) team_share_out = exchange->share_out;
  exchange->share_out = is_help_wanted ? share_out_slowly : NULL;
  return exchange;
}

/* Gives the run with help. */
static Run assert_help_changes_nothing(Model *model, const char *options) {
  is_help_wanted = false;
  Run unaided = SOLVE(model, "%s", options), helped = {0};
  is_help_wanted = true;
  atomic_store(&tasks_helped, 0);
  for (int tries = 0; tries < 100 && !atomic_load(&tasks_helped); tries++) {
    helped = SOLVE(model, "%s", options);
    assert_int_equal(helped.failed, unaided.failed);
    if (helped.failed) assert_string_equal(helped.error.message, unaided.error.message);
    assert_int_equal(helped.story, unaided.story);
    assert_int_equal(helped.expanded, unaided.expanded);
    assert_int_equal(helped.generated, unaided.generated);
    assert_true(helped.bound == unaided.bound);
  }
  assert_true(atomic_load(&tasks_helped) > 0);
  return helped;
}

static void beams_that_drop_states(void **state) {
  (void)state;
  static const char *const choices[] = {
      "threads=2 initial_beam_size=300 max_beam_size=1200",
      "threads=3 initial_beam_size=500 max_beam_size=500 keep_all_layers=true",
      "threads=4 solver=lnbs initial_beam_size=200 node_limit=8000",
      "threads=2 solver=dd_lns initial_beam_size=200 node_limit=8000"};
  Model *model = tour_model(16);
  for (size_t i = 0; i < LENGTH(choices); i++) {
    assert_true(assert_help_changes_nothing(model, choices[i]).has_cost);
  }
  bm_model_free(model);
}

/* Each state has so many successors that stints end early, and go on in later rounds. */
static void stints_that_make_enough(void **state) {
  (void)state;
  Model *model = tour_model(70);
  Run run = assert_help_changes_nothing(model, "threads=2 initial_beam_size=1500 node_limit=4321");
  assert_int_equal(run.expanded, 4321);
  bm_model_free(model);
}

static void stints_that_sieve(void **state) {
  (void)state;
  for (int has_resource = 0; has_resource < 2; has_resource++) {
    Model *model = stock_model(has_resource);
    Run alone = SOLVE(model, "solver=astar");
    Run run = assert_help_changes_nothing(model, "threads=2 initial_beam_size=16");
    assert_int_equal(run.status, BM_STATUS_OPTIMAL);
    assert_int_equal(run.exact_cost, alone.exact_cost);
    bm_model_free(model);
  }
}

static void the_first_error_is_reported(void **state) {
  (void)state;
  Model *model = counter_model("{name: a, effect: {x: (+ (* 2 x) 1)}},"
                               "{name: b, effect: {x: (+ (* 2 x) 2)},"
                               " cost: (+ cost (/ 1 (if (< x 1023) 1 (% x 50))))}",
                               "base_cases: [[(< x 0)]]");
  Run run = assert_help_changes_nothing(model, "threads=2 initial_beam_size=4096");
  assert_true(run.failed);
  bm_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(beams_that_drop_states),
      cmocka_unit_test(stints_that_make_enough),
      cmocka_unit_test(stints_that_sieve),
      cmocka_unit_test(the_first_error_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
