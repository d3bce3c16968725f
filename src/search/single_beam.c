/* One beam search, in the usual order or by the user's own g and h. Breadth-first search is the
 * case of a beam that drops nothing. */
#include "search/beam.h"
#include "search/hooks.h"
#include "search/probes.h"
#include "search/solvers.h"

typedef struct SingleBeam {
  Search *search;
  Beam *beam;
  NodeBuffer start;
  SpaceTraits custom; /* the type and direction of the user's figures */
} SingleBeam;

/* A node's f is its priority. Its h holds the user's g, coded so that ties go to the longer way. */
static bool rank_by_custom_figures(const void *context, Expander *expander, const Node *parent,
                                   size_t depth, NodeBuffer *successors, bm_error *error) {
  (void)depth;
  const SingleBeam *single = context;
  const Search *search = single->search;
  const SpaceTraits *custom = &single->custom;
  for (size_t at = 0; at < nodes_bytes(successors); at += search->traits.node_size) {
    Node *node = node_at(successors->start, at);
    Word g = cost_of(&search->traits, node->g), h = word_from_real(0);
    if (search->probes.first_cost != NO_PROBE &&
        !expander_probe(expander, cost_probe(search, node->move), parent->state, node->move,
                        cost_of(custom, ~parent->h), &g, error)) {
      return false;
    }
    if (search->probes.estimate != NO_PROBE &&
        !expander_probe(expander, search->probes.estimate, node->state, 0, 0, &h, error)) {
      return false;
    }
    node->f = priority_of(search->options->custom_f, custom->maximize,
                          cost_as_real(custom->cost_type, g), word_to_real(h));
    node->h = ~rank_of(custom, g);
  }
  return true;
}

static bool start(Search *search, void *self, bm_error *error) {
  const Options *options = search->options;
  SingleBeam *single = self;
  single->search = search;
  single->start.budget = &search->budget;
  if (!nodes_append(&single->start, search_root(search), &search->traits, error)) return false;
  Node *root = node_at(single->start.start, 0);
  bool is_breadth_first = search->solver_id == SOLVER_BREADTH_FIRST;
  BeamPlan plan = {.start = root,
                   .width = is_breadth_first ? WIDEST_BEAM : options->beam_size,
                   .offers_all = is_breadth_first && options->get_all_solutions,
                   .keep_all_layers = options->keep_all_layers,
                   .is_whole = true};
  if (beam_ranks_by_custom_figures(search)) {
    bool follows_model = !options_given(options, "maximize") && !options->custom_costs.count;
    single->custom =
        (SpaceTraits){.cost_type = beam_custom_type(search),
                      .maximize = follows_model ? search->traits.maximize : options->maximize};
    root->h = ~rank_of(&single->custom, 0);
    plan.rerank = rank_by_custom_figures;
    plan.context = single;
  }
  single->beam = beam_new(search, plan.offers_all ? 1 : options->threads, error);
  return single->beam && beam_begin(single->beam, &plan, error);
}

static bool step(Search *search, void *self, bm_error *error) {
  const SingleBeam *single = self;
  if (!beam_step(single->beam, error)) return false;
  if (beam_outcome(single->beam).is_over) search_end(search, BM_REASON_BEAM_LIMIT);
  return true;
}

static bool finish(Search *search, void *self, bm_error *error) {
  (void)search;
  return beam_finish(((SingleBeam *)self)->beam, error);
}

static void release(Search *search, void *self) {
  (void)search;
  SingleBeam *single = self;
  beam_free(single->beam);
  node_buffer_free(&single->start);
}

const Solver single_beam_solver = {sizeof(SingleBeam), start, step, finish, release};
