/* Runs a solver in slices, within the limits. */
#include <stdarg.h>
#include <stdio.h>

#include "base/clock.h"
#include "search/cluster.h"
#include "search/hooks.h"
#include "search/memory_limit.h"

/* The clock is read about this often, and after at most so many steps or expansions. */
#define CHECK_SECONDS 1e-3
enum { LONGEST_STRIDE = 4096 };

const char *bm_status_name(bm_status status) {
  static const char *const names[] = {"unknown", "feasible", "optimal", "infeasible"};
  return (size_t)status < LENGTH(names) ? names[status] : NULL;
}

const char *bm_reason_name(bm_reason reason) {
  static const char *const names[] = {"running",      "proved", "time_limit",      "node_limit",
                                      "memory_limit", "gap",    "stopped",         "interrupted",
                                      "beam_limit",   "pruned", "improving_cycle", "error"};
  return (size_t)reason < LENGTH(names) ? names[reason] : NULL;
}

double search_time(const Search *search) {
  return search->time_before + (clock_seconds() - search->resumed_at);
}

void search_milestone(Search *search, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(search->milestone, sizeof search->milestone, format, arguments);
  va_end(arguments);
  search->milestone_waits = true;
}

static void update_figures(Search *search) {
  bm_result *result = &search->result;
  search_update_result(search);
  result->expanded = search->expanded;
  result->generated = search->generated;
  result->time = search->time_before;
  if (!search->space) return;
  result->memory = atomic_load(&search->budget.used);
  const char *why = NULL;
  bool is_native = space_is_native(search->space, &why);
  result->engine = is_native ? "native" : "portable";
  result->engine_note = is_native || !why ? NULL : search->engine_note;
  if (result->engine_note) snprintf(search->engine_note, sizeof search->engine_note, "%s", why);
}

/* Frees all but the result. */
static void release(Search *search) {
  if (search->self) search->solver->release(search, search->self);
  if (search->cluster) cluster_leave(search);
  free(search->self);
  node_buffer_free(&search->root);
  if (search->expander) expander_free(search->expander);
  if (search->space) space_free(search->space);
  hooks_free(&search->scratch);
  if (search->holds_model) bm_model_release(search->model);
  search->self = NULL;
  search->root = (NodeBuffer){0};
  search->expander = NULL;
  search->space = NULL;
  search->holds_model = false;
  search->phase = PHASE_OVER;
}

void bm_search_free(Search *search) {
  if (!search) return;
  release(search);
  VECTOR_FREE(&search->best);
  VECTOR_FREE(&search->other_path);
  bm_options_free(search->options);
  free(search);
}

/* Enough of a search to have its space. */
static Search *make(Model *model, const Options *options, bool only_to_show, bm_error *error) {
  Search *search = calloc(1, sizeof *search);
  if (!search) return out_of_memory(error), NULL;
  search->model = model;
  search->options = options_copy(options, error);
  if (search->options && only_to_show) search->options->engine = ENGINE_PORTABLE;
  if (search->options && search_prepare(search, model, error)) return search;
  bm_search_free(search);
  return NULL;
}

static Search *make_whole(Model *model, const Options *options, bm_error *error) {
  Search *search = make(model, options, false, error);
  if (!search) return NULL;
  bool has_limit = options_given(search->options, "memory_limit");
  search->budget.limit = has_limit ? search->options->memory_limit : default_memory_limit("");
  search->root.budget = &search->budget;
  search->result.solver = solver_names[search->solver_id];
  search->stride = 1;
  search->expander = expander_new(search->space, error);
  if (!search->expander || !search_take_known_costs(search, error)) {
    bm_search_free(search);
    return NULL;
  }
  update_figures(search);
  return search;
}

Search *bm_search_new(Model *model, const Options *options, bm_error *error) {
  Search *search = make_whole(model, options, error);
  if (!options || !options->mpi || cluster_join(options->cluster, search, error)) return search;
  bm_search_free(search);
  return NULL;
}

static char *show(Model *model, const Options *options, void (*write)(const Space *, Text *),
                  bm_error *error) {
  Search *search = make(model, options, true, error);
  if (!search) return NULL;
  Text text = {0};
  if (write == space_explain) text_format(&text, "solver: %s\n", solver_names[search->solver_id]);
  write(search->space, &text);
  bm_search_free(search);
  return text_release(&text, error);
}

char *bm_explain(Model *model, const Options *options, bm_error *error) {
  return show(model, options, space_explain, error);
}

char *bm_emit_c(Model *model, const Options *options, bm_error *error) {
  return show(model, options, space_emit_c, error);
}

static bool make_root(Search *search, bm_error *error) {
  NodeBuffer *root = &search->root;
  search->phase = PHASE_READY;
  if (!expander_root(search->expander, root, error)) return false;
  if (nodes_bytes(root)) node_at(root->start, 0)->parent = NO_PARENT;
  if (search->refines && !hooks_refine(search, search->expander, root, error)) return false;
  if (nodes_bytes(root)) {
    search->generated = 1;
    search_raise_bound(search, search_root(search)->f);
  } else {
    search_exhausted(search);
  }
  return true;
}

static bool start_solver(Search *search, bm_error *error) {
  search->self = calloc(1, search->solver->size);
  if (!search->self) return out_of_memory(error);
  if (!search->solver->start(search, search->self, error)) return false;
  search->phase = PHASE_STARTED;
  return true;
}

static bool step(Search *search, bm_error *error) {
  if (search->phase == PHASE_STARTED) return search->solver->step(search, search->self, error);
  return search->phase == PHASE_NEW ? make_root(search, error) : start_solver(search, error);
}

/* True if progress is due. */
static bool check_clock(Search *search) {
  double now = search_time(search), passed = now - search->checked_at;
  search->checked_at = now;
  if (passed < CHECK_SECONDS / 2 && search->stride < LONGEST_STRIDE) search->stride *= 2;
  if (passed > CHECK_SECONDS * 2) search->stride = search->stride / 4 + 1;
  search->work_left = search->stride;
  space_poll(search->space);
  if (now >= search->options->time_limit) search_end(search, BM_REASON_TIME_LIMIT);
  if (now - search->reported_at < search->options->progress_interval) return false;
  search->reported_at = now;
  return true;
}

static bool has_news(const Search *search) {
  return search->solution_waits || search->other_waits || search->milestone_waits;
}

/* Steps until there is something to report. */
static bool advance(Search *search, bm_error *error) {
  while (!search_has_ended(search) && !has_news(search)) {
    int request = atomic_load_explicit(&search->stop_request, memory_order_relaxed);
    if (request) search_end(search, (bm_reason)request);
    if (search->phase != PHASE_NEW && !search_quota(search)) {
      search_end(search, BM_REASON_NODE_LIMIT);
    }
    if (search_has_ended(search)) break;
    uint64_t before = search->expanded;
    if (!step(search, error)) return false;
    uint64_t work = 1 + search->expanded - before;
    if (work < search->work_left) {
      search->work_left -= work;
    } else if (check_clock(search)) {
      break;
    }
  }
  return true;
}

/* Sorts a failed step into an ending and a true failure, for which it gives false. */
static bool absorb(Search *search, const bm_error *cause, bm_error *error) {
  if (cause->kind == BM_ERROR_MEMORY) {
    search_end(search, BM_REASON_MEMORY_LIMIT);
    return true;
  }
  if (cause->kind == BM_ERROR_CALLBACK && search->was_told_to_stop) return true;
  search->result.reason = BM_REASON_ERROR;
  *error = *cause;
  return false;
}

static bool run_slice(Search *search, bm_error *error) {
  bm_error cause;
  cause.kind = BM_ERROR_CALLBACK;
  cause.message[0] = '\0';
  search->resumed_at = clock_seconds();
  bool ok = advance(search, &cause) || absorb(search, &cause, error);
  if (search->phase == PHASE_STARTED && search_has_ended(search) && search->solver->finish &&
      (search->result.reason != BM_REASON_PROVED || search->cluster) &&
      !search->solver->finish(search, search->self, &cause) && ok) {
    ok = absorb(search, &cause, error);
  }
  if (search->cluster && search_has_ended(search)) {
    ok = cluster_call_roll(search, ok ? NULL : error, error);
  }
  search->time_before = search_time(search);
  update_figures(search);
  if (search_has_ended(search)) release(search);
  return ok;
}

static void show_other(Search *search) {
  bm_value cost = search->other.cost;
  search->other = search->result;
  search->other.status = BM_STATUS_FEASIBLE;
  search->other.has_cost = search->other.has_path = true;
  search->other.cost = cost;
  search->other.gap = search_gap(&search->other);
  search->other.moves = search->other_path.items;
  search->other.move_count = search->other_path.count;
  search->shows_other = true;
}

static bm_search_event next_event(Search *search) {
  if (search->solution_waits) {
    search->solution_waits = false;
    return BM_SEARCH_SOLUTION;
  }
  if (search->other_waits) {
    search->other_waits = false;
    show_other(search);
    return BM_SEARCH_OTHER_SOLUTION;
  }
  if (search->milestone_waits) {
    search->milestone_waits = false;
    search->result.milestone = search->milestone;
    return BM_SEARCH_PROGRESS;
  }
  return search->phase == PHASE_OVER ? BM_SEARCH_DONE : BM_SEARCH_PROGRESS;
}

bm_search_event bm_search_run(Search *search, bm_error *error) {
  if (search->is_running) {
    error_set(error, BM_ERROR_INPUT, "a callback cannot run the search that called it");
    return BM_SEARCH_FAILED;
  }
  search->shows_other = false;
  search->result.milestone = NULL;
  if (search->phase == PHASE_OVER || has_news(search)) return next_event(search);
  search->is_running = true;
  bool ok = run_slice(search, error);
  search->is_running = false;
  if (ok) return next_event(search);
  search->solution_waits = search->other_waits = search->milestone_waits = false;
  return BM_SEARCH_FAILED;
}

void bm_search_stop(Search *search, bm_reason reason) {
  atomic_store(&search->stop_request,
               reason == BM_REASON_INTERRUPTED ? BM_REASON_INTERRUPTED : BM_REASON_STOPPED);
}

const bm_result *bm_search_result(const Search *search) {
  return search->shows_other ? &search->other : &search->result;
}
