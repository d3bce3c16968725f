/* The state space by the plain evaluator. It takes every state in which a compiled routine meets a
 * fault, so that errors are worded in one place and the optimiser may speculate. */
#include "engine/inside.h"

Expansion finish_at_base(const Space *space, Rank g, Word base_cost, Rank *solution,
                         bm_error *error) {
  const SpaceTraits *traits = &space->traits;
  Word total = base_cost;
  if (!space->without_costs &&
      !cost_join(traits->join, traits->cost_type, cost_of(traits, g), base_cost, &total, error)) {
    error_prepend(error, "joining the cost of a path with its base cost: ");
    return EXPANSION_FAILED;
  }
  *solution = rank_of(traits, total);
  return EXPANSION_BASE;
}

static bool is_nan(const Space *space, Word cost) {
  return space->traits.cost_type == BM_REAL && isnan(word_to_real(cost));
}

static bool tightest_bound(const Space *space, const Word *state, Rank *h, bm_error *error) {
  Word bound = 0;
  *h = INT64_MIN;
  if (space->model->dual_bounds.count) {
    if (!step_dual_bound(space->model, state, &bound, error)) return false;
    *h = rank_of(&space->traits, bound);
  }
  for (size_t i = 0; i < space->extra_bounds.count; i++) {
    Clause clause = space->extra_bounds.items[i];
    if (!step_evaluate(space->model, clause, state, NULL, NULL, &bound, error)) return false;
    if (is_nan(space, bound)) return FAIL(error, BM_ERROR_EVALUATION, "a dual bound is NaN");
    Rank rank = rank_of(&space->traits, bound);
    if (rank > *h) *h = rank;
  }
  return true;
}

static bool rank_node(const Space *space, const Word *state, Word g, Node *node, bm_error *error) {
  const SpaceTraits *traits = &space->traits;
  if (space->without_costs) return true;
  node->f = node->g = rank_of(traits, g);
  if (!traits->has_bound) return true;
  if (!tightest_bound(space, state, &node->h, error)) return false;
  Word f = 0;
  if (!cost_join(traits->join, traits->cost_type, g, cost_of(traits, node->h), &f, error)) {
    error_prepend(error, "joining the cost of a path with its dual bound: ");
    return false;
  }
  node->f = rank_of(traits, f);
  return true;
}

static bool append_node(const Space *space, const Node *head, const Word *state, NodeBuffer *out,
                        bm_error *error) {
  if (!node_buffer_reserve(out, space->traits.node_size, error)) return false;
  Node *node = (Node *)(void *)out->next;
  memcpy(node, head, sizeof *node);
  space_pack(space, state, node->state);
  out->next += space->traits.node_size;
  return true;
}

bool expander_root(Expander *expander, NodeBuffer *out, bm_error *error) {
  const Space *space = expander->space;
  const Word *target = space->model->target.items;
  bool holds = false;
  if (!step_constraints_hold(space->model, target, &holds, error)) return false;
  if (!holds) return true;
  Node node = {0};
  Word g = space->without_costs ? 0 : cost_identity(space->traits.join, space->traits.cost_type);
  return rank_node(space, target, g, &node, error) && append_node(space, &node, target, out, error);
}

static bool path_cost(const Expander *expander, Rank g, Move move, Word *cost, bm_error *error) {
  const Space *space = expander->space;
  if (space->without_costs) return true;
  if (!step_cost(space->model, expander->state, move, cost_of(&space->traits, g), cost, error)) {
    return false;
  }
  if (!is_nan(space, *cost)) return true;
  Word arguments[PARAMETER_LIMIT];
  const Transition *transition = model_decode_move(space->model, move, arguments);
  error_set(error, BM_ERROR_EVALUATION, "the cost of transition '%s' is NaN", transition->name);
  error_locate(error, transition->cost.place);
  return false;
}

static bool append_successor(Expander *expander, Rank g, uint32_t parent, Move move,
                             const Cutoff *cutoff, NodeBuffer *out, bm_error *error) {
  const Space *space = expander->space;
  bool holds = false;
  if (!step_apply(space->model, expander->state, move, expander->successor, error) ||
      !step_constraints_hold(space->model, expander->successor, &holds, error)) {
    return false;
  }
  if (!holds) return true;
  Node node = {.parent = parent, .move = move};
  Word cost = 0;
  if (!path_cost(expander, g, move, &cost, error) ||
      !rank_node(space, expander->successor, cost, &node, error)) {
    return false;
  }
  if (node.f > cutoff->f || (node.f == cutoff->f && node.h > cutoff->h)) return true;
  return append_node(space, &node, expander->successor, out, error);
}

Expansion plain_test_base(Expander *expander, const Word *state, Rank g, Rank *solution,
                          bm_error *error) {
  const Space *space = expander->space;
  bool is_base = false;
  Word cost = 0;
  space_unpack(space, state, expander->state);
  if (!step_base_cost(space->model, expander->state, &is_base, &cost, error)) {
    return EXPANSION_FAILED;
  }
  return is_base ? finish_at_base(space, g, cost, solution, error) : EXPANSION_DONE;
}

Expansion plain_expand(Expander *expander, const Word *state, Rank g, uint32_t parent,
                       const Cutoff *cutoff, NodeBuffer *out, Rank *solution, bm_error *error) {
  Expansion tested = plain_test_base(expander, state, g, solution, error);
  if (tested != EXPANSION_DONE) return tested;
  if (!step_chosen_moves(expander->space->model, expander->state, &expander->moves, error)) {
    return EXPANSION_FAILED;
  }
  for (size_t i = 0; i < expander->moves.count; i++) {
    if (!append_successor(expander, g, parent, expander->moves.items[i], cutoff, out, error)) {
      return EXPANSION_FAILED;
    }
  }
  return EXPANSION_DONE;
}

bool plain_apply(Expander *expander, const Word *state, Rank g, uint32_t parent, Move move,
                 NodeBuffer *out, bm_error *error) {
  bool applicable = false;
  space_unpack(expander->space, state, expander->state);
  return step_is_applicable(expander->space->model, expander->state, move, &applicable, error) &&
         (!applicable || append_successor(expander, g, parent, move, &NO_CUTOFF, out, error));
}

bool plain_probe(Expander *expander, size_t index, const Word *state, Move move, Word cost,
                 Word *result, bm_error *error) {
  const Space *space = expander->space;
  const Probe *probe = &space->probes.items[index];
  space_unpack(space, state, expander->state);
  return step_evaluate(space->model, probe->clause, expander->state,
                       probe->transition ? &move : NULL, &cost, result, error);
}
