/* Loading small models and running searches to their end, for the tests of the solvers. */
#ifndef SEARCH_HARNESS_H
#define SEARCH_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "search/search.h"

/* A search that has ended. */
typedef struct Run {
  bool failed;
  bm_error error;
  bm_status status;
  bm_reason reason;
  bool has_cost, has_bound;
  double cost, bound, gap;
  int64_t exact_cost; /* of a model with integer costs */
  uint64_t expanded, generated;
  size_t move_count, solutions, other_solutions, peak_memory;
  Word story; /* a hash of the solutions reported and the expansions before each */
} Run;

/* From two YAML texts. */
Model *load_model(const char *domain, const char *problem);

/* From words such as "solver=astar gap=0.5". The engine is the portable one, and threads share even
 * the narrowest beam. */
Options *parse_options(const char *format, ...) PRINTF_LIKE(1);

/* Frees the options. Checks at every event that solutions replay, and that cost and bound only
 * improve. */
Run run_search(Model *model, Options *options);
#define SOLVE(model, ...) run_search(model, parse_options(__VA_ARGS__))

/* Options that choose each solver in turn, `auto` apart; NULL after the last. */
const char *next_solver(SolverId *id);
#define FOR_EACH_SOLVER(id, choice)                                                                \
  for (SolverId id = SOLVER_AUTO; (id) < SOLVER_COUNT;)                                            \
    for (const char *(choice) = next_solver(&(id)); (choice); (choice) = NULL)

double number_of(bm_value value);
void assert_mentions(const char *text, const char *part);

#endif
