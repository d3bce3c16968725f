/* Seeded random numbers. */
#ifndef SEARCH_DICE_H
#define SEARCH_DICE_H

#include "base/hash.h"

typedef struct Dice {
  Word seed, throws;
} Dice;

/* A hash as a number in [0, 1). */
static inline double fraction_of(Word hash) { return (double)(hash_mix(hash, 0) >> 11) * 0x1p-53; }

static inline Word dice_word(Dice *dice) {
  return hash_mix(hash_mix(0, dice->seed), ++dice->throws);
}

static inline double dice_fraction(Dice *dice) { return fraction_of(dice_word(dice)); }

#endif
