/* Fast hashing. Not for keys that an adversary picks. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stddef.h>

#include "base/word.h"

/* Folding the full product lets every input bit reach every output bit. */
static inline Word hash_mix(Word hash, Word word) {
  __extension__ typedef unsigned __int128 Product;
  Product product = (Product)(hash ^ word ^ 0x2d358dccaa6c78a5U) * 0x9e3779b97f4a7c15U;
  return (Word)product ^ (Word)(product >> 64);
}

static inline Word hash_words(const Word *words, size_t count) {
  Word hash = 0;
  for (size_t i = 0; i < count; i++) hash = hash_mix(hash, words[i]);
  return hash;
}

static inline Word hash_bytes(Word seed, const void *bytes, size_t size) {
  const char *next = bytes;
  Word hash = hash_mix(seed, size);
  for (Word word = 0; size >= sizeof word; size -= sizeof word, next += sizeof word) {
    memcpy(&word, next, sizeof word);
    hash = hash_mix(hash, word);
  }
  Word tail = 0;
  if (size) memcpy(&tail, next, size);
  return hash_mix(hash, tail);
}

#endif
