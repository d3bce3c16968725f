/* Duplicate detection and dominance: a set of nodes in which none covers another. A node covers
 * another if its state is equal or dominates, and its g is no worse. */
#ifndef SEARCH_REGISTRY_H
#define SEARCH_REGISTRY_H

#include "search/pareto.h"

/* Precedes each stored node. */
typedef struct EntryHead {
  uint32_t next;  /* 1 + the next entry with the same key words, or the next vacant one; or 0 */
  uint32_t stamp; /* changes with the entry's node; odd while it is vacant */
} EntryHead;

/* Names a stored node, and goes stale once that has been evicted. */
typedef struct Ticket {
  uint32_t entry, stamp;
} Ticket;

typedef struct Registry {
  StateShape shape;
  size_t entry_size;
  Budget *budget;
  char *entries; /* `count` of them, the vacant included */
  size_t count, capacity;
  size_t live;
  uint32_t vacant; /* 1 + the first vacant entry, or 0 */
  uint32_t stamp;  /* the last one given */
  /* Open addressing, at most half full. A slot is 0, or has 1 + the first entry of a key under the
   * mask and bits of that key's hash above it. */
  VECTOR(uint32_t) slots;
  /* A key whose chain grows long gets a tree instead. Its slot then names a stump: an entry that
   * counts as vacant, with the key, the worst of all figures, and the root as its `parent`. */
  Forest forest;
  uint32_t stumps; /* 1 + the last stump, whose `move` names the one before alike; or 0 */
  uint64_t added;  /* nodes stored that evicted none; the owner may reset it */
} Registry;

void registry_init(Registry *registry, StateShape shape, Budget *budget);
void registry_free(Registry *registry);

/* Keeps the memory. Tickets from before must not be used. */
void registry_clear(Registry *registry);

/* As registry_clear, but the order of later entries does not depend on what it held before. */
bool registry_restart(Registry *registry, size_t expected, bm_error *error);

/* Takes `count` nodes that lie back to back, in order: stores each unless it is covered, and evicts
 * all that it covers. `tickets` is NULL, or gets one for each, with NO_ENTRY if it was covered. On
 * failure only some have been taken. Stored nodes may move. */
bool registry_admit(Registry *registry, const Node *nodes, size_t count, Ticket *tickets,
                    bm_error *error);

/* The entry of a node that covers this one, or NO_ENTRY. */
uint32_t registry_find_cover(const Registry *registry, const Node *node);

/* Fills `out`, which must have room, with the nodes of f at most `ceiling`. Gives their least f. */
Rank registry_list(const Registry *registry, Rank ceiling, NodeBuffer *out);

/* For an owner that has moved the nodes that it keeps to the first `count` entries. */
void registry_keep_first(Registry *registry, size_t count);

static inline EntryHead *registry_head(const Registry *registry, size_t entry) {
  return (EntryHead *)(void *)(registry->entries + entry * registry->entry_size);
}

static inline Node *registry_node(const Registry *registry, size_t entry) {
  return node_at(registry_head(registry, entry), sizeof(EntryHead));
}

static inline bool registry_is_vacant(const Registry *registry, size_t entry) {
  return registry_head(registry, entry)->stamp & 1;
}

/* NULL for a stale ticket. */
static inline Node *registry_redeem(const Registry *registry, Ticket ticket) {
  bool is_current = registry_head(registry, ticket.entry)->stamp == ticket.stamp;
  return is_current ? registry_node(registry, ticket.entry) : NULL;
}

#endif
