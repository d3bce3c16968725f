#include "search/tree.h"

#include "search/cycle.h"
#include "search/hooks.h"

/* Stores the successors and lists those that were not covered. */
static bool adopt_successors(Tree *tree, bm_error *error) {
  Search *search = tree->search;
  size_t size = search->traits.node_size, count = nodes_bytes(&tree->successors) / size;
  if (!count) return true;
  const Node *nodes = node_at(tree->successors.start, 0);
  if (!COUNTED_RESERVE(&search->budget, &tree->tickets, count) ||
      !COUNTED_RESERVE(&search->budget, &tree->children, count)) {
    return out_of_memory(error);
  }
  if (!registry_admit(&tree->registry, nodes, count, tree->tickets.items, error)) return false;
  /* Ties go to the latest expansion's first child: a dive crosses a plateau of equal f sooner than
   * a sweep, and modellers tend to list the best moves first. */
  tree->adopted += count;
  size_t stored = 0;
  for (size_t i = 0; i < count; i++) {
    Ticket ticket = tree->tickets.items[i];
    tree->children.items[stored] =
        (Open){node_key(node_at(nodes, i * size), search->guided), tree->adopted - i, ticket};
    /* A later sibling may have evicted it. */
    stored += ticket.entry != NO_ENTRY && registry_redeem(&tree->registry, ticket);
  }
  tree->children.count = stored;
  return true;
}

bool tree_start(Tree *tree, Search *search, bm_error *error) {
  Budget *budget = &search->budget;
  *tree = (Tree){.search = search,
                 .trail = {.budget = budget, .limit = NO_PARENT},
                 .in_hand = INT64_MAX,
                 .successors.budget = budget};
  registry_init(&tree->registry, search->traits.shape, budget);
  return nodes_append(&tree->successors, search_root(search), &search->traits, error) &&
         adopt_successors(tree, error);
}

void tree_free(Tree *tree) {
  Budget *budget = tree->trail.budget;
  registry_free(&tree->registry);
  trail_free(&tree->trail);
  COUNTED_FREE(budget, &tree->children);
  COUNTED_FREE(budget, &tree->tickets);
  node_buffer_free(&tree->successors);
  VECTOR_FREE(&tree->path);
}

static bool offer(Tree *tree, const Node *node, Rank cost, bm_error *error) {
  Search *search = tree->search;
  tree->improved = cost <= search->ceiling;
  if (!tree->improved && !search->options->get_all_solutions) return true;
  return trail_path(&tree->trail, node, &tree->path, error) &&
         search_offer(search, tree->path.items, tree->path.count, cost, error);
}

static bool look_for_cycle(Tree *tree, const Node *node, bm_error *error) {
  Search *search = tree->search;
  Cycle cycle = CYCLE_NONE;
  if (!trail_path(&tree->trail, node, &tree->path, error) ||
      !cycle_on_path(search, search->expander, search_root(search), &tree->path, &cycle, error)) {
    return false;
  }
  if (cycle == CYCLE_IMPROVING) search_end(search, BM_REASON_IMPROVING_CYCLE);
  return true;
}

/* Evicted nodes leave their links behind. */
static bool collect_trail(Tree *tree, bm_error *error) {
  if (!trail_begin_collection(&tree->trail, error)) return false;
  for (size_t i = 0; i < tree->registry.count; i++) {
    if (registry_is_vacant(&tree->registry, i)) continue;
    trail_mark_path(&tree->trail, registry_node(&tree->registry, i));
  }
  return true;
}

static bool expand(Tree *tree, const Node *node, bm_error *error) {
  Search *search = tree->search;
  Cutoff cutoff = cutoff_of_ceiling(search, search->ceiling);
  uint32_t link = 0;
  Rank cost = 0;
  nodes_clear(&tree->successors);
  if (!trail_add(&tree->trail, node, &link, error)) return false;
  Expansion expansion = expander_expand(search->expander, node->state, node->g, link, &cutoff,
                                        &tree->successors, &cost, error);
  if (expansion != EXPANSION_DONE) {
    return expansion == EXPANSION_BASE && offer(tree, node, cost, error);
  }
  search->expanded++;
  if (search->options->on_expand.call && !hooks_on_expand(search, node, error)) return false;
  if (cycle_check_is_due(search->expanded) && !look_for_cycle(tree, node, error)) return false;
  if (search->refines && !hooks_refine(search, search->expander, &tree->successors, error)) {
    return false;
  }
  tree->registry.added = 0;
  if (!adopt_successors(tree, error)) return false;
  search->generated += tree->registry.added;
  return link % 1024 || !trail_is_due(&tree->trail, tree->registry.count) ||
         collect_trail(tree, error);
}

bool tree_expand(Tree *tree, const Node *node, bm_error *error) {
  tree->children.count = 0;
  tree->improved = false;
  tree->in_hand = node->f;
  if (!expand(tree, node, error)) return false;
  tree->in_hand = INT64_MAX;
  return true;
}

Rank tree_least_f(const Tree *tree, const Open *opens, size_t count) {
  Rank least = tree->in_hand;
  for (size_t i = 0; i < count; i++) {
    const Node *node = registry_redeem(&tree->registry, opens[i].ticket);
    if (node) least = least_rank(least, node->f);
  }
  return least;
}

void tree_raise_bound(const Tree *tree, Rank least_f) {
  /* With no solution either, there is no number to show. */
  if (least_f < INT64_MAX || tree->search->ceiling < INT64_MAX) {
    search_raise_bound(tree->search, least_f);
  }
}
