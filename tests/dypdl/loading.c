#include "dypdl/loading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "dypdl/node.h"

bm_source source_of(const char *name, const char *text) {
  return (bm_source){name, text, strlen(text)};
}

static void collect(void *warnings, const char *message) { text_format(warnings, "%s\n", message); }

bm_model *try_load(const char *domain, const char *problem, Text *warnings, bm_error *error) {
  return bm_dypdl_load_sources(source_of("d", domain), source_of("p", problem),
                               warnings ? collect : NULL, warnings, error);
}

bm_model *must_load(const char *domain, const char *problem) {
  bm_error error;
  Text warnings = {0};
  bm_model *model = try_load(domain, problem, &warnings, &error);
  if (!model) {
    fprintf(stderr, "%s\n%s\n", domain, problem);
    fail_msg("%s", error.message);
  }
  assert_string_equal(text_string(&warnings), "");
  return model;
}

bm_model *reloaded(const bm_model *model) {
  char *domain = NULL;
  char *problem = NULL;
  bm_error error;
  if (!bm_dypdl_dump(model, &domain, &problem, &error)) fail_msg("%s", error.message);
  bm_model *copy = must_load(domain, problem);
  free(domain);
  free(problem);
  return copy;
}

void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part)) fail_msg("<%s> lacks <%s>", text, part);
}

void repeat(Text *text, const char *piece, size_t count) {
  while (count--) text_write(text, piece, strlen(piece));
}

Text read_case_file(const char *name) {
  Text path = {0};
  Text text = {0};
  bm_error error;
  text_format(&path, "%s%s", CASES, name);
  if (!file_read(text_string(&path), FILE_SIZE_LIMIT, &text, &error)) fail_msg("%s", error.message);
  text_free(&path);
  return text;
}

size_t for_each_case(const char *name, void (*check)(const bm_node *, void *), void *context) {
  Text lines = read_case_file(name);
  size_t count = 0;
  for (const char *line = text_string(&lines); *line; count++) {
    size_t length = strcspn(line, "\n");
    bm_error error;
    bm_document *document = bm_document_load_source((bm_source){name, line, length}, &error);
    if (!document) fail_msg("%s", error.message);
    check(bm_document_root(document), context);
    bm_document_free(document);
    line += length + (line[length] == '\n');
  }
  text_free(&lines);
  return count;
}

const bm_node *field(const bm_node *map, const char *key) { return node_find(map, key); }

const char *text_field(const bm_node *map, const char *key) { return field(map, key)->text; }

double as_real(bm_value number) {
  return number.type == BM_REAL ? number.real : (double)number.integer;
}

static double reduce(bm_op op, double a, double b) {
  if (isnan(a)) return b;
  if (op == BM_OP_ADD) return a + b;
  if (op == BM_OP_MULTIPLY) return a * b;
  return op == BM_OP_MIN ? fmin(a, b) : fmax(a, b);
}

#define MUST(call) ((call) ? (void)0 : _fail(error.message, __LINE__))

static double value_of(const bm_model *model, const uint64_t *state) {
  bm_error error;
  bool holds = false;
  bm_value cost;
  MUST(bm_state_meets_constraints(model, state, &holds, &error));
  if (!holds) return NAN;
  MUST(bm_state_base_cost(model, state, &holds, &cost, &error));
  if (holds) return as_real(cost);
  bm_moves moves = {0};
  MUST(bm_state_chosen_moves(model, state, &moves, &error));
  uint64_t *successor = calloc(bm_model_state_words(model) + 1, sizeof *successor);
  double best = NAN;
  for (size_t i = 0; i < moves.count; i++) {
    MUST(bm_state_apply(model, state, moves.items[i], successor, &error));
    bm_value rest = {.type = BM_REAL, .real = value_of(model, successor)};
    if (isnan(rest.real)) continue;
    if (bm_model_cost_type(model) == BM_INTEGER) {
      rest = (bm_value){.type = BM_INTEGER, .integer = (int64_t)rest.real};
    }
    MUST(bm_state_move_cost(model, state, moves.items[i], rest, &cost, &error));
    best = reduce(bm_model_reduce(model), best, as_real(cost));
  }
  free(successor);
  free(moves.items);
  return best;
}

double exhaustive_cost(const bm_model *model) { return value_of(model, bm_model_target(model)); }
