/* How the workers of a parallel beam search talk: by one collective operation, which threads
 * implement with a barrier and MPI with an all-gather and an all-to-all. Only bytes without
 * pointers travel. */
#ifndef SEARCH_EXCHANGE_H
#define SEARCH_EXCHANGE_H

#include <stdbool.h>
#include <stddef.h>

/* Aligned to 8 bytes. */
typedef struct Parcel {
  const char *bytes;
  size_t size;
  const struct Parcel *rest; /* more of it, or NULL; only an exchange with `share_out` takes that */
} Parcel;

enum { NOTE_LIMIT = 192 };

/* `rank` is that of the worker whose thread runs it. */
typedef void Task(void *context, size_t index, size_t rank);

/* One worker's end. */
typedef struct Exchange Exchange;
struct Exchange {
  size_t rank, size;

  /* Every worker calls this in turn, with the same `note_size` of at most NOTE_LIMIT bytes, and it
   * returns once all have. `notes` gets everyone's note, by rank. Worker r gets sent[r] as
   * received[own rank]; what it gets is valid until its next call. The caller leaves `sent` and its
   * bytes alone until that next call has returned, so that they need not be copied. False if this
   * worker had no memory for its parcels: it then has the notes alone, and may trade on. */
  bool (*trade)(Exchange *exchange, const void *note, size_t note_size, void *notes,
                const Parcel *sent, Parcel *received);

  /* NULL unless the workers share memory. Runs the tasks 0 to `count` - 1 in order, except that
   * workers that wait in `trade` meanwhile take some off the end. Returns once all are done. */
  void (*share_out)(Exchange *exchange, Task *task, void *context, size_t count);
};

#endif
