/* What the builder takes, what it refuses, and that a refusal changes nothing. */
#include <stdio.h>

#include "model/trend.h"
#include "support/build.h"
#include "support/failing_allocator.h"
#include "support/test.h"

static Model *model;
static bm_error error;
static const Object *city;
static const Variable *todo, *load;

#define I(x) build_constant(model, INTEGER(x))
#define OP(...) APPLY(model, __VA_ARGS__)

static int set_up(void **unused __attribute__((unused))) {
  model = build_model(BM_INTEGER, BM_OP_MIN);
  city = build_object(model, "city", 1, 3);
  todo = build_variable(model, "todo", SET(4, 14), city, BM_PREFER_NONE);
  load = build_variable(model, "load", INTEGER(0), NULL, BM_PREFER_LESS);
  return 0;
}

static int tear_down(void **unused __attribute__((unused))) {
  bm_model_free(model);
  return 0;
}

TEST(equal_expressions_are_one) {
  assert_ptr_equal(OP(ADD, load->expr, I(1)), OP(ADD, load->expr, I(1)));
  assert_ptr_not_equal(OP(ADD, load->expr, I(1)), OP(ADD, I(1), load->expr));
  assert_ptr_not_equal(I(0), build_constant(model, ELEMENT(0)));
  assert_ptr_not_equal(build_constant(model, SET(4, 2)), build_constant(model, SET(5, 2)));
  assert_ptr_not_equal(build_parameter(model, "j"), build_parameter(model, "j"));
}

TEST(ill_typed_expressions_are_refused) {
  const Expr *half = build_constant(model, REAL(0.5));
  const Table *weight = build_table(model, "weight", BM_INTEGER, NULL, &city, 1);
  assert_refused(bm_expr_apply(model, BM_OP_ADD, EXPRS(load->expr, half), &error),
                 "operand 2 of '+' must be an integer, not a real");
  assert_refused(bm_expr_apply(model, BM_OP_NOT, EXPRS(load->expr, half), &error),
                 "takes 1 operand, not 2");
  assert_refused(bm_expr_apply(model, BM_OP_ADD, NULL, 0, &error), "needs operands");
  assert_refused(bm_expr_apply(model, BM_OP_ADD, EXPRS(half, NULL), &error),
                 "operand 2 of '+' is missing");
  assert_refused(bm_expr_apply(model, (bm_op)999, EXPRS(half), &error), "unknown operator");
  assert_refused(bm_expr_apply(model, BM_OP_LOOKUP, EXPRS(half), &error), "constructor of its own");
  assert_refused(bm_expr_lookup(model, weight, NULL, 0, &error), "'weight' takes 1 index, not 0");
  assert_refused(bm_expr_table_reduce(model, BM_OP_UNION, weight, EXPRS(todo->expr), &error),
                 "cannot fold");
  assert_refused(bm_expr_spanning_tree(model, todo->expr, weight, NULL, &error), "table of rank 2");
  assert_refused(bm_expr_reduce(model, BM_OP_ADD, half, todo->expr, half, &error),
                 "must bind a parameter");
  assert_refused(bm_expr_constant(model, SET(3, 8), &error), "beyond its capacity");
}

TEST(parts_of_another_model_are_refused) {
  Model *other = build_model(BM_INTEGER, BM_OP_MIN);
  const Table *constant = build_table(model, "k", BM_INTEGER, NULL, NULL, 0);
  assert_refused(bm_expr_apply(other, BM_OP_NEGATE, EXPRS(load->expr), &error), "another model");
  assert_refused(bm_expr_lookup(other, constant, NULL, 0, &error), "another model");
  assert_refused(bm_table_set(other, constant, NULL, 0, INTEGER(1), &error), "another model");
  assert_refused(bm_model_add_dual_bound(other, (Clause){.expr = load->expr}, &error),
                 "another model");
  assert_refused(bm_model_set_target(other, load, INTEGER(1), &error), "another model");
  assert_refused(bm_model_add_variable(
                     other, &(bm_variable_spec){"s", .target = SET(4, 0), .object = city}, &error),
                 "another model");
  bm_model_free(other);
}

TEST(a_refused_variable_leaves_its_name_free) {
  const struct {
    bm_variable_spec spec;
    const char *cause;
  } cases[] = {{{"load", .target = INTEGER(0)}, "the name 'load' is taken by a variable"},
               {{"v", .target = BOOLEAN(true)}, "cannot be a condition"},
               {{"v", .target = SET(4, 2)}, "needs an object"},
               {{"v", .target = SET(4, 1), .object = city},
                "0 is not a member of 'city', which runs from 1 to 3"},
               {{NULL, .target = INTEGER(0)}, "a name is missing"}};
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_refused(bm_model_add_variable(model, &cases[i].spec, &error), cases[i].cause);
  assert_int_equal(bm_model_state_words(model), 2);
  build_variable(model, "v", bm_state_get(bm_model_target(model), todo), city, BM_PREFER_NONE);
  assert_int_equal(bm_model_target(model)[2], 14);
  assert_string_equal(bm_model_nearest_name(model, 1 << BM_VARIABLES, "laod"), "load");
  assert_null(bm_model_nearest_name(model, 1 << BM_TABLES, "laod"));
}

TEST(a_refused_transition_adds_no_move) {
  const Expr *j = build_parameter(model, "j");
  Binding twice[] = {{j, todo->expr}, {j, todo->expr}};
  Clause unbound = {.expr = OP(IS_IN, j, todo->expr)}, number = {.expr = load->expr};
  Effect effects[] = {{load, number}, {load, number}, {todo, number}};
  const struct {
    bm_transition_spec spec;
    const char *cause;
  } cases[] = {
      {{"t", .parameters = {twice, 2}}, "transition 't': parameter 'j' is given twice"},
      {{"t", .preconditions = {&unbound, 1}}, "'j' is used where nothing gives it a value"},
      {{"t", .preconditions = {&number, 1}}, "a precondition must be a condition, not an integer"},
      {{"t", .effects = effects, .effect_count = 2}, "two effects on 'load'"},
      {{"t", .effects = effects + 2, .effect_count = 1},
       "the effect on 'todo': the value must be a set"},
      {{"t", .cost.expr = build_constant(model, REAL(1))},
       "the cost must be an integer, not a real"}};
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_refused(bm_model_add_transition(model, &cases[i].spec, &error), cases[i].cause);
  assert_int_equal(bm_model_move_count(model), 0);
  assert_int_equal(bm_model_find_transition(model, "t", 0), SIZE_MAX);
}

TEST(tables_and_dictionaries_give_back_their_entries) {
  bm_dimension dimensions[] = {{.object = city}, {.first = 5, .count = 2}};
  bm_table_spec spec = {"dense", .type = BM_INTEGER, .dimensions = dimensions, .rank = 2,
                        .fallback = &INTEGER(-1)};
  const Table *dense = bm_model_add_table(model, &spec, &error);
  spec.name = "sparse";
  spec.dictionary = true;
  const Table *sparse = bm_model_add_table(model, &spec, &error);
  const Word key[] = {2, 6}, outside[] = {2, 7};
  bm_value value;
  bm_entry entry;
  for (int64_t i = 8; i <= 9; i++) {
    assert_works(bm_table_set(model, dense, key, 2, INTEGER(i), &error) &&
                 bm_table_set(model, sparse, key, 2, INTEGER(i), &error));
  }
  assert_true(bm_table_entry_count(dense) == 6 && bm_table_entry_count(sparse) == 1);
  bm_table_entry(dense, 3, &entry);
  assert_true(entry.indices[0] == 2 && entry.indices[1] == 6 && entry.value.integer == 9);
  assert_true(bm_table_get(sparse, key, 2, &value) && value.integer == 9);
  assert_true(bm_table_get(sparse, key, 1, &value) && value.integer == -1);
  assert_false(bm_table_get(dense, outside, 2, &value));
  assert_refused(bm_table_set(model, dense, outside, 2, INTEGER(0), &error),
                 "dimension 2 of table 'dense' (5 to 6)");
  assert_refused(bm_table_fill(model, dense, 2, &REAL(0.5), 1, &error),
                 "dense[2][5]: the value must be an integer");
  assert_refused(bm_table_fill(model, dense, 6, &INTEGER(0), 1, &error), "only 6 cells");
}

TEST(sizes_past_a_limit_are_refused) {
  assert_refused(bm_model_add_object(model, &(bm_object_spec){"o", 1, SIZE_MAX}, &error),
                 "limit of 4194304 members");
  const Object *huge = build_object(model, "huge", 0, BM_MEMBER_LIMIT);
  bm_dimension cube[] = {{.object = huge}, {.object = huge}, {.object = huge}};
  assert_refused(
      bm_model_add_table(
          model, &(bm_table_spec){"t", .type = BM_REAL, .dimensions = cube, .rank = 3}, &error),
      "table cells");
  build_variable(model, "a", SET(1, 0), huge, BM_PREFER_NONE);
  assert_refused(bm_model_add_variable(
                     model, &(bm_variable_spec){"b", .target = SET(1, 0), .object = huge}, &error),
                 "wider than the limit");
  Binding pair[] = {{build_parameter(model, "i"), huge->members},
                    {build_parameter(model, "j"), huge->members}};
  assert_refused(
      bm_model_add_transition(model, &(bm_transition_spec){"t", .parameters = {pair, 2}}, &error),
      "groundings");
}

TEST(constant_sets_are_limited_in_all) {
  char name[16];
  bm_table_spec spec = {name, .type = BM_SET, .capacity = BM_MEMBER_LIMIT, .dictionary = true};
  int count = 0;
  do snprintf(name, sizeof name, "t%d", count);
  while (bm_model_add_table(model, &spec, &error) && ++count < 300);
  assert_int_equal(count, 255);
  assert_contains(error.message, "constant sets pass the limit of 128 MiB");
  assert_refused(bm_model_add_object(model, &(bm_object_spec){"o", 0, BM_MEMBER_LIMIT}, &error),
                 "128 MiB");
}

TEST(a_held_model_neither_changes_nor_dies) {
  uint64_t revision = bm_model_revision(model);
  bm_model_hold(model);
  assert_refused(bm_model_add_dual_bound(model, (Clause){.expr = I(5)}, &error),
                 "the model is busy");
  assert_refused(bm_model_set_target(model, load, INTEGER(1), &error), "the model is busy");
  assert_int_equal(bm_model_revision(model), revision);
  bm_model_free(model);
  build_dual_bound(model, I(5));
  assert_true(bm_model_revision(model) > revision);
}

TEST(trends_follow_the_preferences) {
  const Expr *x = load->expr,
             *fuel = build_variable(model, "fuel", INTEGER(0), NULL, BM_PREFER_GREATER)->expr;
  assert_int_equal(expr_trend(OP(COUNT, todo->expr)), STEADY);
  assert_int_equal(expr_trend(OP(MAX, OP(SUBTRACT, x, fuel), I(0))), FALLS);
  assert_int_equal(expr_trend(OP(LE, x, fuel)), RISES);
  assert_int_equal(expr_trend(OP(MULTIPLY, I(-2), x)), RISES);
  assert_int_equal(expr_trend(OP(ADD, x, fuel)), ERRATIC);
  assert_int_equal(expr_trend(OP(ABS, x)), ERRATIC);
  assert_int_equal(expr_trend(OP(IF, OP(LE, x, I(3)), I(0), I(1))), ERRATIC);
}

/* Stops at the first failure. Long names make the arena ask for memory often. */
static bool build_and_use(Model *own) {
  static char name[1500];
  memset(name, 'n', sizeof name - 1);
  const Object *item = bm_model_add_object(own, &(bm_object_spec){name, 0, 70}, &error);
  const Variable *set =
      item ? bm_model_add_variable(own, &(bm_variable_spec){name, {name, 1, 1}, SET(3, 5), item, 0},
                                   &error)
           : NULL;
  const Table *table =
      set ? bm_model_add_table(
                own, &(bm_table_spec){name + 1, .type = BM_INTEGER, .dictionary = true}, &error)
          : NULL;
  if (!table || !bm_table_set(own, table, &(Word){2}, 1, INTEGER(7), &error)) return false;
  const Expr *j = bm_expr_parameter(own, name, &error);
  const Expr *weight = j ? bm_expr_lookup(own, table, &j, 1, &error) : NULL;
  const Expr *rest = weight ? bm_expr_cost(own, BM_INTEGER, &error) : NULL;
  const Expr *cost = rest ? bm_expr_apply(own, BM_OP_ADD, EXPRS(weight, rest), &error) : NULL;
  const Expr *less = cost ? bm_expr_apply(own, BM_OP_REMOVE, EXPRS(j, set->expr), &error) : NULL;
  Clause done = {.expr =
                     less ? bm_expr_apply(own, BM_OP_IS_EMPTY, EXPRS(set->expr), &error) : NULL};
  if (!done.expr) return false;
  bm_transition_spec spec = {name, .parameters = {&(Binding){j, set->expr}, 1},
                             .effects = &(Effect){set, {.expr = less}}, .effect_count = 1,
                             .cost.expr = cost};
  bm_value total;
  return bm_model_add_transition(own, &spec, &error) &&
         bm_model_add_base_case(own, &(BaseCase){.conditions = {&done, 1}}, &error) &&
         bm_model_set_cost_type(own, BM_REAL, &error) &&
         bm_replay(own, (Move[]){2, 0}, 2, NULL, &total, &error) && total.real == 7;
}

TEST(every_failed_allocation_is_reported) {
  long index = 0;
  for (bool has_failed = true; has_failed; index++) {
    error.kind = BM_ERROR_INPUT;
    fail_allocation_number(index);
    Model *own = bm_model_new("m", &error);
    bool ok = own && build_and_use(own);
    has_failed = allocation_has_failed();
    assert_true(has_failed ? !ok && error.kind == BM_ERROR_MEMORY : ok);
    bm_model_free(own);
  }
  assert_true(index > 25);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_FIXTURE(equal_expressions_are_one),
      WITH_FIXTURE(ill_typed_expressions_are_refused),
      WITH_FIXTURE(parts_of_another_model_are_refused),
      WITH_FIXTURE(a_refused_variable_leaves_its_name_free),
      WITH_FIXTURE(a_refused_transition_adds_no_move),
      WITH_FIXTURE(tables_and_dictionaries_give_back_their_entries),
      WITH_FIXTURE(sizes_past_a_limit_are_refused),
      WITH_FIXTURE(constant_sets_are_limited_in_all),
      WITH_FIXTURE(a_held_model_neither_changes_nor_dies),
      WITH_FIXTURE(trends_follow_the_preferences),
      WITH_FIXTURE(every_failed_allocation_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
