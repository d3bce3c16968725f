/* The inner loop of beam search: from the nodes of one layer to the candidates for the next. */
#include "search/beam_stint.h"
#include "search/hooks.h"

/* A learned guide wants many at once. */
enum { GUIDE_BATCH_NODES = 1024 };

/* Whether the expander's f and h are final, so that it can apply the beam's cutoff itself. */
static bool expander_sifts(const BeamWorker *worker) {
  return hooks_keep_order(worker->search) && !worker->plan.rerank;
}

static Cutoff expander_cutoff(const BeamWorker *owner, Rank ceiling) {
  Cutoff by_cost = cutoff_of_ceiling(owner->search, ceiling);
  Key key = owner->next.cutoff;
  return expander_sifts(owner) && key.first <= by_cost.f ? (Cutoff){key.first, key.second}
                                                         : by_cost;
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

/* Empties the doer's batch, which with a `rerank` holds the successors of `parent` alone. */
static bool flush(Stint *stint, BeamWorker *doer, const Node *parent) {
  Search *search = doer->search;
  const BeamPlan *plan = &doer->plan;
  NodeBuffer *batch = &doer->batch;
  if (plan->banned) drop_banned(doer);
  if (search->refines && !hooks_refine(search, doer->expander, batch, stint->error)) return false;
  if (plan->rerank && nodes_bytes(batch) &&
      !plan->rerank(plan->context, doer->expander, parent, stint->owner->depth, batch,
                    stint->error)) {
    return false;
  }
  Parcel nodes = {.bytes = batch->start, .size = nodes_bytes(batch)};
  nodes_clear(batch);
  if (!nodes.size) return true;
  if (doer->size == 1) return worker_admit(doer, nodes, expander_sifts(doer), batch->start);
  if (!expander_sifts(doer) && has_cutoff(stint->owner->next.cutoff)) {
    nodes.size = worker_sift(stint->owner, nodes, batch->start, &stint->least_lost) *
                 search->traits.node_size;
  }
  size_t count = nodes.size / search->traits.node_size;
  stint->made += count;
  if (!stint->sieve) return stint_deal(stint, doer, nodes);
  return registry_admit(stint->sieve, node_at(nodes.bytes, 0), count, NULL, stint->error);
}

void stint_record(Stint *stint, Finding finding) {
  bool improves = finding.cost <= stint->ceiling &&
                  !(stint->finding.exists && finding.cost >= stint->finding.cost);
  if (!improves && !stint->owner->plan.offers_all) return;
  stint->finding = finding;
  if (improves) stint->ceiling = finding.cost > INT64_MIN ? finding.cost - 1 : finding.cost;
}

/* Follows the plan's suffix from the node for as long as it applies. */
static Expansion roll_out(BeamWorker *worker, const Node *node, Finding *finding, bm_error *error) {
  for (size_t used = 0;; finding->suffix_used = ++used) {
    Expansion test =
        expander_test_base(worker->expander, node->state, node->g, &finding->cost, error);
    if (test != EXPANSION_DONE || used == worker->plan.suffix_count) return test;
    NodeBuffer *out = &worker->rollout[used % 2];
    nodes_clear(out);
    if (!expander_apply(worker->expander, node->state, node->g, 0, worker->plan.suffix[used], out,
                        error)) {
      return EXPANSION_FAILED;
    }
    if (worker->search->options->prune.call && !hooks_filter(worker->search, out, error)) {
      return EXPANSION_FAILED;
    }
    if (!nodes_bytes(out)) return EXPANSION_DONE;
    node = node_at(out->start, 0);
  }
}

/* The node must have been entered in its owner's trail. */
SPECIALISED bool visit(Stint *stint, BeamWorker *doer, const Node *node, const Cutoff *cutoff) {
  Finding finding = {.exists = true};
  Expansion expansion = EXPANSION_DONE;
  if (doer->plan.suffix_count) expansion = roll_out(doer, node, &finding, stint->error);
  if (expansion == EXPANSION_DONE) {
    expansion = expander_expand(doer->expander, node->state, node->g, node->parent, cutoff,
                                &doer->batch, &finding.cost, stint->error);
  }
  if (expansion == EXPANSION_BASE) {
    finding.last = stint->owner->trail.links.items[node->parent >> doer->rank_bits];
    stint_record(stint, finding);
  }
  if (expansion != EXPANSION_DONE) return expansion == EXPANSION_BASE;
  stint->expanded++;
  return !doer->search->options->on_expand.call ||
         hooks_on_expand(doer->search, node, stint->error);
}

static size_t batch_bytes(const BeamWorker *worker) {
  if (worker->plan.rerank) return 1;
  const Search *search = worker->search;
  size_t nodes = search->options->guide_batch.call ? GUIDE_BATCH_NODES : BATCH_NODES;
  return nodes * search->traits.node_size;
}

/* May leave successors in the batch. */
SPECIALISED bool visit_all(Stint *stint, BeamWorker *doer, bool is_alone) {
  const Search *search = doer->search;
  size_t size = search->traits.node_size, full = batch_bytes(doer);
  char *layer = stint->owner->current.start;
  Rank ceiling = stint->ceiling, f_ceiling = f_ceiling_of(search, ceiling);
  Cutoff cutoff = expander_cutoff(stint->owner, ceiling);
  while (stint->next < stint->stop) {
    Node *node = node_at(layer, stint->next);
    stint->next += size;
    if (node->f > f_ceiling) continue;
    if (is_alone && !worker_enter(doer, node)) return false;
    if (!visit(stint, doer, node, &cutoff)) return false;
    if (nodes_bytes(&doer->batch) >= full) {
      if (!flush(stint, doer, node)) return false;
      if (!is_alone && (stint->sieve ? stint->sieve->live : stint->dealt) >= stint->enough) break;
    } else if (ceiling == stint->ceiling) {
      continue;
    }
    ceiling = stint->ceiling;
    if (is_alone) doer->ceiling = ceiling;
    f_ceiling = f_ceiling_of(search, ceiling);
    cutoff = expander_cutoff(stint->owner, ceiling);
  }
  return true;
}

bool stint_expand(Stint *stint, BeamWorker *doer) {
  return visit_all(stint, doer, false) && flush(stint, doer, NULL) &&
         (!stint->sieve || stint_drain(stint, doer));
}

bool worker_expand_alone(BeamWorker *worker, uint64_t quota) {
  size_t size = worker->search->traits.node_size, end = nodes_bytes(&worker->current);
  Stint stint = worker_stint(worker);
  stint.next = worker->taken;
  stint.stop = stint.next + least_size(quota, worker_waiting(worker)) * size;
  /* The batch waits for the next round: where a round ends then changes nothing. */
  bool ok = visit_all(&stint, worker, true) && (stint.next < end || flush(&stint, worker, NULL));
  worker->taken = stint.next;
  worker_credit(worker, &stint);
  return ok;
}
