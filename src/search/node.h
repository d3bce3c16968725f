/* Nodes: their order, and buffers of them. */
#ifndef SEARCH_NODE_H
#define SEARCH_NODE_H

#include "search/counted.h"

/* For a function whose callers fix its arguments, so that each gets a loop of its own. */
#define SPECIALISED static inline __attribute__((always_inline))

/* The parent of the node that a search starts from. */
#define NO_PARENT UINT32_MAX

/* The order of a search: less is better, by `first` and then by `second`. */
typedef struct Key {
  Rank first, second;
} Key;
#define LAST_KEY ((Key){INT64_MAX, INT64_MAX})

/* Without a branch. */
static inline bool key_less(Key a, Key b) {
  return (a.first < b.first) | ((a.first == b.first) & (a.second < b.second));
}

static inline bool key_equal(Key a, Key b) { return (a.first == b.first) & (a.second == b.second); }

/* In a guided search a node's h holds its priority, and ties go to the longer way come. */
static inline Key node_key(const Node *node, bool guided) {
  return guided ? (Key){node->h, ~node->g} : (Key){node->f, node->h};
}

static inline Rank least_rank(Rank a, Rank b) { return a < b ? a : b; }

static inline size_t least_size(size_t a, size_t b) { return a < b ? a : b; }

static inline size_t node_size_of(StateShape shape) {
  return sizeof(Node) + shape.words * sizeof(Word);
}

/* Whether each resource word of one state is at least as good as that of another. */
SPECIALISED bool resources_cover(const Word *a, const Word *b, StateShape shape) {
  size_t sets = shape.number_resources, end = sets + shape.set_resource_words;
  bool holds = true;
#pragma GCC unroll 6
  for (size_t i = 0; i < sets; i++) holds &= (Rank)a[i] <= (Rank)b[i];
  for (size_t i = sets; i < end; i++) holds &= !(a[i] & ~b[i]);
  return holds;
}

/* For the few words of a usual state, quicker than calling memmove. `to` may be `from`, or lie
 * wholly apart from it. */
SPECIALISED void node_copy(Node *to, const Node *from, size_t words) {
  enum { PAIR = 2 * sizeof(Word) };
  char *target = (char *)to;
  const char *source = (const char *)from;
  size_t last = sizeof(Node) + words * sizeof(Word) - PAIR;
  memmove(target, source, PAIR);
  memmove(target + PAIR, source + PAIR, PAIR);
  for (size_t at = sizeof(Node); at < last; at += PAIR) memmove(target + at, source + at, PAIR);
  if (words == 1) {
    to->state[0] = from->state[0];
  } else {
    memmove(target + last, source + last, PAIR);
  }
}

/* As `condition ? a : b`, which a compiler may turn into a branch that no processor can predict. */
static inline Word choose(bool condition, Word a, Word b) {
  return b ^ ((a ^ b) & -(Word)condition);
}

static inline Node *node_at(const void *bytes, size_t offset) {
  return (Node *)(void *)((char *)bytes + offset);
}

static inline size_t nodes_bytes(const NodeBuffer *nodes) {
  return (size_t)(nodes->next - nodes->start);
}

static inline void nodes_clear(NodeBuffer *nodes) { nodes->next = nodes->start; }

/* Drops all but the first `bytes` bytes. */
static inline void nodes_truncate(NodeBuffer *nodes, size_t bytes) {
  if (nodes->start) nodes->next = nodes->start + bytes;
}

/* Makes room for `bytes` more. */
static inline bool nodes_reserve(NodeBuffer *nodes, size_t bytes, bm_error *error) {
  if ((size_t)(nodes->end - nodes->next) >= bytes) return true;
  size_t used = nodes_bytes(nodes), capacity = (size_t)(nodes->end - nodes->start);
  if (!counted_grow(nodes->budget, (void *)&nodes->start, &capacity, used + bytes, 1)) {
    return out_of_memory(error);
  }
  nodes->next = nodes->start + used;
  nodes->end = nodes->start + capacity;
  return true;
}

/* `node` must not lie in the buffer. */
static inline bool nodes_append(NodeBuffer *nodes, const Node *node, const SpaceTraits *traits,
                                bm_error *error) {
  if (!nodes_reserve(nodes, traits->node_size, error)) return false;
  node_copy(node_at(nodes->next, 0), node, traits->shape.words);
  nodes->next += traits->node_size;
  return true;
}

#endif
