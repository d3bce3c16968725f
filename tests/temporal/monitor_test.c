#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "bellman/temporal.h"
#include "temporal/oracle.h"

enum { TRIALS = 20000 };

/* Integrals are summed in another order. */
static bool agree(double a, double b) {
  return a == b || (isnan(a) && isnan(b)) || fabs(a - b) < 1e-9;
}

static double piece_value(const bm_piece *pieces, double time) {
  while (pieces->to < time || (pieces->to == time && pieces->from < time)) pieces++;
  return pieces->value;
}

static void check_trial(Trial *trial, const Values *expected, const double *times,
                        const bm_signal *signal) {
  bm_error error;
  const char *text = text_string(&trial->formula);
  bm_semantics semantics = trial->robust ? BM_ROBUSTNESS : BM_TRUTH;
  bm_formula *formula = bm_formula_parse(text, &error);
  if (!formula) fail_msg("%s: %s", text, error.message);
  double values[MOST_HALVES];
  size_t count = (size_t)trial->last_half + 1;
  assert_true(bm_formula_values(formula, signal, semantics, times, count, values, &error));
  bm_piece *pieces = bm_formula_pieces(formula, signal, semantics, &count, &error);
  assert_non_null(pieces);
  Values held = trial_hold(trial, *expected);
  for (int t = 0; t <= trial->last_half; t++) {
    double whole = piece_value(pieces, times[t]);
    if (agree(values[t], expected->at[t]) && agree(whole, held.at[t])) continue;
    fail_msg("%s on\n%s at %g: %g and in pieces %g, not %g and %g", text,
             bm_signal_csv(signal, &error), times[t], values[t], whole, expected->at[t],
             held.at[t]);
  }
  free(pieces);
  bm_formula_free(formula);
}

static void agrees_with_brute_force(void **state) {
  (void)state;
  static const int units[] = {1, 1, 4, 10};
  Trial trial = {.random = 7};
  for (int i = 0; i < TRIALS; i++) {
    trial.robust = i % 3 == 0;
    trial.units_per_time = units[trial_draw(&trial, LENGTH(units))];
    trial_draw_signal(&trial);
    Values expected = trial_draw_formula(&trial, 1 + trial_draw(&trial, 4));
    int start = 2 * (trial_draw(&trial, 21) - 10);
    double times[MOST_HALVES];
    for (int t = 0; t < MOST_HALVES; t++) times[t] = (start + t) / (2.0 * trial.units_per_time);
    double row_times[MOST_ROWS];
    double values[COLUMNS * MOST_ROWS];
    for (int row = 0; row < trial.rows; row++) {
      row_times[row] = times[trial.row_halves[row]];
      for (int c = 0; c < COLUMNS; c++) values[c * trial.rows + row] = trial.columns[c][row];
    }
    bm_error error;
    bm_signal *signal = bm_signal_new(row_times, (size_t)trial.rows, values, NULL, COLUMNS, &error);
    check_trial(&trial, &expected, times, signal);
    bm_signal_free(signal);
    text_free(&trial.formula);
  }
}

static double value_at(const char *text, const char *csv, double time) {
  bm_error error;
  bm_signal *signal = bm_signal_parse(csv, strlen(csv), "test", NULL, &error);
  bm_formula *formula = bm_formula_parse(text, &error);
  double value = 0;
  if (!signal || !formula ||
      !bm_formula_values(formula, signal, BM_TRUTH, &time, 1, &value, &error)) {
    fail_msg("%s", error.message);
  }
  bm_formula_free(formula);
  bm_signal_free(signal);
  return value;
}

static void decimal_windows_reach_the_next_row(void **state) {
  (void)state;
  assert_true(value_at("(F (0 0.1) x0)", "0.6,0\n0.7,0\n0.8,1\n", 0.7) == 1);
  assert_true(value_at("(F (0 0.1) x0)", "0.2,0\n0.30000000000000004,1\n", 0.2) == 1);
  assert_true(value_at("(D x0)", "0.6,0\n0.7,0\n0.8,1\n", 0.7) == 10);
  assert_true(
      value_at("(Lookup 0.001 9 x0)", "1700000000.123,0\n1700000000.124,5\n", 1700000000.123) == 5);
}

static void keeps_times_that_are_one_bit_apart(void **state) {
  (void)state;
  const char *csv = "0,0\n0.3,8\n0.30000000000000004,1\n1,0\n";
  assert_true(value_at("(On (0 inf) (Max x0))", csv, 0) == 8);
}

static void an_integral_forgets_what_left_its_window(void **state) {
  (void)state;
  const char *csv = "0,inf\n1,1e30\n2,1\n3,2\n4,4\n";
  assert_true(value_at("(On (0 0) (Max (On (0 2) (I x0))))", csv, 2) == 3);
}

static void names_the_place_and_cause_of_a_syntax_error(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"", "formula:1:1: expected a formula, but the formula ends"},
      {"(+ 1 2", "formula:1:7: expected ')', but the formula ends"},
      {"x0 x1", "formula:1:4: expected the end of the formula, but found 'x1'"},
      {"(and\n  (f 1))", "formula:2:4: unknown operator 'f'"},
      {"()", "formula:1:2: expected an operator, but found ')'"},
      {"(abs 1 2)", "formula:1:8: too many arguments for 'abs'"},
      {"(F (0 1))", "formula:1:9: too few arguments for 'F'"},
      {"(F x0)", "formula:1:4: expected a window such as (0 5), but found 'x0'"},
      {"(F (2 1) x0)", "formula:1:4: the window ends before it starts"},
      {"(F (0 nan) x0)", "formula:1:7: expected a number, but found 'nan'"},
      {"(On (0 1) x0)", "formula:1:11: expected an aggregate such as (Max x0), but found 'x0'"},
      {"(On (0 1) (Get x0))", "formula:1:12: Get is an aggregate: it belongs directly under Until"},
      {"(< `a b 1)", "formula:1:4: this backtick is never closed"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    bm_error error;
    assert_null(bm_formula_parse(cases[i][0], &error));
    assert_string_equal(error.message, cases[i][1]);
  }
}

static void refuses_endless_nesting(void **state) {
  (void)state;
  Text text = {0};
  for (int i = 0; i < 100000; i++) text_format(&text, "(- ");
  bm_error error;
  assert_null(bm_formula_parse(text_string(&text), &error));
  assert_non_null(strstr(error.message, "nests more than 500 deep"));
  text_free(&text);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(agrees_with_brute_force),
      cmocka_unit_test(decimal_windows_reach_the_next_row),
      cmocka_unit_test(keeps_times_that_are_one_bit_apart),
      cmocka_unit_test(an_integral_forgets_what_left_its_window),
      cmocka_unit_test(names_the_place_and_cause_of_a_syntax_error),
      cmocka_unit_test(refuses_endless_nesting),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
