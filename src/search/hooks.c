#include "search/hooks.h"

#include <math.h>

double cost_as_real(bm_type type, Word cost) {
  return type == BM_REAL ? word_to_real(cost) : (double)(int64_t)cost;
}

static double real_of_rank(const Search *search, Rank rank) {
  return cost_as_real(search->traits.cost_type, cost_of(&search->traits, rank));
}

Rank priority_of(JoinChoice join, bool maximize, double g, double estimate) {
  double priority = estimate;
  switch (join) {
  case JOIN_ADD: priority = g + estimate; break;
  case JOIN_MULTIPLY: priority = g * estimate; break;
  case JOIN_MAX: priority = g > estimate ? g : estimate; break;
  case JOIN_MIN: priority = g < estimate ? g : estimate; break;
  case JOIN_RIGHT: break;
  }
  SpaceTraits reals = {.cost_type = BM_REAL, .maximize = maximize};
  return isnan(priority) ? INT64_MAX : rank_of(&reals, word_from_real(priority));
}

static JoinChoice join_choice(CostOperator join) {
  switch (join) {
  case COST_MULTIPLY: return JOIN_MULTIPLY;
  case COST_MAX: return JOIN_MAX;
  case COST_MIN: return JOIN_MIN;
  default: return JOIN_ADD;
  }
}

/* False if the search must unwind. */
static bool obey(Search *search, bm_reply reply, bm_error *error) {
  if (reply == BM_REPLY_STOP) {
    search->was_told_to_stop = true;
    search_end(search, BM_REASON_STOPPED);
    return FAIL(error, BM_ERROR_CALLBACK, "stopped by a callback");
  }
  if (reply == BM_REPLY_FAIL) error->kind = BM_ERROR_CALLBACK;
  return reply != BM_REPLY_FAIL;
}

/* Puts the plain states and costs of some nodes in the scratch. */
static bool unpack(Search *search, const Node *nodes, size_t count, bm_error *error) {
  HookScratch *scratch = &search->scratch;
  size_t words = search->model->state_words;
  if (!VECTOR_RESERVE(&scratch->states, count * words + 1) ||
      !VECTOR_RESERVE(&scratch->gs, count) || !VECTOR_RESERVE(&scratch->estimates, count)) {
    return out_of_memory(error);
  }
  for (size_t i = 0; i < count; i++) {
    const Node *node = node_at(nodes, i * search->traits.node_size);
    space_unpack(search->space, node->state, scratch->states.items + i * words);
    scratch->gs.items[i] = search_cost_value(search, node->g);
  }
  return true;
}

static bm_reply ask(const Search *search, StateCallback callback, bm_error *error) {
  const HookScratch *scratch = &search->scratch;
  return callback.call(callback.context, scratch->states.items, scratch->gs.items[0], error);
}

bool hooks_on_expand(Search *search, const Node *node, bm_error *error) {
  return unpack(search, node, 1, error) &&
         obey(search, ask(search, search->options->on_expand, error), error);
}

/* A bound in the cost type. For integer costs it is rounded to the weaker side, and clamped. */
static Word bound_as_cost(const SpaceTraits *traits, bm_value bound) {
  if (traits->cost_type == BM_REAL) {
    return word_from_real(bound.type == BM_REAL ? bound.real : (double)bound.integer);
  }
  if (bound.type != BM_REAL) return (Word)bound.integer;
  double whole = traits->maximize ? ceil(bound.real) : floor(bound.real);
  return (Word)(whole >= 0x1p63 ? INT64_MAX : whole < -0x1p63 ? INT64_MIN : (int64_t)whole);
}

static bool apply_bound(Search *search, Node *node, bool *keep, bm_error *error) {
  const SpaceTraits *traits = &search->traits;
  BoundCallback callback = search->options->bound_function;
  bm_value bound = {.type = BM_INTEGER};
  if (!obey(search, callback.call(callback.context, search->scratch.states.items, &bound, error),
            error)) {
    return false;
  }
  if (bound.type == BM_REAL && isnan(bound.real)) {
    return FAIL(error, BM_ERROR_EVALUATION, "the function 'bound' gave NaN");
  }
  if (!traits->has_bound) node->f = node->h = INT64_MIN;
  Word h = bound_as_cost(traits, bound), f = 0;
  if (bound.type == BM_REAL && isinf(bound.real)) {
    /* No solution at all, or nothing known. */
    *keep = (bound.real < 0) != traits->maximize;
    return true;
  }
  /* A join that overflows tells nothing, as a bound. */
  if (rank_of(traits, h) <= node->h ||
      !cost_join(traits->join, traits->cost_type, cost_of(traits, node->g), h, &f, error)) {
    return true;
  }
  node->h = rank_of(traits, h);
  node->f = rank_of(traits, f);
  return true;
}

static bool judge(Search *search, Node *node, bool *keep, bm_error *error) {
  const Options *options = search->options;
  if (!unpack(search, node, 1, error)) return false;
  if (options->bound_function.call && !apply_bound(search, node, keep, error)) return false;
  *keep = *keep && !search_prunes(search, node->f);
  if (!*keep || !options->prune.call) return true;
  bm_reply reply = ask(search, options->prune, error);
  if (reply == BM_REPLY_DROP) {
    *keep = false;
    search->has_pruned = true;
    search->least_pruned = least_rank(search->least_pruned, node->f);
  }
  return obey(search, reply, error);
}

bool hooks_filter(Search *search, NodeBuffer *nodes, bm_error *error) {
  size_t size = search->traits.node_size, kept = 0;
  for (size_t at = 0; at < nodes_bytes(nodes); at += size) {
    bool keep = true;
    if (!judge(search, node_at(nodes->start, at), &keep, error)) return false;
    if (!keep) continue;
    node_copy(node_at(nodes->start, kept), node_at(nodes->start, at), search->traits.shape.words);
    kept += size;
  }
  nodes_truncate(nodes, kept);
  return true;
}

static void set_priority(const Search *search, Node *node, double estimate) {
  double weight = search->solver_id == SOLVER_WEIGHTED_ASTAR ? search->options->weight : 1;
  node->h = priority_of(join_choice(search->traits.join), search->traits.maximize,
                        real_of_rank(search, node->g), weight * estimate);
}

static bool guide_by_callback(Search *search, GuideCallback guide, Node *nodes, size_t count,
                              bm_error *error) {
  if (!unpack(search, nodes, count, error)) return false;
  HookScratch *scratch = &search->scratch;
  bm_reply reply = guide.call(guide.context, scratch->states.items, scratch->gs.items, count,
                              scratch->estimates.items, error);
  if (!obey(search, reply, error)) return false;
  for (size_t i = 0; i < count; i++) {
    set_priority(search, node_at(nodes, i * search->traits.node_size), scratch->estimates.items[i]);
  }
  return true;
}

static bool guide_one(Search *search, Expander *expander, Node *node, bm_error *error) {
  if (search->options->guide_function.call) {
    return guide_by_callback(search, search->options->guide_function, node, 1, error);
  }
  Word estimate = 0;
  if (!search->options->guide) {
    estimate = word_from_real(real_of_rank(search, node->h));
  } else if (!expander_probe(expander, search->probes.estimate, node->state, 0, 0, &estimate,
                             error)) {
    return false;
  }
  set_priority(search, node, word_to_real(estimate));
  return true;
}

bool hooks_refine(Search *search, Expander *expander, NodeBuffer *nodes, bm_error *error) {
  const Options *options = search->options;
  bool filters = options->prune.call || options->bound_function.call;
  if (filters && !hooks_filter(search, nodes, error)) return false;
  size_t size = search->traits.node_size, bytes = nodes_bytes(nodes);
  if (!search->guided || !bytes) return true;
  if (options->guide_batch.call) {
    return guide_by_callback(search, options->guide_batch, node_at(nodes->start, 0), bytes / size,
                             error);
  }
  for (size_t at = 0; at < bytes; at += size) {
    if (!guide_one(search, expander, node_at(nodes->start, at), error)) return false;
  }
  return true;
}

void hooks_free(HookScratch *scratch) {
  VECTOR_FREE(&scratch->states);
  VECTOR_FREE(&scratch->gs);
  VECTOR_FREE(&scratch->estimates);
}
