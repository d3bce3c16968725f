/* The hash by which ranks confirm that they hold the same model. */
#include "model/fingerprint.h"

#include "base/text.h"
#include "search/harness.h"
#include "support/random_model.h"
#include "support/test.h"

static const char domain[] =
    "objects: [item]\n"
    "reduce: min\n"
    "state_variables: [{name: todo, type: set, object: item},\n"
    "                  {name: load, type: integer, preference: less}]\n"
    "tables: [{name: w, type: integer, args: [item]}]\n"
    "dictionaries: [{name: d, type: integer, default: 4}]\n"
    "state_functions: [{name: spare, type: integer, expression: (- 30 load)}]\n"
    "transitions:\n"
    "- {name: take, parameters: [{name: j, object: todo}],\n"
    "   preconditions: [(<= (w j) spare)], cost: (+ (d j) cost),\n"
    "   effect: {todo: (remove j todo), load: (+ load (w j))}}\n"
    "- {name: drop, forced: false, preconditions: [(> load 20)], effect: {load: 2}}\n"
    "constraints: [(< load 99)]\n"
    "base_cases: [{conditions: [(is_empty todo)], cost: 5}]\n"
    "dual_bounds: [3]\n"
    "transition_dominance:\n"
    "- {dominating: {name: take, parameters: [{name: a, object: item}]},\n"
    "   dominated: {name: take, parameters: [{name: b, object: item}]}, conditions: [(< a b)]}\n";
static const char problem[] = "object_numbers: {item: 3}\n"
                              "target: {todo: [0, 1, 2], load: 0}\n"
                              "table_values: {w: {0: 6, 1: 7, 2: 8}}\n"
                              "dictionary_values: {d: {[0]: 11, [1]: 12}}\n";

static Word take_fingerprint(Model *model) {
  bm_error error;
  Word fingerprint = 0;
  assert_works(model_fingerprint(model, NULL, 0, &fingerprint, &error));
  bm_model_free(model);
  return fingerprint;
}

static Text replaced(const char *source, const char *before, const char *after) {
  Text text = {0};
  const char *at = strstr(source, before);
  if (at) text_format(&text, "%.*s%s", (int)(at - source), source, after);
  text_format(&text, "%s", at ? at + strlen(before) : source);
  return text;
}

static bool is_same_with(const char *before, const char *after) {
  assert_true(strstr(domain, before) || strstr(problem, before));
  Text new_domain = replaced(domain, before, after), new_problem = replaced(problem, before, after);
  Word edited = take_fingerprint(load_model(text_string(&new_domain), text_string(&new_problem)));
  text_free(&new_domain);
  text_free(&new_problem);
  return edited == take_fingerprint(load_model(domain, problem));
}

TEST(every_part_of_the_meaning_counts) {
  static const char *const edits[][2] = {
      {"reduce: min", "reduce: max"},
      {"less", "greater"},
      {"default: 4", "default: 5"},
      {"(- 30", "(- 31"},
      {"false", "true"},
      {"(<= (w j)", "(< (w j)"},
      {"(+ (d j)", "(max (d j)"},
      {"(+ load (w j))", "(+ load 1)"},
      {"load 99", "load 98"},
      {"cost: 5", "cost: 6"},
      {"[3]", "[2]"},
      {"(< a b)", "(< b a)"},
      {"item: 3", "item: 4"},
      {"load: 0", "load: 1"},
      {"2: 8", "2: 9"},
      {"[0]: 11, [1]: 12", "[0]: 12, [1]: 11"},
  };
  for (size_t i = 0; i < LENGTH(edits); i++) {
    if (is_same_with(edits[i][0], edits[i][1])) fail_msg("'%s' went unseen", edits[i][1]);
  }
}

/* A Lua table has these in another order in each process. */
TEST(the_order_of_effects_and_entries_does_not_count) {
  assert_true(is_same_with("todo: (remove j todo), load: (+ load (w j))",
                           "load: (+ load (w j)), todo: (remove j todo)"));
  assert_true(is_same_with("[0]: 11, [1]: 12", "[1]: 12, [0]: 11"));
}

TEST(addresses_do_not_count) {
  Word last = 0;
  for (Word seed = 0; seed < 100; seed++) {
    Model *first = random_model(seed).model, *second = random_model(seed).model;
    Word fingerprint = take_fingerprint(first);
    assert_int_equal(fingerprint, take_fingerprint(second));
    assert_int_not_equal(fingerprint, last);
    last = fingerprint;
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_part_of_the_meaning_counts),
      cmocka_unit_test(the_order_of_effects_and_entries_does_not_count),
      cmocka_unit_test(addresses_do_not_count),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
