/* The best solution, the dual bound, and what they prove. */
#include <math.h>

#include "search/hooks.h"

bm_value search_cost_value(const Search *search, Rank rank) {
  bm_value value = {.type = search->traits.cost_type};
  value.element = cost_of(&search->traits, rank);
  return value;
}

static Rank rank_of_value(const Search *search, bm_value cost) {
  return rank_of(&search->traits, cost.element);
}

/* A sum or a product over all paths belongs to no one of them. */
static bool has_paths(const Search *search) {
  return search->model->reduce == BM_OP_MIN || search->model->reduce == BM_OP_MAX;
}

double search_gap(const bm_result *result) {
  if (!result->has_cost || !result->has_bound) return 1;
  bm_value cost = result->cost, bound = result->bound;
  double a = cost_as_real(cost.type, cost.element), b = cost_as_real(bound.type, bound.element);
  if (a == b) return 0;
  return isinf(a) || isinf(b) ? 1 : fabs(a - b) / fmax(fabs(a), fabs(b));
}

void search_update_result(Search *search) {
  bm_result *result = &search->result;
  bool proved = result->reason == BM_REASON_PROVED;
  result->status = result->has_cost ? (proved ? BM_STATUS_OPTIMAL : BM_STATUS_FEASIBLE)
                                    : (proved ? BM_STATUS_INFEASIBLE : BM_STATUS_UNKNOWN);
  result->moves = search->best.items;
  result->move_count = search->best.count;
  result->has_bound = proved ? result->has_cost : search->has_dual;
  Rank bound = proved ? INT64_MAX : search->dual;
  if (result->has_cost) bound = least_rank(bound, rank_of_value(search, result->cost));
  if (result->has_bound) result->bound = search_cost_value(search, bound);
  result->gap = proved ? 0 : search_gap(result);
}

void search_end(Search *search, bm_reason reason) {
  if (!search_has_ended(search)) search->result.reason = reason;
}

void search_exhausted(Search *search) {
  /* A proof that comes while the search winds up still counts. */
  if (search->result.reason == BM_REASON_ERROR) return;
  if (!search->has_pruned) search->result.reason = BM_REASON_PROVED;
  search_end(search, BM_REASON_PRUNED);
}

static void check_gap(Search *search) {
  if (search->wants_nothing || (search->has_dual && search->dual > search->ceiling)) {
    search_exhausted(search);
  }
  search_update_result(search);
  const bm_result *result = &search->result;
  if (search->options->gap > 0 && result->has_cost && result->has_bound &&
      result->gap <= search->options->gap) {
    search_end(search, BM_REASON_GAP);
  }
}

void search_raise_bound(Search *search, Rank bound) {
  if (!search->has_bound) return;
  bool leaves_nothing = bound > search->ceiling;
  /* What the ceiling or `prune` cut off may cost as little as this. */
  bound = least_rank(leaves_nothing ? search->ceiling + 1 : bound, search->least_pruned);
  if (bound > INT64_MIN && (!search->has_dual || bound > search->dual)) {
    search->has_dual = true;
    search->dual = bound;
    check_gap(search);
  }
  if (leaves_nothing) search_exhausted(search);
}

/* From now on only costs better than this are wanted. */
static void want_better_than(Search *search, Rank cost) {
  search->wants_nothing |= cost == INT64_MIN;
  search->ceiling = least_rank(search->ceiling, cost == INT64_MIN ? cost : cost - 1);
}

static bool copy_path(Path *path, const Move *moves, size_t count, bm_error *error) {
  if (!VECTOR_RESERVE(path, count)) return out_of_memory(error);
  if (count) memmove(path->items, moves, count * sizeof *moves);
  path->count = count;
  return true;
}

static bool report_other(Search *search, const Move *moves, size_t count, bm_value cost,
                         bm_error *error) {
  if (!search->options->get_all_solutions) return true;
  if (!copy_path(&search->other_path, moves, count, error)) return false;
  search->other.cost = cost;
  search->other_waits = true;
  return true;
}

/* `cost` is the replayed one. */
static bool adopt(Search *search, const Move *moves, size_t count, bm_value cost, bm_error *error) {
  if (!copy_path(&search->best, moves, count, error)) return false;
  search->result.has_cost = search->solution_waits = true;
  search->result.has_path = has_paths(search);
  search->result.cost = cost;
  want_better_than(search, rank_of_value(search, cost));
  return true;
}

static bool replay(const Search *search, const Move *moves, size_t count, Rank claimed,
                   bm_value *cost, bm_error *error) {
  *cost = search_cost_value(search, claimed);
  if (!has_paths(search)) return true;
  if (!bm_replay(search->model, moves, count, NULL, cost, error)) {
    if (error->kind != BM_ERROR_INPUT) return false;
  } else if (cost->type == BM_REAL || rank_of_value(search, *cost) == claimed) {
    return true;
  } else {
    error_set(error, BM_ERROR_INPUT, "its cost differs");
  }
  error->kind = BM_ERROR_EVALUATION;
  error_prepend(error, "a solution failed its replay (an extern is not pure, or Bellman has a "
                       "fault): ");
  return false;
}

bool search_offer(Search *search, const Move *moves, size_t count, Rank cost, bm_error *error) {
  if (cost > search->ceiling && !search->options->get_all_solutions) return true;
  bm_value replayed;
  if (!replay(search, moves, count, cost, &replayed, error)) return false;
  /* The search joins real costs from the front and the replay from the back, so they may round
   * apart. The replayed cost is the one reported, and both lower the ceiling. */
  bool improves = !search->wants_nothing && rank_of_value(search, replayed) <= search->ceiling;
  if (!(improves ? adopt : report_other)(search, moves, count, replayed, error)) return false;
  want_better_than(search, cost);
  check_gap(search);
  return true;
}

static void take_primal_bound(Search *search, bm_value bound) {
  const SpaceTraits *traits = &search->traits;
  if (traits->cost_type == BM_REAL) {
    bound.real = cost_as_real(bound.type, bound.element);
  } else if (bound.type == BM_REAL) {
    double whole = traits->maximize ? floor(bound.real) : ceil(bound.real);
    if (whole >= 0x1p63 || whole < -0x1p63) {
      search->wants_nothing = (whole > 0) == traits->maximize;
      return;
    }
    bound.integer = (int64_t)whole;
  }
  want_better_than(search, rank_of_value(search, bound));
}

bool search_take_known_costs(Search *search, bm_error *error) {
  const Options *options = search->options;
  search->ceiling = search->least_pruned = INT64_MAX;
  if (!has_paths(search)) {
    return (!options->has_start && !options_given(options, "primal_bound")) ||
           FAIL(error, BM_ERROR_INPUT,
                "'start' and 'primal_bound' need a model that minimises or maximises");
  }
  if (options_given(options, "primal_bound")) take_primal_bound(search, options->primal_bound);
  if (options->has_start) {
    bm_value cost;
    const Move *moves = options->start.items;
    if (!bm_replay(search->model, moves, options->start.count, NULL, &cost, error)) {
      error_prepend(error, "option 'start': ");
      return false;
    }
    bool counts = !search->wants_nothing && rank_of_value(search, cost) <= search->ceiling;
    if (counts && !adopt(search, moves, options->start.count, cost, error)) return false;
  }
  check_gap(search);
  return true;
}
