/* Discrepancy-bounded depth-first search. The best child comes first and inherits its parent's
 * discrepancy; the others have one more, and wait for a later round if that is over the limit.
 * Depth-first branch and bound is the case without a limit. */
#include "search/frontier.h"
#include "search/solvers.h"

enum { STACK, WAITING, LIST_COUNT };

/* On a stack, an Open's key.second is its discrepancy less that of the round's first nodes. */
typedef struct DepthFirst {
  Frontier frontier;
  uint64_t width;
  uint64_t discrepancy; /* of the last node taken */
} DepthFirst;

static bool take(Frontier *frontier, const Node **node, bm_error *error) {
  (void)error;
  Opens *stack = &frontier->lists.items[STACK], *waiting = &frontier->lists.items[WAITING];
  while (!*node && (stack->count || waiting->count)) {
    if (!stack->count) {
      Opens empty = *stack;
      *stack = *waiting;
      *waiting = empty;
    }
    Open open = stack->items[--stack->count];
    ((DepthFirst *)frontier)->discrepancy = (uint64_t)open.key.second;
    *node = tree_node(&frontier->tree, open);
  }
  return true;
}

static bool keep(Frontier *frontier, bm_error *error) {
  const DepthFirst *search = (DepthFirst *)frontier;
  Opens *children = &frontier->tree.children;
  queue_sort_best_last(children);
  for (size_t i = 0; i < children->count; i++) {
    uint64_t discrepancy = search->discrepancy + (i + 1 < children->count);
    bool waits = discrepancy == search->width;
    Open open = children->items[i];
    open.key.second = waits ? 0 : (Rank)discrepancy;
    Opens *list = &frontier->lists.items[waits ? WAITING : STACK];
    if (!COUNTED_PUSH(&frontier->tree.search->budget, list, open)) return out_of_memory(error);
  }
  return true;
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Policy policy = {false, take, keep};
  DepthFirst *depth_first = self;
  depth_first->width = search->solver_id == SOLVER_DFBB ? UNLIMITED : search->options->width;
  return frontier_start(self, search, &policy, LIST_COUNT, error);
}

const Solver depth_first_solver = {sizeof(DepthFirst), start, frontier_step, frontier_finish,
                                   frontier_release};
