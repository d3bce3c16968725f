#include "search/cluster.h"

#include <assert.h>

#include "base/hash.h"
#include "model/fingerprint.h"
#include "search/search.h"

static_assert(sizeof(Answer) <= NOTE_LIMIT, "an answer must fit the exchange");

void options_set_cluster(Options *options, Cluster *cluster) { options->cluster = cluster; }

static bool trade_answers(Cluster *cluster, const Answer *own, Parcel to_each, bm_error *error) {
  Exchange *exchange = &cluster->exchange;
  for (size_t rank = 0; rank < exchange->size; rank++) cluster->sent[rank] = to_each;
  if (!cluster->departed) {
    exchange->trade(exchange, own, sizeof *own, cluster->answers, cluster->sent, cluster->received);
  }
  return !cluster->departed ||
         FAIL(error, BM_ERROR_SYSTEM, "rank %zu has exited; every rank must solve the same models",
              cluster->departed - 1);
}

/* Fills `answers`, and fails as cluster_agree does. */
static bool call_roll(Cluster *cluster, Answer own, const bm_error *failure, bm_error *error) {
  size_t size = cluster->exchange.size, first = size, failures = 0;
  if (failure) own.reason = BM_REASON_ERROR;
  own.load = cluster->load;
  bm_error cause;
  if (trade_answers(cluster, &own, (Parcel){0}, &cause)) {
    for (size_t rank = size; rank--;) {
      if (cluster->answers[rank].reason != BM_REASON_ERROR) continue;
      first = rank;
      failures++;
    }
    if (!failures) return true;
    Parcel told = {.bytes = (const char *)failure,
                   .size = first == cluster->exchange.rank ? sizeof *failure : 0};
    if (failures < size && trade_answers(cluster, &own, told, &cause) && !failure) {
      memcpy(&cause, cluster->received[first].bytes, sizeof cause);
      /* The caller would look for the cause in its own callbacks. */
      if (cause.kind == BM_ERROR_CALLBACK) cause.kind = BM_ERROR_EVALUATION;
      error_prepend(&cause, "rank %zu: ", first);
    }
  }
  if (failure != error) *error = failure ? *failure : cause;
  return false;
}

static bool check_idle(const Cluster *cluster, bm_error *error) {
  return !cluster->budget || FAIL(error, BM_ERROR_INPUT,
                                  "another search is using the MPI ranks; end or close it first");
}

bool cluster_agree(Cluster *cluster, const bm_error *failure, bm_error *error) {
  return check_idle(cluster, error) && call_roll(cluster, (Answer){0}, failure, error);
}

static bool check_options(const Search *search, bm_error *error) {
  const Options *options = search->options;
  if (search->solver_id != SOLVER_CABS) {
    return FAIL(error, BM_ERROR_INPUT, "option 'mpi' needs the solver 'cabs', but %s '%s'",
                options->solver == SOLVER_AUTO ? "this model needs" : "the solver is",
                solver_names[search->solver_id]);
  }
  return options->threads == 1 ||
         FAIL(error, BM_ERROR_INPUT, "option 'mpi' needs threads = 1; start a rank for each core");
}

/* Covers what steers a run. Limits on time and memory, and the engine, may differ. */
static Word options_fingerprint(const Search *search) {
  const Options *options = search->options;
  const char *passes = options->disabled_passes ? options->disabled_passes : "";
  const Word words[] = {options->initial_beam_size,
                        options->max_beam_size,
                        options->keep_all_layers,
                        options->node_limit,
                        options->least_share,
                        !!options->prune.call,
                        !!options->bound_function.call,
                        search->guided,
                        (Word)search->ceiling,
                        search->traits.node_size,
                        sizeof *search,
                        search->best.count};
  Word hash = hash_bytes(hash_words(words, LENGTH(words)), passes, strlen(passes));
  return hash_bytes(hash, search->best.items, search->best.count * sizeof(Move));
}

static bool take_fingerprints(const Search *search, Answer *answer, bm_error *error) {
  const Expr *extras[] = {search->options->guide, search->options->bound};
  answer->options = options_fingerprint(search);
  return model_fingerprint(search->model, extras, LENGTH(extras), &answer->model, error);
}

static bool check_fingerprints(const Cluster *cluster, bm_error *error) {
  const Answer *answers = cluster->answers;
  for (size_t rank = 1; rank < cluster->exchange.size; rank++) {
    if (answers[rank].model != answers[0].model) {
      return FAIL(error, BM_ERROR_INPUT,
                  "rank %zu holds another model, guide or bound than rank 0 (in Lua, math.random "
                  "without a seed and the order of pairs differ between processes)",
                  rank);
    }
    if (answers[rank].options != answers[0].options) {
      return FAIL(error, BM_ERROR_INPUT,
                  "rank %zu has other options than rank 0; the beam sizes, keep_all_layers, "
                  "node_limit, start, primal_bound, disabled_passes, and the use of a guide, a "
                  "bound or prune must agree",
                  rank);
    }
  }
  return true;
}

bool cluster_join(Cluster *cluster, Search *search, bm_error *error) {
  if (!cluster) {
    return FAIL(error, BM_ERROR_INPUT, "option 'mpi' is for the command and the Lua module");
  }
  if (!check_idle(cluster, error)) return false;
  Answer own = {0};
  bool ok = search && check_options(search, error) && take_fingerprints(search, &own, error);
  if (!call_roll(cluster, own, ok ? NULL : error, error) || !ok ||
      !check_fingerprints(cluster, error)) {
    return false;
  }
  if (!options_given(search->options, "memory_limit")) search->budget.limit /= cluster->neighbours;
  search->cluster = cluster;
  cluster->budget = &search->budget;
  cluster->load = (RankLoad){0};
  return true;
}

/* A rank that obeys another's halt knows only that it was stopped, so any other reason outweighs
 * that. A proof stands only if every rank has it, and so has the solution that it speaks of. */
static size_t weight_of(bm_reason reason) {
  static const bm_reason ascending[] = {
      BM_REASON_PROVED,      BM_REASON_RUNNING,    BM_REASON_STOPPED,      BM_REASON_TIME_LIMIT,
      BM_REASON_NODE_LIMIT,  BM_REASON_BEAM_LIMIT, BM_REASON_MEMORY_LIMIT, BM_REASON_GAP,
      BM_REASON_INTERRUPTED, BM_REASON_PRUNED};
  size_t weight = 0;
  while (weight < LENGTH(ascending) && ascending[weight] != reason) weight++;
  return weight;
}

static bm_reason common_reason(const Cluster *cluster) {
  bm_reason common = BM_REASON_PROVED;
  bool has_any_ended = false;
  for (size_t rank = 0; rank < cluster->exchange.size; rank++) {
    bm_reason reason = cluster->answers[rank].reason;
    has_any_ended |= reason != BM_REASON_RUNNING;
    if (weight_of(reason) > weight_of(common)) common = reason;
  }
  return has_any_ended && common == BM_REASON_RUNNING ? BM_REASON_STOPPED : common;
}

bool cluster_call_roll(Search *search, const bm_error *failure, bm_error *error) {
  Cluster *cluster = search->cluster;
  const char *why_portable = NULL;
  cluster->load.is_native = space_is_native(search->space, &why_portable);
  bool ok = call_roll(cluster, (Answer){.reason = search->result.reason}, failure, error);
  search->result.reason = ok ? common_reason(cluster) : BM_REASON_ERROR;
  if (!search_has_ended(search)) return true;
  cluster->drop_inbox(cluster);
  cluster->budget = NULL;
  search->cluster = NULL;
  return ok;
}

void cluster_leave(Search *search) {
  bm_error ignored;
  search_end(search, BM_REASON_STOPPED);
  cluster_call_roll(search, NULL, &ignored);
}
