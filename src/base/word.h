/* Every value is stored as 64-bit words: a number or a boolean (0 or 1) in one, a set in as many
 * as its capacity needs. */
#ifndef BASE_WORD_H
#define BASE_WORD_H

#include <stdint.h>
#include <string.h>

typedef uint64_t Word;

static inline Word word_from_real(double real) {
  Word word = 0;
  memcpy(&word, &real, sizeof word);
  return word;
}

static inline double word_to_real(Word word) {
  double real = 0;
  memcpy(&real, &word, sizeof real);
  return real;
}

#endif
