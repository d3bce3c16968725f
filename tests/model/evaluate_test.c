/* The plain evaluator defines what a model means, so its values are worked out independently here.
 */
#include <math.h>

#include "model/arithmetic.h"
#include "model/value.h"
#include "support/build.h"
#include "support/random.h"
#include "support/test.h"

static Model *model;
static bm_error error;

static int set_up(void **unused __attribute__((unused))) {
  model = build_model(BM_INTEGER, BM_OP_MIN);
  return 0;
}

static int tear_down(void **unused __attribute__((unused))) {
  bm_model_free(model);
  return 0;
}

#define I(x) build_constant(model, INTEGER(x))
#define E(x) build_constant(model, ELEMENT(x))
#define R(x) build_constant(model, REAL(x))
#define B(x) build_constant(model, BOOLEAN(x))
#define S(...) build_constant(model, SET(__VA_ARGS__))
#define OP(...) APPLY(model, __VA_ARGS__)

static bool evaluates(const Expr *expr, bm_value *value) {
  static Word words[4];
  return bm_evaluate(model, expr, &(bm_scope){.state = bm_model_target(model)}, words, value,
                     &error);
}

static bm_value value_of(const Expr *expr) {
  bm_value value;
  assert_works(evaluates(expr, &value));
  return value;
}

#define assert_fails(expr, cause) assert_refused(evaluates(expr, &(bm_value){0}), cause)

static void assert_gives(const Expr *expr, const char *expected) {
  char *text = bm_value_text(value_of(expr), &error);
  assert_string_equal(text, expected);
  free(text);
}

static void assert_shown(const Expr *expr, bm_notation notation, const char *expected) {
  char *text = bm_expr_text(expr, notation, 200, &error);
  assert_string_equal(text, expected);
  free(text);
}

TEST(integers_agree_with_wider_arithmetic) {
  __extension__ typedef __int128 Wide;
  static const int64_t EDGES[] = {INT64_MIN, INT64_MIN + 1, -3037000500, -7, -1, 0, 1,
                                  2,         3037000500,    INT64_MAX};
  static const bm_op OPS[] = {BM_OP_ADD,       BM_OP_SUBTRACT, BM_OP_MULTIPLY, BM_OP_DIVIDE,
                              BM_OP_REMAINDER, BM_OP_MIN,      BM_OP_MAX};
  for (size_t i = 0; i < LENGTH(EDGES) * LENGTH(EDGES); i++) {
    Wide a = EDGES[i / LENGTH(EDGES)], b = EDGES[i % LENGTH(EDGES)];
    Wide exact[] = {a + b,         a - b,         a * b,        b ? a / b : 0,
                    b ? a % b : 0, a < b ? a : b, a > b ? a : b};
    for (size_t k = 0; k < LENGTH(OPS); k++) {
      const Expr *expr = build_binary(model, OPS[k], I((int64_t)a), I((int64_t)b));
      if (!b && (OPS[k] == BM_OP_DIVIDE || OPS[k] == BM_OP_REMAINDER)) {
        assert_fails(expr, "division by zero");
      } else if (exact[k] != (int64_t)exact[k]) {
        assert_fails(expr, "integer overflow");
      } else {
        assert_int_equal(value_of(expr).integer, (int64_t)exact[k]);
      }
    }
  }
  assert_fails(OP(ABS, I(INT64_MIN)), "integer overflow in (abs -9223372036854775808)");
  assert_fails(OP(NEGATE, I(INT64_MIN)), "integer overflow");
}

TEST(conversions_fail_where_a_value_would_change) {
  assert_gives(OP(SUBTRACT, E(0), E(1)), "18446744073709551615");
  assert_gives(OP(TO_INTEGER, R(-2.9)), "-2");
  assert_gives(OP(TO_INTEGER, R(-0x1p63)), "-9223372036854775808");
  assert_fails(OP(TO_INTEGER, R(0x1p63)), "integer overflow");
  assert_fails(OP(TO_INTEGER, R(NAN)), "NaN has no integer value");
  assert_fails(OP(TO_INTEGER, E(UINT64_MAX)), "integer overflow");
  assert_fails(OP(TO_ELEMENT, I(-1)), "a negative number is no element");
  assert_gives(OP(ROUND, R(-2.5)), "-3.0");
  assert_gives(OP(DIVIDE, R(1), R(0)), "inf");
  assert_gives(OP(NE, R(NAN), R(NAN)), "true");
  assert_gives(OP(GE, R(NAN), R(0)), "false");
}

TEST(chains_fold_in_their_own_order) {
  assert_gives(OP(ADD, R(0.1), R(0.2), R(0.3)), "0.6000000000000001");
  assert_gives(bm_expr_apply_from_right(model, BM_OP_ADD, EXPRS(R(0.1), R(0.2), R(0.3)), &error),
               "0.6");
  assert_fails(OP(ADD, I(INT64_MAX), I(1), I(-1)), "integer overflow");
}

TEST(what_is_not_needed_is_not_read) {
  const Expr *failing = OP(EQ, OP(DIVIDE, I(1), I(0)), I(0)), *k = build_parameter(model, "k");
  assert_gives(OP(AND, B(true), B(false), failing), "false");
  assert_gives(OP(OR, B(true), failing), "true");
  assert_gives(OP(IF, B(false), failing, B(true)), "true");
  const Expr *fails_at_2 = OP(GT, OP(DIVIDE, E(4), OP(SUBTRACT, E(2), k)), E(0));
  assert_gives(build_reduce(model, BM_OP_OR, k, S(3, 7), fails_at_2), "true");
  assert_fails(build_reduce(model, BM_OP_AND, k, S(3, 7), fails_at_2), "where k = 2");
}

TEST(sets_span_words_and_keep_their_capacity) {
  const Expr *wide = S(70, 6, 1 << 5), *narrow = S(4, 12);
  assert_gives(OP(UNION, narrow, wide), "{1, 2, 3, 69}");
  assert_gives(OP(SYMMETRIC_DIFFERENCE, wide, narrow), "{1, 3, 69}");
  assert_gives(OP(DIFFERENCE, wide, narrow), "{1, 69}");
  assert_gives(OP(COMPLEMENT, wide), "{0, 3..68}");
  assert_gives(OP(COMPLEMENT, OP(INTERSECTION, narrow, wide)), "{0, 1, 3}");
  assert_gives(OP(COMPLEMENT, OP(IF, B(true), narrow, wide)), "{0, 1}");
  assert_gives(OP(IS_SUBSET, S(70, 4, 1), narrow), "false");
  assert_gives(OP(EQ, S(4, 6), S(5, 6)), "false");
  assert_gives(OP(IS_IN, E(500), wide), "false");
  assert_fails(OP(INSERT, E(4), narrow),
               "member 4 is out of range for a set whose members are below 4");
  assert_fails(bm_expr_resize(model, wide, 69, &error), "member 69 is out of range");
}

TEST(folds_over_nothing) {
  const Expr *k = build_parameter(model, "k"), *none = S(5, 0);
  assert_gives(build_reduce(model, BM_OP_ADD, k, none, k), "0");
  assert_gives(build_reduce(model, BM_OP_MULTIPLY, k, none, R(3)), "1.0");
  assert_gives(build_reduce(model, BM_OP_AND, k, none, B(false)), "true");
  assert_gives(build_reduce(model, BM_OP_OR, k, none, B(true)), "false");
  assert_fails(build_reduce(model, BM_OP_MIN, k, none, k), "an empty set has no minimum");
}

TEST(a_bad_index_names_the_table_and_its_range) {
  const Object *city = build_object(model, "city", 1, 3);
  const Table *c = build_table(model, "c", BM_INTEGER, NULL, (const Object *[]){city, city}, 2);
  for (size_t cell = 0; cell < 9; cell++) build_cell(model, c, cell, INTEGER((int64_t)cell));
  assert_gives(LOOKUP(model, c, E(3), E(2)), "7");
  assert_gives(bm_expr_table_reduce(model, BM_OP_ADD, c, EXPRS(S(4, 10), E(1)), &error), "6");
  assert_fails(LOOKUP(model, c, E(1), E(0)),
               "index 0 is out of range for dimension 2 of table 'c' (1 to 3) in (c 1 0)");
  assert_fails(LOOKUP(model, c, OP(SUBTRACT, E(1), E(2)), E(1)), "index -1 is out of range");
}

/* Joins the two nearest parts until one is left; -1 if some cannot be joined. 0 is no edge. */
static int64_t lightest_tree(int64_t weights[][6], Word nodes) {
  size_t part[6] = {0, 1, 2, 3, 4, 5};
  int64_t total = 0;
  for (size_t parts = bitset_count(&nodes, 1); parts > 1; parts--) {
    size_t from = 0, to = 0;
    FOR_EACH_MEMBER (i, &nodes, 1) {
      FOR_EACH_MEMBER (k, &nodes, 1) {
        if (part[i] == part[k] || !weights[i][k] ||
            (from != to && weights[i][k] >= weights[from][to]))
          continue;
        from = i;
        to = k;
      }
    }
    if (from == to) return -1;
    total += weights[from][to];
    for (size_t i = 0, old = part[to], joined = part[from]; i < 6; i++)
      part[i] = part[i] == old ? joined : part[i];
  }
  return total;
}

TEST(both_forms_of_spanning_tree_are_the_lightest) {
  const Object *node = build_object(model, "node", 0, 6), *pair[] = {node, node};
  const Table *table = build_table(model, "w", BM_INTEGER, NULL, pair, 2);
  const Table *usable = build_table(model, "usable", BM_BOOL, NULL, pair, 2);
  Random random = {.seed = 4};
  for (int round = 0; round < 300; round++) {
    int64_t weights[6][6];
    Word nodes = random_below(&random, 64);
    const Expr *edges[1 + 4 * 36] = {S(6, nodes)};
    for (size_t cell = 0; cell < 36; cell++) {
      int64_t weight = weights[cell / 6][cell % 6] =
          random_chance(&random, 60) ? 0 : random_between(&random, 1, 9);
      build_cell(model, table, cell, INTEGER(weight));
      build_cell(model, usable, cell, BOOLEAN(weight != 0));
      const Expr *edge[] = {E(cell / 6), E(cell % 6), I(weight), B(weight != 0)};
      memcpy((void *)(edges + 1 + 4 * cell), (const void *)edge, sizeof edge);
    }
    const Expr *forms[] = {bm_expr_spanning_tree(model, edges[0], table, usable, &error),
                           build_apply(model, BM_OP_SPANNING_TREE_OF_EDGES, edges, LENGTH(edges))};
    int64_t expected = lightest_tree(weights, nodes);
    for (size_t i = 0; i < LENGTH(forms); i++) {
      if (expected < 0) assert_fails(forms[i], "the nodes are disconnected");
      if (expected >= 0) assert_int_equal(value_of(forms[i]).integer, expected);
    }
  }
}

TEST(a_fractional_knapsack_takes_the_densest_first) {
  const Expr *all = S(3, 7);
#define KNAPSACK(set, room)                                                                        \
  OP(KNAPSACK_OF_ITEMS, set, R(room), E(0), R(6), R(6), E(1), R(10), R(2), E(2), R(12), R(4))
  assert_gives(KNAPSACK(all, 4), "16.0");
  assert_gives(KNAPSACK(all, 99), "28.0");
  assert_gives(KNAPSACK(S(3, 5), 7), "15.0");
  assert_gives(KNAPSACK(all, -1), "0.0");
}

TEST(shared_operands_are_not_walked_exponentially_often) {
  const Expr *k = build_parameter(model, "k"), *expr = k;
  for (int i = 0; i < 60; i++) expr = OP(ADD, expr, expr);
  assert_int_equal(value_of(build_reduce(model, BM_OP_ADD, k, S(4, 14), expr)).element,
                   (Word)6 << 60);
}

TEST(the_deepest_expression_is_evaluated_and_a_deeper_refused) {
  const Expr *expr = I(0), *one = I(1);
  for (int depth = 1; depth < EXPR_DEPTH_LIMIT; depth++) expr = OP(ADD, one, expr);
  assert_int_equal(value_of(expr).integer, EXPR_DEPTH_LIMIT - 1);
  assert_refused(bm_expr_apply(model, BM_OP_NEGATE, &expr, 1, &error), "limit of 4096 levels");
  char *text = bm_expr_text(expr, BM_INFIX, 10, &error);
  assert_string_equal(text, "1 + (1 + (...");
  free(text);
}

TEST(substitution_captures_no_parameter) {
  const Expr *j = build_parameter(model, "j"), *k = build_parameter(model, "k");
  const Expr *sum = build_reduce(model, BM_OP_ADD, k, S(4, 6), OP(MULTIPLY, j, k));
  const Expr *renamed = bm_expr_substitute(model, sum, &j, &k, 1, &error);
  assert_gives(bm_expr_substitute(model, renamed, &k, EXPRS(E(10)), &error), "30");
  const Expr *swapped =
      bm_expr_substitute(model, OP(SUBTRACT, j, k), (const Expr *[]){j, k}, EXPRS(k, j), &error);
  assert_ptr_equal(swapped, OP(SUBTRACT, k, j));
}

TEST(substitution_reaches_into_state_functions) {
  const Expr *x = build_variable(model, "x", INTEGER(3), NULL, BM_PREFER_NONE)->expr;
  const Function *twice = build_function(model, "twice", (Bindings){0}, OP(ADD, x, x));
  const Expr *call = bm_expr_call(model, twice, NULL, 0, &error);
  assert_gives(call, "6");
  assert_gives(bm_expr_substitute(model, call, &x, EXPRS(I(50)), &error), "100");
}

TEST(expressions_are_shown_as_people_write_them) {
  const Expr *a = build_variable(model, "a", INTEGER(0), NULL, BM_PREFER_NONE)->expr;
  const Expr *odd = build_variable(model, "fuel-left", INTEGER(0), NULL, BM_PREFER_NONE)->expr;
  const Expr *expr = OP(MULTIPLY, OP(SUBTRACT, a, OP(SUBTRACT, odd, I(1))), OP(NEGATE, a));
  assert_shown(expr, BM_PREFIX, "(* (- a (- fuel-left 1)) (neg a))");
  assert_shown(expr, BM_INFIX, "(a - (`fuel-left` - 1)) * -a");
  const Expr *in = build_parameter(model, "in");
  assert_shown(build_reduce(model, BM_OP_OR, in, S(9, 0x1F6), OP(LT, in, E(2))), BM_INFIX,
               "or[`in` in {1, 2, 4..8}](`in` < 2)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_FIXTURE(integers_agree_with_wider_arithmetic),
      WITH_FIXTURE(conversions_fail_where_a_value_would_change),
      WITH_FIXTURE(chains_fold_in_their_own_order),
      WITH_FIXTURE(what_is_not_needed_is_not_read),
      WITH_FIXTURE(sets_span_words_and_keep_their_capacity),
      WITH_FIXTURE(folds_over_nothing),
      WITH_FIXTURE(a_bad_index_names_the_table_and_its_range),
      WITH_FIXTURE(both_forms_of_spanning_tree_are_the_lightest),
      WITH_FIXTURE(a_fractional_knapsack_takes_the_densest_first),
      WITH_FIXTURE(shared_operands_are_not_walked_exponentially_often),
      WITH_FIXTURE(the_deepest_expression_is_evaluated_and_a_deeper_refused),
      WITH_FIXTURE(substitution_captures_no_parameter),
      WITH_FIXTURE(substitution_reaches_into_state_functions),
      WITH_FIXTURE(expressions_are_shown_as_people_write_them),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
