/* The expressions that a search has compiled beside the model's own. */
#ifndef SEARCH_PROBES_H
#define SEARCH_PROBES_H

#include "search/search.h"

static inline size_t transition_index(const Model *model, Move move) {
  size_t low = 0, high = model->transitions.count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(model->transitions.items[middle].first_move <= move ? &low : &high) = middle;
  }
  return low;
}

/* The probe of the move's cost expression for recursion, or of its g for the solver `beam`. */
static inline size_t cost_probe(const Search *search, Move move) {
  return search->probes.first_cost + transition_index(search->model, move);
}

/* Whether the solver is `beam`, with an order of the user's own. */
static inline bool beam_ranks_by_custom_figures(const Search *search) {
  const Options *options = search->options;
  return search->solver_id == SOLVER_BEAM &&
         (options->h || options->custom_costs.count || options_given(options, "custom_f") ||
          options_given(options, "maximize"));
}

/* The type of that order's g. */
static inline bm_type beam_custom_type(const Search *search) {
  const Options *options = search->options;
  if (!options->custom_costs.count || !options_given(options, "cost_type")) {
    return search->model->cost_type;
  }
  return options->cost_type == TYPE_CONTINUOUS ? BM_REAL : BM_INTEGER;
}

#endif
