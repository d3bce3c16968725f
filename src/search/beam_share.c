/* A round of one worker among several: its stints, and their successors' way to the owners. */
#include "search/beam_stint.h"

enum {
  MOST_LANES = 64,
  LEAST_STINT_NODES = 8,
  LEAST_ROUND_BYTES = 1 << 18,
  MOST_ROUND_BYTES = 1 << 20
};

/* Where most successors are duplicates, dealing them costs as much as making them, so stints pass
 * them through a sieve first. */
enum {
  SIEVED_LANES = 12,  /* longer stints find more duplicates */
  SIEVE_NODES = 8000, /* to start with; a roomy table is quicker */
  SIEVE_GAIN = 3,     /* it pays if at most one in so many is left */
  SIEVE_PAUSE = 64    /* after a loss, for so many times as long */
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
  size_t busy_count;
  uint64_t sieve_pause; /* successors to deal before stints are sieved again */
  Registry sieve;       /* for the stints that this worker does, whoever owns them */
};

Share *share_new(Search *search) {
  Share *share = calloc(1, sizeof *share);
  if (share) registry_init(&share->sieve, search->traits.shape, &search->budget);
  return share;
}

void share_free(Share *share, size_t room) {
  if (!share) return;
  for (size_t i = 0; i < MOST_LANES; i++) {
    outboxes_free(share->lanes[i].outboxes, room);
    free(share->lanes[i].sent);
  }
  registry_free(&share->sieve);
  free(share);
}

void share_clear(Share *share) {
  for (size_t i = 0; i < MOST_LANES; i++) share->lanes[i].stint.next = share->lanes[i].end = 0;
  share->sieve_pause = 0;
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

static bool run_stint(Lane *lane, const BeamWorker *worker, BeamWorker *doer) {
  Stint *stint = &lane->stint;
  lane->was_helped = doer != worker;
  if (lane->was_helped && !use_lane_outboxes(lane, worker)) return false;
  if (!worker->share->sieve_pause) {
    stint->sieve = &doer->share->sieve;
    if (!registry_restart(stint->sieve, SIEVE_NODES, stint->error)) return false;
  }
  nodes_clear(&doer->batch);
  return stint_expand(stint, doer);
}

static void do_task(void *context, size_t index, size_t rank) {
  BeamWorker *worker = context, *doer = worker + ((ptrdiff_t)rank - (ptrdiff_t)worker->rank);
  Lane *lane = worker->share->busy[index];
  lane->failed = !run_stint(lane, worker, doer);
}

/* In nodes, for a round of so many. */
static size_t stint_length(const BeamWorker *worker, size_t nodes) {
  if (worker->search->options->guide_batch.call) return nodes;
  size_t length = (nodes - 1) / (worker->share->sieve_pause ? MOST_LANES : SIEVED_LANES) + 1;
  return length < LEAST_STINT_NODES ? LEAST_STINT_NODES : length;
}

/* A round that sends much for the beam's width goes on without the cutoff that it leads to. */
static size_t round_bytes(const BeamWorker *worker) {
  if (!worker->share->sieve_pause) return MOST_ROUND_BYTES;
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

static bool plan_round(BeamWorker *worker, size_t nodes) {
  Share *share = worker->share;
  size_t size = worker->search->traits.node_size;
  size_t left = nodes * size, length = stint_length(worker, nodes) * size;
  share->busy_count = 0;
  for (size_t i = 0; i < MOST_LANES && left; i++) {
    Lane *lane = &share->lanes[i];
    if (lane->stint.next == lane->end && !refill(lane, worker, length)) return false;
    size_t next = lane->stint.next, bytes = least_size(lane->end - next, left);
    if (!bytes) continue;
    left -= bytes;
    worker->held -= lane->end - next;
    lane->stint = worker_stint(worker);
    lane->stint.next = next;
    lane->stint.stop = next + bytes;
    lane->stint.finding.exists = false;
    lane->stint.outboxes = worker_outbox(worker, 0);
    lane->stint.error = &lane->error;
    share->busy[share->busy_count++] = lane;
  }
  for (size_t i = 0; i < share->busy_count; i++) {
    share->busy[i]->stint.enough = round_bytes(worker) / size / share->busy_count;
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

static void judge_sieve(Share *share, uint64_t made, uint64_t dealt) {
  if (share->sieve_pause) {
    share->sieve_pause -= made < share->sieve_pause ? made : share->sieve_pause;
  } else if (SIEVE_GAIN * dealt > made) {
    share->sieve_pause = SIEVE_PAUSE * (SIEVE_GAIN * dealt - made);
  }
}

static bool close_round(BeamWorker *worker) {
  size_t count = worker->share->busy_count;
  Lane **busy = worker->share->busy;
  Stint sum = worker_stint(worker);
  const Lane *failure = NULL;
  for (size_t i = 0; i < count && !failure; i++) {
    const Stint *stint = &busy[i]->stint;
    if (stint->finding.exists) stint_record(&sum, stint->finding);
    sum.made += stint->made;
    sum.dealt += stint->dealt;
    sum.expanded += stint->expanded;
    sum.least_lost = least_rank(sum.least_lost, stint->least_lost);
    worker->held += busy[i]->end - stint->next;
    if (busy[i]->failed) failure = busy[i];
  }
  worker_credit(worker, &sum);
  judge_sieve(worker->share, sum.made, sum.dealt);
  if (failure) return worker->error = failure->error, false;
  while (count && busy[count - 1]->was_helped) attach_pieces(worker, busy[--count]);
  return true;
}

bool worker_expand_shared(BeamWorker *worker, uint64_t quota) {
  size_t nodes = least_size(quota, worker_waiting(worker));
  if (!nodes) return true;
  if (!plan_round(worker, nodes)) return false;
  size_t count = worker->share->busy_count;
  if (worker->exchange->share_out) {
    worker->exchange->share_out(worker->exchange, do_task, worker, count);
  } else {
    /* No callback may run once one has failed. */
    for (size_t i = 0; i < count && !(i && worker->share->busy[i - 1]->failed); i++)
      do_task(worker, i, worker->rank);
  }
  return close_round(worker);
}
