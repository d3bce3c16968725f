/* Seeded random numbers. */
#ifndef SUPPORT_RANDOM_H
#define SUPPORT_RANDOM_H

#include <stdbool.h>

#include "base/hash.h"
#include "base/vector.h"

typedef struct Random {
  Word seed, draws;
} Random;

static inline Word random_word(Random *random) {
  return hash_mix(hash_mix(hash_mix(0, random->seed), ++random->draws), 0);
}

static inline size_t random_below(Random *random, size_t end) { return random_word(random) % end; }

/* Both ends included. */
static inline int64_t random_between(Random *random, int64_t low, int64_t high) {
  return low + (int64_t)random_below(random, (size_t)(high - low + 1));
}

static inline bool random_chance(Random *random, size_t percent) {
  return random_below(random, 100) < percent;
}

#define RANDOM_ITEM(random, array) ((array)[random_below(random, LENGTH(array))])

/* A number from the environment, for running more seeds or one alone. */
static inline Word environment_number(const char *name, Word otherwise) {
  const char *text = getenv(name);
  return text && *text ? strtoull(text, NULL, 10) : otherwise;
}

#endif
