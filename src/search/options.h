/* The inside of bm_options. The table in option_table.c describes each field. */
#ifndef SEARCH_OPTIONS_H
#define SEARCH_OPTIONS_H

#include "bellman/options.h"
#include "model/model.h"

/* Each enumeration follows the order of its option's choices. */
typedef enum SolverId {
  SOLVER_AUTO,
  SOLVER_CABS,
  SOLVER_ASTAR,
  SOLVER_WEIGHTED_ASTAR,
  SOLVER_DFBB,
  SOLVER_CBFS,
  SOLVER_ACPS,
  SOLVER_APPS,
  SOLVER_DBDFS,
  SOLVER_BREADTH_FIRST,
  SOLVER_LNBS,
  SOLVER_DD_LNS,
  SOLVER_BEAM,
  SOLVER_LABELING,
  SOLVER_RECURSION,
  SOLVER_COUNT
} SolverId;

typedef enum JoinChoice { JOIN_ADD, JOIN_MULTIPLY, JOIN_MAX, JOIN_MIN, JOIN_RIGHT } JoinChoice;
typedef enum TypeChoice { TYPE_INTEGER, TYPE_CONTINUOUS } TypeChoice;

/* What a count holds while it is unset. */
#define UNLIMITED UINT64_MAX

typedef struct CustomCost {
  size_t transition;
  const Expr *expr;
} CustomCost;

typedef struct StateCallback {
  bm_state_callback *call;
  void *context;
} StateCallback;

typedef struct GuideCallback {
  bm_guide_callback *call;
  void *context;
} GuideCallback;

typedef struct BoundCallback {
  bm_bound_callback *call;
  void *context;
} BoundCallback;

/* Unset, a count is UNLIMITED and a real is infinite. A choice is its index. */
struct bm_options {
  Word given; /* bit i: option i of the table has been set */

  unsigned solver, engine, f, parallel_type, custom_f, cost_type;
  double time_limit, gap, progress_interval, weight, keep_probability;
  uint64_t node_limit, memory_limit, threads, seed, initial_registry_capacity;
  uint64_t initial_beam_size, max_beam_size, beam_size, cabs_initial_beam_size, cabs_max_beam_size;
  uint64_t init, step, width_bound, width;
  bool mpi, quiet, get_all_solutions, keep_all_layers, reset, maximize;
  bool has_negative_cost, use_cost_weight, no_bandit, no_transition_mutex;
  bm_value primal_bound;
  char *disabled_passes;

  const Expr *guide, *bound, *h;
  VECTOR(CustomCost) custom_costs;
  bool has_start;
  VECTOR(Move) start;
  StateCallback on_expand, prune;
  GuideCallback guide_function, guide_batch;
  BoundCallback bound_function;

  /* Not an option: beams narrower than this for each thread run on one. Tests lower it. */
  size_t least_share;
  struct Cluster *cluster; /* the ranks that `mpi` asks for */
};

typedef struct bm_options Options;

typedef struct OptionRow {
  bm_option_info info;
  size_t offset;
  double least, most; /* of a number; a `most` of 0 is no limit */
} OptionRow;

extern const OptionRow option_table[];
extern const size_t option_count;
extern const char *const solver_names[];

/* SOLVER_COUNT for an unknown name. Takes didp-yaml's names too. */
SolverId solver_by_name(const char *name);
const char *solver_nearest_name(const char *name);

/* Whether the caller set an option, which must exist. */
bool options_given(const Options *options, const char *name);

/* A deep copy, or the defaults for NULL. */
Options *options_copy(const Options *options, bm_error *error);

#endif
