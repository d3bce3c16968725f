#include "search/select.h"

enum { BUCKET_BITS = 8 };

/* Counts the values by their leading bits and goes on with one bucket. Unlike partitioning, this
 * has no branch that depends on the data. */
Rank select_rank(Rank *values, size_t count, size_t *index) {
  for (;;) {
    Rank least = INT64_MAX, most = INT64_MIN;
    for (size_t i = 0; i < count; i++) {
      least = values[i] < least ? values[i] : least;
      most = values[i] > most ? values[i] : most;
    }
    if (least == most) return least;
    Word range = (Word)most - (Word)least;
    int bits = 64 - __builtin_clzll(range), shift = bits > BUCKET_BITS ? bits - BUCKET_BITS : 0;
    uint32_t sizes[1 << BUCKET_BITS] = {0};
    for (size_t i = 0; i < count; i++) sizes[((Word)values[i] - (Word)least) >> shift]++;
    size_t bucket = 0, kept = 0;
    while (*index >= sizes[bucket]) *index -= sizes[bucket++];
    if (!shift) return least + (Rank)bucket;
    for (size_t i = 0; i < count; i++) {
      Rank value = values[i];
      values[kept] = value;
      kept += ((Word)value - (Word)least) >> shift == bucket;
    }
    count = kept;
  }
}
