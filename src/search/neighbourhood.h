/* What LNBS and DD-LNS share: a first solution from CABS, then rounds that each search a part of
 * the incumbent anew with a beam. Their `self` must begin with the Neighbourhood. */
#ifndef SEARCH_NEIGHBOURHOOD_H
#define SEARCH_NEIGHBOURHOOD_H

#include "search/cabs.h"

typedef struct Neighbourhood Neighbourhood;

typedef struct Rounds {
  /* Calls neighbourhood_search, or ends the search. `is_new` says that `path` has changed. */
  bool (*begin)(Neighbourhood *neighbourhood, bool is_new, bm_error *error);
  void (*end)(Neighbourhood *neighbourhood, BeamOutcome outcome);
} Rounds;

struct Neighbourhood {
  Search *search;
  const Rounds *rounds;
  Cabs cabs; /* its beam serves the rounds too */
  bool has_path, is_in_round;
  Path path;        /* the incumbent when the round began */
  Rank ceiling;     /* the search's, by then */
  NodeBuffer nodes; /* before each move of `path`, and after the last */
};

bool neighbourhood_start(Neighbourhood *neighbourhood, Search *search, const Rounds *rounds,
                         bm_error *error);

/* For a Solver. */
bool neighbourhood_step(Search *search, void *self, bm_error *error);
bool neighbourhood_finish(Search *search, void *self, bm_error *error);
void neighbourhood_release(Search *search, void *self);

/* The node after so many moves of the path. */
static inline const Node *neighbourhood_node(const Neighbourhood *neighbourhood, size_t moves) {
  return node_at(neighbourhood->nodes.start, moves * neighbourhood->search->traits.node_size);
}

/* Begins a beam search that replaces the moves from `first` up to `end`. The caller's `plan` gives
 * the width, and may give the banned moves and the order. */
bool neighbourhood_search(Neighbourhood *neighbourhood, size_t first, size_t end, BeamPlan plan,
                          bm_error *error);

#endif
