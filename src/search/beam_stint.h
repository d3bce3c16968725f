/* A worker expands its layer in stints. Among several workers, what a stint yields depends only on
 * how things stood when the round began, so a thread that has nothing left to do may take one over
 * and the outcome stays the same. */
#ifndef SEARCH_BEAM_STINT_H
#define SEARCH_BEAM_STINT_H

#include "search/beam_worker.h"

/* The expansion of a stretch of the owner's current layer, in one round. */
typedef struct Stint {
  const BeamWorker *owner;
  size_t next, stop;    /* in bytes */
  NodeBuffer *outboxes; /* by owner */
  Registry *sieve;      /* if not NULL, successors gather here, and only those left are dealt */
  size_t made, dealt;   /* successors */
  size_t enough;        /* it ends early once it has so many to send */
  Rank ceiling;
  Finding finding;
  uint64_t expanded;
  Rank least_lost;
  bm_error *error;
} Stint;

/* An empty stint that goes on from where the worker stands. */
static inline Stint worker_stint(BeamWorker *worker) {
  return (Stint){.owner = worker,
                 .ceiling = worker->ceiling,
                 .finding = worker->own.finding,
                 .least_lost = INT64_MAX,
                 .error = &worker->error};
}

/* Takes over what such a stint has come to. */
static inline void worker_credit(BeamWorker *worker, const Stint *stint) {
  worker->ceiling = stint->ceiling;
  worker->own.finding = stint->finding;
  worker->own.expanded += stint->expanded;
  worker->next.loss.least_f = least_rank(worker->next.loss.least_f, stint->least_lost);
}

/* Gives a node of the current layer a link, and makes its `parent` name that for its successors. */
static inline bool worker_enter(BeamWorker *worker, Node *node) {
  uint32_t link = 0;
  if (!trail_add(&worker->trail, node, &link, &worker->error)) return false;
  node->parent = link << worker->rank_bits | (uint32_t)worker->rank;
  return true;
}

/* Keeps the finding if it improves. */
void stint_record(Stint *stint, Finding finding);

/* Changes only the stint, and the doer's expander and buffers. The nodes must have been entered. */
bool stint_expand(Stint *stint, BeamWorker *doer);

/* Sorts successors into the stint's outboxes. */
bool stint_deal(Stint *stint, const BeamWorker *doer, Parcel nodes);

/* Deals what the sieve holds, by way of the doer's batch. */
bool stint_drain(Stint *stint, BeamWorker *doer);

#endif
