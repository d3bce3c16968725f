/* The input is a prefix expression, read as each type in turn. A refusal gives its column, and what
 * is accepted keeps its value in a dump. */
#include <math.h>
#include <string.h>

#include "bellman/dypdl.h"
#include "fuzz/fuzz.h"

static const char domain[] =
    "objects: [item, wide]\n"
    "state_variables:\n"
    "  - {name: S, type: set, object: item}\n"
    "  - {name: W, type: set, object: wide}\n"
    "  - {name: e, type: element, object: item}\n"
    "  - {name: a, type: integer}\n"
    "  - {name: u, type: continuous}\n"
    "tables:\n"
    "  - {name: k, type: element}\n"
    "  - {name: next, type: element, args: [item]}\n"
    "  - {name: w, type: integer, args: [item], default: 2}\n"
    "  - {name: d, type: continuous, args: [item, item], default: 0.5}\n"
    "  - {name: ok, type: bool, args: [item, item], default: true}\n"
    "  - {name: near, type: set, object: item, args: [item]}\n"
    "dictionaries: [{name: few, type: integer}]\n"
    "state_functions:\n"
    "  - {name: load, type: integer, expression: (sum w S)}\n"
    "  - {name: f, type: set, parameters: [{name: j, object: item}], expression: (add j S)}\n"
    "transitions: [{name: stay}]\n"
    "base_cases: [[(is_empty S)]]\n";

static const char problem[] = "object_numbers: {item: 4, wide: 70}\n"
                              "target: {S: [0, 2], W: [1, 64], e: 1, a: -7, u: 2.5}\n"
                              "table_values:\n"
                              "  {k: 3, next: {0: 4}, w: {1: -3}, d: {[0, 2]: 1.5},\n"
                              "   ok: {[2, 0]: false}, near: {0: [1, 3]}}\n"
                              "dictionary_values: {few: {[1, 2]: 5}}\n";

enum { LARGEST_CAPACITY = 256, SET_WORDS = LARGEST_CAPACITY / 64 + 1 };

/* Loops within loops may take hours by right. */
static bool is_quick(const Expr *expr, size_t repeats) {
  if (expr->head.capacity > LARGEST_CAPACITY || repeats > 10000) return false;
  for (size_t i = 0; i < expr->count; i++) {
    if (!is_quick(expr->operands[i], repeats)) return false;
    bool loops = expr->head.parameter || expr->head.op == BM_OP_TABLE_REDUCE;
    if (loops && expr->operands[i]->head.capacity) repeats *= expr->operands[i]->head.capacity;
  }
  return repeats <= 10000;
}

static bool evaluate_probe(const Model *model, Word *words, bm_value *value, bm_error *error) {
  const Expr *body = bm_model_find_function(model, "probe")->body.expr;
  return bm_evaluate(model, body, &(bm_scope){.state = bm_model_target(model)}, words, value,
                     error);
}

static bool same_value(bm_value a, bm_value b) {
  switch (a.type) {
  case BM_BOOL: return a.boolean == b.boolean;
  case BM_REAL: return a.real == b.real || (isnan(a.real) && isnan(b.real));
  case BM_SET: return memcmp(a.set.words, b.set.words, SET_WORDS * sizeof(Word)) == 0;
  default: return a.element == b.element;
  }
}

static void check_dump(Model *model, const Expr *expr) {
  bm_error error;
  bm_function_spec probe = {.name = "probe", .body = expr};
  if (!is_quick(expr, 1) || !bm_model_add_function(model, &probe, &error)) return;
  Model *copy = dump_and_load(model);
  Word words[2][SET_WORDS] = {0};
  bm_value values[2];
  if (copy && evaluate_probe(model, words[0], &values[0], &error)) {
    require(evaluate_probe(copy, words[1], &values[1], &error), "a dump evaluates", error.message);
    require(same_value(values[0], values[1]), "a dump keeps a value", "");
  }
  bm_model_free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  /* Most inputs are refused, and take far less time than loading the model. */
  static Model *model;
  bm_error error;
  if (!model) {
    model = bm_dypdl_load_sources((bm_source){"d", domain, strlen(domain)},
                                  (bm_source){"p", problem, strlen(problem)}, NULL, NULL, &error);
  }
  char *text = strndup((const char *)bytes, size);
  require(model && text, "the fixture loads", error.message);
  const Expr *accepted[BM_SET + 2] = {bm_dypdl_parse_any(model, text, NULL, 0, &error)};
  size_t count = accepted[0] != NULL;
  for (bm_type type = BM_BOOL; type <= BM_SET; type++) {
    const Expr *expr = accepted[count] = bm_dypdl_parse(model, text, type, NULL, 0, &error);
    require(!expr || expr->head.type == type, "an expression has the type asked for", text);
    require(expr || strncmp(error.message, "column ", strlen("column ")) == 0,
            "a refusal gives its column", error.message);
    count += expr != NULL;
  }
  if (count) check_dump(model, accepted[size % count]);
  free(text);
  if (count || model->pool.count > 1000) {
    bm_model_free(model);
    model = NULL;
  }
  return 0;
}
