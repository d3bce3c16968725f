/* Testing what a model promises. Solvers trust dual bounds, preferences, forced transitions and
 * transition dominance; a check looks for a state in which one of them is false. */
#ifndef BELLMAN_INTERNAL_CHECK_H
#define BELLMAN_INTERNAL_CHECK_H

#include "bellman/options.h"

/* Moves from the target. The first `at` of them lead to the state in question. */
typedef struct bm_route {
  const bm_move *moves;
  size_t count, at;
  bool solves;     /* the rest end in a base state */
  bm_value value;  /* if so, the cost of that rest */
  bool has_so_far; /* false if no operator joins the costs, and at the target */
  bm_value so_far; /* the cost of the first `at` moves */
} bm_route;

typedef struct bm_counterexample {
  bm_route lost; /* a solution that the promise lets a solver discard */
  /* The best that it keeps instead: from the preferred state, or by the forced or dominating move.
   * For a bound it is empty. */
  bm_route kept;
  bm_value bound;
  bool longer; /* the preferred state's solution is as good, but has more steps */
} bm_counterexample;

typedef enum bm_promise_kind {
  BM_PROMISE_DUAL_BOUND,
  BM_PROMISE_BOUND_OPTION,
  BM_PROMISE_PREFERENCE,
  BM_PROMISE_FORCED,
  BM_PROMISE_DOMINANCE
} bm_promise_kind;

typedef struct bm_promise {
  bm_promise_kind kind;
  const char *name; /* of the variable or the forced transition; otherwise NULL */
  const char *text; /* for people, as in "the preference for less time" */
  bm_place place;
  uint64_t tests;
  const bm_counterexample *counterexample; /* the one nearest the end, or NULL */
} bm_promise;

/* A condition, and how many moves or states it refused. */
typedef struct bm_cutoff {
  const char *text; /* as in "the constraint load <= 9" */
  bm_place place;
  uint64_t count;
} bm_cutoff;

/* A transition that led from no sampled state to another. */
typedef struct bm_unused {
  const char *name;
  bm_place place;
  bool applicable;   /* in some state */
  bool chosen;       /* by a solver; then the successor broke a constraint */
  bm_cutoff refusal; /* the precondition that failed most often; its text may be NULL */
} bm_unused;

/* Names and places live as long as the model. */
typedef struct bm_check_report {
  const bm_promise *promises; /* none if the model's `reduce` is a sum or a product */
  size_t promise_count;
  const bm_unused *unused;
  size_t unused_count;
  const bm_cutoff *cutoffs; /* only without a solution; the largest count first */
  size_t cutoff_count;
  const char *failure;           /* an evaluation error that a solver can meet, or NULL */
  const bm_route *failure_route; /* the way to its state, or NULL if that is unknown */
  bool complete;                 /* every promise was tested in every reachable state */
  bool solvable;                 /* a solution was seen */
  uint64_t states, solved;       /* reachable states sampled, and those of them solved exactly */
  double time;
} bm_check_report;

/* Called often. True ends the check with what it has. */
typedef bool bm_check_poll(void *context);

/* Of the options (may be NULL) it reads `time_limit` (here 10 s by default), `node_limit`,
 * `memory_limit` (256M), `seed` and `bound`. `poll` may be NULL. */
bm_check_report *bm_check(bm_model *model, const bm_options *options, bm_check_poll *poll,
                          void *context, bm_error *error);
void bm_check_report_free(bm_check_report *report);

#endif
