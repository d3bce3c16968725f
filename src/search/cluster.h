/* CABS over several processes, the ranks. Each runs a whole search of its own, whose beam is one
 * worker of a shared run, so each learns every solution and bound.
 *
 * A rank may want to end at any moment. Within a run it says so in its note. Around the runs the
 * ranks hold roll calls: one to begin, one before each run, and one to end. A roll call in which
 * any rank has ended is the last, so every trade finds all the ranks in the same place. */
#ifndef SEARCH_CLUSTER_H
#define SEARCH_CLUSTER_H

#include "base/memory.h"
#include "base/word.h"
#include "bellman/search.h"
#include "search/exchange.h"

/* What one rank has done in a search. */
typedef struct RankLoad {
  uint64_t expanded;
  uint64_t trades, bytes_sent; /* parcels for other ranks; notes are not counted */
  uint64_t memory;             /* the most that counted against its limit at any trade */
  double trade_seconds;        /* waiting included */
  bool is_native;              /* its engine at the end */
} RankLoad;

/* A rank's note in a roll call. */
typedef struct Answer {
  bm_reason reason;
  Word model, options; /* fingerprints */
  RankLoad load;
} Answer;

/* One rank's end, as a transport provides it. It serves one search at a time. */
typedef struct Cluster Cluster;
struct Cluster {
  Exchange exchange;                 /* a trade of at most one bm_error to each never fails */
  void (*drop_inbox)(Cluster *self); /* gives back what the trades took from `budget` */
  size_t neighbours;                 /* the ranks on this machine, this one included */
  size_t departed;         /* 1 + a rank that has exited, after which nobody trades; or 0 */
  Answer *answers;         /* of the last roll call, by rank */
  Parcel *sent, *received; /* room for a roll call's */

  Budget *budget; /* of the search that it serves, or NULL */
  RankLoad load;
};

/* The cluster that the option `mpi` uses. It must outlive the search. */
void options_set_cluster(bm_options *options, Cluster *cluster);

/* Collective, outside a search. `failure` is this rank's, or NULL. Fails if any rank has one, with
 * this rank's own or else the first. */
bool cluster_agree(Cluster *cluster, const bm_error *failure, bm_error *error);

/* ---- For the driver ---- */

/* Collective. Fails unless all have made the same search, and it can be shared. For a NULL
 * `search`, `error` says why this rank has none. */
bool cluster_join(Cluster *cluster, bm_search *search, bm_error *error);

/* Collective, between runs. Ends the search if any rank has ended, with the same reason on all.
 * `failure` is this rank's, or NULL, and may be `error`. */
bool cluster_call_roll(bm_search *search, const bm_error *failure, bm_error *error);

/* Collective, between runs. For a search that is freed before its end. */
void cluster_leave(bm_search *search);

#endif
