/* What the workers of a beam search do together: sum their notes, trace a path through their
 * trails, and collect those. */
#include <assert.h>

#include "search/beam_worker.h"
#include "search/cluster.h"

enum { MARK_RUN = 64 };

static_assert(sizeof(Note) <= NOTE_LIMIT, "a note must fit the exchange");

static void add_note(Note *all, const Note *note) {
  if (all->halt == BM_REASON_RUNNING || note->halt == BM_REASON_ERROR) all->halt = note->halt;
  all->wants_collection |= note->wants_collection;
  if (!all->waiting) all->link = note->link;
  all->waiting += note->waiting;
  all->expanded += note->expanded;
  all->generated += note->generated;
  if (note->round_limit < all->round_limit) all->round_limit = note->round_limit;
  all->least_f = least_rank(all->least_f, note->least_f);
  all->loss.any |= note->loss.any;
  all->loss.least_f = least_rank(all->loss.least_f, note->loss.least_f);
  if (note->finding.exists && (!all->finding.exists || note->finding.cost < all->finding.cost)) {
    all->finding = note->finding;
  }
}

static void swap_with_others(BeamWorker *worker) {
  Parcel *sent = worker_sent(worker);
  for (size_t rank = 0; rank < worker->size; rank++) {
    const NodeBuffer *outbox = worker_outbox(worker, rank);
    sent[rank] = (Parcel){outbox->start, nodes_bytes(outbox), sent[rank].rest};
  }
  if (worker->exchange) {
    bool ok = worker->exchange->trade(worker->exchange, &worker->own, sizeof(Note), worker->notes,
                                      sent, worker->received);
    if (worker->own.halt != BM_REASON_ERROR)
      worker_check(worker, ok || out_of_memory(&worker->error));
  } else {
    worker->notes[0] = worker->own;
    worker->received[0] = sent[0];
  }
  worker->trades++;
  for (size_t rank = 0; rank < worker->size; rank++) {
    nodes_clear(worker_outbox(worker, rank));
    worker_sent(worker)[rank].rest = NULL;
  }
}

/* A rank has a search of its own, which must not claim what another's `prune` has put in doubt. */
static void inform_rank(const BeamWorker *worker) {
  Search *search = worker->search;
  search->cluster->load.expanded += worker->notes[worker->rank].expanded;
  for (size_t rank = 0; rank < worker->size; rank++) {
    search->has_pruned |= worker->notes[rank].pruned.any;
    search->least_pruned = least_rank(search->least_pruned, worker->notes[rank].pruned.least_f);
  }
}

void worker_trade(BeamWorker *worker) {
  Note *own = &worker->own, *all = &worker->all;
  own->has_cutoff = has_cutoff(worker->next.cutoff);
  own->loss = worker->next.loss;
  own->generated = worker->next.registry.added;
  const Search *search = worker->search;
  if (search->cluster) own->pruned = (Loss){search->has_pruned, search->least_pruned};
  swap_with_others(worker);
  if (search->cluster) inform_rank(worker);
  own->expanded = worker->next.registry.added = 0;
  *all = worker->notes[0];
  for (size_t rank = 1; rank < worker->size; rank++) add_note(all, &worker->notes[rank]);
  worker->quota -= all->expanded;
  if (all->finding.exists && all->finding.cost > INT64_MIN) {
    worker->ceiling = least_rank(worker->ceiling, all->finding.cost - 1);
  }
  if (!worker->leads) return;
  worker->search->expanded += all->expanded;
  worker->search->generated += all->generated;
}

static size_t owner_of_link(const BeamWorker *worker, uint32_t parent) {
  return parent & ((1U << worker->rank_bits) - 1);
}

static Link fetch_link(BeamWorker *worker, uint32_t parent) {
  if (worker->size == 1) return worker->trail.links.items[parent];
  size_t owner = owner_of_link(worker, parent);
  if (owner == worker->rank)
    worker->own.link = worker->trail.links.items[parent >> worker->rank_bits];
  swap_with_others(worker);
  return worker->notes[owner].link;
}

bool worker_trace(BeamWorker *worker, Link last) {
  Path *path = &worker->path;
  size_t first = path->count;
  bool has_room = VECTOR_RESERVE(path, first + worker->depth);
  for (size_t i = worker->depth; i--;) {
    if (has_room) path->items[first + i] = last.move;
    if (i) last = fetch_link(worker, last.parent);
  }
  if (has_room) path->count += worker->depth;
  return has_room || out_of_memory(&worker->error);
}

/* Makes room in every outbox for MARK_RUN more. */
static bool reserve_marks(BeamWorker *worker) {
  for (size_t rank = 0; rank < worker->size; rank++) {
    if (!nodes_reserve(worker_outbox(worker, rank), MARK_RUN * sizeof(uint32_t), &worker->error)) {
      return false;
    }
  }
  return true;
}

/* Whether a mark is needed is unpredictable, so it is always written. */
static inline void send_mark(BeamWorker *worker, uint32_t parent, bool is_needed) {
  bool has_parent = parent != NO_PARENT;
  NodeBuffer *outbox = worker_outbox(worker, has_parent ? owner_of_link(worker, parent) : 0);
  size_t count = has_parent & is_needed;
  memcpy(outbox->next, &parent, sizeof parent);
  outbox->next += count * sizeof parent;
  worker->own.waiting += count;
}

static bool mark_current_layer(BeamWorker *worker) {
  size_t size = worker->search->traits.node_size, count = nodes_bytes(&worker->current) / size;
  if (!trail_begin_collection(&worker->trail, &worker->error)) return false;
  for (size_t i = 0; i < count; i++) {
    if (i % MARK_RUN == 0 && !reserve_marks(worker)) return false;
    send_mark(worker, node_at(worker->current.start, i * size)->parent, true);
  }
  return true;
}

static bool pass_marks_on(BeamWorker *worker) {
  for (size_t rank = 0; rank < worker->size; rank++) {
    Parcel marks = worker->received[rank];
    for (size_t i = 0; i < marks.size / sizeof(uint32_t); i++) {
      if (i % MARK_RUN == 0 && !reserve_marks(worker)) return false;
      uint32_t link = 0;
      memcpy(&link, marks.bytes + i * sizeof link, sizeof link);
      link >>= worker->rank_bits;
      send_mark(worker, worker->trail.links.items[link].parent, trail_mark(&worker->trail, link));
    }
  }
  return true;
}

/* Goes back one layer in each trade, which also lets the reads of a layer overlap. */
void worker_collect(BeamWorker *worker) {
  for (bool is_first = true;; is_first = false) {
    worker->own.waiting = 0;
    if (worker_is_sound(worker)) {
      worker_check(worker, is_first ? mark_current_layer(worker) : pass_marks_on(worker));
    }
    worker_trade(worker);
    if (!worker->all.waiting || worker->all.halt != BM_REASON_RUNNING) return;
  }
}
