/* A round of one worker among several: its stints, and their successors' way to the owners. */
#include "search/beam_stint.h"
#include "search/pace.h"

enum {
  LEAST_STINT_NODES = 8,
  SIEVE_NODES = 8000 /* to start with; a roomy table is quicker */
};

/* Holds a stretch of the layer, through as many rounds as its stints take to expand it. */
typedef struct Lane {
  Stint stint;
  size_t end;
  bool failed, was_helped;
  bm_error error;
} Lane;

/* Takes what a helper makes, since the worker is filling its own outboxes meanwhile. Both are laid
 * out as the worker's, and NULL until needed. */
typedef struct Annex {
  NodeBuffer *outboxes;
  Parcel *sent;
} Annex;

struct Share {
  Lane lanes[MOST_STINTS];
  Lane *busy[MOST_STINTS]; /* those with a stint in this round */
  size_t busy_count;
  Annex annexes[MOST_STINTS]; /* from the last stint back, so that few come into use */
  Pace pace;
  RoundSize round;
  Registry sieve; /* for the stints that this worker does, whoever owns them */
};

Share *share_new(Search *search) {
  Share *share = calloc(1, sizeof *share);
  if (share) registry_init(&share->sieve, search->traits.shape, &search->budget);
  return share;
}

void share_free(Share *share, size_t room) {
  if (!share) return;
  for (size_t i = 0; i < MOST_STINTS; i++) {
    outboxes_free(share->annexes[i].outboxes, room);
    free(share->annexes[i].sent);
  }
  registry_free(&share->sieve);
  free(share);
}

void share_begin(BeamWorker *worker) {
  Share *share = worker->share;
  for (size_t i = 0; i < MOST_STINTS; i++) share->lanes[i].stint.next = share->lanes[i].end = 0;
  share->pace = (Pace){.node_size = worker->search->traits.node_size, .width = worker->next.width};
}

static Annex *annex_of(Share *share, size_t index) {
  return &share->annexes[share->busy_count - 1 - index];
}

static bool use_annex(Stint *stint, Annex *annex) {
  const BeamWorker *worker = stint->owner;
  if (!annex->outboxes) annex->outboxes = outboxes_new(worker->room, &worker->search->budget);
  if (!annex->sent) annex->sent = calloc(2 * worker->room, sizeof(Parcel));
  if (!annex->outboxes || !annex->sent) return out_of_memory(stint->error);
  stint->outboxes = annex->outboxes + worker_side(worker);
  for (size_t owner = 0; owner < worker->owners; owner++) nodes_clear(&stint->outboxes[owner]);
  return true;
}

static bool run_stint(Stint *stint, BeamWorker *doer) {
  if (stint->owner->share->round.sieves) {
    stint->sieve = &doer->share->sieve;
    if (!registry_restart(stint->sieve, SIEVE_NODES, stint->error)) return false;
  }
  nodes_clear(&doer->batch);
  return stint_expand(stint, doer);
}

static void do_task(void *context, size_t index, size_t rank) {
  BeamWorker *worker = context, *doer = worker + ((ptrdiff_t)rank - (ptrdiff_t)worker->rank);
  Lane *lane = worker->share->busy[index];
  lane->was_helped = doer != worker;
  lane->failed = (lane->was_helped && !use_annex(&lane->stint, annex_of(worker->share, index))) ||
                 !run_stint(&lane->stint, doer);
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
  size_t size = worker->search->traits.node_size, left = nodes * size;
  /* A learned guide wants many successors at once. */
  size_t lanes = worker->search->options->guide_batch.call ? 1 : share->round.stints;
  size_t length = (nodes - 1) / lanes + 1;
  if (length < LEAST_STINT_NODES) length = LEAST_STINT_NODES;
  share->busy_count = 0;
  for (size_t i = 0; i < MOST_STINTS && left && share->busy_count < lanes; i++) {
    Lane *lane = &share->lanes[i];
    if (lane->stint.next == lane->end && !refill(lane, worker, length * size)) return false;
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
    share->busy[i]->stint.enough = share->round.successors / share->busy_count;
  }
  return true;
}

/* Helpers take the last stints, so their pieces belong after what the outboxes hold. */
static void attach_pieces(BeamWorker *worker, const Annex *annex) {
  for (size_t owner = 0; owner < worker->owners; owner++) {
    const NodeBuffer *outbox = &annex->outboxes[worker_side(worker) + owner];
    Parcel *piece = &annex->sent[worker_side(worker) + owner], *first = &worker_sent(worker)[owner];
    *piece = (Parcel){outbox->start, nodes_bytes(outbox), first->rest};
    first->rest = piece;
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
  pace_learn(&worker->share->pace, sum.expanded, sum.made, sum.dealt);
  if (failure) return worker->error = failure->error, false;
  while (count && busy[count - 1]->was_helped) {
    attach_pieces(worker, annex_of(worker->share, --count));
  }
  return true;
}

bool worker_expand_shared(BeamWorker *worker, uint64_t quota) {
  Share *share = worker->share;
  share->round = pace_next(&share->pace);
  size_t nodes = least_size(least_size(quota, worker_waiting(worker)), share->round.nodes);
  if (!nodes) return true;
  if (!plan_round(worker, nodes)) return false;
  size_t count = share->busy_count;
  if (worker->exchange->share_out) {
    worker->exchange->share_out(worker->exchange, do_task, worker, count);
  } else {
    for (size_t i = 0; i < count; i++) {
      do_task(worker, i, worker->rank);
      if (share->busy[i]->failed) break; /* no callback may run once one has failed */
    }
  }
  return close_round(worker);
}
