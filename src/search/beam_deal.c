/* Sorts a stint's successors by the workers that own them. */
#include "search/beam_stint.h"
#include "search/shapes.h"

/* Enough to hide a fetch from a distant core. */
enum { AHEAD_BYTES = 1024 };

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
SPECIALISED bool deal(Stint *stint, size_t owners, Parcel nodes, StateShape shape) {
  NodeBuffer *outboxes = stint->outboxes;
  size_t size = node_size_of(shape);
  stint->dealt += nodes.size / size;
  for (size_t at = 0; at < nodes.size; at += size) {
    const Node *node = node_at(nodes.bytes, at);
    NodeBuffer *outbox = &outboxes[owner_of(node, owners, shape)];
    if (!nodes_reserve(outbox, size, stint->error)) return false;
    char *place = outbox->next;
    outbox->next = place + size;
    prefetch_to_write_after(place);
    node_copy(node_at(place, 0), node, shape.words);
  }
  return true;
}

bool stint_deal(Stint *stint, const BeamWorker *doer, Parcel nodes) {
  bool ok = false;
#define DEAL(shape) ok = deal(stint, doer->owners, nodes, shape)
  BY_SHAPE(DEAL, doer->search->traits.shape)
  return ok;
}

bool stint_drain(Stint *stint, BeamWorker *doer) {
  NodeBuffer *batch = &doer->batch;
  size_t bytes = stint->sieve->live * doer->search->traits.node_size;
  if (!nodes_reserve(batch, bytes, stint->error)) return false;
  registry_list(stint->sieve, INT64_MAX, batch);
  nodes_clear(batch);
  return stint_deal(stint, doer, (Parcel){.bytes = batch->start, .size = bytes});
}
