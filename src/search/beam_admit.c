/* The way into a beam's next layer, for a worker's own successors and for those it receives. */
#include "search/beam_worker.h"
#include "search/shapes.h"

SPECIALISED size_t sift(const Layer *layer, Parcel nodes, char *out, Rank *least_lost,
                        StateShape shape) {
  const Key cutoff = layer->cutoff;
  size_t size = node_size_of(shape), kept = 0;
  Rank least = *least_lost;
  bool guided = layer->guided;
  for (size_t at = 0; at < nodes.size; at += size) {
    const Node *node = node_at(nodes.bytes, at);
    bool is_barred = key_less(cutoff, node_key(node, guided));
    least = least_rank(least, (Rank)choose(is_barred, (Word)node->f, INT64_MAX));
    node_copy(node_at(out, kept * size), node, shape.words);
    kept += !is_barred;
  }
  *least_lost = least;
  return kept;
}

size_t worker_sift(const BeamWorker *worker, Parcel nodes, char *out, Rank *least_lost) {
  size_t count = 0;
#define SIFT(shape) count = sift(&worker->next, nodes, out, least_lost, shape)
  BY_SHAPE(SIFT, worker->search->traits.shape)
  return count;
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

bool worker_admit(BeamWorker *worker, Parcel nodes, bool are_sifted, char *room) {
  size_t count = nodes.size / worker->search->traits.node_size;
  if (worker->seen.count || (!are_sifted && has_cutoff(worker->next.cutoff))) {
    count = worker_sift(worker, nodes, room, &worker->next.loss.least_f);
    if (worker->seen.count) count = drop_seen(worker, room, count);
    nodes.bytes = room;
  }
  return layer_admit(&worker->next, node_at(nodes.bytes, 0), count, worker_f_ceiling(worker),
                     &worker->error);
}

/* Takes `most` bytes off a parcel, or all that is left, and joins them in `room` if they lie in
 * several pieces. Where the pieces end depends on timing, so that must not shape the batches. */
static Parcel take_part(Parcel *parcel, size_t most, char *room) {
  Parcel part = {.bytes = room};
  for (;;) {
    size_t size = least_size(parcel->size, most - part.size);
    bool is_last = part.size + size == most || !parcel->rest;
    if (is_last && !part.size) {
      part.bytes = parcel->bytes;
    } else if (size) {
      memcpy(room + part.size, parcel->bytes, size);
    }
    part.size += size;
    if (size) parcel->bytes += size;
    parcel->size -= size;
    if (is_last) return part;
    *parcel = *parcel->rest;
  }
}

bool worker_admit_received(BeamWorker *worker) {
  size_t most = BATCH_NODES * worker->search->traits.node_size;
  if (!nodes_reserve(&worker->batch, most, &worker->error)) return false;
  char *room = worker->batch.next;
  Key untrimmed = worker->next.cutoff;
  for (size_t rank = 0; rank < worker->size; rank++) {
    Parcel parcel = worker->received[rank];
    for (Parcel part; (part = take_part(&parcel, most, room)).size;) {
      /* The workers' cutoffs are so alike that a second sifting pays only after a trim. */
      bool are_sifted = key_equal(worker->next.cutoff, untrimmed) && worker->notes[rank].has_cutoff;
      if (!worker_admit(worker, part, are_sifted, room)) return false;
    }
  }
  return true;
}
