/* A*: always expands the best open node. Under a guide or a weight the order is no longer by f, so
 * it runs on after the first solution. */
#include "search/frontier.h"
#include "search/solvers.h"

static bool take(Frontier *frontier, const Node **node, bm_error *error) {
  (void)error;
  *node = frontier_pop(frontier, frontier->lists.items);
  return true;
}

static bool keep(Frontier *frontier, bm_error *error) {
  if (!frontier_push_children(frontier, frontier->lists.items, error)) return false;
  frontier_bound_by_tops(frontier, 0);
  return true;
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Policy policy = {true, take, keep};
  return frontier_start(self, search, &policy, 1, error);
}

const Solver astar_solver = {sizeof(Frontier), start, frontier_step, frontier_finish,
                             frontier_release};
