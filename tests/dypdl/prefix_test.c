#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dypdl/loading.h"
#include "model/expr.h"

static bm_model *load_fixture(void) {
  Text domain = read_case_file("expressions-domain.yaml");
  Text problem = read_case_file("expressions-problem.yaml");
  text_format(&domain, "base_cases: [[(= zero 0)]]\n");
  bm_model *model = must_load(text_string(&domain), text_string(&problem));
  text_free(&domain);
  text_free(&problem);
  return model;
}

static int set_up(void **state) {
  *state = load_fixture();
  return 0;
}

static int tear_down(void **state) {
  bm_model_free(*state);
  return 0;
}

static const bm_expr *must_parse(bm_model *model, const char *text, bm_type type) {
  bm_error error;
  const bm_expr *expr = bm_dypdl_parse(model, text, type, NULL, 0, &error);
  if (!expr) fail_msg("%s", error.message);
  return expr;
}

static bool evaluate(const bm_model *model, const bm_expr *expr, bm_value *value, bm_error *error) {
  static uint64_t words[8];
  return bm_evaluate(model, expr, &(bm_scope){.state = bm_model_target(model)}, words, value,
                     error);
}

static bool has_value(bm_value value, const bm_node *expected) {
  switch (value.type) {
  case BM_BOOL: return value.boolean == bm_node_value(expected).boolean;
  case BM_REAL: return fabs(value.real - as_real(bm_node_value(expected))) <= 1e-12;
  case BM_SET: break;
  default: return value.integer == bm_node_value(expected).integer;
  }
  for (size_t i = 0; i < bm_node_count(expected); i++) {
    size_t member = (size_t)bm_node_value(bm_node_item(expected, i)).integer;
    if (member >= value.set.capacity || !bitset_has(value.set.words, member)) return false;
  }
  return bitset_count(value.set.words, bitset_words(value.set.capacity)) == bm_node_count(expected);
}

static bm_type type_of(const bm_node *vector) {
  static const char initials[] = {
      [BM_BOOL] = 'b', [BM_ELEMENT] = 'e', [BM_INTEGER] = 'i', [BM_REAL] = 'c', [BM_SET] = 's', 0};
  return (bm_type)(strchr(initials, *text_field(vector, "type")) - initials);
}

static void check_vector(const bm_node *vector, void *model) {
  const char *text = text_field(vector, "text");
  bm_error error;
  bm_value value;
  const bm_expr *expr = bm_dypdl_parse(model, text, type_of(vector), NULL, 0, &error);
  bool evaluated = expr && evaluate(model, expr, &value, &error);
  if (field(vector, "error")) {
    if (evaluated) fail_msg("%s should fail", text);
  } else if (!evaluated) {
    fail_msg("%s: %s", text, error.message);
  } else if (value.type != type_of(vector) || !has_value(value, field(vector, "expect"))) {
    fail_msg("%s has the wrong value", text);
  }
}

static void vectors_have_their_values(void **state) {
  assert_true(for_each_case("expression-cases.jsonl", check_vector, *state) > 700);
}

typedef struct Walk {
  bm_model *model;
  size_t next_function;
} Walk;

static void add_as_function(const bm_node *vector, void *context) {
  Walk *walk = context;
  if (field(vector, "error")) return;
  Text name = {0};
  bm_error error;
  text_format(&name, "vector%zu", walk->next_function++);
  bm_function_spec spec = {.name = text_string(&name)};
  spec.body = must_parse(walk->model, text_field(vector, "text"), type_of(vector));
  assert_non_null(bm_model_add_function(walk->model, &spec, &error));
  text_free(&name);
}

static void check_function(const bm_node *vector, void *context) {
  Walk *walk = context;
  if (field(vector, "error")) return;
  char name[32];
  snprintf(name, sizeof name, "vector%zu", walk->next_function++);
  const bm_function *function = bm_model_find_function(walk->model, name);
  assert_non_null(function);
  bm_error error;
  bm_value value;
  if (!evaluate(walk->model, bm_function_describe(function).body, &value, &error) ||
      !has_value(value, field(vector, "expect"))) {
    fail_msg("%s changed in the dump", text_field(vector, "text"));
  }
}

static void vectors_keep_their_values_in_a_dump(void **state) {
  (void)state;
  Walk original = {load_fixture(), 0};
  for_each_case("expression-cases.jsonl", add_as_function, &original);
  Walk copy = {reloaded(original.model), 0};
  for_each_case("expression-cases.jsonl", check_function, &copy);
  bm_model_free(original.model);
  bm_model_free(copy.model);
}

static void errors_give_column_cause_and_fix(void **state) {
  static const char *const cases[][2] = {
      {"(+ a fuel_left)",
       "column 6 of '(+ a fuel_left)': unknown name 'fuel_left'; did you mean 'fuel-left'?"},
      {"(flor u)",
       "column 2 of '(flor u)': unknown operator, table or function 'flor'; did you mean 'floor'?"},
      {"(sum gian S)", "did you mean 'gain'?"},
      {"(if (== a 1) 1 0)", "did you mean '='?"},
      {"(+ a u)", "'u' is a continuous number, but an integer is needed here; round it"},
      {"(if (< e a) 1 0)", "column 10 of '(if (< e a) 1 0)': 'a' is an integer, but an element"},
      {"(+ 1 2 3)", "'+' takes 2 operands, not 3"},
      {"(+ 1 (* 2 3)", "column 1 of '(+ 1 (* 2 3)': this '(' is never closed"},
      {"a + 1", "column 3 of 'a + 1': text is left over"},
      {"(i2 0)", "the table 'i2' takes 2 indices, not 1"},
      {"(i2 0, 1)", "a comma neither separates"},
      {"i1", "'i1' needs arguments"},
      {"(ki)", "'ki' takes no arguments"},
      {"|item|", "~(item)"},
      {"(length S)", "vector type"},
      {"(if (> cost 0) 1 0)", "only in a transition's cost, outside conditions"},
      {"9223372036854775808", "within 64 bits"},
      {"|{: 99999999}|", "passes the limit"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    bm_error error;
    assert_null(bm_dypdl_parse(*state, cases[i][0], BM_INTEGER, NULL, 0, &error));
    assert_contains(error.message, cases[i][1]);
  }
}

static void the_type_can_be_inferred(void **state) {
  static const struct {
    const char *text;
    bm_type type;
  } cases[] = {{"(< a 1)", BM_BOOL}, {"(if kb S T)", BM_SET}, {"(/ a 2)", BM_INTEGER},
               {"(/ a u)", BM_REAL}, {"(+ j 1)", BM_ELEMENT}, {"(i1 j)", BM_INTEGER}};
  bm_error error;
  const bm_expr *j = bm_expr_parameter(*state, "j", &error);
  for (size_t i = 0; i < LENGTH(cases); i++) {
    const bm_expr *expr = bm_dypdl_parse_any(*state, cases[i].text, &j, 1, &error);
    assert_non_null(expr);
    assert_int_equal(bm_expr_type(expr), cases[i].type);
  }
}

static const bm_expr *parse_nested(bm_model *model, const char *before, const char *core,
                                   const char *after, size_t depth, bm_error *error) {
  Text text = {0};
  repeat(&text, before, depth);
  repeat(&text, core, 1);
  repeat(&text, after, depth);
  const bm_expr *expr = bm_dypdl_parse_any(model, text_string(&text), NULL, 0, error);
  text_free(&text);
  return expr;
}

static void chains_are_one_node_in_their_own_order(void **state) {
  bm_error error;
  bm_value value;
  /* Each 1 is lost if it meets 1e16 alone, and counts if the ones meet first. */
  const bm_expr *left = parse_nested(*state, "(+ ", "1e16", " 1)", 100000, &error);
  assert_int_equal(bm_expr_describe(left).count, 100001);
  assert_true(evaluate(*state, left, &value, &error) && value.real == 1e16);
  const bm_expr *right = parse_nested(*state, "(+ 1 ", "1e16", ")", 100000, &error);
  assert_int_equal(bm_expr_describe(right).count, 100001);
  assert_true(evaluate(*state, right, &value, &error) && value.real == 1e16);
  assert_int_equal(parse_nested(*state, "(or busy ", "(< a 0)", ")", 9000, &error)->count, 9001);
  assert_int_equal(parse_nested(*state, "(max ", "(max i1 S)", " a)", 9000, &error)->count, 9001);
}

static void other_nesting_is_limited(void **state) {
  bm_error error;
  assert_non_null(parse_nested(*state, "(- 1 ", "a", ")", 4000, &error));
  assert_null(parse_nested(*state, "(- 1 ", "a", ")", 100000, &error));
  assert_contains(error.message, "limit of 4096");
  assert_null(parse_nested(*state, "~", "S", "", 100000, &error));
  assert_contains(error.message, "limit of 4096");
  /* Trying each reading of each comparison in turn would take 4^1000 steps. */
  assert_non_null(parse_nested(*state, "(if (= ", "e", " e) 1 e)", 1000, &error));
}

static void a_static_guard_protects_what_precedes_it(void **state) {
  bm_error error;
  bm_value value;
  const bm_expr *guarded = must_parse(*state, "(and (b1 past) (< ke 2))", BM_BOOL);
  assert_true(evaluate(*state, guarded, &value, &error) && !value.boolean);
  guarded = must_parse(*state, "(or (= zero 0) (b1 6))", BM_BOOL);
  assert_true(evaluate(*state, guarded, &value, &error) && value.boolean);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(vectors_have_their_values),
      cmocka_unit_test(vectors_keep_their_values_in_a_dump),
      cmocka_unit_test(errors_give_column_cause_and_fix),
      cmocka_unit_test(the_type_can_be_inferred),
      cmocka_unit_test(chains_are_one_node_in_their_own_order),
      cmocka_unit_test(other_nesting_is_limited),
      cmocka_unit_test(a_static_guard_protects_what_precedes_it),
  };
  return cmocka_run_group_tests(tests, set_up, tear_down);
}
