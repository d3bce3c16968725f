/* Moves, the choice among them, replay, and what a failure in any of them says. */
#include <math.h>

#include "base/error.h"
#include "model/cost.h"
#include "model/dominance.h"
#include "support/build.h"
#include "support/random.h"
#include "support/test.h"

static Model *model;
static bm_error error;
static Moves moves;
static const Variable *todo, *here, *load;
static const Expr *j;

#define I(x) build_constant(model, INTEGER(x))
#define E(x) build_constant(model, ELEMENT(x))
#define OP(...) APPLY(model, __VA_ARGS__)

/* Visit 1, 2 and 3, paying the square of the load, which grows by each. Moves 0 to 3 are visits. */
static int set_up(void **unused __attribute__((unused))) {
  model = build_model(BM_INTEGER, BM_OP_MIN);
  const Object *city = build_object(model, "city", 0, 4);
  todo = build_variable(model, "todo", SET(4, 14), city, BM_PREFER_NONE);
  here = build_variable(model, "here", ELEMENT(0), city, BM_PREFER_NONE);
  load = build_variable(model, "load", INTEGER(0), NULL, BM_PREFER_LESS);
  j = build_parameter(model, "j");
  Draft visit = {.name = "visit",
                 .cost = OP(ADD, OP(MULTIPLY, load->expr, load->expr), build_cost(model))};
  draft_over(&visit, j, todo->expr);
  draft_when(&visit, OP(NE, j, OP(ADD, here->expr, E(2))));
  draft_effect(&visit, todo, OP(REMOVE, j, todo->expr));
  draft_effect(&visit, here, j);
  draft_effect(&visit, load, OP(ADD, load->expr, OP(TO_INTEGER, j)));
  build_transition(model, &visit);
  build_base_case(model, OP(IS_EMPTY, todo->expr), I(100));
  return 0;
}

static int tear_down(void **unused __attribute__((unused))) {
  bm_model_free(model);
  VECTOR_FREE(&moves);
  return 0;
}

#define MOVES(...) (const Move[]){__VA_ARGS__}, sizeof((const Move[]){__VA_ARGS__}) / sizeof(Move)

static void assert_chosen(const Move *expected, size_t count) {
  assert_works(bm_state_chosen_moves(model, bm_model_target(model), &moves, &error));
  assert_int_equal(moves.count, count);
  assert_memory_equal(moves.items, expected, count * sizeof(Move));
}

static bool replays(const Move *path, size_t count) {
  return bm_replay(model, path, count, NULL, &(bm_value){0}, &error);
}

TEST(moves_and_arguments_map_both_ways) {
  Draft none = {.name = "none"}, pair = {.name = "pair"};
  draft_over(&none, j, build_object(model, "nothing", 0, 0)->members);
  build_transition(model, &none);
  draft_over(&pair, build_parameter(model, "from"), todo->expr);
  draft_over(&pair, build_parameter(model, "to"), build_object(model, "dock", 1, 2)->members);
  build_transition(model, &pair);
  build_transition(model, &none);
  assert_int_equal(bm_model_move_count(model), 4 + 4 * 3);
  for (Move move = 0, back = 0; move < bm_model_move_count(model); move++) {
    Word arguments[PARAMETER_LIMIT];
    size_t transition = bm_move_decode(model, move, arguments);
    assert_int_equal(transition, move < 4 ? 0 : 2);
    assert_works(bm_move_encode(model, transition, arguments, &back, &error));
    assert_int_equal(back, move);
  }
  Move move = 0;
  assert_works(bm_move_find(model, &(bm_step){"pair", (bm_argument[]){{"to", 2}, {"from", 3}}, 2},
                            NULL, &move, &error));
  char *text = bm_move_text(model, move, &error);
  assert_string_equal(text, "pair from:3 to:2");
  free(text);
  assert_refused(bm_move_text(model, 16, &error), "no move 16");
}

TEST(a_step_that_fits_nothing_says_why) {
  static const struct {
    const char *name;
    bm_argument arguments[2];
    size_t count;
    const char *cause;
  } CASES[] = {{"vsit", {{0}}, 0, "no transition 'vsit'; did you mean 'visit'?"},
               {"visit", {{0}}, 0, "needs a value for parameter 'j'"},
               {"visit", {{"J", 1}}, 1, "has no parameter 'J'; did you mean 'j'?"},
               {"visit", {{"j", 1}, {"j", 1}}, 2, "is given twice"},
               {"visit", {{"j", 4}}, 1, "4 is out of range for parameter 'j'"}};
  for (size_t i = 0; i < LENGTH(CASES); i++) {
    bm_step step = {CASES[i].name, CASES[i].arguments, CASES[i].count};
    assert_refused(bm_move_find(model, &step, NULL, &(Move){0}, &error), CASES[i].cause);
  }
}

TEST(the_first_forced_move_is_the_only_choice) {
  assert_chosen(MOVES(1, 3));
  Draft rush = {.name = "rush", .forced = true};
  draft_over(&rush, j, todo->expr);
  draft_when(&rush, OP(GE, j, E(2)));
  build_transition(model, &rush);
  assert_chosen(MOVES(6));
  assert_works(bm_state_applicable_moves(model, bm_model_target(model), &moves, &error));
  assert_int_equal(moves.count, 4);
}

TEST(only_an_applicable_move_dominates) {
  const Expr *winners[] = {E(2), E(3)};
  Binding binding = {j, todo->object->members};
  Dominance rule = {.parameters = {&binding, 1}, .dominating = {0, winners}, .dominated = {0, &j}};
  assert_works(bm_model_add_dominance(model, &rule, &error));
  assert_chosen(MOVES(1, 3));
  rule.dominating.arguments++;
  assert_works(bm_model_add_dominance(model, &rule, &error));
  assert_chosen(MOVES(3));
}

enum { SIZE = 7 };

static void number_by_visit(bool has_arc[][SIZE], size_t from, size_t *numbers, size_t *count) {
  if (numbers[from]) return;
  numbers[from] = ++*count;
  for (size_t to = 0; to < SIZE; to++) {
    if (has_arc[from][to]) number_by_visit(has_arc, to, numbers, count);
  }
}

/* As the language defines it: each component keeps the move that a depth-first search visits first,
 * and an arc between components drops its head. */
TEST(dominance_follows_its_definition) {
  Random random = {.seed = 5};
  DominanceScratch scratch = {0};
  for (int round = 0; round < 2000; round++) {
    Move spacing = round % 2 ? 1 : 100000;
    Arc arcs[10];
    size_t count = random_below(&random, LENGTH(arcs) + 1), expected = 0;
    bool has_arc[SIZE][SIZE] = {{0}}, reaches[SIZE][SIZE] = {{0}};
    for (size_t i = 0; i < count; i++) {
      size_t from = random_below(&random, SIZE), to = random_below(&random, SIZE);
      arcs[i] = (Arc){(Move)from * spacing, (Move)to * spacing};
      has_arc[from][to] = reaches[from][to] = true;
    }
    for (size_t i = 0; i < SIZE * SIZE * SIZE; i++) {
      size_t via = i / SIZE / SIZE, from = i / SIZE % SIZE, to = i % SIZE;
      reaches[from][to] |= reaches[from][via] && reaches[via][to];
    }
    size_t numbers[SIZE] = {0}, visited = 0;
    for (size_t i = 0; i < SIZE; i++) number_by_visit(has_arc, i, numbers, &visited);
    assert_true(dominance_dropped_moves(arcs, count, &scratch, &moves));
    for (Move move = 0; move < SIZE; move++) {
      bool is_dropped = false;
      for (Move other = 0; other < SIZE; other++) {
        bool is_together = reaches[other][move] && reaches[move][other];
        is_dropped |= is_together ? numbers[other] < numbers[move] : has_arc[other][move];
      }
      if (is_dropped)
        assert_true(expected < moves.count && moves.items[expected++] == move * spacing);
    }
    assert_int_equal(moves.count, expected);
  }
  VECTOR_FREE(&scratch.numbers);
}

TEST(the_tightest_bound_and_the_best_base_case_count) {
  build_dual_bound(model, I(3));
  build_dual_bound(model, I(8));
  build_base_case(model, OP(EQ, here->expr, E(0)), I(40));
  assert_works(bm_model_set_target(model, todo, SET(4, 0), &error));
  static const struct {
    bm_op reduce;
    int64_t bound, base;
  } CASES[] = {{BM_OP_MIN, 8, 40}, {BM_OP_MAX, 3, 100}, {BM_OP_ADD, 8, 140}};
  for (size_t i = 0; i < LENGTH(CASES); i++) {
    bm_value bound, base;
    bool exists = false;
    assert_works(bm_model_set_reduce(model, CASES[i].reduce, &error) &&
                 bm_state_bound(model, bm_model_target(model), &exists, &bound, &error) &&
                 bm_state_base_cost(model, bm_model_target(model), &exists, &base, &error));
    assert_true(bound.integer == CASES[i].bound && base.integer == CASES[i].base);
  }
}

TEST(replay_gives_the_cost_or_the_first_fault) {
  bm_value cost;
  assert_works(bm_replay(model, MOVES(3, 1, 2), NULL, &cost, &error));
  assert_int_equal(cost.integer, 0 + 9 + 16 + 100);
  assert_refused(replays(MOVES(1, 3)),
                 "step 2 ('visit j:3') breaks the precondition (!= j (+ here 2))");
  assert_refused(replays(MOVES(1, 1)), "step 2 ('visit j:1') is not applicable: j is not in todo");
  assert_refused(replays(MOVES(1, 2)),
                 "end before a base case holds\n  in state todo = {3}, here = 2, load = 3");
  assert_refused(replays(MOVES(1, 2, 3, 1)), "step 4 ('visit j:1') comes after the end");
  assert_refused(replays(MOVES(9)), "step 1: the model has no move 9");
  build_constraint(model, OP(NE, load->expr, I(4)));
  assert_refused(replays(MOVES(3, 1, 2)), "step 2 ('visit j:1') breaks the constraint (!= load 4)");
  build_constraint(model, OP(GT, load->expr, I(0)));
  assert_refused(replays(MOVES(1, 2, 3)), "the target state breaks the constraint");
}

TEST(replay_takes_steps_by_name) {
  bm_step steps[] = {{"visit", &(bm_argument){"j", 3}, 1},
                     {"visit", &(bm_argument){"j", 1}, 1},
                     {"visit", &(bm_argument){"j", 2}, 1}};
  Move found[LENGTH(steps)];
  bm_value cost;
  assert_works(bm_replay_steps(model, steps, LENGTH(steps), found, &cost, &error));
  assert_int_equal(cost.integer, 0 + 9 + 16 + 100);
  assert_true(found[0] == 3 && found[1] == 1 && found[2] == 2);
  steps[1].name = "vist";
  assert_refused(bm_replay_steps(model, steps, LENGTH(steps), NULL, &cost, &error), "step 2: ");
  assert_non_null(strstr(error.message, "did you mean 'visit'?"));
}

TEST(a_total_that_fails_names_the_clause_that_it_joined) {
  bm_base_case better = {.cost = {I(7), {"d.yaml", 3, 1}}};
  build_dual_bound(model, I(1));
  assert_works(bm_model_add_base_case(model, &better, &error) &&
               bm_model_add_dual_bound(model, (Clause){I(5), {"d.yaml", 8, 1}}, &error) &&
               bm_model_set_target(model, todo, SET(4, 0), &error));
  error_set(&error, BM_ERROR_EVALUATION, "overflow");
  step_blame_base_cost(model, bm_model_target(model), &error);
  assert_string_equal(error.message, "d.yaml:3:1: overflow, on joining 7\n  in a base cost\n"
                                     "  in state todo = {}, here = 0, load = 0");
  error_set(&error, BM_ERROR_EVALUATION, "overflow");
  step_blame_bound(model, bm_model_target(model), 5, &error);
  step_blame_arrival(model, 2, &error);
  assert_string_equal(error.message, "d.yaml:8:1: overflow, on joining 5\n  in a dual bound\n"
                                     "  in state todo = {}, here = 0, load = 0\n"
                                     "  reached by transition 'visit j:2'");
}

TEST(a_failure_names_the_place_the_expression_the_move_and_the_state) {
  const Expr *k = build_parameter(model, "k");
  Binding own = {k, todo->object->members}, binding = {j, todo->expr};
  bm_function_spec function = {
      "share", {"d.yaml", 4, 2}, {&own, 1}, .body = OP(DIVIDE, OP(TO_INTEGER, k), load->expr)};
  const Expr *call =
      bm_expr_call(model, bm_model_add_function(model, &function, &error), &j, 1, &error);
  Effect effect = {load, {call, {"d.yaml", 9, 7}}};
  bm_transition_spec spec = {"split", .parameters = {&binding, 1}, .effects = &effect,
                             .effect_count = 1};
  assert_works(bm_model_add_transition(model, &spec, &error));
  Word successor[3];
  assert_false(bm_state_apply(model, bm_model_target(model), 7, successor, &error));
  assert_int_equal(error.kind, BM_ERROR_EVALUATION);
  assert_string_equal(error.message, "d.yaml:9:7: division by zero in (/ k load), where k = 3\n"
                                     "  in state function 'share' (d.yaml:4:2)\n"
                                     "  in the effect on 'load' of transition 'split j:3'\n"
                                     "  in state todo = {1, 2, 3}, here = 0, load = 0");
}

TEST(a_real_variable_holds_no_nan_and_one_zero) {
  const Variable *level = build_variable(model, "level", REAL(-0.0), NULL, BM_PREFER_NONE);
  Draft flip = {.name = "flip"}, spoil = {.name = "spoil"};
  draft_effect(&flip, level, OP(NEGATE, level->expr));
  draft_effect(&spoil, level, OP(DIVIDE, level->expr, level->expr));
  build_transition(model, &flip);
  build_transition(model, &spoil);
  Word successor[4];
  assert_works(bm_state_apply(model, bm_model_target(model), 4, successor, &error));
  assert_memory_equal(successor, bm_model_target(model), sizeof successor);
  assert_refused(bm_state_apply(model, bm_model_target(model), 5, successor, &error),
                 "the value is NaN");
  assert_refused(bm_state_set(successor, level, REAL(NAN), &error), "'level' cannot hold NaN");
}

TEST(the_cost_operator_is_inferred_or_the_misfit_named) {
  const Expr *cost = build_cost(model), *x = load->expr, *test = OP(GT, x, I(0));
  const struct {
    const Expr *expr;
    const char *cause;
  } cases[] = {{OP(IF, test, OP(SUBTRACT, cost, x), cost), NULL},
               {OP(ADD, I(1), OP(ADD, x, cost)), NULL},
               {OP(SUBTRACT, x, cost), "'cost' is subtracted"},
               {OP(ADD, cost, cost), "'cost' is read twice"},
               {OP(IF, test, cost, x), "'cost' is left out"},
               {OP(IF, OP(GT, cost, x), cost, cost), "a condition reads 'cost'"},
               {OP(ABS, cost), "an operator other than"},
               {OP(MAX, x, cost), "joined by '+' elsewhere, but by 'max'"}};
  build_transition(model, &(Draft){.name = "other"});
  for (size_t i = 0; i < LENGTH(cases); i++) {
    assert_works(bm_model_replace_transition(
        model, 1, &(bm_transition_spec){"other", .cost.expr = cases[i].expr}, &error));
    assert_int_equal(model_cost_operator(model, &error), cases[i].cause ? COST_NONE : COST_ADD);
    if (cases[i].cause) assert_contains(error.message, cases[i].cause);
  }
}

TEST(real_costs_keep_the_operator_and_round_nothing) {
  assert_works(bm_model_set_cost_type(model, BM_REAL, &error));
  assert_int_equal(model_cost_operator(model, &error), COST_ADD);
  bm_value cost;
  assert_works(bm_model_set_target(model, load, INTEGER(3), &error) &&
               bm_state_move_cost(model, bm_model_target(model), 1, REAL(0.25), &cost, &error));
  assert_true(cost.type == BM_REAL && cost.real == 9.25);
  assert_refused(bm_model_set_cost_type(model, BM_INTEGER, &error), "already has real costs");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_FIXTURE(moves_and_arguments_map_both_ways),
      WITH_FIXTURE(a_step_that_fits_nothing_says_why),
      WITH_FIXTURE(the_first_forced_move_is_the_only_choice),
      WITH_FIXTURE(only_an_applicable_move_dominates),
      WITH_FIXTURE(dominance_follows_its_definition),
      WITH_FIXTURE(the_tightest_bound_and_the_best_base_case_count),
      WITH_FIXTURE(replay_gives_the_cost_or_the_first_fault),
      WITH_FIXTURE(replay_takes_steps_by_name),
      WITH_FIXTURE(a_total_that_fails_names_the_clause_that_it_joined),
      WITH_FIXTURE(a_failure_names_the_place_the_expression_the_move_and_the_state),
      WITH_FIXTURE(a_real_variable_holds_no_nan_and_one_zero),
      WITH_FIXTURE(the_cost_operator_is_inferred_or_the_misfit_named),
      WITH_FIXTURE(real_costs_keep_the_operator_and_round_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
