/* Every option, once: its name, type, range, default and help. */
#include <assert.h>

#include "base/nearest.h"
#include "search/options.h"

const char *const solver_names[] = {
    "auto",  "cabs",          "astar", "weighted_astar", "dfbb", "cbfs",     "acps",      "apps",
    "dbdfs", "breadth_first", "lnbs",  "dd_lns",         "beam", "labeling", "recursion", NULL};
static_assert(LENGTH(solver_names) == SOLVER_COUNT + 1, "one name for each solver");

static const struct {
  const char *name;
  SolverId solver;
} didp_names[] = {
    {"dual_bound_cabs", SOLVER_CABS},
    {"caasdy", SOLVER_ASTAR},
    {"expression_astar", SOLVER_ASTAR},
    {"dual_bound_weighted_astar", SOLVER_WEIGHTED_ASTAR},
    {"dual_bound_dfbb", SOLVER_DFBB},
    {"dual_bound_cbfs", SOLVER_CBFS},
    {"dual_bound_acps", SOLVER_ACPS},
    {"dual_bound_apps", SOLVER_APPS},
    {"dual_bound_dbdfs", SOLVER_DBDFS},
    {"dual_bound_breadth_first_search", SOLVER_BREADTH_FIRST},
    {"dual_bound_lnbs", SOLVER_LNBS},
    {"dual_bound_dd_lns", SOLVER_DD_LNS},
    {"expression_beam_search", SOLVER_BEAM},
    {"forward_recursion", SOLVER_RECURSION},
};

static const char *const engines[] = {"auto", "portable", "native", NULL};
static const char *const joins[] = {"+", "*", "max", "min", "h", NULL};
static const char *const parallel_types[] = {"hdbs2", "hdbs1", "sbs", NULL};
static const char *const cost_types[] = {"integer", "continuous", NULL};

#define ROW(field, kind, initial, readers, text)                                                   \
  .info.name = #field, .info.type = BM_OPTION_##kind, .info.default_text = (initial),              \
  .info.solvers = (readers), .info.help = (text), .offset = offsetof(Options, field)
#define APART(option, kind, readers, text)                                                         \
  .info.name = #option, .info.type = BM_OPTION_##kind, .info.solvers = (readers),                  \
  .info.help = (text)

const OptionRow option_table[] = {
    {ROW(solver, CHOICE, "auto", NULL,
         "The algorithm; auto is cabs, or recursion if the costs need it"),
     .info.choices = solver_names},
    {ROW(time_limit, REAL, NULL, NULL, "Seconds of search")},
    {ROW(node_limit, COUNT, NULL, NULL, "States to expand")},
    {ROW(memory_limit, BYTES, NULL, NULL,
         "Bytes for the search, as in 512M; unset, 80% of what the machine or its cgroup has left"),
     .least = 1},
    {ROW(gap, REAL, "0", NULL, "Stop once cost and bound differ by this share of the larger")},
    {ROW(threads, COUNT, "1", "cabs, breadth_first, lnbs, dd_lns, beam",
         "Threads that share a beam"),
     .least = 1, .most = 256},
    {ROW(mpi, BOOL, "false", "cabs", "Share the search among the ranks of an MPI job")},
    {ROW(seed, COUNT, "2023", "lnbs, dd_lns", "Seed of the random choices")},
    {ROW(engine, CHOICE, "auto", NULL,
         "Interpret the model (portable), compile it (native), or compile it while searching"),
     .info.choices = engines},
    {ROW(disabled_passes, TEXT, NULL, NULL,
         "Optimiser passes to leave out, with commas between, or all")},
    {ROW(primal_bound, COST, NULL, NULL, "Only solutions strictly better than this count")},
    {APART(start, PATH, NULL, "A known solution to start from")},
    {ROW(f, CHOICE, NULL, NULL,
         "The operator that joins costs; it is inferred, so this only checks it"),
     .info.choices = joins},
    {ROW(quiet, BOOL, "false", NULL, "Print no progress")},
    {ROW(progress_interval, REAL, "0.1", NULL, "Seconds between reports of progress")},
    {ROW(get_all_solutions, BOOL, "false",
         "astar, weighted_astar, dfbb, cbfs, acps, apps, dbdfs, breadth_first, labeling",
         "Also report the solutions met that are no improvement")},
    {ROW(initial_registry_capacity, COUNT, NULL, NULL,
         "Accepted for didp-yaml's configs; tables grow as needed")},

    {APART(on_solution, FUNCTION, NULL, "Called with each reported solution")},
    {APART(on_progress, FUNCTION, NULL, "Called with the figures of a running search")},
    {APART(on_expand, FUNCTION, NULL, "Called with each state that is expanded, and its g")},
    {ROW(guide, EXPRESSION, NULL, NULL,
         "An estimate of the cost to go, as an expression or a function; it only orders")},
    {APART(guide_batch, FUNCTION, NULL, "A guide that takes many states in one call")},
    {ROW(bound, EXPRESSION, NULL, NULL,
         "A further dual bound, as an expression or a function; it is trusted")},
    {APART(prune, FUNCTION, NULL, "Drops states; once it has, no proof is claimed")},

    {ROW(initial_beam_size, COUNT, "1", "cabs, lnbs, dd_lns",
         "The first beam width; for dd_lns, 1000 by default"),
     .least = 1},
    {ROW(max_beam_size, COUNT, NULL, "cabs, lnbs, dd_lns", "The last beam width"), .least = 1},
    {ROW(keep_all_layers, BOOL, "false", "cabs, breadth_first, lnbs, dd_lns, beam",
         "Find duplicates across layers from the start, not only once a cycle shows")},
    {ROW(parallel_type, CHOICE, "hdbs2", "cabs, lnbs",
         "Accepted for didp-yaml's configs; threads always share states by hash"),
     .info.choices = parallel_types},

    {ROW(beam_size, COUNT, "1000", "beam, dd_lns", "The beam width"), .least = 1},
    {ROW(h, EXPRESSION, NULL, "astar, beam",
         "For astar a further dual bound; for beam the estimate to rank by")},
    {APART(g, COSTS, "beam", "For each transition, a cost expression to rank by")},
    {ROW(custom_f, CHOICE, "+", "beam", "The operator that joins g and h"), .info.choices = joins},
    {ROW(cost_type, CHOICE, NULL, "beam", "The type of g; unset, the model's cost type"),
     .info.choices = cost_types},
    {ROW(maximize, BOOL, NULL, "beam",
         "Prefer a greater rank; unset, false with g and otherwise as the model")},

    {ROW(weight, REAL, "1", "weighted_astar", "The factor on the dual bound or the guide"),
     .most = 1e300},
    {ROW(init, COUNT, "1", "acps, apps", "The first width"), .least = 1},
    {ROW(step, COUNT, "1", "acps, apps", "What each round adds to the width")},
    {ROW(width_bound, COUNT, NULL, "acps, apps", "The greatest width"), .least = 1},
    {ROW(reset, BOOL, "false", "acps, apps", "Return to the first width after an improvement")},
    {ROW(width, COUNT, "1", "dbdfs", "The discrepancies that each round adds"), .least = 1},

    {ROW(cabs_initial_beam_size, COUNT, "1", "lnbs, dd_lns",
         "The first width of the search for a first solution"),
     .least = 1},
    {ROW(cabs_max_beam_size, COUNT, NULL, "lnbs, dd_lns", "The last width of that search"),
     .least = 1},
    {ROW(has_negative_cost, BOOL, "false", "lnbs", "Also search windows that add no cost")},
    {ROW(use_cost_weight, BOOL, "false", "lnbs", "Pick windows by their cost over their width")},
    {ROW(no_bandit, BOOL, "false", "lnbs", "Pick the length of a window uniformly")},
    {ROW(no_transition_mutex, BOOL, "false", "lnbs",
         "Also try transitions that clash with the kept steps")},
    {ROW(keep_probability, REAL, "0.1", "dd_lns", "The chance to keep a state whatever its rank"),
     .most = 1},
};

const size_t option_count = LENGTH(option_table);
static_assert(LENGTH(option_table) <= 64, "one bit of `given` for each option");

SolverId solver_by_name(const char *name) {
  for (SolverId solver = SOLVER_AUTO; solver < SOLVER_COUNT; solver++) {
    if (!strcmp(name, solver_names[solver])) return solver;
  }
  for (size_t i = 0; i < LENGTH(didp_names); i++) {
    if (!strcmp(name, didp_names[i].name)) return didp_names[i].solver;
  }
  return SOLVER_COUNT;
}

const char *solver_nearest_name(const char *name) {
  Nearest nearest = {.name = name};
  for (size_t i = 0; i < SOLVER_COUNT; i++) nearest_offer(&nearest, solver_names[i]);
  for (size_t i = 0; i < LENGTH(didp_names); i++) nearest_offer(&nearest, didp_names[i].name);
  return nearest.best;
}

const char *bm_solver_name(const char *name) { return solver_names[solver_by_name(name)]; }

const bm_option_info *bm_option_at(size_t index) {
  return index < option_count ? &option_table[index].info : NULL;
}

const bm_option_info *bm_option_find(const char *name) {
  for (size_t i = 0; i < option_count; i++) {
    if (!strcmp(name, option_table[i].info.name)) return &option_table[i].info;
  }
  return NULL;
}

const char *bm_option_nearest(const char *name) {
  Nearest nearest = {.name = name};
  for (size_t i = 0; i < option_count; i++) nearest_offer(&nearest, option_table[i].info.name);
  return nearest.best;
}
