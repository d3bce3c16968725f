/* Sorts a stint's successors by the workers that own them. */
#include "search/beam_share.h"
#include "search/shapes.h"

enum {
  DEAL_NODES = 256,  /* at a time, since every outbox needs room for all */
  AHEAD_BYTES = 1024 /* enough to hide a fetch from a distant core */
};

/* Another hash than the registry's, so that each owner's table still fills evenly. */
SPECIALISED size_t owner_of(const Node *node, size_t owners, StateShape shape) {
  Word hash = 0;
  for (size_t i = 0; i < shape.key_words; i++) {
    hash = ((hash << 32 | hash >> 32) ^ node->state[i]) * 0xd6e8feb86659fd93U;
  }
  return (size_t)((hash >> 32) * owners >> 32);
}

/* Compilers give x86's instruction for this only under a flag, though any x86-64 accepts it. */
static inline void prefetch_to_write_after(const char *place) {
#ifdef __x86_64__
  __asm__("prefetchw %c1(%0)" : : "r"(place), "i"(AHEAD_BYTES));
#else
  __builtin_prefetch((const void *)((uintptr_t)place + AHEAD_BYTES), 1);
#endif
}

/* The receiver's core has read the outbox last, so each cache line must be won back. */
SPECIALISED void deal(NodeBuffer *outboxes, size_t owners, Parcel nodes, StateShape shape) {
  size_t size = node_size_of(shape);
  for (size_t at = 0; at < nodes.size; at += size) {
    const Node *node = node_at(nodes.bytes, at);
    NodeBuffer *outbox = &outboxes[owner_of(node, owners, shape)];
    char *place = outbox->next;
    outbox->next = place + size;
    prefetch_to_write_after(place);
    node_copy(node_at(place, 0), node, shape.words);
  }
}

bool stint_deal(Stint *stint, const BeamWorker *doer, Parcel nodes) {
  const SpaceTraits *traits = &doer->search->traits;
  size_t most = DEAL_NODES * traits->node_size, owners = doer->owners;
  stint->dealt += nodes.size / traits->node_size;
  for (size_t at = 0; at < nodes.size; at += most) {
    Parcel part = {.bytes = nodes.bytes + at, .size = least_size(nodes.size - at, most)};
    for (size_t owner = 0; owner < owners; owner++) {
      if (!nodes_reserve(&stint->outboxes[owner], part.size, stint->error)) return false;
    }
#define DEAL(shape) deal(stint->outboxes, owners, part, shape)
    BY_SHAPE(DEAL, traits->shape)
  }
  return true;
}

bool stint_drain(Stint *stint, BeamWorker *doer) {
  NodeBuffer *batch = &doer->batch;
  size_t bytes = stint->sieve->live * doer->search->traits.node_size;
  if (!nodes_reserve(batch, bytes, stint->error)) return false;
  registry_list(stint->sieve, INT64_MAX, batch);
  nodes_clear(batch);
  return stint_deal(stint, doer, (Parcel){.bytes = batch->start, .size = bytes});
}
