/* Beam search from any node, on one thread or several, as a part for solvers. A run goes layer by
 * layer and offers the best solution of each. It is over when nothing is left, or after a layer
 * with an improvement if nodes have been dropped by then. */
#ifndef SEARCH_BEAM_H
#define SEARCH_BEAM_H

#include "search/search.h"

/* Widths are capped here. */
#define WIDEST_BEAM ((size_t)1 << 29)

/* May change f and h in the successors of `parent`, which is `depth` moves from the start. With
 * several threads it runs on all of them. */
typedef bool Rerank(const void *context, Expander *expander, const Node *parent, size_t depth,
                    NodeBuffer *successors, bm_error *error);

/* What it points to must stay as it is until the run is over. */
typedef struct BeamPlan {
  const Node *start;
  size_t width;
  bool keep_all_layers; /* switched on for good once a cycle shows */
  bool is_whole;        /* no solution is ruled out, so the run raises the bound and may prove */
  bool offers_all;      /* every solution, not only the best of a layer; needs one thread */

  const Move *prefix; /* from the target to `start`; it begins every solution */
  size_t prefix_count;
  const Move *suffix; /* a node from which these lead to a base state is a solution, and a leaf */
  size_t suffix_count;
  const Word *banned; /* NULL, or the set of moves to leave out */

  bool guided; /* order as a guided search does, even if this is none; `rerank` then sets h */
  Rerank *rerank;
  const void *context;
} BeamPlan;

typedef struct BeamOutcome {
  bool is_over;
  bool improved;    /* the run lowered the ceiling */
  bool is_complete; /* it has left out nothing that could be better */
} BeamOutcome;

typedef struct Beam Beam;

/* With a given number of threads, and no time limit, runs are repeatable. */
Beam *beam_new(Search *search, size_t threads, bm_error *error);
void beam_free(Beam *beam); /* may be NULL */

/* The last run must be over. */
bool beam_begin(Beam *beam, const BeamPlan *plan, bm_error *error);

/* For Solver.step, while the run is not over. */
bool beam_step(Beam *beam, bm_error *error);

/* For Solver.finish: ends a run that is not over, and offers what it has found. */
bool beam_finish(Beam *beam, bm_error *error);

/* Before the first run, it is over. */
BeamOutcome beam_outcome(const Beam *beam);

#endif
