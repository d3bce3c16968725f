/* A trade is an all-gather of the notes. Only if some rank has parcels, an all-to-all of their
 * sizes follows, and then the parcels go from rank to rank, straight out of the outboxes. */
#include "mpi/transport.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "search/counted.h"

/* The longest message. A rank with no room for its parcels takes them piece by piece and drops
 * them, so that the senders are not left waiting. */
enum { PIECE_BYTES = 256 << 10 };
enum { PARCEL_TAG = 1, PARCEL_ALIGNMENT = 8 };

/* Of one size in every trade, so that a rank can leave without knowing what the others are at. */
typedef struct Envelope {
  bool has_parcels, leaves;
  char note[NOTE_LIMIT];
} Envelope;

typedef struct Transport {
  Cluster cluster;
  MPI_Comm communicator;
  Envelope *envelopes;
  uint64_t *sizes_out, *sizes_in;
  MPI_Request *requests;
  VECTOR(char) inbox;
  Word piece[PIECE_BYTES / sizeof(Word)]; /* also the inbox of a small trade */
} Transport;

static size_t aligned(size_t size) {
  return (size + PARCEL_ALIGNMENT - 1) / PARCEL_ALIGNMENT * PARCEL_ALIGNMENT;
}

static void gather_envelopes(Transport *self, const Envelope *own) {
  MPI_Allgather(own, sizeof *own, MPI_BYTE, self->envelopes, sizeof *own, MPI_BYTE,
                self->communicator);
  for (size_t rank = self->cluster.exchange.size; rank--;) {
    if (self->envelopes[rank].leaves) self->cluster.departed = rank + 1;
  }
}

/* Room for all that is coming, or NULL. */
static char *find_room(Transport *self) {
  size_t total = 0;
  for (size_t rank = 0; rank < self->cluster.exchange.size; rank++) {
    total += aligned(self->sizes_in[rank]);
  }
  if (total <= PIECE_BYTES) return (char *)self->piece;
  return COUNTED_RESERVE(self->cluster.budget, &self->inbox, total) ? self->inbox.items : NULL;
}

static int piece_size(uint64_t size, size_t offset) {
  return size <= offset ? 0 : size - offset < PIECE_BYTES ? (int)(size - offset) : PIECE_BYTES;
}

/* Moves the piece at `offset` of every parcel. False if there was none. */
static bool move_pieces(Transport *self, const Parcel *sent, char *room, size_t offset) {
  size_t size = self->cluster.exchange.size, own = self->cluster.exchange.rank;
  int pending = 0;
  bool moved = false;
  /* Each starts with its neighbour, or all would call on rank 0 at once. */
  for (size_t step = 1; step < size; step++) {
    size_t rank = (own + step) % size;
    int bytes = piece_size(self->sizes_out[rank], offset);
    if (!bytes) continue;
    MPI_Isend(sent[rank].bytes + offset, bytes, MPI_BYTE, (int)rank, PARCEL_TAG, self->communicator,
              &self->requests[pending++]);
  }
  for (size_t rank = 0, at = offset; rank < size; at += aligned(self->sizes_in[rank++])) {
    int bytes = piece_size(self->sizes_in[rank], offset);
    if (!bytes) continue;
    moved = true;
    if (room) {
      MPI_Irecv(room + at, bytes, MPI_BYTE, (int)rank, PARCEL_TAG, self->communicator,
                &self->requests[pending++]);
    } else {
      MPI_Recv(self->piece, bytes, MPI_BYTE, (int)rank, PARCEL_TAG, self->communicator,
               MPI_STATUS_IGNORE);
    }
  }
  MPI_Waitall(pending, self->requests, MPI_STATUSES_IGNORE);
  return moved || pending;
}

static bool move_parcels(Transport *self, const Parcel *sent, Parcel *received) {
  MPI_Alltoall(self->sizes_out, 1, MPI_UINT64_T, self->sizes_in, 1, MPI_UINT64_T,
               self->communicator);
  char *room = find_room(self);
  for (size_t offset = 0; move_pieces(self, sent, room, offset);) offset += PIECE_BYTES;
  if (!room) return false;
  for (size_t rank = 0; rank < self->cluster.exchange.size; rank++) {
    if (self->sizes_in[rank])
      received[rank] = (Parcel){.bytes = room, .size = self->sizes_in[rank]};
    room += aligned(self->sizes_in[rank]);
  }
  return true;
}

/* A rank's states have gone with it, and nothing can be proved without them. All have learnt of it
 * in the same trade, so all can finalise. MPI_Abort while that rank finalises can hang mpirun. */
static void abandon_job(const Transport *self) {
  fprintf(stderr, "bellman: rank %zu exited in the middle of a search\n",
          self->cluster.departed - 1);
  exit(EXIT_FAILURE);
}

static void keep_account(Cluster *cluster, double began) {
  RankLoad *load = &cluster->load;
  size_t memory = cluster->budget ? atomic_load(&cluster->budget->used) : 0;
  if (memory > load->memory) load->memory = memory;
  load->trades++;
  load->trade_seconds += clock_seconds() - began;
}

static bool trade(Exchange *exchange, const void *note, size_t note_size, void *notes,
                  const Parcel *sent, Parcel *received) {
  Transport *self = (Transport *)exchange;
  Cluster *cluster = &self->cluster;
  double began = clock_seconds();
  Envelope own = {0};
  memcpy(own.note, note, note_size);
  for (size_t rank = 0; rank < exchange->size; rank++) {
    bool is_own = rank == exchange->rank;
    received[rank] = is_own ? sent[rank] : (Parcel){0};
    self->sizes_out[rank] = is_own ? 0 : sent[rank].size;
    own.has_parcels |= self->sizes_out[rank] > 0;
    cluster->load.bytes_sent += self->sizes_out[rank];
  }
  gather_envelopes(self, &own);
  if (cluster->departed && cluster->budget) abandon_job(self);
  if (cluster->departed) return false;
  bool has_parcels = false;
  for (size_t rank = 0; rank < exchange->size; rank++) {
    memcpy((char *)notes + rank * note_size, self->envelopes[rank].note, note_size);
    has_parcels |= self->envelopes[rank].has_parcels;
  }
  bool ok = !has_parcels || move_parcels(self, sent, received);
  keep_account(cluster, began);
  return ok;
}

static void drop_inbox(Cluster *cluster) {
  COUNTED_FREE(cluster->budget, &((Transport *)cluster)->inbox);
}

static void release(Transport *self) {
  free(self->cluster.answers);
  free(self->cluster.sent);
  free(self->envelopes);
  free(self->sizes_out);
  free((void *)self->requests);
  free(self);
}

static size_t count_neighbours(MPI_Comm communicator) {
  MPI_Comm machine = MPI_COMM_NULL;
  int count = 1;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &count);
  MPI_Comm_free(&machine);
  return (size_t)count;
}

Cluster *transport_new(MPI_Comm communicator) {
  int rank = 0, count = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &count);
  size_t size = (size_t)count;
  Transport *self = calloc(1, sizeof *self);
  if (!self) return NULL;
  Cluster *cluster = &self->cluster;
  *cluster = (Cluster){.exchange = {(size_t)rank, size, trade, NULL},
                       .drop_inbox = drop_inbox,
                       .answers = calloc(size, sizeof(Answer)),
                       .sent = calloc(2 * size, sizeof(Parcel))};
  self->envelopes = calloc(size, sizeof(Envelope));
  self->sizes_out = calloc(2 * size, sizeof(uint64_t));
  self->requests = (MPI_Request *)calloc(2 * size, sizeof(MPI_Request));
  if (!cluster->answers || !cluster->sent || !self->envelopes || !self->sizes_out ||
      !self->requests) {
    release(self);
    return NULL;
  }
  cluster->received = cluster->sent + size;
  self->sizes_in = self->sizes_out + size;
  MPI_Comm_dup(communicator, &self->communicator);
  MPI_Comm_set_errhandler(self->communicator, MPI_ERRORS_ARE_FATAL);
  cluster->neighbours = count_neighbours(self->communicator);
  return cluster;
}

void transport_free(Cluster *cluster) {
  Transport *self = (Transport *)cluster;
  if (!cluster->departed) gather_envelopes(self, &(Envelope){.leaves = true});
  drop_inbox(cluster);
  MPI_Comm_free(&self->communicator);
  release(self);
}
