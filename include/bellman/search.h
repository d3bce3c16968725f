/* Solving a model. A search runs in slices, and the caller has control between them:
 *
 *   bm_search *search = bm_search_new(model, options, &error);
 *   while (bm_search_run(search, &error) > BM_SEARCH_DONE) show(bm_search_result(search));
 */
#ifndef BELLMAN_SEARCH_H
#define BELLMAN_SEARCH_H

#include "bellman/options.h"

typedef struct bm_search bm_search;

typedef enum bm_status {
  BM_STATUS_UNKNOWN,   /* no solution and no proof */
  BM_STATUS_FEASIBLE,  /* a solution without a proof */
  BM_STATUS_OPTIMAL,   /* proved */
  BM_STATUS_INFEASIBLE /* proved: there is no solution, or none better than `primal_bound` */
} bm_status;

/* Why a search ended. New reasons are appended. */
typedef enum bm_reason {
  BM_REASON_RUNNING, /* it has not */
  BM_REASON_PROVED,
  BM_REASON_TIME_LIMIT,
  BM_REASON_NODE_LIMIT,
  BM_REASON_MEMORY_LIMIT, /* or the system refused memory */
  BM_REASON_GAP,
  BM_REASON_STOPPED,         /* by a callback */
  BM_REASON_INTERRUPTED,     /* by the user */
  BM_REASON_BEAM_LIMIT,      /* the widest beam allowed has been searched */
  BM_REASON_PRUNED,          /* nothing is left, but `prune` dropped states */
  BM_REASON_IMPROVING_CYCLE, /* a cycle of transitions lowers the cost without end */
  BM_REASON_ERROR
} bm_reason;

/* In lower case, such as "optimal" and "time_limit". */
BM_API const char *bm_status_name(bm_status status);
BM_API const char *bm_reason_name(bm_reason reason);

/* The search owns this, and the library may append fields. */
typedef struct bm_result {
  bm_status status;
  bm_reason reason;
  bool has_cost, has_bound;
  bool has_path; /* as has_cost, but false if the model's `reduce` is a sum or a product */
  bm_value cost, bound;
  double gap; /* |cost - bound| / max(|cost|, |bound|); 0 once proved, 1 if either is missing */
  const bm_move *moves; /* from the target to a base state; the plain evaluator has replayed them */
  size_t move_count;
  uint64_t expanded, generated;
  double time;             /* seconds spent in bm_search_run */
  size_t memory;           /* bytes now counted against `memory_limit` */
  const char *solver;      /* the one that runs; never "auto" */
  const char *engine;      /* "native" or "portable" */
  const char *engine_note; /* why the engine is the portable one, or NULL */
  const char *milestone;   /* with BM_SEARCH_PROGRESS: as "Searched with beam size: 4", or NULL */
} bm_result;

typedef enum bm_search_event {
  BM_SEARCH_FAILED, /* the error says why; the result keeps the best solution so far */
  BM_SEARCH_DONE,
  BM_SEARCH_SOLUTION, /* a better solution; `start` counts as one */
  BM_SEARCH_PROGRESS, /* a milestone, or `progress_interval` has passed */
  /* Only with `get_all_solutions`: one that is no better. The result shows it for this event. */
  BM_SEARCH_OTHER_SOLUTION
} bm_search_event;

/* Checks that the options fit the model, and prepares the search. The options are copied and may
 * be NULL. The search holds the model until it has ended or is freed. */
BM_API bm_search *bm_search_new(bm_model *model, const bm_options *options, bm_error *error);
BM_API void bm_search_free(bm_search *search);

/* Searches until the next event. Once it has ended, it gives BM_SEARCH_DONE. A callback must not
 * run or free the search that called it. */
BM_API bm_search_event bm_search_run(bm_search *search, bm_error *error);

/* Makes bm_search_run wind up; call that until BM_SEARCH_DONE, since a last solution may still
 * come. `reason` is BM_REASON_STOPPED or BM_REASON_INTERRUPTED. Safe in a signal handler and from
 * any thread. */
BM_API void bm_search_stop(bm_search *search, bm_reason reason);

/* Valid until the next bm_search_run or bm_search_free. */
BM_API const bm_result *bm_search_result(const bm_search *search);

/* What a search under these options (may be NULL) would run: what was inferred and the optimised
 * program, or that program as C. The caller frees the text with free(). */
BM_API char *bm_explain(bm_model *model, const bm_options *options, bm_error *error);
BM_API char *bm_emit_c(bm_model *model, const bm_options *options, bm_error *error);

#endif
