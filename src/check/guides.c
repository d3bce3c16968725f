/* Random walks seldom reach the end of a tightly constrained model, and hardly ever pass the good
 * states, where a false promise does its harm. A solver's solutions lead there. */
#include "bellman/search.h"
#include "check/checker.h"

enum { GUIDE_EXPANSIONS = 50000, GUIDE_LIMIT = 16 };

/* The last solutions are the best, so the oldest makes room. */
static bool keep_guide(Checker *checker, const bm_result *result) {
  checker->report->shown.solvable = true;
  if (!result->has_path || !result->move_count) return true;
  Moves guide = {0};
  if (!VECTOR_RESERVE(&guide, result->move_count)) return out_of_memory(checker->error);
  guide.count = result->move_count;
  memcpy(guide.items, result->moves, guide.count * sizeof(Move));
  if (checker->guides.count == GUIDE_LIMIT) {
    VECTOR_FREE(&checker->guides.items[0]);
    memmove(checker->guides.items, checker->guides.items + 1,
            --checker->guides.count * sizeof guide);
  }
  if (VECTOR_PUSH(&checker->guides, guide)) return true;
  VECTOR_FREE(&guide);
  return out_of_memory(checker->error);
}

static bool run_search(Checker *checker, bm_search *search) {
  for (;;) {
    bm_search_event event = bm_search_run(search, checker->error);
    if (event <= BM_SEARCH_DONE) return event == BM_SEARCH_DONE;
    if (event == BM_SEARCH_SOLUTION && !keep_guide(checker, bm_search_result(search))) return false;
    if (checker_must_pause(checker)) bm_search_stop(search, BM_REASON_STOPPED);
  }
}

bool find_guides(Checker *checker, double seconds) {
  Options *options = bm_options_new(checker->error);
  if (!options) return false;
  uint64_t limit = checker->options->node_limit;
  options->node_limit = limit < GUIDE_EXPANSIONS ? limit : GUIDE_EXPANSIONS;
  options->time_limit = seconds;
  options->memory_limit = checker->graph.memory_limit;
  bm_search *search = bm_options_set_text(options, "engine", "portable", checker->error)
                          ? bm_search_new(checker->model, options, checker->error)
                          : NULL;
  bool ok = search && run_search(checker, search);
  if (search) bm_search_free(search);
  bm_options_free(options);
  /* A model that no solver takes can still be sampled. */
  return ok || checker->error->kind == BM_ERROR_INPUT || record_failure(checker, NULL);
}
