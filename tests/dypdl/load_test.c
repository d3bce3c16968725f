#include <math.h>
#include <string.h>

#include "bellman/internal/inspection.h"
#include "dypdl/loading.h"

/* Taking the items in the order 1, 0, 2 costs 3 * 2 + 2 * 4 + 9. */
static const char domain[] = "objects: [item]\n"
                             "state_variables:\n"
                             "  - {name: left, type: set, object: item}\n"
                             "  - {name: last, type: element, object: item}\n"
                             "tables:\n"
                             "  - {name: weight, type: integer, args: [item]}\n"
                             "  - {name: apart, type: bool, args: [item, item], default: false}\n"
                             "transitions:\n"
                             "  - name: take\n"
                             "    parameters: [{name: j, object: left}]\n"
                             "    preconditions: [(not (apart last j))]\n"
                             "    effect: {left: (remove j left), last: j}\n"
                             "    cost: (+ cost (* (weight j) |left|))\n"
                             "base_cases:\n"
                             "  - [(is_empty left)]\n";

static const char problem[] = "object_numbers: {item: 3}\n"
                              "target: {left: [0, 1, 2], last: 0}\n"
                              "table_values:\n"
                              "  weight: {0: 4, 1: 2, 2: 9}\n"
                              "  apart: {[1, 2]: true}\n";

typedef struct Change {
  const char *old, *new; /* in whichever file has `old`; after the domain if that is NULL */
  const char *message;
} Change;

static bm_model *load_changed(Change change, Text *warnings, bm_error *error) {
  bool in_domain = !change.old || strstr(domain, change.old);
  const char *original = in_domain ? domain : problem;
  const char *at = change.old ? strstr(original, change.old) : strchr(original, '\0');
  assert_non_null(at);
  Text text = {0};
  text_format(&text, "%.*s%s%s", (int)(at - original), original, change.new,
              change.old ? at + strlen(change.old) : "");
  bm_model *model = try_load(in_domain ? text_string(&text) : domain,
                             in_domain ? problem : text_string(&text), warnings, error);
  text_free(&text);
  return model;
}

static void check_model(const bm_node *vector, void *context) {
  (void)context;
  bm_error error;
  bm_model *model =
      try_load(text_field(vector, "domain"), text_field(vector, "problem"), NULL, &error);
  if (!model) fail_msg("%s: %s", text_field(vector, "name"), error.message);
  bm_model *copy = reloaded(model);
  const bm_node *cost = field(field(vector, "expect"), "cost");
  for (int i = 0; i < 2 && !bm_node_value(field(vector, "cyclic")).boolean; i++) {
    double found = exhaustive_cost(i ? copy : model);
    if (cost ? found == as_real(bm_node_value(cost)) : isnan(found)) continue;
    fail_msg("%s%s costs %g", text_field(vector, "name"), i ? ", dumped," : "", found);
  }
  bm_model_free(model);
  bm_model_free(copy);
}

static void vectors_and_their_dumps_have_their_optima(void **state) {
  (void)state;
  assert_true(for_each_case("model-cases.jsonl", check_model, NULL) > 80);
}

#define FUNCTION(name, body) "  - {name: " name ", type: integer, expression: " body "}\n"

static void errors_name_place_cause_and_text(void **state) {
  (void)state;
  static const Change changes[] = {
      {"(weight j)", "(wieght j)",
       "d:13:23: unknown operator, table or function 'wieght'; did you mean 'weight'?\n  in '(+ "
       "cost (* (wieght j) |left|))'"},
      {"(+ cost (* (weight j) |left|))", ">\n      (+ cost\n         (* (weight k) |left|))",
       "d:15:21: unknown name 'k'"},
      {"(+ cost (* (weight j) |left|))", "\"(+ cost j)\"", "d:13:20: 'j' is an element"},
      {"last: j", "lats: j", "d:12:37: unknown state variable 'lats'; did you mean 'last'?"},
      {"(remove j left)", "[0]", "d:12:20: expected an expression, found a list; a set is written"},
      {"object: left", "object: lefts",
       "d:10:36: 'lefts' is not an object type or a set variable; did you mean 'left'?"},
      {"args: [item]", "args: [items]",
       "d:6:42: unknown object type 'items'; did you mean 'item'?"},
      {"type: set", "type: vector", "d:3:24: the vector type is not supported"},
      {"type: integer", "type: int",
       "d:6:26: expected bool, element, integer, continuous or set, found 'int'"},
      {"name: weight", "name: last", "d:6:12: 'last' is already the name of a state variable"},
      {"name: take", "title: take", "d:9:5: the key 'name' is missing"},
      {"[(is_empty left)]", "(is_empty left)", "d:15:5: expected a base case"},
      {"base_cases:\n  - [(is_empty left)]", "", "needs a base case"},
      {"name: take", "name: take\n    forced: true", "that is not forced"},
      {"name: take", "name: take\n    forced: yes", "d:10:13: expected true or false, found 'yes'"},
      {"base_cases:", "  - {name: take, parameters: [{name: j, object: item}]}\nbase_cases:",
       "d:14:5: two transitions are named 'take'"},
      {NULL, "constraints: [(< 2 1)]", "d:16:15: this constraint is always false: (< 2 1)"},
      {NULL, "dual_bounds: [cost]", "d:16:15: 'cost' has a value only"},
      {NULL, "cost_type: integer\ndual_bounds: [0.5]", "d:17:15: '0.5' is a continuous number"},
      {NULL, "state_functions:\n" FUNCTION("f", "g") FUNCTION("g", "(+ f 1)"),
       "d:18:5: the state function 'g' depends on itself through its use of 'f'"},
      {NULL, "transition_dominance: [{dominating: {name: tkae}, dominated: {name: take}}]",
       "d:16:44: unknown transition 'tkae'; did you mean 'take'?"},
      {NULL,
       "state_functions:\n"
       "  - {name: f, type: bool, parameters: [{name: k, object: item}], expression: (= k last)}\n"
       "constraints: [{forall: [{name: each, object: item}], condition: (f eacq)}]",
       "found 'eacq'; did you mean 'each'?"},
      {"item: 3", "item: 5000000", "p:1:24: the size '5000000' passes the limit of 4194304"},
      {"item: 3", "item: 100000", "d:7:5: "},
      {"[0, 1, 2]", "[1, 2, 3]", "p:2:23: the member '3' is out of range"},
      {"last: 0", "lats: 0", "p:2:9: 'last' is missing from target; is 'lats' meant for it?"},
      {"1: 2,", "1: 2.0,", "p:4:21: expected a 64-bit integer, found '2.0'"},
      {"1: 2,", "1: '2',", "quotes make it text"},
      {"1: 2,", "1: 2,5,", "p:4:23: '5' has no value in 'weight'"},
      {"1: 2,", "3: 2,", "p:4:18: the index 3 is out of range for 'weight'"},
      {"{0: 4, 1: 2, 2: 9}", "[4, 2, 9]", "p:4:11: expected a map from indices"},
      {"{0: 4, 1: 2, 2: 9}", "\n    0:4\n    1:2", "colon needs a space"},
      {"[1, 2]: true", "[1]: true", "p:5:11: a key of 'apart' has 2 indices, not 1"},
      {"[1, 2]: true", "[1, 2]: true, [1, 2]: false", "p:5:25: duplicate key [1, 2] in 'apart'"},
  };
  for (size_t i = 0; i < LENGTH(changes); i++) {
    bm_error error;
    if (load_changed(changes[i], NULL, &error)) fail_msg("<%s> loads", changes[i].new);
    assert_contains(error.message, changes[i].message);
  }
  bm_error error;
  assert_null(try_load(problem, domain, NULL, &error));
  assert_contains(error.message, "the domain and the problem are swapped");
  assert_null(try_load(domain, "solver: caasdy", NULL, &error));
  assert_contains(error.message, "p:1:1: the problem file is due here, but this is a config file");
  assert_null(try_load("", problem, NULL, &error));
  assert_contains(error.message, "the domain file is empty");
}

static void names_that_only_look_alike_are_explained(void **state) {
  (void)state;
  static const char *const cases[][3] = {
      {"{objects: [\xC3\xA9], state_variables: []}", "{object_numbers: {e\xCC\x81: 1}, target: {}}",
       "is 'e\xCC\x81' meant for it? One has its accent as a separate character"},
      {"{objects: [\xC3\xA9], state_variables: [{name: s, type: set, object: e\xCC\x81}]}",
       "{object_numbers: {\xC3\xA9: 1}, target: {s: []}}",
       "did you mean '\xC3\xA9'? One has its accent as a separate character"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    bm_error error;
    assert_null(try_load(cases[i][0], cases[i][1], NULL, &error));
    assert_contains(error.message, cases[i][2]);
  }
}

static void other_spellings_and_ignored_keys_keep_the_optimum(void **state) {
  (void)state;
  static const Change changes[] = {
      {NULL, "domain: any\nproblem: any\nconstraints:\n", ""},
      {NULL, "constraints: [True]\ndual_bounds: [0x0]", ""},
      {NULL, "state_functions:\n" FUNCTION("f", "g") FUNCTION("g", "0") "dual_bounds: [f]", ""},
      {"{0: 4, 1: 2, 2: 9}", "{\"0\": 4, \"1\": 2, \"2\": 9}", ""},
      {"[1, 2]: true", "\"(1, 2)\": TRUE, \"[0,0]\": false, \"2,2\": false", ""},
      {"{[1, 2]: true}", "\n    ? !!python/tuple\n    - 1\n    - 2\n    : True", ""},
      {"[0, 1, 2]", "!!set {0: null, 1: null, 2: null}", ""},
      {NULL, "dual_bound: [0]",
       "d:16:1: 'dual_bound' is not a key of the domain file, and is ignored; did you mean "
       "'dual_bounds'?\n"},
      {"target:", "reduce: max\ntarget:",
       "p:2:1: 'reduce' is not a key of the problem file, and is ignored\n"},
      {"last: 0", "last: 0, next: 1",
       "p:2:36: 'next' in target is not declared in the domain, and is ignored\n"},
      {"default: false", "default: 1",
       "d:7:60: expected true or false, found '1'; this default is ignored\n"},
  };
  for (size_t i = 0; i < LENGTH(changes); i++) {
    bm_error error;
    Text warnings = {0};
    bm_model *model = load_changed(changes[i], &warnings, &error);
    if (!model) fail_msg("%s", error.message);
    assert_string_equal(text_string(&warnings), changes[i].message);
    assert_true(exhaustive_cost(model) == 23);
    bm_model_free(model);
    text_free(&warnings);
  }
}

static void transitions_stay_lifted_and_forall_is_a_reduction(void **state) {
  (void)state;
  bm_error error;
  Change change = {NULL, "constraints: [{condition: (< k 3), forall: [{name: k, object: left}]}]",
                   ""};
  bm_model *model = load_changed(change, NULL, &error);
  assert_int_equal(bm_model_count(model, BM_TRANSITIONS), 1);
  bm_expr_node forall = bm_expr_describe(bm_model_constraint(model, 0).expr);
  assert_true(forall.op == BM_OP_REDUCE && forall.fold == BM_OP_AND);
  bm_place place = bm_model_transition(model, 0).cost.place;
  assert_string_equal(place.file, "d");
  assert_true(place.line == 13 && place.column == 11);
  bm_model_free(model);
}

static void a_fault_deep_in_a_big_table_has_its_place(void **state) {
  (void)state;
  Text text = {0};
  text_format(&text, "object_numbers: {item: 100}\ntarget: {left: [], last: 0}\n"
                     "table_values:\n  weight: {}\n  apart:\n  {\n");
  for (int i = 0; i < 10000; i++) text_format(&text, "  [%d, %d]: true,\n", i / 100, i % 100);
  size_t sound = text.bytes.count;
  text_format(&text, "  }\n");
  bm_model *model = must_load(domain, text_string(&text));
  bm_value value;
  assert_true(bm_table_get(bm_model_find_table(model, "apart"), (uint64_t[]){99, 99}, 2, &value));
  assert_true(value.boolean);
  bm_model_free(model);
  text.bytes.count = sound;
  text_format(&text, "  [5, 100]: true }\n");
  bm_error error;
  assert_null(try_load(domain, text_string(&text), NULL, &error));
  assert_contains(error.message, "p:10007:3: the index 100 is out of range");
  text_free(&text);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(vectors_and_their_dumps_have_their_optima),
      cmocka_unit_test(errors_name_place_cause_and_text),
      cmocka_unit_test(names_that_only_look_alike_are_explained),
      cmocka_unit_test(other_spellings_and_ignored_keys_keep_the_optimum),
      cmocka_unit_test(transitions_stay_lifted_and_forall_is_a_reduction),
      cmocka_unit_test(a_fault_deep_in_a_big_table_has_its_place),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
