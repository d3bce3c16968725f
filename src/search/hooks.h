/* The user's say in a search: on_expand, prune, a bound function, and guides. */
#ifndef SEARCH_HOOKS_H
#define SEARCH_HOOKS_H

#include "search/search.h"

/* Call for each node that was expanded, if options->on_expand.call is set. */
bool hooks_on_expand(Search *search, const Node *node, bm_error *error);

/* Call on fresh successors if search->refines. Drops those that `prune` or the bound function
 * refuses, raises f by the latter, and in a guided search puts the priority in h. Any thread may
 * call it with its own expander, since callbacks need there to be only one. */
bool hooks_refine(Search *search, Expander *expander, NodeBuffer *nodes, bm_error *error);

/* The first part of that alone. */
bool hooks_filter(Search *search, NodeBuffer *nodes, bm_error *error);

/* Whether the expander's f and h are final, so that it may reject by a cutoff on the order. */
static inline bool hooks_keep_order(const Search *search) {
  return !search->guided && !search->options->bound_function.call;
}

/* The expander's cutoff for solutions that cost at most `ceiling`. */
static inline Cutoff cutoff_of_ceiling(const Search *search, Rank ceiling) {
  return search->traits.has_bound && search->has_bound ? (Cutoff){ceiling, INT64_MAX} : NO_CUTOFF;
}

double cost_as_real(bm_type type, Word cost);

/* The rank of g joined with an estimate, in real arithmetic. NaN ranks last. */
Rank priority_of(JoinChoice join, bool maximize, double g, double estimate);

void hooks_free(HookScratch *scratch);

#endif
