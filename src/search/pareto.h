/* An index for the many nodes of a registry that share one key: a k-d tree over g and the
 * resources. Each cell knows the best and the worst of every figure below it, so a search for the
 * nodes that cover another, or that it covers, passes over most cells. */
#ifndef SEARCH_PARETO_H
#define SEARCH_PARETO_H

#include "search/node.h"

/* The cells of any number of trees. Zero it, but for the budget. */
typedef struct Forest {
  Budget *budget;
  VECTOR(Word) cells;
  uint32_t used, vacant;    /* cells ever taken; 1 + the first that is free again, or 0 */
  VECTOR(uint32_t) members; /* the entries to plant, and the answer of pareto_evict */
  VECTOR(Rank) values;
} Forest;

/* Where the nodes are: that of entry i is `stride` * i bytes after `first`. */
typedef struct NodeArray {
  const Node *first;
  size_t stride;
  StateShape shape;
} NodeArray;

#define NO_ENTRY UINT32_MAX

void forest_free(Forest *forest);

/* Fells every tree, and keeps the memory. */
void forest_clear(Forest *forest);

/* Makes a tree of `members`, none of which covers another. False if memory is refused. */
bool pareto_plant(Forest *forest, const NodeArray *nodes, uint32_t *root);

/* The entry of a node that covers this one, or NO_ENTRY. */
uint32_t pareto_find_cover(const Forest *forest, const NodeArray *nodes, uint32_t root,
                           const Node *node);

/* Takes out the entries that an uncovered node covers, lists them in `members`, and makes room for
 * one pareto_insert. False if memory is refused, and then nothing has changed. */
bool pareto_evict(Forest *forest, const NodeArray *nodes, uint32_t root, const Node *node);

void pareto_insert(Forest *forest, const NodeArray *nodes, uint32_t root, uint32_t entry);

#endif
