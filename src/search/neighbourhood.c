#include "search/neighbourhood.h"

bool neighbourhood_start(Neighbourhood *neighbourhood, Search *search, const Rounds *rounds,
                         bm_error *error) {
  const Options *options = search->options;
  neighbourhood->search = search;
  neighbourhood->rounds = rounds;
  neighbourhood->nodes.budget = &search->budget;
  neighbourhood->cabs = (Cabs){.beam = beam_new(search, options->threads, error),
                               .width = options->cabs_initial_beam_size,
                               .max_width = options->cabs_max_beam_size,
                               .seeks_first_solution = true};
  return neighbourhood->cabs.beam != NULL;
}

static bool append_next_node(Neighbourhood *neighbourhood, size_t index, bm_error *error) {
  const Search *search = neighbourhood->search;
  NodeBuffer *nodes = &neighbourhood->nodes;
  NodeBuffer next = {.budget = nodes->budget};
  const Node *node = neighbourhood_node(neighbourhood, index);
  bool ok = expander_apply(search->expander, node->state, node->g, NO_PARENT,
                           neighbourhood->path.items[index], &next, error) &&
            (nodes_bytes(&next) ||
             FAIL(error, BM_ERROR_EVALUATION,
                  "a step of the best solution no longer applies: an extern is not pure"));
  /* Without the model's own bound f is g, which a bound function's pruning must not take for one.
   */
  if (ok && !search->traits.has_bound) node_at(next.start, 0)->f = INT64_MIN;
  ok = ok && nodes_append(nodes, node_at(next.start, 0), &search->traits, error);
  node_buffer_free(&next);
  return ok;
}

static bool adopt_incumbent(Neighbourhood *neighbourhood, bm_error *error) {
  const Search *search = neighbourhood->search;
  Path *path = &neighbourhood->path;
  neighbourhood->has_path = true;
  neighbourhood->ceiling = search->ceiling;
  if (!VECTOR_RESERVE(path, search->best.count + 1)) return out_of_memory(error);
  nodes_clear(&neighbourhood->nodes);
  if (!nodes_append(&neighbourhood->nodes, search_root(search), &search->traits, error)) {
    return false;
  }
  path->count = search->best.count;
  for (size_t i = 0; i < path->count; i++) {
    path->items[i] = search->best.items[i];
    if (!append_next_node(neighbourhood, i, error)) return false;
  }
  return true;
}

bool neighbourhood_search(Neighbourhood *neighbourhood, size_t first, size_t end, BeamPlan plan,
                          bm_error *error) {
  const Path *path = &neighbourhood->path;
  plan.start = neighbourhood_node(neighbourhood, first);
  plan.keep_all_layers = neighbourhood->search->options->keep_all_layers;
  plan.is_whole = !first && end == path->count;
  plan.prefix = path->items;
  plan.prefix_count = first;
  plan.suffix = path->items + end;
  plan.suffix_count = path->count - end;
  neighbourhood->is_in_round = beam_begin(neighbourhood->cabs.beam, &plan, error);
  return neighbourhood->is_in_round;
}

bool neighbourhood_step(Search *search, void *self, bm_error *error) {
  Neighbourhood *neighbourhood = self;
  Beam *beam = neighbourhood->cabs.beam;
  if (neighbourhood->is_in_round) {
    if (!beam_step(beam, error)) return false;
    BeamOutcome outcome = beam_outcome(beam);
    neighbourhood->is_in_round = !outcome.is_over;
    if (outcome.is_over) neighbourhood->rounds->end(neighbourhood, outcome);
    return true;
  }
  if (!search->result.has_cost || !beam_outcome(beam).is_over) {
    return cabs_step(search, &neighbourhood->cabs, error);
  }
  bool is_new = !neighbourhood->has_path || neighbourhood->ceiling != search->ceiling;
  return (!is_new || adopt_incumbent(neighbourhood, error)) &&
         neighbourhood->rounds->begin(neighbourhood, is_new, error);
}

bool neighbourhood_finish(Search *search, void *self, bm_error *error) {
  (void)search;
  return beam_finish(((Neighbourhood *)self)->cabs.beam, error);
}

void neighbourhood_release(Search *search, void *self) {
  (void)search;
  Neighbourhood *neighbourhood = self;
  beam_free(neighbourhood->cabs.beam);
  VECTOR_FREE(&neighbourhood->path);
  node_buffer_free(&neighbourhood->nodes);
}
