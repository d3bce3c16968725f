/* Piecewise-constant functions of time. A track of n breakpoints has 2n - 1 cells: cell 2i is the
 * instant times[i], and cell 2i + 1 the open gap after it. */
#ifndef TEMPORAL_TRACK_H
#define TEMPORAL_TRACK_H

#include <stddef.h>

#include "base/vector.h"

typedef ptrdiff_t Cell;

/* Borrows its arrays. */
typedef struct Track {
  const double *times, *at, *after;
  size_t count;
} Track;

/* The arrays behind a computed track. A zeroed one is empty. */
typedef struct Recording {
  VECTOR(double) times, at, after;
} Recording;

/* The moment time + offset, or with side -1 or 1 the moments just before or after it. The sum is
 * never formed: breakpoints are shifted back instead, just as a Sweep does, so both round alike. */
typedef struct Instant {
  double time, offset;
  int side;
} Instant;

static inline Cell track_last(const Track *track) { return 2 * (Cell)track->count - 2; }

static inline double track_value(const Track *track, Cell cell) {
  return (cell & 1 ? track->after : track->at)[cell >> 1];
}

/* -1 before the track and track_last + 1 after it. `passed` starts at 0 and remembers the position,
 * so instants must not go back. */
static inline Cell track_locate(const Track *track, size_t *passed, Instant instant) {
  size_t count = *passed;
  while (count < track->count && track->times[count] - instant.offset <= instant.time) count++;
  *passed = count;
  bool on_breakpoint = count && track->times[count - 1] - instant.offset == instant.time;
  return 2 * (Cell)count - (on_breakpoint ? 2 - instant.side : 1);
}

bool recording_reserve(Recording *recording, size_t count);
bool recording_add(Recording *recording, double time, double at, double after);
Track recording_track(const Recording *recording);
void recording_free(Recording *recording);

/* The breakpoints of one track, moved back by an offset. */
typedef struct Source {
  const double *next, *end;
  double offset;
} Source;

/* Merges breakpoints: the times at which whatever reads those tracks may change. */
typedef VECTOR(Source) Sweep;

bool sweep_add(Sweep *sweep, const Track *track, double offset);

/* The first breakpoint after `time`, or `end` if that is sooner. Times must not go back. */
double sweep_next(Sweep *sweep, double time, double end);

/* Records the same function as `track`, with the breakpoints of `other` as well. */
bool track_refine(const Track *track, const Track *other, Recording *refined);

#endif
