/* Texts, reals, errors and suggestions. */
#include <float.h>
#include <math.h>

#include "base/encoding.h"
#include "base/nearest.h"
#include "base/real.h"
#include "support/random.h"
#include "support/test.h"

TEST(a_text_grows_and_is_handed_over) {
  bm_error error;
  Text text = {0};
  assert_string_equal(text_string(&text), "");
  for (int i = 0; i < 1000; i++) text_format(&text, "%03d", i);
  text_write(&text, "end?", 3);
  assert_string_equal(text_string(&text) + 2994, "998999end");
  free(text_release(&text, &error));
  char *empty = text_release(&text, &error);
  assert_string_equal(empty, "");
  free(empty);
  text.failed = true;
  text_write(&text, "x", 1);
  assert_refused(text_release(&text, &error), "out of memory");
}

static void assert_written(double real, RealStyle style, const char *expected) {
  Text text = {0};
  text_real(&text, real, style);
  assert_string_equal(text_string(&text), expected);
  text_free(&text);
}

TEST(reals_are_written_with_the_fewest_digits) {
  assert_written(3, REAL_PLAIN, "3");
  assert_written(3, REAL_MARKED, "3.0");
  assert_written(0, REAL_MARKED, "0.0");
  assert_written(-0.0, REAL_COMPACT, "-0.0");
  assert_written(0.1 + 0.2, REAL_PLAIN, "0.30000000000000004");
  assert_written(2.5e-7, REAL_PLAIN, "0.00000025");
  assert_written(2.5e-7, REAL_COMPACT, "2.5e-07");
  assert_written(1e21, REAL_MARKED, "1000000000000000000000.0");
  assert_written(1e23, REAL_COMPACT, "1e+23");
  assert_written(DBL_TRUE_MIN, REAL_COMPACT, "5e-324");
  assert_written(DBL_MAX, REAL_COMPACT, "1.7976931348623157e+308");
  assert_written(-INFINITY, REAL_PLAIN, "-inf");
  assert_written(-NAN, REAL_PLAIN, "nan");
}

TEST(every_real_reads_back) {
  Random random = {.seed = 3};
  for (int i = 0; i < 6000; i++) {
    double real = i < 2098 ? ldexp(1, i - 1074) : word_to_real(random_word(&random)), back = 0;
    Text text = {0};
    text_real(&text, real, (RealStyle)(i % 3));
    assert_true(real_parse(text_string(&text), text.bytes.count, &back));
    assert_true(isnan(real) ? isnan(back)
                            : back == real && strtod(text_string(&text), NULL) == real);
    text_free(&text);
  }
}

static double parsed(const char *text) {
  double real = 0;
  if (!real_parse(text, strlen(text), &real)) fail_msg("refused: %s", text);
  return real;
}

TEST(only_whole_decimal_numbers_are_read) {
  assert_true(parsed("+.5") == 0.5 && parsed("5.") == 5 && parsed("-1E+2") == -100);
  assert_true(parsed("1e999999999999999999999") == INFINITY &&
              parsed("1e-999999999999999999999") == 0);
  assert_true(parsed("-Infinity") == -INFINITY && isnan(parsed("NaN")) && signbit(parsed("-0")));
  static const char *const BAD[] = {"",    "-",  ".",  "e5",   "1e",  "1e+", "1.2.3",
                                    "1,5", " 1", "1 ", "0x10", "+-1", "in",  "nana"};
  double real = 0;
  for (size_t i = 0; i < LENGTH(BAD); i++) {
    if (real_parse(BAD[i], strlen(BAD[i]), &real)) fail_msg("taken: %s", BAD[i]);
  }
  assert_true(real_parse("125", 2, &real) && real == 12);
}

TEST(a_far_digit_breaks_a_tie) {
  Text text = {0};
  text_format(&text, "9007199254740993.%02000d", 0);
  assert_true(parsed(text_string(&text)) == 9007199254740992.0);
  text_format(&text, "1000");
  assert_true(parsed(text_string(&text)) == 9007199254740994.0);
  text_free(&text);
}

TEST(an_error_gains_context_at_both_ends) {
  static const struct {
    bm_place place;
    const char *expected;
  } CASES[] = {{{"a.yaml", 3, 9}, "a.yaml:3:9: in 100%: bad 7!"},
               {{"a.lua", 3, 0}, "a.lua:3: in 100%: bad 7!"},
               {{"a", 0, 0}, "a: in 100%: bad 7!"},
               {{NULL, 3, 9}, "in 100%: bad 7!"}};
  for (size_t i = 0; i < LENGTH(CASES); i++) {
    bm_error error;
    error_set(&error, BM_ERROR_SYSTEM, "bad %d", 7);
    error_prepend(&error, "in %s: ", "100%");
    error_append(&error, "!");
    error_locate(&error, CASES[i].place);
    assert_string_equal(error.message, CASES[i].expected);
    assert_int_equal(error.kind, BM_ERROR_SYSTEM);
  }
}

TEST(a_long_error_is_cut_between_characters) {
  bm_error error;
  error_set(&error, BM_ERROR_INPUT, "%s", "");
  for (int i = 0; i < 1000; i++) error_append(&error, "\xE2\x82\xAC");
  for (int shift = 0; shift < 4; shift++) {
    error_prepend(&error, "x");
    unsigned character = 0;
    const char *next = error.message;
    while (*next && utf8_character(next, &character)) next += utf8_character(next, &character);
    assert_string_equal(next - 3, "...");
  }
}

static const char *nearest_to(const char *name) {
  static const char *const KNOWN[] = {"x", "time", "tide", "time_limit", "unvisited", "load"};
  Nearest nearest = {.name = name};
  for (size_t i = 0; i < LENGTH(KNOWN); i++) nearest_offer(&nearest, KNOWN[i]);
  return nearest.best ? nearest.best : "";
}

TEST(slips_get_a_suggestion_and_other_names_none) {
  assert_string_equal(nearest_to("tmie"), "time");
  assert_string_equal(nearest_to("tile"), "time");
  assert_string_equal(nearest_to("TIME-LIMIT"), "time_limit");
  assert_string_equal(nearest_to("visited"), "unvisited");
  assert_string_equal(nearest_to("LAOD"), "load");
  assert_string_equal(nearest_to("y"), "");
  assert_string_equal(nearest_to("cost"), "");
  assert_string_equal(nearest_to(""), "");
  char huge[5000] = {0};
  assert_string_equal(nearest_to(memset(huge, 't', sizeof huge - 1)), "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_text_grows_and_is_handed_over),
      cmocka_unit_test(reals_are_written_with_the_fewest_digits),
      cmocka_unit_test(every_real_reads_back),
      cmocka_unit_test(only_whole_decimal_numbers_are_read),
      cmocka_unit_test(a_far_digit_breaks_a_tie),
      cmocka_unit_test(an_error_gains_context_at_both_ends),
      cmocka_unit_test(a_long_error_is_cut_between_characters),
      cmocka_unit_test(slips_get_a_suggestion_and_other_names_none),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
