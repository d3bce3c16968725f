/* The driver, as solvers see it. It keeps the limits, the incumbent and the dual bound; a solver
 * only decides what to expand next. All costs are ranks, so every solver minimises. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "bellman/search.h"
#include "search/options.h"
#include "search/trail.h"

typedef struct bm_search Search;

/* A function that gives false has filled the error and left its step half done. That ends the
 * search: with a result if memory ran out or a callback said stop, and otherwise with the error. */
typedef struct Solver {
  size_t size; /* of `self`, which starts zeroed */
  bool (*start)(Search *search, void *self, bm_error *error);
  /* Does a little work, and expands at most search_quota states. */
  bool (*step)(Search *search, void *self, bm_error *error);
  /* May be NULL. Called once if a started search ends without a proof, perhaps after a failed step:
   * the last chance to offer a solution or raise the bound. */
  bool (*finish)(Search *search, void *self, bm_error *error);
  void (*release)(Search *search, void *self); /* also after a failed start */
} Solver;

/* Not for SOLVER_AUTO. */
const Solver *solver_of(SolverId id);

/* Where the options' expressions are among the space's probes. */
#define NO_PROBE SIZE_MAX
typedef struct ProbeIndex {
  size_t estimate;   /* of type real: the guide, or beam's h */
  size_t first_cost; /* one for each transition: its cost for recursion, its g for beam */
} ProbeIndex;

/* For the callbacks. */
typedef struct HookScratch {
  VECTOR(Word) states;
  VECTOR(bm_value) gs;
  VECTOR(double) estimates;
} HookScratch;

struct bm_search {
  /* Fixed once the search is made; any thread may read these. */
  const Model *model;
  Options *options;
  SolverId solver_id;
  Space *space;
  SpaceTraits traits;
  ProbeIndex probes;
  bool has_bound; /* a node's f bounds the solutions through it */
  bool guided;    /* for node_key */
  bool refines;   /* successors must pass hooks_refine */
  Budget budget;

  /* For solvers, on the thread that runs the search. */
  struct Cluster *cluster; /* while other processes share the search */
  Expander *expander;
  NodeBuffer root; /* the target's node, refined */
  Rank ceiling;    /* the worst cost still wanted: just better than the incumbent */
  Path best;       /* the incumbent's moves, if result.has_cost */
  uint64_t expanded, generated;

  /* The driver's own. */
  const Solver *solver;
  void *self;
  enum { PHASE_NEW, PHASE_READY, PHASE_STARTED, PHASE_OVER } phase;
  bool is_running, holds_model, was_told_to_stop;
  atomic_int stop_request;
  bm_result result, other; /* `other` shows a solution that is no improvement */
  Path other_path;
  bool has_dual, has_pruned, wants_nothing;
  Rank dual, least_pruned;
  bool solution_waits, other_waits, milestone_waits, shows_other;
  char milestone[128], engine_note[512];
  double resumed_at, time_before, checked_at, reported_at;
  uint64_t stride, work_left;
  HookScratch scratch;
};

static inline const Node *search_root(const Search *search) {
  return node_at(search->root.start, 0);
}

static inline bool search_has_ended(const Search *search) {
  return search->result.reason != BM_REASON_RUNNING;
}

/* Whether no wanted solution passes through a node with this f. */
static inline bool search_prunes(const Search *search, Rank f) {
  return search->has_bound && f > search->ceiling;
}

/* How many states a step may expand before the node limit; at least 1. */
static inline uint64_t search_quota(const Search *search) {
  return search->options->node_limit - search->expanded;
}

/* Seconds of search so far. Reads the clock. */
double search_time(const Search *search);

/* Takes a solution from the target, whose cost the solver made `cost`. One that improves is
 * replayed, becomes the incumbent and lowers the ceiling; another is reported under
 * get_all_solutions. `moves` may lie in search->best. */
bool search_offer(Search *search, const Move *moves, size_t count, Rank cost, bm_error *error);

/* Says that no solution better than the incumbent costs less than `bound`. Without dual bounds
 * this does nothing. It may end the search, with a proof or by the gap. */
void search_raise_bound(Search *search, Rank bound);

/* Ends the search: nothing that could be better than the incumbent is left. */
void search_exhausted(Search *search);

/* Ends the search without a proof, unless it has ended. */
void search_end(Search *search, bm_reason reason);

/* Reports progress, as in "Searched with beam size: 4", after this step. */
void search_milestone(Search *search, const char *format, ...) PRINTF_LIKE(2);

/* ---- Between the driver's own files ---- */

/* Chooses the solver, checks that the options fit, and makes the space. */
bool search_prepare(Search *search, Model *model, bm_error *error);

/* Takes `primal_bound` and `start`. */
bool search_take_known_costs(Search *search, bm_error *error);

/* Makes the result show the incumbent and the bound. */
void search_update_result(Search *search);

double search_gap(const bm_result *result);
bm_value search_cost_value(const Search *search, Rank rank);

#endif
