/* A dump means what its model means. */
#include <string.h>

#include "dypdl/loading.h"
#include "model/step.h"
#include "model/value.h"
#include "support/brute_force.h"
#include "support/random.h"
#include "support/random_model.h"
#include "support/solvable_model.h"

enum { STATE_ROOM = 64, WALK_LENGTH = 6 };

/* What a model says of one state. */
typedef struct Facts {
  bool meets_constraints, is_base;
  Word base_cost, bound;
  Moves moves;
  Word successor[STATE_ROOM], cost; /* of the move picked */
} Facts;

static bool find_facts(const Model *model, const Word *state, Word pick, Facts *facts,
                       bm_error *error) {
  Word rest = model->cost_type == BM_REAL ? word_from_real(2.5) : 3;
  if (!step_constraints_hold(model, state, &facts->meets_constraints, error) ||
      !step_base_cost(model, state, &facts->is_base, &facts->base_cost, error) ||
      (model->dual_bounds.count && !step_dual_bound(model, state, &facts->bound, error)) ||
      !step_chosen_moves(model, state, &facts->moves, error)) {
    return false;
  }
  if (!facts->moves.count) return true;
  Move move = facts->moves.items[pick % facts->moves.count];
  return step_apply(model, state, move, facts->successor, error) &&
         step_cost(model, state, move, rest, &facts->cost, error);
}

static bool same_cost(const Model *model, Word a, Word b) {
  return a == b || (model->cost_type == BM_REAL && word_to_real(a) == word_to_real(b));
}

/* What differs, or NULL. */
static const char *difference(const Model *model, const Facts *a, const Facts *b) {
  if (a->meets_constraints != b->meets_constraints) return "the constraints";
  if (a->is_base != b->is_base) return "the base cases";
  if (a->is_base && !same_cost(model, a->base_cost, b->base_cost)) return "the base cost";
  if (!same_cost(model, a->bound, b->bound)) return "the bound";
  if (a->moves.count != b->moves.count) return "the moves";
  for (size_t i = 0; i < a->moves.count; i++) {
    if (a->moves.items[i] != b->moves.items[i]) return "the moves";
  }
  if (memcmp(a->successor, b->successor, sizeof a->successor) != 0) return "the successor";
  return same_cost(model, a->cost, b->cost) ? NULL : "the cost";
}

/* A dump converts between elements and integers within didppy's 31 bits, and fails beyond. */
static bool passes_31_bits(const bm_error *error) {
  return strstr(error->message, "division by zero in (/ 1 zero)") ||
         strstr(error->message, "integer overflow in (reduce product");
}

/* Gives the number of states compared. A walk ends where the model itself fails. */
static size_t compare_along_a_walk(const Model *model, const Model *copy, Word seed) {
  Random random = {.seed = seed};
  Word state[STATE_ROOM] = {0};
  assert_int_equal(copy->state_words, model->state_words);
  assert_in_range(model->state_words, 1, STATE_ROOM);
  memcpy(state, model->target.items, model->state_words * sizeof(Word));
  assert_memory_equal(state, copy->target.items, model->state_words * sizeof(Word));
  size_t compared = 0;
  for (bool going = true; going && compared < WALK_LENGTH;) {
    Facts original = {0};
    Facts dumped = {0};
    bm_error error;
    Word pick = random_below(&random, 1000);
    going = find_facts(model, state, pick, &original, &error);
    if (going && !find_facts(copy, state, pick, &dumped, &error)) {
      if (!passes_31_bits(&error)) fail_msg("seed %zu: %s", (size_t)seed, error.message);
      going = false;
    }
    const char *fault = going ? difference(model, &original, &dumped) : NULL;
    if (fault) fail_msg("seed %zu, step %zu: a dump changes %s", (size_t)seed, compared, fault);
    compared += going;
    going = going && original.moves.count;
    memcpy(state, original.successor, sizeof state);
    VECTOR_FREE(&original.moves);
    VECTOR_FREE(&dumped.moves);
  }
  return compared;
}

static void random_models_keep_their_meaning(void **state) {
  (void)state;
  enum { FIRST = 1100, SEEDS = 150 };
  size_t compared = 0;
  for (Word seed = FIRST; seed < FIRST + SEEDS; seed++) {
    Model *model = random_model(seed).model;
    char *domain = NULL;
    char *problem = NULL;
    bm_error error;
    if (bm_dypdl_dump(model, &domain, &problem, &error)) {
      Model *copy = must_load(domain, problem);
      compared += compare_along_a_walk(model, copy, seed);
      bm_model_free(copy);
    } else if (!strstr(error.message, "YAML cannot say a call of the extern")) {
      assert_contains(error.message, "YAML cannot say a reduction of");
    }
    free(domain);
    free(problem);
    bm_model_free(model);
  }
  assert_true(compared / 2 > SEEDS);
}

static void solvable_models_keep_their_optima(void **state) {
  (void)state;
  for (Word seed = 0; seed < 80; seed++) {
    SolvableOptions options = {.join = seed % 8 ? COST_ANY : COST_NONE, .cyclic = seed % 8 == 1};
    Model *model = solvable_model(seed, options);
    Model *copy = reloaded(model);
    BruteForce original = brute_force(model, NULL, CHOSEN_MOVES);
    BruteForce dumped = brute_force(copy, NULL, CHOSEN_MOVES);
    assert_int_equal(dumped.states, original.states);
    assert_int_equal(dumped.feasible, original.feasible);
    if (original.feasible) assert_true(as_real(dumped.cost) == as_real(original.cost));
    for (size_t i = 0; i < model->variables.count; i++) {
      assert_int_equal(copy->variables.items[i]->preference, model->variables.items[i]->preference);
    }
    bm_model_free(model);
    bm_model_free(copy);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_models_keep_their_meaning),
      cmocka_unit_test(solvable_models_keep_their_optima),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
