/* A round of one worker among several: its stints, and their successors' way to the owners. */
#include "search/beam_share.h"

#include "search/shapes.h"

enum {
  MOST_LANES = 32,
  LEAST_STINT_NODES = 8,
  LEAST_ROUND_BYTES = 1 << 18,
  MOST_ROUND_BYTES = 1 << 20,
  DEAL_NODES = 256,  /* at a time, since every outbox needs room for all */
  AHEAD_BYTES = 1024 /* enough to hide a fetch from a distant core */
};

/* Holds a stretch of the layer, through as many rounds as its stints take to expand it. */
typedef struct Lane {
  Stint stint;
  size_t end;
  bool failed, was_helped;
  /* For what helpers make, laid out as the worker's own. NULL until the first one comes. */
  NodeBuffer *outboxes;
  Parcel *sent;
  bm_error error;
} Lane;

struct Share {
  Lane lanes[MOST_LANES];
  Lane *busy[MOST_LANES]; /* those with a stint in this round */
};

Share *share_new(void) { return calloc(1, sizeof(Share)); }

void share_free(Share *share, size_t room) {
  for (size_t i = 0; share && i < MOST_LANES; i++) {
    outboxes_free(share->lanes[i].outboxes, room);
    free(share->lanes[i].sent);
  }
  free(share);
}

void share_clear(Share *share) {
  for (size_t i = 0; i < MOST_LANES; i++) share->lanes[i].stint.next = share->lanes[i].end = 0;
}

/* Another hash than the registry's, so that each owner's table still fills evenly. */
SPECIALISED size_t owner_of(const Node *node, size_t owners, StateShape shape) {
  Word hash = 0;
  for (size_t i = 0; i < shape.key_words; i++) {
    hash = ((hash << 32 | hash >> 32) ^ node->state[i]) * 0xd6e8feb86659fd93U;
  }
  return (size_t)((hash >> 32) * owners >> 32);
}

/* Compilers give x86's instruction for this only under a flag, though any x86-64 accepts it. */
static inline void prefetch_to_write(const char *place) {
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
    prefetch_to_write(place);
    node_copy(node_at(place, 0), node, shape.words);
  }
}

bool stint_deal(Stint *stint, const BeamWorker *doer, Parcel nodes) {
  const SpaceTraits *traits = &doer->search->traits;
  size_t most = DEAL_NODES * traits->node_size, owners = doer->owners;
  stint->dealt += nodes.size;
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

/* The worker itself is filling its own outboxes meanwhile. */
static bool use_lane_outboxes(Lane *lane, const BeamWorker *worker) {
  if (!lane->outboxes) lane->outboxes = outboxes_new(worker->room, &worker->search->budget);
  if (!lane->sent) lane->sent = calloc(2 * worker->room, sizeof(Parcel));
  if (!lane->outboxes || !lane->sent) return out_of_memory(&lane->error);
  lane->stint.outboxes = lane->outboxes + worker_side(worker);
  for (size_t owner = 0; owner < worker->owners; owner++) nodes_clear(&lane->stint.outboxes[owner]);
  return true;
}

static void do_stint(void *context, size_t index, size_t rank) {
  BeamWorker *worker = context, *doer = worker + ((ptrdiff_t)rank - (ptrdiff_t)worker->rank);
  Lane *lane = worker->share->busy[index];
  lane->was_helped = doer != worker;
  nodes_clear(&doer->batch);
  lane->failed =
      (lane->was_helped && !use_lane_outboxes(lane, worker)) || !stint_expand(&lane->stint, doer);
}

static size_t count_lanes(const BeamWorker *worker, uint64_t quota) {
  if (worker->search->options->guide_batch.call) return 1;
  size_t waiting = worker_waiting(worker);
  return least_size((least_size(quota, waiting) - 1) / LEAST_STINT_NODES + 1, MOST_LANES);
}

/* A round that is long for the beam's width would go on without the cutoff that it leads to. */
static size_t round_bytes(const BeamWorker *worker) {
  size_t bytes = worker->next.width / 2 * worker->search->traits.node_size;
  return bytes < LEAST_ROUND_BYTES ? LEAST_ROUND_BYTES : least_size(bytes, MOST_ROUND_BYTES);
}

static bool refill(Lane *lane, BeamWorker *worker, size_t bytes) {
  size_t size = worker->search->traits.node_size;
  lane->stint.next = worker->taken;
  lane->end = least_size(worker->taken + bytes, nodes_bytes(&worker->current));
  for (; worker->taken < lane->end; worker->taken += size) {
    if (!worker_enter(worker, node_at(worker->current.start, worker->taken))) return false;
  }
  worker->held += lane->end - lane->stint.next;
  return true;
}

/* Lists the lanes that have a stint in this round. */
static bool plan_round(BeamWorker *worker, uint64_t quota, size_t *count) {
  Share *share = worker->share;
  size_t size = worker->search->traits.node_size, wanted = count_lanes(worker, quota);
  size_t left = least_size(quota, worker_waiting(worker)) * size;
  size_t length = (left / size + wanted - 1) / wanted * size;
  for (size_t i = 0; i < MOST_LANES && left; i++) {
    Lane *lane = &share->lanes[i];
    if (lane->stint.next == lane->end && !refill(lane, worker, length)) return false;
    size_t next = lane->stint.next, bytes = least_size(least_size(lane->end - next, length), left);
    if (!bytes) continue;
    left -= bytes;
    worker->held -= lane->end - next;
    lane->stint = worker_stint(worker);
    lane->stint.next = next;
    lane->stint.stop = next + bytes;
    lane->stint.enough = round_bytes(worker) / wanted;
    lane->stint.finding.exists = false;
    lane->stint.outboxes = worker_outbox(worker, 0);
    lane->stint.error = &lane->error;
    share->busy[(*count)++] = lane;
  }
  return true;
}

/* Helpers take the last stints, so their pieces belong after what the outboxes hold. */
static void attach_pieces(BeamWorker *worker, const Lane *lane) {
  for (size_t owner = 0; owner < worker->owners; owner++) {
    const NodeBuffer *outbox = &lane->stint.outboxes[owner];
    Parcel *piece = &lane->sent[worker_side(worker) + owner], *first = &worker_sent(worker)[owner];
    *piece = (Parcel){outbox->start, nodes_bytes(outbox), first->rest};
    first->rest = piece;
  }
}

static bool close_round(BeamWorker *worker, size_t count) {
  Lane **busy = worker->share->busy;
  Stint sum = worker_stint(worker);
  const Lane *failure = NULL;
  for (size_t i = 0; i < count && !failure; i++) {
    const Stint *stint = &busy[i]->stint;
    if (stint->finding.exists) stint_record(&sum, stint->finding);
    sum.expanded += stint->expanded;
    sum.least_lost = least_rank(sum.least_lost, stint->least_lost);
    worker->held += busy[i]->end - stint->next;
    if (busy[i]->failed) failure = busy[i];
  }
  worker_credit(worker, &sum);
  if (failure) return worker->error = failure->error, false;
  while (count && busy[count - 1]->was_helped) attach_pieces(worker, busy[--count]);
  return true;
}

bool worker_expand_shared(BeamWorker *worker, uint64_t quota) {
  size_t count = 0;
  if (!quota || !worker_waiting(worker)) return true;
  if (!plan_round(worker, quota, &count)) return false;
  if (worker->exchange->share_out) {
    worker->exchange->share_out(worker->exchange, do_stint, worker, count);
  } else {
    for (size_t i = 0; i < count; i++) do_stint(worker, i, worker->rank);
  }
  return close_round(worker, count);
}
