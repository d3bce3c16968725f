/* Sets of small numbers as arrays of words. Bits from the capacity on are always clear. */
#ifndef BASE_BITSET_H
#define BASE_BITSET_H

#include <stdbool.h>
#include <stddef.h>

#include "base/word.h"

/* At least one, so that no value is empty. */
static inline size_t bitset_words(size_t capacity) { return capacity ? (capacity + 63) / 64 : 1; }

static inline bool bitset_has(const Word *set, size_t member) {
  return set[member / 64] >> member % 64 & 1;
}

static inline void bitset_insert(Word *set, size_t member) {
  set[member / 64] |= (Word)1 << member % 64;
}

static inline void bitset_remove(Word *set, size_t member) {
  set[member / 64] &= ~((Word)1 << member % 64);
}

/* Word `index` of the set that holds everything below `capacity`. */
static inline Word bitset_full_word(size_t capacity, size_t index) {
  if (capacity >= (index + 1) * 64) return ~(Word)0;
  return capacity > index * 64 ? ((Word)1 << capacity % 64) - 1 : 0;
}

static inline size_t bitset_count(const Word *set, size_t words) {
  size_t count = 0;
  for (size_t i = 0; i < words; i++) count += (size_t)__builtin_popcountll(set[i]);
  return count;
}

/* The least member that is at least `from`, or SIZE_MAX. */
static inline size_t bitset_next(const Word *set, size_t words, size_t from) {
  for (size_t i = from / 64; i < words; i++) {
    Word bits = i == from / 64 ? set[i] & ~(Word)0 << from % 64 : set[i];
    if (bits) return i * 64 + (size_t)__builtin_ctzll(bits);
  }
  return SIZE_MAX;
}

#define FOR_EACH_MEMBER(member, set, words)                                                        \
  for (size_t member = bitset_next(set, words, 0); (member) != SIZE_MAX;                           \
       (member) = bitset_next(set, words, (member) + 1))

#endif
