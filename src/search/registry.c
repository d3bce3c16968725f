#include "search/registry.h"

#include "base/hash.h"

enum {
  LEAST_SLOTS = 16,
  MOST_ENTRIES = 1 << 30,
  PREFETCH_RUN = 32,     /* nodes whose memory is asked for before the first is used */
  CACHED_BYTES = 1 << 19 /* entries up to this size are not worth prefetching */
};

SPECIALISED EntryHead *head_at(const Registry *registry, uint32_t link, StateShape shape) {
  size_t entry_size = sizeof(EntryHead) + node_size_of(shape);
  return (EntryHead *)(void *)(registry->entries + (link - 1) * entry_size);
}

static inline Node *node_of(EntryHead *head) { return node_at(head, sizeof *head); }

static inline uint32_t slot_mask(const Registry *registry) {
  return (uint32_t)registry->slots.count - 1;
}

static inline uint32_t tag_of(Word hash, uint32_t mask) { return (uint32_t)(hash >> 32) & ~mask; }

SPECIALISED bool same_key(const Word *a, const Word *b, StateShape shape) {
  Word difference = 0;
  for (size_t i = 0; i < shape.key_words; i++) difference |= a[i] ^ b[i];
  return !difference;
}

/* For two states with the same key. */
SPECIALISED bool covers(const Word *a, Rank a_g, const Word *b, Rank b_g, StateShape shape) {
  bool holds = a_g <= b_g;
  size_t sets = shape.key_words + shape.number_resources;
  for (size_t i = shape.key_words; i < sets; i++) holds &= (int64_t)a[i] <= (int64_t)b[i];
  for (size_t i = sets; i < shape.words; i++) holds &= !(a[i] & ~b[i]);
  return holds;
}

/* The slot of the state's key, or the empty one where it belongs. */
SPECIALISED uint32_t *find_slot(const Registry *registry, const Word *state, Word hash,
                                StateShape shape) {
  uint32_t mask = slot_mask(registry), tag = tag_of(hash, mask);
  for (uint32_t at = (uint32_t)hash & mask;; at = (at + 1) & mask) {
    uint32_t *slot = &registry->slots.items[at];
    if (!*slot) return slot;
    if ((*slot & ~mask) != tag) continue;
    if (same_key(node_of(head_at(registry, *slot & mask, shape))->state, state, shape)) return slot;
  }
}

/* Vacates every entry after `kept` in its chain that `node` covers. */
SPECIALISED void evict_after(Registry *registry, EntryHead *kept, const Node *node,
                             StateShape shape) {
  for (uint32_t link; (link = kept->next);) {
    EntryHead *head = head_at(registry, link, shape);
    if (!covers(node->state, node->g, node_of(head)->state, node_of(head)->g, shape)) {
      kept = head;
      continue;
    }
    kept->next = head->next;
    *head = (EntryHead){registry->vacant, head->stamp + 1};
    registry->vacant = link;
    registry->live--;
  }
}

SPECIALISED Ticket admit_one(Registry *registry, const Node *node, Word hash, StateShape shape) {
  bool has_resources = shape.words > shape.key_words;
  uint32_t mask = slot_mask(registry), *slot = find_slot(registry, node->state, hash, shape);
  for (uint32_t link = *slot & mask; link;) {
    EntryHead *head = head_at(registry, link, shape);
    Node *stored = node_of(head);
    if (covers(stored->state, stored->g, node->state, node->g, shape)) return (Ticket){NO_ENTRY, 0};
    /* Covering is transitive, so a node that covers one entry is covered by no other. */
    if (!has_resources || covers(node->state, node->g, stored->state, stored->g, shape)) {
      if (has_resources) evict_after(registry, head, node, shape);
      node_copy(stored, node, shape.words);
      head->stamp += 2;
      return (Ticket){link - 1, head->stamp};
    }
    link = head->next;
  }
  uint32_t link = has_resources ? registry->vacant : 0, stamp = 0;
  if (link) {
    registry->vacant = head_at(registry, link, shape)->next;
    stamp = head_at(registry, link, shape)->stamp + 1;
  } else {
    link = (uint32_t)++registry->count;
  }
  EntryHead *head = head_at(registry, link, shape);
  *head = (EntryHead){*slot & mask, stamp};
  node_copy(node_of(head), node, shape.words);
  *slot = tag_of(hash, mask) | link;
  registry->live++;
  registry->added++;
  return (Ticket){link - 1, stamp};
}

SPECIALISED void prefetch_entries(const Registry *registry, const Word *hashes, size_t count,
                                  StateShape shape) {
  uint32_t mask = slot_mask(registry);
  for (size_t i = 0; i < count; i++) {
    uint32_t slot = registry->slots.items[hashes[i] & mask];
    bool is_likely = ((slot & ~mask) == tag_of(hashes[i], mask)) & (slot != 0);
    const Node *stored = node_of(head_at(registry, is_likely ? slot & mask : 1, shape));
    __builtin_prefetch((const char *)stored - sizeof(EntryHead));
    __builtin_prefetch(&stored->state[shape.words - 1]);
  }
}

SPECIALISED void admit_shaped(Registry *shared, const Node *nodes, size_t count, Ticket *tickets,
                              StateShape shape) {
  Registry registry = *shared; /* a copy, which no store to a node can be taken to change */
  size_t size = node_size_of(shape);
  bool is_big = registry.count * registry.entry_size > CACHED_BYTES;
  for (size_t done = 0; done < count; done += PREFETCH_RUN) {
    size_t run = count - done < PREFETCH_RUN ? count - done : PREFETCH_RUN;
    Word hashes[PREFETCH_RUN];
    for (size_t i = 0; i < run; i++) {
      hashes[i] = hash_words(node_at(nodes, (done + i) * size)->state, shape.key_words);
      __builtin_prefetch(&registry.slots.items[hashes[i] & slot_mask(&registry)]);
    }
    if (is_big) prefetch_entries(&registry, hashes, run, shape);
    for (size_t i = 0; i < run; i++) {
      Ticket ticket = admit_one(&registry, node_at(nodes, (done + i) * size), hashes[i], shape);
      if (tickets) tickets[done + i] = ticket;
    }
  }
  shared->count = registry.count;
  shared->live = registry.live;
  shared->vacant = registry.vacant;
  shared->added = registry.added;
}

SPECIALISED void index_shaped(Registry *shared, StateShape shape) {
  Registry registry = *shared;
  uint32_t mask = slot_mask(&registry), end = (uint32_t)registry.count + 1;
  for (uint32_t first = 1; first < end; first += PREFETCH_RUN) {
    uint32_t run = end - first < PREFETCH_RUN ? end - first : PREFETCH_RUN;
    Word hashes[PREFETCH_RUN];
    for (uint32_t i = 0; i < run; i++) {
      hashes[i] = hash_words(node_of(head_at(&registry, first + i, shape))->state, shape.key_words);
      __builtin_prefetch(&registry.slots.items[hashes[i] & mask]);
    }
    for (uint32_t i = 0; i < run; i++) {
      EntryHead *head = head_at(&registry, first + i, shape);
      if (head->stamp & 1) continue;
      uint32_t *slot = find_slot(&registry, node_of(head)->state, hashes[i], shape);
      head->next = *slot & mask;
      *slot = tag_of(hashes[i], mask) | (first + i);
    }
  }
}

/* Runs CALL(shape) with the shape as a constant if it is one of the usual ones. */
#define SHAPE_CASE(CALL, keys, numbers)                                                            \
  case (keys)*4 + (numbers):                                                                       \
    CALL(((StateShape){(keys) + (numbers), keys, numbers, 0}));                                    \
    break
#define SHAPE_CASES(CALL, keys)                                                                    \
  SHAPE_CASE(CALL, keys, 0);                                                                       \
  SHAPE_CASE(CALL, keys, 1);                                                                       \
  SHAPE_CASE(CALL, keys, 2)
#define BY_SHAPE(CALL, shape)                                                                      \
  switch ((shape).set_resource_words || (shape).number_resources > 2                               \
              ? 0                                                                                  \
              : (shape).key_words * 4 + (shape).number_resources) {                                \
    SHAPE_CASES(CALL, 1);                                                                          \
    SHAPE_CASES(CALL, 2);                                                                          \
    SHAPE_CASES(CALL, 3);                                                                          \
  default: CALL(shape);                                                                            \
  }

static void reindex(Registry *registry) {
  memset(registry->slots.items, 0, registry->slots.count * sizeof(uint32_t));
#define INDEX(shape) index_shaped(registry, shape)
  BY_SHAPE(INDEX, registry->shape)
}

static size_t slots_for(size_t entries) {
  size_t slots = LEAST_SLOTS;
  while (slots < 2 * entries) slots *= 2;
  return slots;
}

static bool make_room(Registry *registry, size_t needed) {
  if (needed > MOST_ENTRIES) return false;
  if (needed > registry->capacity &&
      !counted_grow(registry->budget, (void *)&registry->entries, &registry->capacity, needed,
                    registry->entry_size)) {
    return false;
  }
  if (2 * needed <= registry->slots.count) return true;
  size_t slots = slots_for(needed);
  if (!COUNTED_RESERVE(registry->budget, &registry->slots, slots)) return false;
  registry->slots.count = slots;
  reindex(registry);
  return true;
}

bool registry_admit(Registry *registry, const Node *nodes, size_t count, Ticket *tickets,
                    bm_error *error) {
  if (!count) return true;
  if (!make_room(registry, registry->count + count)) return out_of_memory(error);
#define ADMIT(shape) admit_shaped(registry, nodes, count, tickets, shape)
  BY_SHAPE(ADMIT, registry->shape)
  return true;
}

uint32_t registry_find_cover(const Registry *registry, const Word *state, Rank g) {
  if (!registry->count) return NO_ENTRY;
  StateShape shape = registry->shape;
  const uint32_t *slot = find_slot(registry, state, hash_words(state, shape.key_words), shape);
  for (uint32_t link = *slot & slot_mask(registry); link;) {
    EntryHead *head = head_at(registry, link, shape);
    if (covers(node_of(head)->state, node_of(head)->g, state, g, shape)) return link - 1;
    link = head->next;
  }
  return NO_ENTRY;
}

void registry_keep_first(Registry *registry, size_t count) {
  for (size_t i = 0; i < count; i++) registry_head(registry, i)->stamp = 0;
  registry->count = registry->live = count;
  registry->vacant = 0;
  reindex(registry);
}

void registry_clear(Registry *registry) {
  if (!registry->count) return;
  /* The next contents are likely about as many, and a table far too big would only be slow. */
  size_t slots = slots_for(4 * registry->count);
  if (slots < registry->slots.count) registry->slots.count = slots;
  registry_keep_first(registry, 0);
}

void registry_init(Registry *registry, StateShape shape, Budget *budget) {
  *registry = (Registry){
      .shape = shape, .entry_size = sizeof(EntryHead) + node_size_of(shape), .budget = budget};
}

void registry_free(Registry *registry) {
  budget_free(registry->budget, registry->entries, registry->capacity * registry->entry_size);
  COUNTED_FREE(registry->budget, &registry->slots);
  registry_init(registry, registry->shape, registry->budget);
}
