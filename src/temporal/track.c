#include "temporal/track.h"

bool recording_reserve(Recording *recording, size_t count) {
  return VECTOR_RESERVE(&recording->times, count) && VECTOR_RESERVE(&recording->at, count) &&
         VECTOR_RESERVE(&recording->after, count);
}

bool recording_add(Recording *recording, double time, double at, double after) {
  return VECTOR_PUSH(&recording->times, time) && VECTOR_PUSH(&recording->at, at) &&
         VECTOR_PUSH(&recording->after, after);
}

Track recording_track(const Recording *recording) {
  return (Track){recording->times.items, recording->at.items, recording->after.items,
                 recording->after.count};
}

void recording_free(Recording *recording) {
  VECTOR_FREE(&recording->times);
  VECTOR_FREE(&recording->at);
  VECTOR_FREE(&recording->after);
}

bool sweep_add(Sweep *sweep, const Track *track, double offset) {
  for (size_t i = 0; i < sweep->count; i++) {
    if (sweep->items[i].next == track->times && sweep->items[i].offset == offset) return true;
  }
  return VECTOR_PUSH(sweep, (Source){track->times, track->times + track->count, offset});
}

double sweep_next(Sweep *sweep, double time, double end) {
  double soonest = end;
  for (size_t i = 0; i < sweep->count; i++) {
    Source *source = &sweep->items[i];
    while (source->next < source->end && *source->next - source->offset <= time) source->next++;
    double next = source->next < source->end ? *source->next - source->offset : end;
    soonest = next < soonest ? next : soonest;
  }
  return soonest;
}

bool track_refine(const Track *track, const Track *other, Recording *refined) {
  for (size_t mine = 0, theirs = 0; mine < track->count;) {
    bool own = track->times[mine] <= other->times[theirs];
    double time = own ? track->times[mine] : other->times[theirs];
    double after = track->after[own ? mine : mine - 1];
    if (!recording_add(refined, time, own ? track->at[mine] : after, after)) return false;
    mine += own;
    theirs += other->times[theirs] == time;
  }
  return true;
}
