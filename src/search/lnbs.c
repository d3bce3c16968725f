/* Large neighbourhood beam search: each round searches a window of the incumbent's steps anew,
 * twice as widely as that window's last time. A bandit picks the length of the window. */
#include <math.h>

#include "search/bandit.h"
#include "search/dice.h"
#include "search/hooks.h"
#include "search/mutex.h"
#include "search/neighbourhood.h"
#include "search/solvers.h"

/* Arm i has the windows of 2 << i steps, but the last has the one window of the whole path. */
enum { WHOLE = BANDIT_ARMS - 1 };

/* Without a time limit the bandit counts expansions, out of so many, and runs are repeatable. */
#define NOMINAL_EXPANSIONS 1e8

/* Of a window, by its first step: how often its width has doubled. */
typedef VECTOR(uint8_t) Doublings;
enum { FINISHED = UINT8_MAX };

typedef struct Lnbs {
  Neighbourhood neighbourhood;
  Mutex mutex;
  Dice dice;
  Bandit bandit;
  Doublings windows[BANDIT_ARMS];
  uint64_t live_arms;
  VECTOR(double) weights;
  /* The round under way, or the last. */
  unsigned arm;
  size_t first, end;
  double spent_before, cost_before;
} Lnbs;

static size_t length_of(const Lnbs *lnbs, unsigned arm) {
  return arm == WHOLE ? lnbs->neighbourhood.path.count : (size_t)2 << arm;
}

static uint64_t width_of(const Lnbs *lnbs, uint8_t doublings) {
  const Options *options = lnbs->neighbourhood.search->options;
  uint64_t most = options->max_beam_size < WIDEST_BEAM ? options->max_beam_size : WIDEST_BEAM;
  return options->initial_beam_size > most >> doublings ? most
                                                        : options->initial_beam_size << doublings;
}

static double budget_spent(const Search *search) {
  double limit = search->options->time_limit;
  return isfinite(limit) ? search_time(search) / limit
                         : (double)search->expanded / NOMINAL_EXPANSIONS;
}

static double incumbent_cost(const Search *search) {
  return cost_as_real(search->result.cost.type, search->result.cost.element);
}

/* Only a window around the one just changed still has the same steps before and after it. */
static bool renew_arm(Lnbs *lnbs, unsigned arm, bm_error *error) {
  Doublings *windows = &lnbs->windows[arm];
  size_t length = length_of(lnbs, arm), count = lnbs->neighbourhood.path.count - length + 1;
  if (!VECTOR_RESERVE(windows, count)) return out_of_memory(error);
  for (size_t first = 0; first < count; first++) {
    bool is_same = arm == WHOLE || (first <= lnbs->first && first + length >= lnbs->end);
    if (!is_same || first >= windows->count) windows->items[first] = 0;
  }
  windows->count = count;
  lnbs->live_arms |= (uint64_t)1 << arm;
  return true;
}

static bool renew_windows(Lnbs *lnbs, bm_error *error) {
  size_t steps = lnbs->neighbourhood.path.count;
  lnbs->live_arms = 0;
  for (unsigned arm = 0; arm < WHOLE; arm++) {
    if (length_of(lnbs, arm) >= steps) {
      lnbs->windows[arm].count = 0;
    } else if (!renew_arm(lnbs, arm, error)) {
      return false;
    }
  }
  return renew_arm(lnbs, WHOLE, error) &&
         (VECTOR_RESERVE(&lnbs->weights, steps + 1) || out_of_memory(error));
}

/* How much worse the steps of a window make the path. */
static double cost_added(const Lnbs *lnbs, size_t first, size_t length) {
  const SpaceTraits *traits = &lnbs->neighbourhood.search->traits;
  Word before = cost_of(traits, neighbourhood_node(&lnbs->neighbourhood, first)->g);
  Word after = cost_of(traits, neighbourhood_node(&lnbs->neighbourhood, first + length)->g);
  double added = cost_as_real(traits->cost_type, after) - cost_as_real(traits->cost_type, before);
  return fmax(fmin(traits->maximize ? -added : added, 1e100), -1e100);
}

/* Gives each window of the arm its chance, 0 if it is to be skipped, and returns their sum. */
static double weigh_windows(Lnbs *lnbs) {
  const Search *search = lnbs->neighbourhood.search;
  const Doublings *windows = &lnbs->windows[lnbs->arm];
  bool takes_any =
      lnbs->arm == WHOLE || search->traits.maximize || search->options->has_negative_cost;
  double *weights = lnbs->weights.items, least = INFINITY, total = 0;
  for (size_t i = 0; i < windows->count; i++) {
    weights[i] = cost_added(lnbs, i, length_of(lnbs, lnbs->arm));
    least = fmin(least, weights[i]);
  }
  for (size_t i = 0; i < windows->count; i++) {
    double cost = takes_any && least <= 0 ? weights[i] - least + 1 : weights[i];
    weights[i] = windows->items[i] == FINISHED || cost <= 0 ? 0
                 : search->options->use_cost_weight
                     ? cost / (double)width_of(lnbs, windows->items[i])
                     : 1;
    total += weights[i];
  }
  return total;
}

static bool pick_window(Lnbs *lnbs) {
  double left = weigh_windows(lnbs);
  if (left == 0) return false;
  left *= dice_fraction(&lnbs->dice);
  for (size_t i = 0; i < lnbs->windows[lnbs->arm].count && left >= 0; i++) {
    if (lnbs->weights.items[i] > 0) lnbs->first = i;
    left -= lnbs->weights.items[i];
  }
  lnbs->end = lnbs->first + length_of(lnbs, lnbs->arm);
  return true;
}

static unsigned pick_arm(Lnbs *lnbs) {
  uint64_t arms = lnbs->live_arms;
  if (!lnbs->neighbourhood.search->options->no_bandit) return bandit_choose(&lnbs->bandit, arms);
  int skipped = (int)(dice_fraction(&lnbs->dice) * __builtin_popcountll(arms));
  while (skipped--) arms &= arms - 1;
  return (unsigned)__builtin_ctzll(arms);
}

static bool begin_round(Neighbourhood *neighbourhood, bool is_new, bm_error *error) {
  Lnbs *lnbs = (Lnbs *)neighbourhood;
  Search *search = neighbourhood->search;
  const Path *path = &neighbourhood->path;
  if (is_new && !renew_windows(lnbs, error)) return false;
  lnbs->spent_before = budget_spent(search);
  lnbs->cost_before = incumbent_cost(search);
  for (; lnbs->live_arms; lnbs->live_arms &= ~((uint64_t)1 << lnbs->arm)) {
    lnbs->arm = pick_arm(lnbs);
    if (!pick_window(lnbs)) continue;
    BeamPlan plan = {.width = width_of(lnbs, lnbs->windows[lnbs->arm].items[lnbs->first]),
                     .banned =
                         mutex_ban(&lnbs->mutex, path->items + lnbs->end, path->count - lnbs->end)};
    return neighbourhood_search(neighbourhood, lnbs->first, lnbs->end, plan, error);
  }
  search_end(search, BM_REASON_BEAM_LIMIT);
  return true;
}

static void end_round(Neighbourhood *neighbourhood, BeamOutcome outcome) {
  Lnbs *lnbs = (Lnbs *)neighbourhood;
  const Search *search = neighbourhood->search;
  uint8_t *doublings = &lnbs->windows[lnbs->arm].items[lnbs->first];
  bool is_widest = width_of(lnbs, *doublings) == width_of(lnbs, *doublings + 1);
  *doublings = outcome.is_complete || is_widest ? FINISHED : *doublings + 1;
  double before = lnbs->cost_before, after = incumbent_cost(search);
  double reward =
      before == after ? 0 : fmin(fabs(after - before) / fmax(fabs(before), fabs(after)), 1);
  bandit_learn(&lnbs->bandit, lnbs->arm, reward,
               fmax(budget_spent(search) - lnbs->spent_before, 1 / NOMINAL_EXPANSIONS));
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Rounds rounds = {begin_round, end_round};
  Lnbs *lnbs = self;
  lnbs->dice.seed = search->options->seed;
  return neighbourhood_start(self, search, &rounds, error) &&
         (search->options->no_transition_mutex ||
          mutex_init(&lnbs->mutex, search->model, &search->budget, error));
}

static void release(Search *search, void *self) {
  Lnbs *lnbs = self;
  neighbourhood_release(search, self);
  mutex_free(&lnbs->mutex);
  for (unsigned arm = 0; arm < BANDIT_ARMS; arm++) VECTOR_FREE(&lnbs->windows[arm]);
  VECTOR_FREE(&lnbs->weights);
}

const Solver lnbs_solver = {sizeof(Lnbs), start, neighbourhood_step, neighbourhood_finish, release};
