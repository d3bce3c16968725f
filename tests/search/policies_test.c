/* The order in which each solver expands states, on a binary tree. */
#include <stdio.h>

#include "samples.h"

typedef struct Log {
  char text[256];
  size_t length;
} Log;

static bm_reply note_x(void *context, const Word *state, bm_value g, bm_error *error) {
  (void)g, (void)error;
  Log *log = context;
  log->length += (size_t)snprintf(log->text + log->length, sizeof log->text - log->length, "%s%d",
                                  log->length ? " " : "", (int)state[0]);
  return BM_REPLY_CONTINUE;
}

static void assert_order(Model *model, const char *choice, const char *order) {
  Log log = {0};
  Options *options = parse_options("%s", choice);
  bm_options_set_on_expand(options, note_x, &log);
  assert_int_equal(run_search(model, options).status, BM_STATUS_INFEASIBLE);
  assert_string_equal(log.text, order);
}

/* The children of x are 2x + 1 and the cheaper 2x + 2. By g the states run 0 2 6 14 13 5 12 11 1 4
 * 10 9 3 8 7. None is a base state, so all are expanded. */
static Model *tree_model(void) {
  return counter_model(
      "{name: a, effect: {x: (+ (* 2 x) 1)}, cost: (+ cost (if (= x 0) 100 (if (< x 3) 10 2)))},"
      "{name: b, effect: {x: (+ (* 2 x) 2)}, cost: (+ cost 1)}",
      "constraints: [(< x 15)]\nbase_cases: [[(< x 0)]]");
}

static void depth_first_solvers_try_the_best_child_first(void **state) {
  (void)state;
  Model *model = tree_model();
  assert_order(model, "solver=dfbb", "0 2 6 14 13 5 12 11 1 4 10 9 3 8 7");
  assert_order(model, "solver=dbdfs", "0 2 6 14 13 5 12 1 4 10 9 3 8 11 7");
  assert_order(model, "solver=dbdfs width=2", "0 2 6 14 13 5 12 1 4 10 9 3 8 7 11");
  bm_model_free(model);
}

static void layered_solvers_take_turns(void **state) {
  (void)state;
  Model *model = tree_model();
  assert_order(model, "solver=breadth_first", "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14");
  assert_order(model, "solver=cbfs", "0 2 6 14 1 5 13 4 12 3 11 10 9 8 7");
  assert_order(model, "solver=acps", "0 2 6 14 1 5 4 13 12 3 11 10 9 8 7");
  assert_order(model, "solver=acps init=2 width_bound=2", "0 2 1 6 5 14 13 4 3 12 11 10 9 8 7");
  assert_order(model, "solver=apps", "0 2 6 14 13 5 12 11 1 4 3 10 9 8 7");
  assert_order(model, "solver=apps init=2", "0 2 1 6 5 14 13 12 11 4 10 9 3 8 7");
  bm_model_free(model);
}

static void labeling_orders_by_each_resource_and_then_by_cost(void **state) {
  (void)state;
  Model *model = load_model(
      "state_variables: [{name: x, type: integer}, {name: p, type: integer, preference: less},\n"
      "  {name: q, type: integer, preference: less}, {name: r, type: integer, preference: "
      "greater}]\n"
      "transitions:\n"
      "- {name: a, preconditions: [(= x 0)], effect: {x: 1, p: 1, q: -9}, cost: (+ cost 1)}\n"
      "- {name: b, preconditions: [(= x 0)], effect: {x: 2, q: 1, r: 9}, cost: (+ cost 2)}\n"
      "- {name: c, preconditions: [(= x 0)], effect: {x: 3}, cost: (+ cost 4)}\n"
      "- {name: d, preconditions: [(= x 0)], effect: {x: 4}, cost: (+ cost 3)}\n"
      "- {name: e, preconditions: [(= x 0)], effect: {x: 5, r: 1}, cost: (+ cost 5)}\n"
      "base_cases: [[(< x 0)]]\n",
      "target: {x: 0, p: 0, q: 0, r: 0}\n");
  assert_order(model, "solver=labeling", "0 5 4 3 2 1");
  assert_order(model, "solver=astar", "0 1 2 4 3 5");
  bm_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(depth_first_solvers_try_the_best_child_first),
      cmocka_unit_test(layered_solvers_take_turns),
      cmocka_unit_test(labeling_orders_by_each_resource_and_then_by_cost),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
