/* Anytime column progressive search: a heap for each depth, and rounds that expand the best few
 * nodes of each in turn. Cyclic best-first search is the case of one node a depth. */
#include "search/frontier.h"
#include "search/progression.h"
#include "search/solvers.h"

typedef struct Acps {
  Frontier frontier;
  Progression progression;
  size_t shallowest;  /* the heaps before it are empty for good */
  size_t depth;       /* of the heap whose turn it is */
  size_t child_depth; /* of the last expansion's children */
  uint64_t taken;     /* in this turn */
  bool improved;      /* in this round */
} Acps;

/* False if nothing is open. */
static bool begin_round(Acps *acps) {
  Frontier *frontier = &acps->frontier;
  Budget *budget = &frontier->tree.search->budget;
  Opens *heaps = frontier->lists.items;
  for (; acps->shallowest < frontier->lists.count && !heaps[acps->shallowest].count;) {
    COUNTED_FREE(budget, &heaps[acps->shallowest]);
    acps->shallowest++;
  }
  if (acps->shallowest == frontier->lists.count) return false;
  while (!heaps[frontier->lists.count - 1].count) {
    frontier->lists.count--;
    COUNTED_FREE(budget, &heaps[frontier->lists.count]);
  }
  frontier_bound_by_tops(frontier, acps->shallowest);
  progression_advance(&acps->progression, acps->improved);
  acps->depth = acps->shallowest;
  acps->improved = false;
  return true;
}

static bool take(Frontier *frontier, const Node **node, bm_error *error) {
  (void)error;
  Acps *acps = (Acps *)frontier;
  while (acps->taken++ >= acps->progression.width ||
         !(*node = frontier_pop(frontier, &frontier->lists.items[acps->depth]))) {
    acps->taken = 0;
    bool round_is_over = ++acps->depth == frontier->lists.count || acps->improved;
    if (round_is_over && !begin_round(acps)) break;
  }
  acps->child_depth = acps->depth + 1;
  return true;
}

static bool keep(Frontier *frontier, bm_error *error) {
  Acps *acps = (Acps *)frontier;
  acps->improved |= frontier->tree.improved;
  if (!frontier->tree.children.count) return true;
  return (acps->child_depth < frontier->lists.count || frontier_add_list(frontier, error)) &&
         frontier_push_children(frontier, &frontier->lists.items[acps->child_depth], error);
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Policy policy = {true, take, keep};
  Acps *acps = self;
  acps->progression = search->solver_id == SOLVER_CBFS
                          ? (Progression){.width = 1, .first = 1, .most = 1}
                          : progression_of(search->options);
  return frontier_start(self, search, &policy, 1, error);
}

const Solver acps_solver = {sizeof(Acps), start, frontier_step, frontier_finish, frontier_release};
