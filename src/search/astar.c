/* A*: always expands the best open node. Under a guide or a weight the order is no longer by f, so
 * it runs on after the first solution, and finds its bound by scanning the queue. */
#include "search/solvers.h"
#include "search/tree.h"

enum { LEAST_SWEEP_INTERVAL = 1024 };

typedef struct AStar {
  Tree tree;
  Opens queue;
  size_t pushes, sweep_after;
} AStar;

static bool queue_children(Search *search, AStar *astar, bm_error *error) {
  const Opens *children = &astar->tree.children;
  for (size_t i = 0; i < children->count; i++) {
    if (!queue_push(&astar->queue, children->items[i], &search->budget, error)) return false;
  }
  astar->pushes += children->count;
  astar->tree.children.count = 0;
  return true;
}

static bool start(Search *search, void *self, bm_error *error) {
  AStar *astar = self;
  astar->sweep_after = LEAST_SWEEP_INTERVAL;
  return tree_start(&astar->tree, search, error) && queue_children(search, astar, error);
}

static void raise_bound_by_scan(Search *search, const AStar *astar) {
  const Tree *tree = &astar->tree;
  search_raise_bound(search,
                     least_rank(tree_least_f(tree, astar->queue.items, astar->queue.count),
                                tree_least_f(tree, tree->children.items, tree->children.count)));
}

/* Drops what was evicted or pruned while it waited, so that the queue follows the stored nodes. */
static void sweep(Search *search, AStar *astar) {
  Opens *queue = &astar->queue;
  if (queue->count > astar->tree.registry.live) {
    size_t kept = 0;
    for (size_t i = 0; i < queue->count; i++) {
      if (tree_node(&astar->tree, queue->items[i])) queue->items[kept++] = queue->items[i];
    }
    queue->count = kept;
    queue_rebuild(queue);
  }
  if (search->guided && queue->count) raise_bound_by_scan(search, astar);
  astar->pushes = 0;
  astar->sweep_after = queue->count + LEAST_SWEEP_INTERVAL;
}

static bool step(Search *search, void *self, bm_error *error) {
  AStar *astar = self;
  Opens *queue = &astar->queue;
  const Node *node = tree_node(&astar->tree, queue_pop(queue));
  /* The next node is likely to be the one now on top. */
  if (queue->count)
    __builtin_prefetch(registry_node(&astar->tree.registry, queue->items[0].ticket.entry));
  if (node && !(tree_expand(&astar->tree, node, error) && queue_children(search, astar, error))) {
    return false;
  }
  if (astar->pushes >= astar->sweep_after) sweep(search, astar);
  if (!queue->count) {
    search_exhausted(search);
  } else if (!search->guided) {
    search_raise_bound(search, queue->items[0].key.first);
  }
  return true;
}

static bool finish(Search *search, void *self, bm_error *error) {
  (void)error;
  const AStar *astar = self;
  if (search->guided && astar->queue.count) raise_bound_by_scan(search, astar);
  return true;
}

static void release(Search *search, void *self) {
  AStar *astar = self;
  tree_free(&astar->tree);
  COUNTED_FREE(&search->budget, &astar->queue);
}

const Solver astar_solver = {sizeof(AStar), start, step, finish, release};
