/* The option table, and setting options by name. */
#include "harness.h"

static void assert_refused(const char *name, const char *text, const char *part) {
  bm_error error;
  Options *options = bm_options_new(&error);
  assert_false(bm_options_set_text(options, name, text, &error));
  assert_int_equal(error.kind, BM_ERROR_INPUT);
  assert_mentions(error.message, part);
  assert_int_equal(options->given, 0);
  bm_options_free(options);
}

static double read_back(const char *name, const char *text) {
  bm_error error;
  bm_value value;
  Options *options = bm_options_new(&error);
  if (!bm_options_set_text(options, name, text, &error)) fail_msg("%s", error.message);
  assert_true(bm_options_get(options, name, &value));
  bm_options_free(options);
  return number_of(value);
}

static void bad_values_are_refused_with_the_cause(void **state) {
  (void)state;
  assert_refused("time_limt", "1", "did you mean 'time_limit'?");
  assert_refused("solver", "dual_bound_cab", "did you mean 'dual_bound_cabs'?");
  assert_refused("engine", "fast", "one of auto, portable, native; not 'fast'");
  assert_refused("threads", "0", "a whole number from 1 to 256, not '0'");
  assert_refused("node_limit", "1.5", "a whole number");
  assert_refused("node_limit", "-1", "at least 0");
  assert_refused("node_limit", "", "a whole number");
  assert_refused("time_limit", "nan", "a number");
  assert_refused("time_limit", "10s", "not '10s'");
  assert_refused("keep_probability", "1.5", "from 0 to 1");
  assert_refused("memory_limit", "12X", "such as 512M");
  assert_refused("memory_limit", "M", "such as 512M");
  assert_refused("memory_limit", "0", "such as 512M");
  assert_refused("quiet", "1", "true or false");
  assert_refused("prune", "1", "a function");
}

static void numbers_are_read_as_people_write_them(void **state) {
  (void)state;
  assert_true(read_back("memory_limit", "512M") == 512 << 20);
  assert_true(read_back("memory_limit", "1.5 GiB") == 3 << 29);
  assert_true(read_back("memory_limit", "2kb") == 2048);
  assert_true(read_back("memory_limit", "1e6") == 1e6);
  assert_true(read_back("node_limit", "1e3") == 1000);
  assert_true(read_back("time_limit", ".5") == 0.5);
  assert_true(read_back("primal_bound", "-2.5") == -2.5);
}

static void typed_values_and_defaults(void **state) {
  (void)state;
  bm_error error;
  bm_value value;
  Options *options = bm_options_new(&error);
  assert_false(bm_options_get(options, "time_limit", &value));
  assert_true(bm_options_get(options, "seed", &value) && value.integer == 2023);
  assert_true(options->max_beam_size == UNLIMITED);
  assert_true(bm_options_set(options, "threads", (bm_value){BM_REAL, .real = 4}, &error));
  assert_int_equal(options->threads, 4);
  assert_false(bm_options_set(options, "threads", (bm_value){BM_BOOL, .boolean = true}, &error));
  assert_false(bm_options_set(options, "solver", (bm_value){BM_INTEGER, .integer = 1}, &error));
  assert_true(bm_options_set_text(options, "primal_bound", "9007199254740993", &error));
  assert_true(options->primal_bound.integer == 9007199254740993);
  bm_options_free(options);
}

static void solvers_go_by_both_names(void **state) {
  (void)state;
  assert_string_equal(bm_solver_name("caasdy"), "astar");
  assert_string_equal(bm_solver_name("dual_bound_breadth_first_search"), "breadth_first");
  assert_string_equal(bm_solver_name("recursion"), "recursion");
  assert_null(bm_solver_name("simplex"));
}

static void the_table_names_each_option_once(void **state) {
  (void)state;
  size_t count = 0;
  for (const bm_option_info *info; (info = bm_option_at(count)); count++) {
    assert_ptr_equal(bm_option_find(info->name), info);
    assert_int_equal(info->choices != NULL, info->type == BM_OPTION_CHOICE);
  }
  assert_int_equal(count, option_count);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_values_are_refused_with_the_cause),
      cmocka_unit_test(numbers_are_read_as_people_write_them),
      cmocka_unit_test(typed_values_and_defaults),
      cmocka_unit_test(solvers_go_by_both_names),
      cmocka_unit_test(the_table_names_each_option_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
