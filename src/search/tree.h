/* What the solvers with one registry share: the stored nodes, their paths, and expansion with the
 * callbacks, counts and solutions. Such a solver only keeps the open nodes in its own order. */
#ifndef SEARCH_TREE_H
#define SEARCH_TREE_H

#include "search/queue.h"
#include "search/search.h"

typedef struct Tree {
  Search *search;
  Registry registry;
  Trail trail;
  Opens children;   /* of the last expansion, in move order; at first, the root */
  bool improved;    /* the last expansion met a base state that lowered the ceiling */
  Rank in_hand;     /* the f of a node whose expansion failed; otherwise INT64_MAX */
  uint64_t adopted; /* successors so far, the covered included */
  NodeBuffer successors;
  VECTOR(Ticket) tickets;
  Path path;
} Tree;

bool tree_start(Tree *tree, Search *search, bm_error *error);
void tree_free(Tree *tree);

/* The node, valid until the next expansion; NULL if it has been evicted or is pruned by now. */
static inline const Node *tree_node(const Tree *tree, Open open) {
  const Node *node = registry_redeem(&tree->registry, open.ticket);
  return node && !search_prunes(tree->search, node->f) ? node : NULL;
}

/* Offers the solution of a base state, or stores the successors and lists them in `children`. It
 * may end the search. If it gives true, keep all the children before the step returns. */
bool tree_expand(Tree *tree, const Node *node, bm_error *error);

/* The least f of some open nodes and of `in_hand`; INT64_MAX if there is none. Unless the search
 * is guided, an Open's key.first is its f, so the top of a heap gives a bound without this scan. */
Rank tree_least_f(const Tree *tree, const Open *opens, size_t count);

/* Takes the least f of all open nodes, or INT64_MAX if there is none. */
void tree_raise_bound(const Tree *tree, Rank least_f);

#endif
