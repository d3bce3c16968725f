#include "harness.h"

#include <stdio.h>

#include "base/hash.h"
#include "bellman/dypdl.h"

Model *load_model(const char *domain, const char *problem) {
  bm_error error;
  Model *model =
      bm_dypdl_load_sources((bm_source){"domain", domain, strlen(domain)},
                            (bm_source){"problem", problem, strlen(problem)}, NULL, NULL, &error);
  if (!model) fail_msg("%s", error.message);
  return model;
}

Options *parse_options(const char *format, ...) {
  char words[512], *rest = NULL;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(words, sizeof words, format, arguments);
  va_end(arguments);
  bm_error error;
  Options *options = bm_options_new(&error);
  assert_non_null(options);
  options->engine = ENGINE_PORTABLE;
  options->least_share = 0;
  /* Saves reading the machine's figures for each of thousands of searches. */
  assert_true(bm_options_set_text(options, "memory_limit", "1G", &error));
  for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    char *value = strchr(word, '=');
    *value++ = '\0';
    if (!bm_options_set_text(options, word, value, &error)) fail_msg("%s", error.message);
  }
  return options;
}

const char *next_solver(SolverId *id) {
  static char choice[64];
  if (++*id == SOLVER_COUNT) return NULL;
  snprintf(choice, sizeof choice, "solver=%s%s", solver_names[*id],
           *id == SOLVER_DD_LNS           ? " initial_beam_size=2"
           : *id == SOLVER_WEIGHTED_ASTAR ? " weight=2"
                                          : "");
  return choice;
}

double number_of(bm_value value) {
  return value.type == BM_REAL ? value.real : (double)value.integer;
}

void assert_mentions(const char *text, const char *part) {
  if (!strstr(text, part)) fail_msg("\"%s\" lacks \"%s\"", text, part);
}

static void check_solution(const Model *model, const bm_result *result) {
  assert_true(result->has_cost);
  if (!result->has_path) return;
  bm_error error;
  bm_value cost;
  if (!bm_replay(model, result->moves, result->move_count, NULL, &cost, &error)) {
    fail_msg("%s", error.message);
  }
  assert_true(number_of(cost) == number_of(result->cost));
}

static void take_figures(const Model *model, const bm_result *result, Run *run) {
  double sign = model->reduce == BM_OP_MAX ? -1 : 1;
  double cost = number_of(result->cost), bound = number_of(result->bound);
  if (run->has_cost) assert_true(result->has_cost && sign * cost <= sign * run->cost);
  if (run->has_bound && result->status != BM_STATUS_INFEASIBLE) {
    assert_true(result->has_bound && sign * bound >= sign * run->bound);
  }
  if (result->has_cost && result->has_bound) assert_true(sign * bound <= sign * cost);
  assert_true(result->expanded >= run->expanded);
  run->status = result->status;
  run->reason = result->reason;
  run->has_cost = result->has_cost;
  run->has_bound = result->has_bound;
  run->cost = cost;
  run->bound = bound;
  run->gap = result->gap;
  run->exact_cost = result->cost.integer;
  run->expanded = result->expanded;
  run->generated = result->generated;
  run->move_count = result->move_count;
  if (result->memory > run->peak_memory) run->peak_memory = result->memory;
}

Run run_search(Model *model, Options *options) {
  Run run = {0};
  Search *search = bm_search_new(model, options, &run.error);
  bm_options_free(options);
  run.failed = !search;
  for (bm_search_event event = BM_SEARCH_PROGRESS; search && event > BM_SEARCH_DONE;) {
    event = bm_search_run(search, &run.error);
    const bm_result *result = bm_search_result(search);
    run.failed = event == BM_SEARCH_FAILED;
    if (event == BM_SEARCH_SOLUTION || event == BM_SEARCH_OTHER_SOLUTION) {
      check_solution(model, result);
      run.story = hash_bytes(hash_mix(run.story, result->expanded), result->moves,
                             result->move_count * sizeof(Move));
    }
    run.solutions += event == BM_SEARCH_SOLUTION;
    run.other_solutions += event == BM_SEARCH_OTHER_SOLUTION;
    if (event != BM_SEARCH_OTHER_SOLUTION) take_figures(model, result, &run);
  }
  assert_false(bm_model_is_held(model));
  bm_search_free(search);
  return run;
}
