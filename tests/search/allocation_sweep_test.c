/* Fails each allocation of a search in turn. The linker routes the library's calls through here. */
#include "graph.h"

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);

/* Allocations until the one that fails; below 0 once it has, or if none is to. */
static atomic_long countdown = -1;

static bool is_refused(void) { return atomic_fetch_sub(&countdown, 1) == 0; }

void *__wrap_malloc(size_t size) { return is_refused() ? NULL : __real_malloc(size); }

void *__wrap_calloc(size_t count, size_t size) {
  return is_refused() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
  return is_refused() ? NULL : __real_realloc(block, size);
}

/* False once the search no longer reaches that allocation. The leak checker sees to the rest. */
static bool fail_allocation(const Graph *graph, const Options *options, long index) {
  bm_error error;
  atomic_store(&countdown, index);
  Search *search = bm_search_new(graph->model, options, &error);
  bm_search_event event = search ? BM_SEARCH_PROGRESS : BM_SEARCH_FAILED;
  while (event > BM_SEARCH_DONE) event = bm_search_run(search, &error);
  bool was_reached = atomic_exchange(&countdown, -1) < 0;
  if (search) {
    if (event == BM_SEARCH_FAILED) fail_msg("allocation %ld: %s", index, error.message);
    const bm_result *result = bm_search_result(search);
    Run run = {.status = result->status,
               .reason = result->reason,
               .has_cost = result->has_cost,
               .has_bound = result->has_bound,
               .cost = number_of(result->cost),
               .bound = number_of(result->bound)};
    assert_sound(graph, &run, result->solver);
    assert_true(run.reason == BM_REASON_PROVED ||
                (was_reached && run.reason == BM_REASON_MEMORY_LIMIT));
  } else {
    assert_int_equal(error.kind, BM_ERROR_MEMORY);
  }
  bm_search_free(search);
  assert_false(bm_model_is_held(graph->model));
  return was_reached;
}

static void sweep(const Graph *graph, Options *options) {
  long index = 0;
  while (fail_allocation(graph, options, index)) index++;
  assert_true(index > 10);
  bm_options_free(options);
}

static void every_failure_ends_in_an_error_or_a_sound_result(void **state) {
  (void)state;
  for (unsigned seed = 0, swept = 0; swept < 2; seed++) {
    Graph graph = random_graph(seed);
    if (graph.is_feasible && graph.has_bound && graph.is_cyclic == (swept == 1)) {
      FOR_EACH_SOLVER (id, choice) {
        if (id != SOLVER_RECURSION || !graph.is_cyclic) sweep(&graph, parse_options("%s", choice));
      }
      sweep(&graph, parse_options("threads=3 keep_all_layers=true"));
      sweep(&graph, parse_options("solver=lnbs threads=2"));
      swept++;
    }
    bm_model_free(graph.model);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_failure_ends_in_an_error_or_a_sound_result),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
