/* The rounds and layers of a beam search, as each worker goes through them. */
#include "search/beam_worker.h"

#include <math.h>

#include "base/clock.h"
#include "search/cycle.h"

/* In expansions; the search looks at its limits and signals only between rounds. */
enum { LONGEST_ROUND = 4096 };
#define TIMED_ROUND_SECONDS 0.01

/* A collection takes a trade for each layer, so a deep search must put it off longer. */
enum { LINKS_PER_TRADE = 32 };

/* Keeps what different threads write on different cache lines. */
enum { SPARE_ITEMS = 4 };

NodeBuffer *outboxes_new(size_t room, Budget *budget) {
  NodeBuffer *outboxes = calloc(2 * room + SPARE_ITEMS, sizeof(NodeBuffer));
  for (size_t i = 0; outboxes && i < 2 * room; i++) outboxes[i].budget = budget;
  return outboxes;
}

void outboxes_free(NodeBuffer *outboxes, size_t room) {
  for (size_t i = 0; outboxes && i < 2 * room; i++) node_buffer_free(&outboxes[i]);
  free(outboxes);
}

bool worker_init(BeamWorker *worker, Search *search, bool leads, size_t room, bm_error *error) {
  Budget *budget = &search->budget;
  *worker = (BeamWorker){.search = search,
                         .expander = leads ? search->expander : expander_new(search->space, error),
                         .leads = leads,
                         .room = room,
                         .notes = calloc(room + 1, sizeof(Note)),
                         .outboxes = outboxes_new(room, budget),
                         .sent = calloc(3 * room + SPARE_ITEMS, sizeof(Parcel)),
                         .share = room > 1 ? share_new(search) : NULL,
                         .outcome.is_over = true,
                         .current.budget = budget,
                         .batch.budget = budget,
                         .rollout = {{.budget = budget}, {.budget = budget}},
                         .trail.budget = budget};
  layer_init(&worker->next, search->traits.shape, budget);
  registry_init(&worker->seen, search->traits.shape, budget);
  if (!worker->expander) return false;
  if (!worker->notes || !worker->outboxes || !worker->sent || (room > 1 && !worker->share))
    return out_of_memory(error);
  worker->received = worker->sent + 2 * room;
  return true;
}

void worker_free(BeamWorker *worker) {
  if (worker->expander && worker->expander != worker->search->expander) {
    expander_free(worker->expander);
  }
  free(worker->notes);
  outboxes_free(worker->outboxes, worker->room);
  free(worker->sent);
  share_free(worker->share, worker->room);
  node_buffer_free(&worker->current);
  node_buffer_free(&worker->batch);
  node_buffer_free(&worker->rollout[0]);
  node_buffer_free(&worker->rollout[1]);
  layer_free(&worker->next);
  registry_free(&worker->seen);
  trail_free(&worker->trail);
  VECTOR_FREE(&worker->path);
}

static bool remember_layer(BeamWorker *worker) {
  return !worker->plan.keep_all_layers || !worker_waiting(worker) ||
         registry_admit(&worker->seen, node_at(worker->current.start, 0), worker_waiting(worker),
                        NULL, &worker->error);
}

static bool take_start(BeamWorker *worker) {
  if (!nodes_append(&worker->current, worker->plan.start, &worker->search->traits,
                    &worker->error)) {
    return false;
  }
  node_at(worker->current.start, 0)->parent = NO_PARENT;
  return remember_layer(worker);
}

void worker_begin(BeamWorker *worker, const BeamPlan *plan, Exchange *exchange) {
  const Search *search = worker->search;
  size_t size = exchange ? exchange->size : 1, rank = exchange ? exchange->rank : 0;
  size_t shares = plan->width / (search->options->least_share ? search->options->least_share : 1);
  size_t owners = shares >= size ? size : shares ? shares : 1;
  worker->exchange = exchange;
  worker->rank = rank;
  worker->size = size;
  worker->owners = owners;
  for (worker->rank_bits = 0; (size_t)1 << worker->rank_bits < size;) worker->rank_bits++;
  worker->plan = *plan;
  worker->outcome = (BeamOutcome){0};
  worker->own = worker->all = (Note){.round_limit = UNLIMITED};
  for (size_t i = 0; i < size; i++) worker->notes[i] = worker->own;
  worker->notes[0].waiting = 1;
  worker->ceiling = search->ceiling;
  worker->quota = search_quota(search);
  worker->depth = worker->taken = worker->held = 0;
  nodes_clear(&worker->current);
  nodes_clear(&worker->batch);
  layer_reset(&worker->next, plan->width / owners + (rank < plan->width % owners),
              plan->guided || search->guided);
  if (size > 1) share_begin(worker);
  registry_clear(&worker->seen);
  trail_clear(&worker->trail);
  worker->trail.limit = NO_PARENT >> worker->rank_bits;
  if (rank == 0) worker_check(worker, take_start(worker));
}

/* This worker's part of the expansions that the node limit leaves. */
static uint64_t round_quota(const BeamWorker *worker) {
  if (worker->plan.offers_all) return 1;
  if (worker->size == 1) {
    return worker->quota < worker->search->work_left ? worker->quota : worker->search->work_left;
  }
  uint64_t length = LONGEST_ROUND, left = worker->quota;
  if (length > worker->all.round_limit) length = worker->all.round_limit;
  for (size_t rank = 0; rank < worker->rank; rank++) {
    uint64_t taken = worker->notes[rank].waiting < length ? worker->notes[rank].waiting : length;
    left -= taken < left ? taken : left;
  }
  return left < length ? left : length;
}

/* Workers look at the clock only between rounds, so a time limit needs those to be short. */
static bool expand_in_time(BeamWorker *worker) {
  if (worker->size == 1) return worker_expand_alone(worker, round_quota(worker));
  bool is_timed = isfinite(worker->search->options->time_limit);
  double began = is_timed ? clock_seconds() : 0;
  if (!worker_expand_shared(worker, round_quota(worker))) return false;
  if (is_timed && worker->own.expanded) {
    double rate = (double)worker->own.expanded / (clock_seconds() - began + 1e-6);
    worker->own.round_limit = 1 + (uint64_t)(rate * TIMED_ROUND_SECONDS);
  }
  return true;
}

static bool append_moves(BeamWorker *worker, const Move *moves, size_t count) {
  Path *path = &worker->path;
  if (!VECTOR_RESERVE(path, path->count + count)) return out_of_memory(&worker->error);
  if (count) memcpy(path->items + path->count, moves, count * sizeof *moves);
  path->count += count;
  return true;
}

/* Collective. */
static void offer_finding(BeamWorker *worker) {
  const BeamPlan *plan = &worker->plan;
  Finding finding = worker->all.finding;
  if (!finding.exists) return;
  worker->own.finding.exists = worker->all.finding.exists = false;
  worker->outcome.improved = true;
  worker->path.count = 0;
  bool ok = append_moves(worker, plan->prefix, plan->prefix_count);
  ok = worker_trace(worker, finding.last) && ok;
  if (!worker->leads) return;
  worker_check(worker, ok && append_moves(worker, plan->suffix, finding.suffix_used) &&
                           search_offer(worker->search, worker->path.items, worker->path.count,
                                        finding.cost, &worker->error));
}

/* Collective. Gives everyone the error of the first worker that has one. */
static void share_error(BeamWorker *worker) {
  size_t first = 0;
  while (worker->notes[first].halt != BM_REASON_ERROR) first++;
  worker->own.halt = BM_REASON_ERROR;
  if (!worker->exchange) return;
  Parcel *sent = worker_sent(worker);
  worker->trades++;
  for (size_t rank = 0; rank < worker->size; rank++) {
    sent[rank] = (Parcel){.bytes = (const char *)&worker->error,
                          .size = first == worker->rank ? sizeof(bm_error) : 0};
  }
  worker->exchange->trade(worker->exchange, &worker->own, sizeof(Note), worker->notes, sent,
                          worker->received);
  if (first != worker->rank)
    memcpy(&worker->error, worker->received[first].bytes, sizeof(bm_error));
  worker_trade(worker); /* the sender's error must stay until all have read it */
}

/* Collective. True if a worker has called a halt, which ends the run. */
static bool obey_halt(BeamWorker *worker) {
  bm_reason halt = worker->all.halt;
  if (halt == BM_REASON_RUNNING) return false;
  for (size_t rank = 0; rank < worker->size; rank++) nodes_clear(worker_outbox(worker, rank));
  /* Ranks learn of another's error in the roll call that follows. */
  if (halt == BM_REASON_ERROR && !worker->search->cluster) share_error(worker);
  if (halt == BM_REASON_ERROR && worker->own.halt != halt) halt = BM_REASON_STOPPED;
  worker->own.halt = halt;
  offer_finding(worker);
  worker->outcome.is_over = true;
  return true;
}

/* Collective. Everyone follows the same path, so all come to the same verdict. */
static void look_for_cycle(BeamWorker *worker, Link last) {
  Cycle cycle = CYCLE_NONE;
  worker->path.count = 0;
  if (!worker_check(worker, worker_trace(worker, last))) return;
  if (!worker_is_sound(worker) ||
      !worker_check(worker, cycle_on_path(worker->search, worker->expander, worker->plan.start,
                                          &worker->path, &cycle, &worker->error))) {
    return;
  }
  if (cycle == CYCLE_IMPROVING) worker->own.halt = BM_REASON_IMPROVING_CYCLE;
  if (cycle == CYCLE_IDLE) worker->plan.keep_all_layers = true;
}

static bool close_layer(BeamWorker *worker) {
  Note *own = &worker->own;
  worker->taken = 0;
  if (!layer_close(&worker->next, worker_f_ceiling(worker), &worker->current, &own->least_f,
                   &worker->error)) {
    return false;
  }
  own->waiting = worker_waiting(worker);
  const Node *first = node_at(worker->current.start, 0);
  if (own->waiting) own->link = (Link){first->parent, first->move};
  size_t trades = worker->size > 1 ? worker->depth * LINKS_PER_TRADE : 0;
  own->wants_collection = trail_is_due(&worker->trail, own->waiting + trades);
  return remember_layer(worker);
}

static void conclude_layer(BeamWorker *worker) {
  const Note *all = &worker->all;
  BeamOutcome *outcome = &worker->outcome;
  bool lost_any = all->loss.any && all->loss.least_f <= worker_f_ceiling(worker);
  outcome->is_complete = !all->waiting && !lost_any;
  outcome->is_over = !all->waiting || (outcome->improved && lost_any);
  if (!worker->leads || !worker->plan.is_whole || !worker_is_sound(worker)) return;
  if (outcome->is_complete) {
    search_exhausted(worker->search);
  } else {
    search_raise_bound(worker->search, least_rank(all->least_f, all->loss.least_f));
  }
}

/* Collective. */
static void end_layer(BeamWorker *worker) {
  if (worker_is_sound(worker)) worker_check(worker, close_layer(worker));
  worker_trade(worker);
  if (obey_halt(worker)) return;
  Link some_node = worker->all.link;
  offer_finding(worker);
  conclude_layer(worker);
  worker->depth++;
  if (worker->outcome.is_over) return;
  bool collects = worker->all.wants_collection;
  if (cycle_check_is_due(worker->depth)) look_for_cycle(worker, some_node);
  if (!collects) return;
  worker_collect(worker);
  if (obey_halt(worker)) return;
  worker->own.waiting = worker_waiting(worker);
  worker_trade(worker);
  obey_halt(worker);
}

void worker_round(BeamWorker *worker, bm_reason halt) {
  if (worker_is_sound(worker)) worker->own.halt = halt;
  if (worker_is_sound(worker)) worker_check(worker, expand_in_time(worker));
  worker->own.waiting = worker_is_sound(worker) ? worker_waiting(worker) : 0;
  worker_trade(worker);
  if (obey_halt(worker)) return;
  if (worker->size > 1) worker_check(worker, worker_admit_received(worker));
  if (worker->plan.offers_all) offer_finding(worker);
  if (!worker->all.waiting) end_layer(worker);
}
