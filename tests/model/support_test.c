/* The generators are what other tests rest on, so their claims are tested too. */
#include "model/arithmetic.h"
#include "model/step.h"
#include "model/typing.h"
#include "model/value.h"
#include "support/brute_force.h"
#include "support/build.h"
#include "support/random.h"
#include "support/random_model.h"
#include "support/solvable_model.h"
#include "support/test.h"

TEST(random_models_reach_every_operator) {
  bool seen[BM_OP_KNAPSACK_OF_ITEMS + 1] = {0};
  size_t tame = 0;
  size_t moving = 0;
  Moves moves = {0};
  for (Word seed = 0; seed < 300; seed++) {
    RandomModel random = random_model(seed);
    const Map *interned = &random.model->pool.interned;
    for (size_t i = 0; i < interned->capacity; i++) {
      const Expr *expr = interned->slots[i] ? interned->slots[i]->pointer : NULL;
      if (expr) seen[expr->head.op] = true;
      if (expr && expr->free_count) seen[BM_OP_PARAMETER] = true;
    }
    bm_error error;
    tame += !random.is_risky;
    moving += !random.is_risky &&
              step_chosen_moves(random.model, random.model->target.items, &moves, &error) &&
              moves.count;
    bm_model_free(random.model);
  }
  VECTOR_FREE(&moves);
  for (size_t op = 0; op < LENGTH(seen); op++) {
    if (!seen[op]) fail_msg("no model has '%s'", op_name((bm_op)op));
  }
  assert_true(moving * 10 > tame * 7);
}

static void check_bound(const Model *model, const Word *state) {
  BruteForce exact = brute_force(model, state, APPLICABLE_MOVES);
  if (!exact.feasible || !model->dual_bounds.count) return;
  bm_error error;
  Word bound = 0;
  assert_works(step_dual_bound(model, state, &bound, &error));
  bm_op order = model->reduce == BM_OP_MAX ? BM_OP_GE : BM_OP_LE;
  assert_true(arithmetic_compare(order, model->cost_type, bound, value_to_word(exact.cost)));
}

static void check_bounds_along_a_walk(const Model *model, Random *random) {
  Word states[2][8] = {{0}};
  memcpy(states[0], model->target.items, model->state_words * sizeof(Word));
  Moves moves = {0};
  for (size_t step = 0; step < 7; step++) {
    bm_error error;
    check_bound(model, states[step % 2]);
    assert_works(step_applicable_moves(model, states[step % 2], &moves, &error));
    if (!moves.count) break;
    Move move = moves.items[random_below(random, moves.count)];
    assert_works(step_apply(model, states[step % 2], move, states[(step + 1) % 2], &error));
  }
  VECTOR_FREE(&moves);
}

TEST(solvable_models_keep_their_promises) {
  size_t feasible = 0;
  size_t narrowed = 0;
  enum { SEEDS = 150 };
  for (Word seed = 0; seed < SEEDS; seed++) {
    Model *model =
        solvable_model(seed, (SolvableOptions){.join = COST_ANY, .cyclic = seed % 4 == 0});
    bm_error why;
    assert_int_not_equal(model_cost_operator(model, &why), COST_NONE);
    BruteForce chosen = brute_force(model, NULL, CHOSEN_MOVES);
    BruteForce all = brute_force(model, NULL, APPLICABLE_MOVES);
    assert_int_equal(chosen.feasible, all.feasible);
    if (all.feasible) assert_int_equal(value_to_word(chosen.cost), value_to_word(all.cost));
    check_bounds_along_a_walk(model, &(Random){.seed = seed});
    feasible += all.feasible;
    narrowed += chosen.states < all.states;
    bm_model_free(model);
  }
  assert_in_range(feasible, SEEDS / 2, SEEDS - 5);
  assert_true(narrowed > SEEDS / 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_models_reach_every_operator),
      cmocka_unit_test(solvable_models_keep_their_promises),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
