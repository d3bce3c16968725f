#include "search/registry.h"

#include "base/hash.h"
#include "search/shapes.h"

enum {
  LEAST_SLOTS = 16,
  MOST_ENTRIES = 1 << 30,
  LONGEST_CHAIN = 48,
  RUN = 64,              /* nodes whose memory is asked for before the first is used */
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

SPECIALISED bool same_key(const Node *a, const Node *b, StateShape shape) {
  Word difference = 0;
  for (size_t i = 0; i < shape.key_words; i++) difference |= a->state[i] ^ b->state[i];
  return !difference;
}

/* For two nodes with the same key. */
SPECIALISED bool covers(const Node *a, const Node *b, StateShape shape) {
  return (a->g <= b->g) &
         resources_cover(a->state + shape.key_words, b->state + shape.key_words, shape);
}

/* The slot of the node's key, or the empty one where it belongs. */
SPECIALISED uint32_t *find_slot(const Registry *registry, const Node *node, Word hash,
                                StateShape shape) {
  uint32_t mask = slot_mask(registry), tag = tag_of(hash, mask);
  for (uint32_t at = (uint32_t)hash & mask;; at = (at + 1) & mask) {
    uint32_t *slot = &registry->slots.items[at];
    if (!*slot) return slot;
    if ((*slot ^ tag) > mask) continue;
    if (same_key(node_of(head_at(registry, *slot & mask, shape)), node, shape)) return slot;
  }
}

/* A link that probably belongs to the hash, or else 0. It tries two slots, without a branch. */
static inline uint32_t guess_link(const Registry *registry, Word hash) {
  uint32_t mask = slot_mask(registry), tag = tag_of(hash, mask);
  uint32_t first = registry->slots.items[hash & mask] ^ tag;
  uint32_t second = registry->slots.items[(hash + 1) & mask] ^ tag;
  uint32_t least = first < second ? first : second;
  return least & -(uint32_t)(least <= mask);
}

SPECIALISED void vacate(Registry *registry, uint32_t link, StateShape shape) {
  EntryHead *head = head_at(registry, link, shape);
  *head = (EntryHead){registry->vacant, head->stamp + 1};
  registry->vacant = link;
  registry->live--;
}

/* Vacates every entry after `kept` in its chain that `node` covers. */
SPECIALISED void evict_after(Registry *registry, EntryHead *kept, const Node *node,
                             StateShape shape) {
  for (uint32_t link; (link = kept->next);) {
    EntryHead *head = head_at(registry, link, shape);
    if (!covers(node, node_of(head), shape)) {
      kept = head;
      continue;
    }
    kept->next = head->next;
    vacate(registry, link, shape);
  }
}

/* Up to RUN nodes on their way in. */
typedef struct Run {
  const Node *nodes;
  size_t count;
  Ticket *tickets; /* or NULL */
  Word for_trees;  /* the nodes left over because their keys have stumps, as a set */
  uint32_t stumps[RUN];
  uint32_t *crowded; /* the slot of a chain that is too long, or NULL */
} Run;

static inline bool is_stump(const EntryHead *first_of_key) { return first_of_key->stamp & 1; }

SPECIALISED uint32_t take_entry(Registry *registry, StateShape shape) {
  uint32_t link = shape.words > shape.key_words ? registry->vacant : 0;
  if (!link) return (uint32_t)++registry->count;
  registry->vacant = head_at(registry, link, shape)->next;
  return link;
}

SPECIALISED Ticket admit_one(Registry *registry, Run *run, size_t index, Word hash,
                             StateShape shape) {
  const Node *node = node_at(run->nodes, index * node_size_of(shape));
  bool has_resources = shape.words > shape.key_words;
  uint32_t *slot = find_slot(registry, node, hash, shape);
  uint32_t first = *slot & slot_mask(registry), stamp = registry->stamp += 2;
  for (uint32_t link = first, length = 0; link; length++) {
    EntryHead *head = head_at(registry, link, shape);
    Node *stored = node_of(head);
    if (has_resources && is_stump(head)) {
      run->for_trees |= (Word)1 << index;
      run->stumps[index] = link;
      return (Ticket){NO_ENTRY, 0};
    }
    if (has_resources && length == LONGEST_CHAIN) run->crowded = slot;
    if (covers(stored, node, shape)) return (Ticket){NO_ENTRY, 0};
    /* Covering is transitive, so a node that covers one entry is covered by no other. */
    if (!has_resources || covers(node, stored, shape)) {
      if (has_resources) evict_after(registry, head, node, shape);
      node_copy(stored, node, shape.words);
      head->stamp = stamp;
      return (Ticket){link - 1, stamp};
    }
    link = head->next;
  }
  uint32_t link = take_entry(registry, shape);
  EntryHead *head = head_at(registry, link, shape);
  *head = (EntryHead){first, stamp};
  node_copy(node_of(head), node, shape.words);
  *slot = tag_of(hash, slot_mask(registry)) | link;
  registry->live++;
  registry->added++;
  return (Ticket){link - 1, stamp};
}

SPECIALISED void prefetch_entry(const Registry *registry, uint32_t link, StateShape shape) {
  EntryHead *head = head_at(registry, link + !link, shape);
  __builtin_prefetch(head);
  __builtin_prefetch(&node_of(head)->state[shape.words - 1]);
}

/* Most of the nodes that are covered, as a set. All go along their chains in step and without
 * branches, so that the reads overlap, and what the others need is then in the cache. */
SPECIALISED Word find_covered(const Registry *registry, const Node *nodes, const Word *hashes,
                              size_t count, StateShape shape) {
  uint32_t links[RUN], indices[RUN];
  size_t walking = 0;
  Word covered = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t link = guess_link(registry, hashes[i]);
    prefetch_entry(registry, link, shape);
    indices[walking] = i;
    links[walking] = link;
    walking += link != 0;
  }
  while (walking) {
    size_t end = walking;
    walking = 0;
    for (size_t i = 0; i < end; i++) {
      uint32_t index = indices[i];
      EntryHead *head = head_at(registry, links[i], shape);
      const Node *node = node_at(nodes, index * node_size_of(shape));
      Word is_covered = covers(node_of(head), node, shape);
      is_covered &= same_key(node_of(head), node, shape);
      covered |= is_covered << index;
      if (shape.words == shape.key_words) continue;
      uint32_t link = head->next & (uint32_t)(is_covered - 1);
      prefetch_entry(registry, link, shape);
      indices[walking] = index;
      links[walking] = link;
      walking += link != 0;
    }
  }
  return covered;
}

SPECIALISED void admit_run(Registry *shared, Run *run, StateShape shape) {
  Registry registry = *shared; /* a copy, which no store to a node can be taken to change */
  const Node *nodes = run->nodes;
  Ticket *tickets = run->tickets;
  size_t size = node_size_of(shape), count = run->count;
  Word hashes[RUN], left = ~(Word)0 >> (RUN - count);
  for (size_t i = 0; i < count; i++) {
    hashes[i] = hash_words(node_at(nodes, i * size)->state, shape.key_words);
    __builtin_prefetch(&registry.slots.items[hashes[i] & slot_mask(&registry)]);
  }
  if (shape.words > shape.key_words || registry.count * registry.entry_size > CACHED_BYTES) {
    left &= ~find_covered(&registry, nodes, hashes, count, shape);
    for (size_t i = 0; tickets && i < count; i++) tickets[i] = (Ticket){NO_ENTRY, 0};
  }
  for (; left; left &= left - 1) {
    size_t i = (size_t)__builtin_ctzll(left);
    Ticket ticket = admit_one(&registry, run, i, hashes[i], shape);
    if (tickets) tickets[i] = ticket;
  }
  shared->count = registry.count;
  shared->live = registry.live;
  shared->vacant = registry.vacant;
  shared->stamp = registry.stamp;
  shared->added = registry.added;
}

SPECIALISED void index_shaped(Registry *shared, StateShape shape) {
  Registry registry = *shared;
  uint32_t mask = slot_mask(&registry), end = (uint32_t)registry.count + 1;
  for (uint32_t first = 1; first < end; first += RUN) {
    uint32_t run = end - first < RUN ? end - first : RUN;
    Word hashes[RUN];
    for (uint32_t i = 0; i < run; i++) {
      hashes[i] = hash_words(node_of(head_at(&registry, first + i, shape))->state, shape.key_words);
      __builtin_prefetch(&registry.slots.items[hashes[i] & mask]);
    }
    for (uint32_t i = 0; i < run; i++) {
      EntryHead *head = head_at(&registry, first + i, shape);
      if (head->stamp & 1) continue;
      uint32_t *slot = find_slot(&registry, node_of(head), hashes[i], shape);
      head->next = *slot & mask;
      *slot = tag_of(hashes[i], mask) | (first + i);
    }
  }
}

/* Makes chains of all keys again. */
static void reindex(Registry *registry) {
  for (uint32_t link; (link = registry->stumps);) {
    EntryHead *stump = registry_head(registry, link - 1);
    registry->stumps = node_of(stump)->move;
    stump->next = registry->vacant;
    registry->vacant = link;
  }
  forest_clear(&registry->forest);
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

static NodeArray node_array(const Registry *registry) {
  return (NodeArray){registry_node(registry, 0), registry->entry_size, registry->shape};
}

/* Turns the slot's chain into a tree. */
static bool plant(Registry *registry, uint32_t *slot) {
  StateShape shape = registry->shape;
  NodeArray nodes = node_array(registry);
  Forest *forest = &registry->forest;
  uint32_t mask = slot_mask(registry), root = 0;
  forest->members.count = 0;
  for (uint32_t link = *slot & mask; link; link = registry_head(registry, link - 1)->next) {
    if (!COUNTED_PUSH(registry->budget, &forest->members, link - 1)) return false;
  }
  if (!pareto_plant(forest, &nodes, &root)) return false;
  uint32_t link = take_entry(registry, shape);
  *registry_head(registry, link - 1) = (EntryHead){0, 1};
  Node *stump = registry_node(registry, link - 1);
  *stump = (Node){.g = INT64_MAX, .parent = root, .move = registry->stumps};
  memcpy(stump->state, registry_node(registry, (*slot & mask) - 1)->state,
         shape.key_words * sizeof(Word));
  for (size_t i = shape.key_words; i < shape.words; i++) {
    stump->state[i] = i < shape.key_words + shape.number_resources ? INT64_MAX : ~(Word)0;
  }
  registry->stumps = link;
  *slot = (*slot & ~mask) | link;
  return true;
}

static bool admit_to_tree(Registry *registry, const Run *run, size_t index) {
  NodeArray nodes = node_array(registry);
  Forest *forest = &registry->forest;
  const Node *node = node_at(run->nodes, index * node_size_of(nodes.shape));
  uint32_t root = registry_node(registry, run->stumps[index] - 1)->parent;
  if (pareto_find_cover(forest, &nodes, root, node) != NO_ENTRY) return true;
  if (!pareto_evict(forest, &nodes, root, node)) return false;
  for (size_t i = 0; i < forest->members.count; i++) {
    vacate(registry, forest->members.items[i] + 1, nodes.shape);
  }
  registry->added += !forest->members.count;
  registry->live++;
  Ticket ticket = {take_entry(registry, nodes.shape) - 1, registry->stamp += 2};
  *registry_head(registry, ticket.entry) = (EntryHead){0, ticket.stamp};
  node_copy(registry_node(registry, ticket.entry), node, nodes.shape.words);
  pareto_insert(forest, &nodes, root, ticket.entry);
  if (run->tickets) run->tickets[index] = ticket;
  return true;
}

bool registry_admit(Registry *registry, const Node *nodes, size_t count, Ticket *tickets,
                    bm_error *error) {
  Run run;
  for (size_t done = 0; done < count; done += run.count) {
    /* A short last run would have too few reads to overlap. */
    size_t left = count - done;
    run.count = left <= RUN ? left : left < 2 * (size_t)RUN ? left / 2 : RUN;
    run.nodes = node_at(nodes, done * node_size_of(registry->shape));
    run.tickets = tickets ? tickets + done : NULL;
    run.for_trees = 0;
    run.crowded = NULL;
    if (!make_room(registry, registry->count + run.count + 1)) return out_of_memory(error);
#define ADMIT(shape) admit_run(registry, &run, shape)
    BY_SHAPE(ADMIT, registry->shape)
    for (; run.for_trees; run.for_trees &= run.for_trees - 1) {
      size_t index = (size_t)__builtin_ctzll(run.for_trees);
      if (!admit_to_tree(registry, &run, index)) return out_of_memory(error);
    }
    /* If memory is refused, the chain still serves. */
    if (run.crowded) plant(registry, run.crowded);
  }
  return true;
}

uint32_t registry_find_cover(const Registry *registry, const Node *node) {
  if (!registry->count) return NO_ENTRY;
  StateShape shape = registry->shape;
  const uint32_t *slot = find_slot(registry, node, hash_words(node->state, shape.key_words), shape);
  for (uint32_t link = *slot & slot_mask(registry); link;) {
    EntryHead *head = head_at(registry, link, shape);
    if (is_stump(head)) {
      NodeArray nodes = node_array(registry);
      return pareto_find_cover(&registry->forest, &nodes, node_of(head)->parent, node);
    }
    if (covers(node_of(head), node, shape)) return link - 1;
    link = head->next;
  }
  return NO_ENTRY;
}

/* Few are left out, so this branches. */
Rank registry_list(const Registry *registry, Rank ceiling, NodeBuffer *out) {
  const Registry copy = *registry;
  size_t size = node_size_of(copy.shape);
  char *next = out->start;
  Rank least = INT64_MAX;
  for (size_t i = 0; i < copy.count; i++) {
    const Node *node = registry_node(&copy, i);
    if (registry_is_vacant(&copy, i) || node->f > ceiling) continue;
    least = least_rank(least, node->f);
    node_copy(node_at(next, 0), node, copy.shape.words);
    next += size;
  }
  out->next = next;
  return least;
}

void registry_keep_first(Registry *registry, size_t count) {
  for (size_t i = 0; i < count; i++) registry_head(registry, i)->stamp = 0;
  registry->count = registry->live = count;
  registry->vacant = registry->stumps = 0;
  reindex(registry);
}

void registry_clear(Registry *registry) {
  if (!registry->count) return;
  /* The next contents are likely about as many, and a table far too big would only be slow. */
  size_t slots = slots_for(4 * registry->count);
  if (slots < registry->slots.count) registry->slots.count = slots;
  registry_keep_first(registry, 0);
}

bool registry_restart(Registry *registry, size_t expected, bm_error *error) {
  size_t slots = slots_for(expected);
  if (!COUNTED_RESERVE(registry->budget, &registry->slots, slots)) return out_of_memory(error);
  registry->slots.count = slots;
  registry_keep_first(registry, 0);
  return true;
}

void registry_init(Registry *registry, StateShape shape, Budget *budget) {
  *registry = (Registry){.shape = shape,
                         .entry_size = sizeof(EntryHead) + node_size_of(shape),
                         .budget = budget,
                         .forest.budget = budget};
}

void registry_free(Registry *registry) {
  budget_free(registry->budget, registry->entries, registry->capacity * registry->entry_size);
  COUNTED_FREE(registry->budget, &registry->slots);
  forest_free(&registry->forest);
  registry_init(registry, registry->shape, registry->budget);
}
