/* The rounds of a check: dive, then test what the dives have learnt. */
#include "base/clock.h"
#include "check/checker.h"

enum {
  DEFAULT_SECONDS = 10,
  DEFAULT_BYTES = 256 << 20,
  FIRST_ROUND = 1 << 10, /* visits; they double up to the next figure */
  LARGEST_ROUND = 1 << 24,
  NARROWEST_DIVE = 32,
  VISITS_AFTER_FINDING = 50000 /* in search of a smaller counterexample, and of other ones */
};

/* Shares of the time limit. */
static const double GUIDE_SHARE = 0.1, LAST_SHARE = 0.04;

bool checker_must_pause(Checker *checker) {
  if (checker->poll && checker->ticks++ % 16 == 0 && checker->poll(checker->context)) {
    checker->is_stopped = true;
  }
  checker->is_late = checker->is_late || clock_seconds() >= checker->deadline;
  return checker->is_stopped || checker->is_late;
}

static void set_deadline(Checker *checker, double deadline) {
  checker->deadline = deadline;
  checker->is_late = false;
}

const char *checker_keep_text(Checker *checker, Text *text) {
  const char *copy =
      text->failed ? NULL
                   : arena_string(&checker->report->arena, text_string(text), text->bytes.count);
  text_free(text);
  if (!copy) out_of_memory(checker->error);
  return copy;
}

static bool is_exhausted(const Graph *graph) {
  return !graph->vertices.count || graph->vertices.items[0].closed;
}

static bool is_solved(const Graph *graph) {
  return !graph->vertices.count || graph->vertices.items[0].exact;
}

static bool may_dive(Checker *checker, uint64_t last_visit) {
  return checker->visits < last_visit && !is_exhausted(&checker->graph) &&
         !graph_is_full(&checker->graph) && !checker_must_pause(checker);
}

static uint64_t visit_after(const Checker *checker, uint64_t more) {
  uint64_t limit = checker->options->node_limit;
  return more < limit - checker->visits ? checker->visits + more : limit;
}

/* Half of the dives follow a guide for a part of its way. */
static DivePlan plan_dive(Checker *checker, uint64_t breadth, uint64_t last_visit) {
  DivePlan plan = {.breadth = breadth, .last_visit = last_visit};
  if (!checker->guides.count || dice_word(&checker->dice) % 2) return plan;
  const Moves *guide = &checker->guides.items[dice_word(&checker->dice) % checker->guides.count];
  plan.guide = guide->items;
  plan.guide_length = dice_word(&checker->dice) % (guide->count + 1);
  return plan;
}

/* Many narrow dives see many parts of the end, and a few broad ones see further back from it. Each
 * breadth gets the same number of visits. */
static bool grow(Checker *checker, uint64_t visits) {
  for (uint64_t breadth = visits; breadth >= NARROWEST_DIVE; breadth /= 16) {
    uint64_t last_visit = visit_after(checker, visits);
    while (may_dive(checker, last_visit)) {
      if (!dive(checker, plan_dive(checker, breadth, last_visit))) return false;
    }
  }
  return true;
}

static bool follow_guides(Checker *checker) {
  for (size_t i = checker->guides.count; i-- > 0;) {
    const Moves *guide = &checker->guides.items[i];
    uint64_t last_visit = visit_after(checker, guide->count + NARROWEST_DIVE);
    DivePlan plan = {guide->items, guide->count, NARROWEST_DIVE, last_visit};
    if (may_dive(checker, last_visit) && !dive(checker, plan)) return false;
  }
  return true;
}

static bool test_vertex(Checker *checker, Vertex *vertex) {
  bm_check_report *shown = &checker->report->shown;
  if (!vertex->counted) {
    note_uses(checker, vertex);
    if (vertex->partial && !graph_rehearse(&checker->graph, vertex->state, checker->error) &&
        !record_failure(checker, vertex)) {
      return false;
    }
  }
  shown->solvable |= vertex->is_base;
  shown->states += !vertex->counted;
  shown->solved += vertex->exact && !vertex->counted_exact;
  vertex->counted = true;
  vertex->counted_exact = vertex->exact;
  return test_bounds(checker, vertex) && test_choices(checker, vertex);
}

static bool test_graph(Checker *checker) {
  Graph *graph = &checker->graph;
  Indices reached = {0};
  bool ok = graph_trace(graph, &reached, checker->error) &&
            test_preferences(checker, &reached, NEAR_PAIRS);
  for (size_t i = 0; ok && i < reached.count; i++) {
    Vertex *vertex = &graph->vertices.items[reached.items[i]];
    if (!vertex->fresh) continue;
    if (checker_must_pause(checker)) break;
    ok = test_vertex(checker, vertex);
    vertex->fresh = false;
  }
  /* Last, since it may take all the time that is left. */
  if (ok && is_solved(graph) && !checker_must_pause(checker))
    ok = test_preferences(checker, &reached, ALL_PAIRS);
  VECTOR_FREE(&reached);
  return ok;
}

static bool is_over(const Checker *checker) {
  return checker->is_stopped || is_exhausted(&checker->graph) ||
         checker->visits >= checker->options->node_limit ||
         (checker->has_found && checker->visits >= VISITS_AFTER_FINDING);
}

static bool restart_if_full(Checker *checker) {
  Graph *graph = &checker->graph;
  if (is_exhausted(graph) || !graph_is_full(graph)) return true;
  if (!graph->vertices.items[0].expanded) {
    return FAIL(checker->error, BM_ERROR_MEMORY,
                "the memory limit leaves no room for the target's successors");
  }
  return graph_restart(graph, checker->error) && follow_guides(checker);
}

/* Growing takes at most half of the time that is left, so that the tests have their turn. */
static bool run_rounds(Checker *checker, double seconds) {
  double end = clock_seconds() + seconds;
  for (uint64_t visits = FIRST_ROUND;; visits = visits < LARGEST_ROUND ? 2 * visits : visits) {
    set_deadline(checker, (clock_seconds() + end) / 2);
    if (!restart_if_full(checker) || !grow(checker, visits)) return false;
    set_deadline(checker, end);
    if (visits == FIRST_ROUND && !is_solved(&checker->graph) && !checker->is_stopped &&
        !(find_guides(checker, GUIDE_SHARE * seconds) && follow_guides(checker))) {
      return false;
    }
    if (!test_graph(checker)) return false;
    checker->report->shown.complete =
        is_solved(&checker->graph) && !checker->is_late && !checker->is_stopped;
    if (is_over(checker) || end - clock_seconds() < LAST_SHARE * seconds) return true;
  }
}

static bool run(Checker *checker) {
  const Options *options = checker->options;
  double seconds = options_given(options, "time_limit") ? options->time_limit : DEFAULT_SECONDS;
  size_t bytes = options_given(options, "memory_limit") ? options->memory_limit : DEFAULT_BYTES;
  checker->uses = ARENA_NEW(&checker->report->arena, uint8_t, checker->model->transitions.count);
  if (!checker->uses) return out_of_memory(checker->error);
  if (!list_promises(checker)) return false;
  if (!graph_start(&checker->graph, checker->model, bytes, checker->error)) {
    return record_failure(checker, NULL);
  }
  if (!run_rounds(checker, seconds)) return false;
  acquit_preferences(checker);
  checker->report->shown.complete &= !checker->report->shown.failure;
  return report_usage(checker);
}

bm_check_report *bm_check(Model *model, const Options *options, bm_check_poll *poll, void *context,
                          bm_error *error) {
  double start = clock_seconds();
  bm_error own = {0};
  Options *copy = options_copy(options, error);
  if (!copy) return NULL;
  Checker checker = {.model = model,
                     .options = copy,
                     .dice = {.seed = copy->seed},
                     .report = calloc(1, sizeof(Report)),
                     .poll = poll,
                     .context = context,
                     .error = &own};
  bm_model_hold(model);
  bool ok = checker.report ? run(&checker) : out_of_memory(&own);
  graph_free(&checker.graph);
  bm_model_release(model);
  for (size_t i = 0; i < checker.guides.count; i++) VECTOR_FREE(&checker.guides.items[i]);
  VECTOR_FREE(&checker.guides);
  bm_options_free(copy);
  bm_check_report *report = checker.report ? &checker.report->shown : NULL;
  if (ok) {
    report->time = clock_seconds() - start;
    return report;
  }
  *error = own;
  bm_check_report_free(report);
  return NULL;
}

void bm_check_report_free(bm_check_report *report) {
  if (!report) return;
  arena_free(&((Report *)report)->arena);
  free(report);
}
