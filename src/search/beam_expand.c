/* The inner loop of beam search: from the nodes of one layer to the candidates for the next. */
#include "search/beam_worker.h"
#include "search/hooks.h"
#include "search/shapes.h"

enum {
  BATCH_NODES = 64,         /* enough to prefetch for, and few enough to stay in the first cache */
  GUIDE_BATCH_NODES = 1024, /* a learned guide wants many at once */
  OUTBOX_BYTES = 1 << 20    /* a round ends early once it has this much to send */
};

static bool is_guided(const BeamWorker *worker) { return worker->next.guided; }

/* Whether the expander's f and h are final, so that it can apply the beam's cutoff itself. */
static bool expander_sifts(const BeamWorker *worker) {
  return hooks_keep_order(worker->search) && !worker->plan.rerank;
}

/* The owner's cutoff as of its last note, which can only have tightened since. */
static Key cutoff_of(const BeamWorker *worker, size_t owner) {
  return owner == worker->rank ? worker->next.cutoff : worker->notes[owner].cutoff;
}

static Cutoff expander_cutoff(const BeamWorker *worker) {
  Cutoff by_cost = cutoff_of_ceiling(worker->search, worker->ceiling);
  if (!expander_sifts(worker)) return by_cost;
  Key loosest = cutoff_of(worker, 0);
  for (size_t owner = 1; owner < worker->owners; owner++) {
    if (key_less(loosest, cutoff_of(worker, owner))) loosest = cutoff_of(worker, owner);
  }
  return loosest.first <= by_cost.f ? (Cutoff){loosest.first, loosest.second} : by_cost;
}

static bool has_cutoff(Key cutoff) { return key_less(cutoff, LAST_KEY); }

/* Copies the nodes that the layer's cutoff does not bar, and counts them. */
SPECIALISED size_t sift(Layer *layer, Parcel nodes, char *out, StateShape shape) {
  const Key cutoff = layer->cutoff;
  size_t size = node_size_of(shape), kept = 0;
  Rank least_lost = layer->loss.least_f;
  bool guided = layer->guided;
  for (size_t at = 0; at < nodes.size; at += size) {
    const Node *node = node_at(nodes.bytes, at);
    bool is_barred = key_less(cutoff, node_key(node, guided));
    least_lost = least_rank(least_lost, (Rank)choose(is_barred, (Word)node->f, INT64_MAX));
    node_copy(node_at(out, kept * size), node, shape.words);
    kept += !is_barred;
  }
  layer->loss.least_f = least_lost;
  return kept;
}

static size_t drop_seen(const BeamWorker *worker, char *nodes, size_t count) {
  const SpaceTraits *traits = &worker->search->traits;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    const Node *node = node_at(nodes, i * traits->node_size);
    if (registry_find_cover(&worker->seen, node) != NO_ENTRY) continue;
    node_copy(node_at(nodes, kept++ * traits->node_size), node, traits->shape.words);
  }
  return kept;
}

/* Admits this worker's own nodes, less those that have no chance or that an earlier layer covers.
 * `room` may be where the nodes are. */
static bool admit(BeamWorker *worker, Parcel nodes, bool are_sifted, char *room) {
  const SpaceTraits *traits = &worker->search->traits;
  size_t count = nodes.size / traits->node_size;
  if (worker->seen.count || (!are_sifted && has_cutoff(worker->next.cutoff))) {
#define SIFT(shape) count = sift(&worker->next, nodes, room, shape)
    BY_SHAPE(SIFT, traits->shape)
    if (worker->seen.count) count = drop_seen(worker, room, count);
    nodes.bytes = room;
  }
  return layer_admit(&worker->next, node_at(nodes.bytes, 0), count, worker_f_ceiling(worker),
                     &worker->error);
}

/* Another hash than the registry's, so that each owner's table still fills evenly. */
SPECIALISED size_t owner_of(const Node *node, size_t owners, StateShape shape) {
  Word hash = 0;
  for (size_t i = 0; i < shape.key_words; i++) {
    hash = ((hash << 32 | hash >> 32) ^ node->state[i]) * 0xd6e8feb86659fd93U;
  }
  return (size_t)((hash >> 32) * owners >> 32);
}

/* The outboxes must have room. */
SPECIALISED void deal(BeamWorker *worker, Parcel nodes, bool sifts, StateShape shape) {
  NodeBuffer *outboxes = worker_outbox(worker, 0);
  const Note *notes = worker->notes;
  size_t size = node_size_of(shape), owners = worker->owners;
  Rank least_lost = worker->next.loss.least_f;
  bool guided = is_guided(worker);
  for (size_t at = 0; at < nodes.size; at += size) {
    const Node *node = node_at(nodes.bytes, at);
    size_t owner = owner_of(node, owners, shape);
    bool is_barred = sifts && key_less(notes[owner].cutoff, node_key(node, guided));
    least_lost = least_rank(least_lost, (Rank)choose(is_barred, (Word)node->f, INT64_MAX));
    char *place = outboxes[owner].next;
    outboxes[owner].next = place + choose(is_barred, 0, size);
    node_copy(node_at(place, 0), node, shape.words);
  }
  worker->next.loss.least_f = least_lost;
}

/* Moves the batch to its owners' outboxes, less the nodes that their cutoffs bar. */
static bool distribute(BeamWorker *worker) {
  const SpaceTraits *traits = &worker->search->traits;
  size_t bytes = nodes_bytes(&worker->batch), most = 4 * (size_t)BATCH_NODES * traits->node_size;
  worker->notes[worker->rank].cutoff = worker->next.cutoff;
  for (size_t at = 0; at < bytes; at += most) {
    Parcel part = {worker->batch.start + at, bytes - at < most ? bytes - at : most};
    bool sifts = false;
    for (size_t owner = 0; owner < worker->owners; owner++) {
      if (!nodes_reserve(worker_outbox(worker, owner), part.size, &worker->error)) return false;
      sifts |= has_cutoff(worker->notes[owner].cutoff);
    }
#define DEAL(shape) sifts ? deal(worker, part, true, shape) : deal(worker, part, false, shape)
    BY_SHAPE(DEAL, traits->shape)
  }
  nodes_clear(&worker->batch);
  return true;
}

static void drop_banned(BeamWorker *worker) {
  const SpaceTraits *traits = &worker->search->traits;
  NodeBuffer *batch = &worker->batch;
  size_t kept = 0;
  for (size_t at = 0; at < nodes_bytes(batch); at += traits->node_size) {
    const Node *node = node_at(batch->start, at);
    if (bitset_has(worker->plan.banned, node->move)) continue;
    node_copy(node_at(batch->start, kept), node, traits->shape.words);
    kept += traits->node_size;
  }
  nodes_truncate(batch, kept);
}

static bool admit_own(BeamWorker *worker, NodeBuffer *nodes, bool are_sifted) {
  Parcel all = {nodes->start, nodes_bytes(nodes)};
  nodes_clear(nodes);
  return !all.size || admit(worker, all, are_sifted, nodes->start);
}

/* With a `rerank`, the batch holds the successors of `parent` alone. */
static bool flush(BeamWorker *worker, const Node *parent) {
  Search *search = worker->search;
  const BeamPlan *plan = &worker->plan;
  NodeBuffer *batch = &worker->batch;
  if (plan->banned) drop_banned(worker);
  if (search->refines && !hooks_refine(search, worker->expander, batch, &worker->error)) {
    return false;
  }
  if (plan->rerank && nodes_bytes(batch) &&
      !plan->rerank(plan->context, worker->expander, parent, worker->depth, batch,
                    &worker->error)) {
    return false;
  }
  if (worker->size == 1) return admit_own(worker, batch, expander_sifts(worker));
  return distribute(worker) && admit_own(worker, worker_outbox(worker, worker->rank), true);
}

bool worker_admit_received(BeamWorker *worker) {
  size_t most = BATCH_NODES * worker->search->traits.node_size;
  if (!nodes_reserve(&worker->batch, most, &worker->error)) return false;
  for (size_t rank = 0; rank < worker->size; rank++) {
    Parcel parcel = worker->received[rank];
    for (size_t at = 0; at < parcel.size; at += most) {
      Parcel part = {parcel.bytes + at, parcel.size - at < most ? parcel.size - at : most};
      if (!admit(worker, part, false, worker->batch.next)) return false;
    }
  }
  return true;
}

static void record(BeamWorker *worker, const Node *node, Rank cost, size_t suffix_used) {
  Finding *finding = &worker->own.finding;
  bool improves = cost <= worker->ceiling && !(finding->exists && cost >= finding->cost);
  if (!improves && !worker->plan.offers_all) return;
  *finding = (Finding){true, cost, {node->parent, node->move}, suffix_used};
  if (improves) worker->ceiling = cost > INT64_MIN ? cost - 1 : cost;
}

/* Follows the plan's suffix from the node for as long as it applies. */
static Expansion roll_out(BeamWorker *worker, const Node *node, Rank *cost, size_t *used) {
  for (*used = 0;; ++*used) {
    Expansion test =
        expander_test_base(worker->expander, node->state, node->g, cost, &worker->error);
    if (test != EXPANSION_DONE || *used == worker->plan.suffix_count) return test;
    NodeBuffer *out = &worker->rollout[*used % 2];
    nodes_clear(out);
    if (!expander_apply(worker->expander, node->state, node->g, 0, worker->plan.suffix[*used], out,
                        &worker->error)) {
      return EXPANSION_FAILED;
    }
    if (worker->search->options->prune.call && !hooks_filter(worker->search, out, &worker->error)) {
      return EXPANSION_FAILED;
    }
    if (!nodes_bytes(out)) return EXPANSION_DONE;
    node = node_at(out->start, 0);
  }
}

static inline bool visit(BeamWorker *worker, const Node *node, const Cutoff *cutoff) {
  Rank cost = 0;
  size_t suffix_used = 0;
  uint32_t link = 0;
  Expansion expansion = EXPANSION_DONE;
  if (worker->plan.suffix_count) expansion = roll_out(worker, node, &cost, &suffix_used);
  if (expansion == EXPANSION_DONE) {
    if (!trail_add(&worker->trail, node, &link, &worker->error)) return false;
    uint32_t parent = link << worker->rank_bits | (uint32_t)worker->rank;
    expansion = expander_expand(worker->expander, node->state, node->g, parent, cutoff,
                                &worker->batch, &cost, &worker->error);
  }
  if (expansion == EXPANSION_BASE) record(worker, node, cost, suffix_used);
  if (expansion != EXPANSION_DONE) return expansion == EXPANSION_BASE;
  worker->own.expanded++;
  return !worker->search->options->on_expand.call ||
         hooks_on_expand(worker->search, node, &worker->error);
}

static size_t batch_bytes(const BeamWorker *worker) {
  if (worker->plan.rerank) return 1;
  const Search *search = worker->search;
  /* A worker admits only its share of a batch at once. */
  size_t nodes = search->options->guide_batch.call ? GUIDE_BATCH_NODES
                 : worker->size > 1                ? 2 * BATCH_NODES
                                                   : BATCH_NODES;
  return nodes * search->traits.node_size;
}

/* Hashing spreads the nodes evenly, so one outbox stands for all. */
static bool has_enough_to_send(const BeamWorker *worker) {
  const NodeBuffer *outbox = worker_outbox(worker, (worker->rank + 1) % worker->owners);
  return nodes_bytes(outbox) * worker->owners > OUTBOX_BYTES;
}

bool worker_expand(BeamWorker *worker, uint64_t quota) {
  size_t size = worker->search->traits.node_size, full = batch_bytes(worker);
  size_t end = nodes_bytes(&worker->current);
  if (quota < (end - worker->taken) / size) end = worker->taken + quota * size;
  Rank ceiling = worker->ceiling, f_ceiling = worker_f_ceiling(worker);
  Cutoff cutoff = expander_cutoff(worker);
  while (worker->taken < end) {
    const Node *node = node_at(worker->current.start, worker->taken);
    worker->taken += size;
    if (node->f > f_ceiling) continue;
    if (!visit(worker, node, &cutoff)) return false;
    if (nodes_bytes(&worker->batch) >= full) {
      if (!flush(worker, node)) return false;
      if (worker->size > 1 && has_enough_to_send(worker)) break;
    } else if (ceiling == worker->ceiling) {
      continue;
    }
    ceiling = worker->ceiling;
    f_ceiling = worker_f_ceiling(worker);
    cutoff = expander_cutoff(worker);
  }
  /* Alone, the batch waits for the next round: where a round ends then changes nothing. */
  bool may_wait = worker->size == 1 && worker->taken < nodes_bytes(&worker->current);
  return may_wait || flush(worker, NULL);
}
