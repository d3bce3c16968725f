/* Embeds the library: loads a YAML model, reports each better solution, and prints the best.
 *
 *   cc solve.c $(pkg-config --cflags --libs bellman) -o solve
 *   ./solve DOMAIN PROBLEM
 */
#include <bellman/dypdl.h>
#include <bellman/search.h>
#include <stdio.h>
#include <stdlib.h>

static double cost_of(const bm_result *result) {
  return result->cost.type == BM_REAL ? result->cost.real : (double)result->cost.integer;
}

static bool print_result(const bm_model *model, const bm_result *result, bm_error *error) {
  for (size_t i = 0; i < result->move_count; i++) {
    char *move = bm_move_text(model, result->moves[i], error);
    if (!move) return false;
    puts(move);
    free(move);
  }
  printf("%s", bm_status_name(result->status));
  if (result->has_cost) printf(", cost %.15g", cost_of(result));
  putchar('\n');
  return true;
}

static bool solve(bm_model *model, const bm_options *options, bm_error *error) {
  bm_search *search = bm_search_new(model, options, error);
  if (!search) return false;
  bm_search_event event;
  while ((event = bm_search_run(search, error)) > BM_SEARCH_DONE) {
    if (event == BM_SEARCH_SOLUTION) printf("found %.15g\n", cost_of(bm_search_result(search)));
  }
  bool ok = event == BM_SEARCH_DONE && print_result(model, bm_search_result(search), error);
  bm_search_free(search);
  return ok;
}

int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: solve DOMAIN PROBLEM\n", stderr);
    return EXIT_FAILURE;
  }
  bm_error error;
  bm_model *model = bm_dypdl_load(argv[1], argv[2], NULL, NULL, &error);
  bm_options *options = model ? bm_options_new(&error) : NULL;
  bool ok = options && bm_options_set_text(options, "time_limit", "10", &error) &&
            solve(model, options, &error);
  if (!ok) fprintf(stderr, "%s\n", error.message);
  bm_options_free(options);
  bm_model_free(model);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
