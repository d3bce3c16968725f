/* Large neighbourhood search with decision diagrams: keeps an ever shorter prefix of the incumbent,
 * and searches on from it with a beam that favours the incumbent's moves and some random states. */
#include <math.h>

#include "search/dice.h"
#include "search/neighbourhood.h"
#include "search/solvers.h"

enum { DEFAULT_WIDTH = 1000 };

typedef struct DdLns {
  Neighbourhood neighbourhood;
  Dice dice;
  Word salt;   /* of this round's random choices, which hash the state so that threads agree */
  size_t kept; /* moves of the prefix */
  uint64_t width;
} DdLns;

/* A priority within one of three tiers: -1, 0 or 1. A real's rank can spare its last bits. */
static Rank in_tier(Rank priority, bool is_real, Rank tier) {
  const Rank half = (Rank)1 << 61;
  if (is_real) priority /= 4;
  return tier * 2 * half + (priority < -half ? -half : least_rank(priority, half - 1));
}

static bool favour(const void *context, Expander *expander, const Node *parent, size_t depth,
                   NodeBuffer *successors, bm_error *error) {
  (void)expander;
  (void)parent;
  (void)error;
  const DdLns *lns = context;
  const Search *search = lns->neighbourhood.search;
  const Path *path = &lns->neighbourhood.path;
  bool is_real = search->guided || search->traits.cost_type == BM_REAL;
  size_t index = lns->kept + depth;
  for (size_t at = 0; at < nodes_bytes(successors); at += search->traits.node_size) {
    Node *node = node_at(successors->start, at);
    Word hash = hash_mix(lns->salt, hash_words(node->state, search->traits.shape.words));
    Rank tier = index < path->count && node->move == path->items[index] ? -1
                : fraction_of(hash) < search->options->keep_probability ? 0
                                                                        : 1;
    node->h = in_tier(search->guided ? node->h : node->f, is_real, tier);
  }
  return true;
}

static bool begin_round(Neighbourhood *neighbourhood, bool is_new, bm_error *error) {
  DdLns *lns = (DdLns *)neighbourhood;
  size_t length = neighbourhood->path.count;
  if (is_new || !lns->kept) lns->kept = length;
  lns->kept -= lns->kept > 0;
  lns->salt = dice_word(&lns->dice);
  BeamPlan plan = {.width = lns->width, .guided = true, .rerank = favour, .context = lns};
  return neighbourhood_search(neighbourhood, lns->kept, length, plan, error);
}

/* With one width for ever, only a time limit would end the search. */
static void end_round(Neighbourhood *neighbourhood, BeamOutcome outcome) {
  DdLns *lns = (DdLns *)neighbourhood;
  const Options *options = neighbourhood->search->options;
  if (lns->kept || outcome.improved || isfinite(options->time_limit)) return;
  if (lns->width >= options->max_beam_size || lns->width >= WIDEST_BEAM) {
    search_end(neighbourhood->search, BM_REASON_BEAM_LIMIT);
  }
  lns->width = lns->width > options->max_beam_size / 2 ? options->max_beam_size : 2 * lns->width;
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Rounds rounds = {begin_round, end_round};
  const Options *options = search->options;
  DdLns *lns = self;
  lns->dice.seed = options->seed;
  lns->width = options_given(options, "initial_beam_size") ? options->initial_beam_size
               : options_given(options, "beam_size")       ? options->beam_size
                                                           : DEFAULT_WIDTH;
  if (lns->width > options->max_beam_size) lns->width = options->max_beam_size;
  return neighbourhood_start(self, search, &rounds, error);
}

const Solver dd_lns_solver = {sizeof(DdLns), start, neighbourhood_step, neighbourhood_finish,
                              neighbourhood_release};
