/* The open nodes of a Tree, in any number of heaps and stacks, and the loop that expands them. A
 * solver built on it only says which node is next and where children go. Its `self` must begin with
 * the Frontier. */
#ifndef SEARCH_FRONTIER_H
#define SEARCH_FRONTIER_H

#include "search/tree.h"

typedef struct Frontier Frontier;

typedef struct Policy {
  bool uses_heaps; /* otherwise the lists are stacks, and `key.second` is the policy's own */
  /* Sets `*node` to the next to expand, or leaves it NULL if nothing is open. */
  bool (*take)(Frontier *frontier, const Node **node, bm_error *error);
  /* Puts each of tree.children in a list. */
  bool (*keep)(Frontier *frontier, bm_error *error);
} Policy;

struct Frontier {
  Tree tree;
  const Policy *policy;
  VECTOR(Opens) lists;
  size_t work, sweep_after; /* nodes put in lists since the last sweep, and before the next */
};

/* Makes `lists` empty lists, and has the policy keep the root. */
bool frontier_start(Frontier *frontier, Search *search, const Policy *policy, size_t lists,
                    bm_error *error);

/* For a Solver. */
bool frontier_step(Search *search, void *self, bm_error *error);
bool frontier_finish(Search *search, void *self, bm_error *error);
void frontier_release(Search *search, void *self);

/* Moves the other lists in memory. */
bool frontier_add_list(Frontier *frontier, bm_error *error);

/* Pushes all the children on a heap. */
bool frontier_push_children(Frontier *frontier, Opens *heap, bm_error *error);

/* Pops the best node of a heap that is still wanted; NULL if there is none. */
const Node *frontier_pop(Frontier *frontier, Opens *heap);

/* Raises the dual bound by the tops of the heaps from `first` on, which must hold all open nodes.
 * Under a guide they tell nothing, and the bound waits for the next sweep. */
void frontier_bound_by_tops(Frontier *frontier, size_t first);

#endif
