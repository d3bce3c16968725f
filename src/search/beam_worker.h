/* One worker's part in a beam search. A hash of its key words gives each state an owner, who keeps
 * it in a beam of its own. All workers run the same rounds: expand some nodes, trade the successors
 * and a note, and take in what came. Each decides from the notes alone, so they agree and the
 * outcome does not depend on timing. */
#ifndef SEARCH_BEAM_WORKER_H
#define SEARCH_BEAM_WORKER_H

#include "search/beam.h"
#include "search/exchange.h"
#include "search/layer.h"

/* A solution that has not been offered yet. */
typedef struct Finding {
  bool exists;
  Rank cost;
  Link last;
  size_t suffix_used;
} Finding;

/* What a worker tells the others; also the sum of all such notes. */
typedef struct Note {
  bm_reason halt; /* why the run must end, if it must; BM_REASON_ERROR for any bm_error */
  bool wants_collection;
  bool has_cutoff;              /* so it has sifted what it sends */
  uint64_t waiting;             /* nodes not yet expanded, or marks not yet passed on */
  uint64_t expanded, generated; /* since the last note */
  uint64_t round_limit;         /* on expansions, to keep to a time limit */
  Rank least_f;                 /* of a layer just closed */
  Loss loss;
  Loss pruned; /* by the callback `prune`, in the whole search */
  Finding finding;
  Link link; /* of some node of a layer just closed, or the one asked for in tracing a path */
} Note;

typedef struct Share Share;

/* Those of one process lie in an array, by rank. */
typedef struct BeamWorker {
  Search *search;
  Expander *expander;
  bool leads; /* it runs on the search's own thread, and reports to it */

  Exchange *exchange; /* NULL when it works alone */
  size_t rank, size, owners;
  unsigned rank_bits; /* a node's `parent` is a link of the trail, then its owner in so many bits */
  size_t room;        /* for so many workers in the arrays below */
  Note *notes;
  NodeBuffer *outboxes; /* two sets, used in turn */
  Parcel *sent, *received;
  size_t trades;
  Share *share; /* NULL if there is room for only one worker */

  BeamPlan plan;
  BeamOutcome outcome;
  Note own, all;
  bm_error error;
  Rank ceiling;
  uint64_t quota; /* of all workers together, before the node limit */
  size_t depth;

  NodeBuffer current; /* the layer being expanded, from `taken` on */
  size_t taken, held; /* in bytes; `held` counts what stints have taken and not yet expanded */
  NodeBuffer batch;   /* successors not yet sent or admitted */
  NodeBuffer rollout[2];
  Layer next;
  Registry seen; /* the earlier layers, if all are kept */
  Trail trail;
  Path path;
  char apart[64]; /* keeps the next worker off the cache line that the trail writes to */
} BeamWorker;

/* Takes part in runs of up to `room` workers. Free it even if this fails. */
bool worker_init(BeamWorker *worker, Search *search, bool leads, size_t room, bm_error *error);
void worker_free(BeamWorker *worker);

/* Reads the search's ceiling and quota, so only the search's own thread may call it. */
void worker_begin(BeamWorker *worker, const BeamPlan *plan, Exchange *exchange);

/* Once the run is over, `own.halt` says whether it was cut short. A `halt` other than
 * BM_REASON_RUNNING makes this round the last. */
void worker_round(BeamWorker *worker, bm_reason halt);

/* ---- Between the worker's own files ---- */

/* Enough to prefetch for, and few enough to stay in the first cache. */
enum { BATCH_NODES = 64 };

/* Remembers a failure, which the next note makes known; until then the worker still trades. */
static inline bool worker_check(BeamWorker *worker, bool ok) {
  if (!ok) worker->own.halt = BM_REASON_ERROR;
  return ok;
}

static inline bool worker_is_sound(const BeamWorker *worker) {
  return worker->own.halt == BM_REASON_RUNNING;
}

/* The f above which nodes are pruned. */
static inline Rank f_ceiling_of(const Search *search, Rank ceiling) {
  return search->has_bound ? ceiling : INT64_MAX;
}

static inline Rank worker_f_ceiling(const BeamWorker *worker) {
  return f_ceiling_of(worker->search, worker->ceiling);
}

/* The nodes of the current layer that have not been expanded. */
static inline size_t worker_waiting(const BeamWorker *worker) {
  size_t bytes = nodes_bytes(&worker->current) - worker->taken + worker->held;
  return bytes / worker->search->traits.node_size;
}

/* Where the set of outboxes or parcels for the next trade begins. */
static inline size_t worker_side(const BeamWorker *worker) {
  return worker->trades % 2 * worker->room;
}

static inline Parcel *worker_sent(const BeamWorker *worker) {
  return &worker->sent[worker_side(worker)];
}

static inline NodeBuffer *worker_outbox(const BeamWorker *worker, size_t rank) {
  return &worker->outboxes[worker_side(worker) + rank];
}

/* Sends `own` and the outboxes, and fills `notes`, `all` and `received`. */
void worker_trade(BeamWorker *worker);

/* Both take up to `quota` nodes of the current layer. The first admits their successors, and the
 * second leaves them for the next trade. */
bool worker_expand_alone(BeamWorker *worker, uint64_t quota);
bool worker_expand_shared(BeamWorker *worker, uint64_t quota);

/* Each gives NULL for lack of memory, and its `free` takes NULL. */
NodeBuffer *outboxes_new(size_t room, Budget *budget);
void outboxes_free(NodeBuffer *outboxes, size_t room);
Share *share_new(Search *search);
void share_free(Share *share, size_t room);

/* For a run among several workers, once the next layer has its width. */
void share_begin(BeamWorker *worker);

/* Copies the nodes that the next layer's cutoff does not bar, and counts them. */
size_t worker_sift(const BeamWorker *worker, Parcel nodes, char *out, Rank *least_lost);

/* Admits nodes that this worker owns, less those that have no chance or that an earlier layer
 * covers. `room` may be where the nodes are. */
bool worker_admit(BeamWorker *worker, Parcel nodes, bool are_sifted, char *room);
bool worker_admit_received(BeamWorker *worker);

/* Collective. Appends to `path` the `depth` moves that end with `last`. */
bool worker_trace(BeamWorker *worker, Link last);

/* Collective. Frees the links that the current layer does not need. */
void worker_collect(BeamWorker *worker);

#endif
