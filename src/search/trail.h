/* The paths of a search, kept apart from its states: a forest of (parent, move) links. A node's
 * `parent` names the link of the node that it was made from. Links never move, and those that no
 * path needs any more are reused after a collection. */
#ifndef SEARCH_TRAIL_H
#define SEARCH_TRAIL_H

#include "base/bitset.h"
#include "search/node.h"

typedef struct Link {
  uint32_t parent;
  Move move;
} Link;

typedef VECTOR(Move) Path; /* uncounted: grown and freed by the VECTOR macros */

/* Zero it, but for the budget and `limit`. */
typedef struct Trail {
  Budget *budget;
  size_t limit; /* on the number of links; below NO_PARENT */
  VECTOR(Link) links;
  VECTOR(Word) marks; /* of the links that the last collection kept */
  size_t next;        /* a multiple of 64, from where to look for free links */
  Word free;          /* the free ones among the 64 links before that */
  size_t marked_end;  /* the links that `marks` covers */
  size_t kept, added; /* by the last collection, and since */
} Trail;

void trail_free(Trail *trail);
void trail_clear(Trail *trail);

/* Finds more free links; for trail_add. */
bool trail_refill(Trail *trail, bm_error *error);

/* Records how `node` was reached, for its successors to refer to by `*link`. */
static inline bool trail_add(Trail *trail, const Node *node, uint32_t *link, bm_error *error) {
  if (!trail->free && !trail_refill(trail, error)) return false;
  *link = (uint32_t)trail->next - 64 + (uint32_t)__builtin_ctzll(trail->free);
  trail->free &= trail->free - 1;
  trail->links.items[*link] = (Link){node->parent, node->move};
  return true;
}

/* Replaces `path` with the moves from the start to `node`. */
bool trail_path(const Trail *trail, const Node *node, Path *path, bm_error *error);

/* Whether enough links have been added to pay for a collection from so many nodes. */
bool trail_is_due(const Trail *trail, size_t nodes);

/* After this, mark every link that is still needed before adding another. */
bool trail_begin_collection(Trail *trail, bm_error *error);

/* False if the link was marked already. */
static inline bool trail_mark(Trail *trail, uint32_t link) {
  bool is_new = !bitset_has(trail->marks.items, link);
  bitset_insert(trail->marks.items, link);
  trail->kept += is_new;
  return is_new;
}

static inline void trail_mark_path(Trail *trail, const Node *node) {
  for (uint32_t link = node->parent; link != NO_PARENT && trail_mark(trail, link);) {
    link = trail->links.items[link].parent;
  }
}

#endif
