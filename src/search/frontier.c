#include "search/frontier.h"

enum { LEAST_SWEEP_INTERVAL = 64 };

bool frontier_add_list(Frontier *frontier, bm_error *error) {
  return COUNTED_PUSH(&frontier->tree.search->budget, &frontier->lists, (Opens){0}) ||
         out_of_memory(error);
}

static bool keep_children(Frontier *frontier, bm_error *error) {
  frontier->work += frontier->tree.children.count;
  if (!frontier->policy->keep(frontier, error)) return false;
  frontier->tree.children.count = 0;
  return true;
}

bool frontier_start(Frontier *frontier, Search *search, const Policy *policy, size_t lists,
                    bm_error *error) {
  frontier->policy = policy;
  if (!tree_start(&frontier->tree, search, error)) return false;
  while (frontier->lists.count < lists) {
    if (!frontier_add_list(frontier, error)) return false;
  }
  return keep_children(frontier, error);
}

void frontier_release(Search *search, void *self) {
  Frontier *frontier = self;
  tree_free(&frontier->tree);
  for (size_t i = 0; i < frontier->lists.count; i++) {
    COUNTED_FREE(&search->budget, &frontier->lists.items[i]);
  }
  COUNTED_FREE(&search->budget, &frontier->lists);
}

bool frontier_push_children(Frontier *frontier, Opens *heap, bm_error *error) {
  const Opens *children = &frontier->tree.children;
  for (size_t i = 0; i < children->count; i++) {
    if (!queue_push(heap, children->items[i], &frontier->tree.search->budget, error)) return false;
  }
  return true;
}

const Node *frontier_pop(Frontier *frontier, Opens *heap) {
  const Tree *tree = &frontier->tree;
  while (heap->count) {
    if (!tree->search->guided && search_prunes(tree->search, heap->items[0].key.first)) break;
    const Node *node = tree_node(tree, queue_pop(heap));
    if (heap->count)
      __builtin_prefetch(registry_head(&tree->registry, heap->items[0].ticket.entry));
    if (node) return node;
  }
  COUNTED_FREE(&tree->search->budget, heap);
  return NULL;
}

static Rank least_of_tops(const Frontier *frontier, size_t first) {
  Rank least = frontier->tree.in_hand;
  for (size_t i = first; i < frontier->lists.count; i++) {
    const Opens *heap = &frontier->lists.items[i];
    if (heap->count) least = least_rank(least, heap->items[0].key.first);
  }
  return least;
}

void frontier_bound_by_tops(Frontier *frontier, size_t first) {
  Tree *tree = &frontier->tree;
  if (!tree->search->guided) tree_raise_bound(tree, least_of_tops(frontier, first));
}

static void raise_bound(Frontier *frontier) {
  Tree *tree = &frontier->tree;
  if (!tree->search->has_bound) return;
  Rank least = tree_least_f(tree, tree->children.items, tree->children.count);
  if (frontier->policy->uses_heaps && !tree->search->guided) {
    least = least_rank(least, least_of_tops(frontier, 0));
  } else {
    for (size_t i = 0; i < frontier->lists.count; i++) {
      const Opens *list = &frontier->lists.items[i];
      least = least_rank(least, tree_least_f(tree, list->items, list->count));
    }
  }
  tree_raise_bound(tree, least);
}

static void drop_unwanted(Frontier *frontier, Opens *list) {
  size_t kept = 0;
  for (size_t i = 0; i < list->count; i++) {
    if (tree_node(&frontier->tree, list->items[i])) list->items[kept++] = list->items[i];
  }
  list->count = kept;
  if (frontier->policy->uses_heaps) queue_rebuild(list);
}

/* Drops what was evicted or pruned while it waited, so that the lists follow the stored nodes. The
 * work since the last sweep pays for this one. */
static void sweep(Frontier *frontier) {
  size_t open = 0;
  for (size_t i = 0; i < frontier->lists.count; i++) open += frontier->lists.items[i].count;
  if (open > frontier->tree.registry.live) {
    for (size_t i = 0; i < frontier->lists.count; i++) {
      drop_unwanted(frontier, &frontier->lists.items[i]);
    }
    open = frontier->tree.registry.live;
  }
  raise_bound(frontier);
  frontier->work = 0;
  frontier->sweep_after = open + frontier->lists.count + LEAST_SWEEP_INTERVAL;
}

bool frontier_step(Search *search, void *self, bm_error *error) {
  Frontier *frontier = self;
  const Node *node = NULL;
  if (!frontier->policy->take(frontier, &node, error)) return false;
  if (!node) {
    search_exhausted(search);
    return true;
  }
  if (!tree_expand(&frontier->tree, node, error) || !keep_children(frontier, error)) return false;
  if (++frontier->work >= frontier->sweep_after) sweep(frontier);
  return true;
}

bool frontier_finish(Search *search, void *self, bm_error *error) {
  (void)search;
  (void)error;
  raise_bound(self);
  return true;
}
