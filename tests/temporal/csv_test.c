#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/vector.h"
#include "bellman/temporal.h"

static const char clean[] = "time,load,on\n0,1234.5,1\n1.5,-2,0\n";

/* `expected` is the signal written out again, or the error. */
static void check_bytes(const char *bytes, size_t size, bm_csv_options options,
                        const char *expected) {
  bm_error error;
  bm_signal *signal = bm_signal_parse(bytes, size, "f", &options, &error);
  char *csv = signal ? bm_signal_csv(signal, &error) : NULL;
  assert_string_equal(csv ? csv : error.message, expected);
  free(csv);
  bm_signal_free(signal);
}

static void check(const char *text, const char *expected) {
  check_bytes(text, strlen(text), (bm_csv_options){0}, expected);
}

static void reads_files_as_spreadsheets_save_them(void **state) {
  (void)state;
  static const char *const files[] = {
      clean,
      "\xEF\xBB\xBFt,load,on\r\n0,1234.5,1\r\n1.5,-2,0",
      "load,Time,on\n1234.5,0,1\n-2,1.5,0\n",
      "t,load,on\ns,kW,-\n0,1234.5,1\n1.5,-2,0\n",
      "t,load,on\r0,1234.5,1\r1.5,-2,0\r",
      "t;load;on\n0;1234,5;1\n1,5;-2;0\n",
      "sep=;\nt;load;on\n0;1.234,5;TRUE\n1,5;\u22122;false\n",
      "t\tload\ton\n0\t1 234,5\t1\n1,5\t-2\t0\n",
      "t|load|on\n0|1'234.5|+1\n15e-1|-2|0\n",
      "\"t\",\"load\",\"on\"\n\"0\",\"1,234.50\",\"1\"\n\"1.5\",\"-2\",\"0\"\n",
      "t,load,on\n0,\"1234,5\",1\n\"1,5\",-2,0\n",
      "Plant 7, June 2024\n\nt,load,on\n,,\n0,1234.5,1\n\n1.5,-2,0\n,,\n",
      "Report,,\nt,load,on\nMorning,,\n0,1234.5,1\n1.5,-2,0\n",
      ",t,load,on,\n,0,1234.5,1,\n,1.5,-2,0,\n",
      " t , load , on \n 0 ,\t1234.5, 1\xC2\xA0\n1.5, -2, 0\n",
      "\"t\n(s)\",load,on\n0,1234.5,1\n1.5,-2,0\n",
  };
  for (size_t i = 0; i < LENGTH(files); i++) check(files[i], clean);
  char wide[2 * sizeof clean] = "\xFF\xFE";
  for (size_t i = 0; clean[i]; i++) wide[2 + 2 * i] = clean[i];
  check_bytes(wide, sizeof wide, (bm_csv_options){0}, clean);
}

static void reads_files_without_a_header(void **state) {
  (void)state;
  check("5,1\n6,2\n", "time,\n5,1\n6,2\n");
  check("A title\n0,5;1,5\n1,5;2,5\n", "time,\n0.5,1.5\n1.5,2.5\n");
  check("time,\n5,1\n", "time,\n5,1\n");
}

static void settles_the_decimal_mark_from_the_whole_file(void **state) {
  (void)state;
  check("0;1,234\n1;2,5\n", "time,\n0,1.234\n1,2.5\n");
  check("0;1,234\n1;2.5\n", "time,\n0,1234\n1,2.5\n");
  check("0,1.234\n", "time,\n0,1.234\n");
  const char *open = "0;1,234\n";
  check(open, "f: row 1, column 2: '1,234' is ambiguous: its mark may start decimals or group "
              "thousands; set the option decimal to '.' or ','");
  check_bytes(open, strlen(open), (bm_csv_options){.decimal = ','}, "time,\n0,1.234\n");
  check_bytes(open, strlen(open), (bm_csv_options){.decimal = '.'}, "time,\n0,1234\n");
}

static void takes_the_header_from_the_row_given(void **state) {
  (void)state;
  const char *text = "2024\nt,1,b\ns,kW,V\n0,3,4\n";
  check_bytes(text, strlen(text), (bm_csv_options){.header = 2}, "time,\"'1\",b\n0,3,4\n");
  text = "June, July\n0,3,4\n";
  check_bytes(text, strlen(text), (bm_csv_options){.header = BM_CSV_NO_HEADER}, "time,,\n0,3,4\n");
}

static void names_the_row_and_column_of_bad_input(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"", "f: no row holds numbers separated by commas, semicolons, tabs or bars"},
      {"0\n1\n", "f: row 1, column 2: a row needs a time and at least one value"},
      {"0,1\n\n1,x\n", "f: row 3, column 2: 'x' is not a number"},
      {"0,x\n1,1\n", "f: row 1, column 2: 'x' is not a number"},
      {"0,1,2\n1,1\n", "f: row 2, column 3: the value is missing"},
      {"0,1\n1,1,2\n", "f: row 2, column 3: row 1 has nothing in this column"},
      {"t,a,b\n0,1,\n1,1,2\n", "f: row 2, column 3: the value is missing"},
      {"t,a,b\n,1,2\n,2,3\n", "f: row 2, column 1: the value is missing"},
      {"0,1\n0,2\n", "f: row 2, column 1: times must increase, but 0 follows 0"},
      {"0,1\ninf,2\n", "f: row 2, column 1: a time must be finite"},
      {"t,a\n12:00,1\n", "f: row 2, column 1: '12:00' is not a number"},
      {"0,\"1\n", "f: row 1, column 2: '\"1' is not a number"},
      {"0;1,5\n1;2.5\n",
       "f: row 2, column 2: '2.5' is not a number in a file whose decimal mark is ','"},
      {"O,1\n1,2\n", "f: row 1, column 1: 'O' is not a number; if this row is no data, give the "
                     "header's row as the option header"},
      {"t,a\n0,1,5\n", "f: row 1, column 3: the header has 2 columns, but row 2 has 3; if it is a "
                       "title, set the option header to none"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) check(cases[i][0], cases[i][1]);
}

static void finds_the_time_or_names_the_doubt(void **state) {
  (void)state;
  check("step,time\n0,5\n1,7\n", "time,time\n0,5\n1,7\n");
  check(",time,a\n0,5,1\n1,7,2\n", "time,,a\n5,0,1\n7,1,2\n");
  const char *open = "km,time\n0,5\n1,7\n";
  check(open, "f: the time is ambiguous: column 2 is named so, but 'km' comes first and increases "
              "too; name one of them in the option time");
  check_bytes(open, strlen(open), (bm_csv_options){.time = "km"}, "time,time\n0,5\n1,7\n");
  check_bytes(open, strlen(open), (bm_csv_options){.time = "time"}, "time,km\n5,0\n7,1\n");
  check_bytes(open, strlen(open), (bm_csv_options){.time = "s"}, "f: no column is named 's'");
}

static void refuses_a_column_of_text_only_when_it_is_used(void **state) {
  (void)state;
  const char *text = "Plant, June, final\nt,note,load\n0,fine,3\n1,,4\n";
  bm_error error;
  bm_signal *signal = bm_signal_parse(text, strlen(text), "f", NULL, &error);
  size_t column = 0;
  assert_true(bm_signal_find(signal, "load", &column, &error));
  assert_true(bm_signal_values(signal, column)[1] == 4);
  assert_false(bm_signal_find(signal, "note", &column, &error));
  assert_string_equal(error.message, "f: row 3, column 2: 'fine' is not a number");
  bm_signal_free(signal);
}

static void writes_what_reads_back(void **state) {
  (void)state;
  const char *csv = "time,\"a,\"\"b\"\"\",\"'=1+1\",\"'7\"\n0.1,1e-300,-inf,0.30000000000000004\n";
  check(csv, csv);
}

static void survives_damaged_files(void **state) {
  (void)state;
  static const char bytes[] = ",;\"\n\t.-e01 '\xC2\xA0";
  unsigned random = 1;
  for (int trial = 0; trial < 20000; trial++) {
    char text[sizeof clean];
    memcpy(text, clean, sizeof clean);
    for (int change = 0; change <= trial % 6; change++) {
      random = random * 1664525 + 1013904223;
      text[(random >> 8) % (sizeof clean - 1)] = bytes[(random >> 20) % (sizeof bytes - 1)];
    }
    bm_error error;
    bm_signal *signal = bm_signal_parse(text, sizeof clean - 1, "f", NULL, &error);
    assert_true(signal ? bm_signal_rows(signal) > 0 : strncmp(error.message, "f: ", 3) == 0);
    bm_signal_free(signal);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(reads_files_as_spreadsheets_save_them),
      cmocka_unit_test(reads_files_without_a_header),
      cmocka_unit_test(settles_the_decimal_mark_from_the_whole_file),
      cmocka_unit_test(takes_the_header_from_the_row_given),
      cmocka_unit_test(names_the_row_and_column_of_bad_input),
      cmocka_unit_test(finds_the_time_or_names_the_doubt),
      cmocka_unit_test(refuses_a_column_of_text_only_when_it_is_used),
      cmocka_unit_test(writes_what_reads_back),
      cmocka_unit_test(survives_damaged_files),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
