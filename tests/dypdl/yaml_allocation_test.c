/* Fails each allocation of a load and a dump in turn. The leak checker sees to the rest. */
#include <string.h>

#include "dypdl/loading.h"
#include "support/failing_allocator.h"

static const char domain[] =
    "objects: [item]\n"
    "state_variables: [&set {name: left, type: set, object: item}, {<<: *set, name: kept}]\n"
    "tables: [{name: gap, type: integer, args:[item, item]}]\n"
    "dictionaries: [{name: near, type: set, object: item, default: [1]}]\n"
    "state_functions:\n"
    "  - {name: twice, type: continuous, expression: (* 2.5 (row 1))}\n"
    "  - {name: row, type: integer, parameters: [{name: j, object: item}],\n"
    "     expression: (sum gap j left)}\n"
    "transitions:\n"
    "  - name: take\n"
    "    parameters: [{name: j, object: left}]\n"
    "    preconditions: [{condition: (or (= k j) (is_in k kept)), forall: [{name: k, object: "
    "left}]}]\n"
    "    effect: {left: (remove j left), kept: (union (near j) (item 0 j))}\n"
    "    cost: (+ cost (+ twice (reduce max k kept (gap j k))))\n"
    "transition_dominance:\n"
    "  - {dominating: {name: 'take j:0'}, dominated: {name: take, parameters: [{name: b, object: "
    "item}]}}\n"
    "base_cases: [[(is_empty left)]]\n"
    "unknown: 1\n";

static const char problem[] = "object_numbers: {item: 3}\r\n"
                              "target: {left: [0, 1, 2], kept: []} # caf\xE9\r\n"
                              "base_states: [{left: [1], kept: [2]}]\r\n"
                              "dictionary_values: {near: {[0]: [1, 2]}}\r\n"
                              "table_values:\r\n"
                              "  gap:\r\n"
                              "    [0, 0]: 100\r\n    [0, 1]: 101\r\n    [0, 2]: 102\r\n"
                              "    [1, 0]: 110\r\n    [1, 1]: 111\r\n    [1, 2]: 112\r\n"
                              "    [2, 0]: 120\r\n    [2, 1]: 121\r\n    [2, 2]: 122\r\n";

/* Both texts are NULL on failure. */
static void load_and_dump(char *texts[2], bm_error *error) {
  bm_model *model = try_load(domain, problem, NULL, error);
  texts[0] = texts[1] = NULL;
  if (model) bm_dypdl_dump(model, &texts[0], &texts[1], error);
  bm_model_free(model);
}

static void every_failure_ends_in_an_error_or_the_same_model(void **state) {
  (void)state;
  char *expected[2];
  bm_error error;
  load_and_dump(expected, &error);
  if (!expected[0]) fail_msg("%s", error.message);
  long index = 0;
  for (bool reached = true; reached; index++) {
    char *found[2];
    fail_allocation_number(index);
    load_and_dump(found, &error);
    reached = allocation_has_failed();
    if (!found[0] && error.kind != BM_ERROR_MEMORY) fail_msg("%ld: %s", index, error.message);
    for (int i = 0; found[0] && i < 2; i++) assert_string_equal(found[i], expected[i]);
    free(found[0]);
    free(found[1]);
  }
  assert_true(index > 100);
  free(expected[0]);
  free(expected[1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_failure_ends_in_an_error_or_the_same_model),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
