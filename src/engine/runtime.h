/* What the instructions' statements call. A kernel's source holds this text, after that of
 * compile/protocol.h. It includes no header, since parsing one takes longer than all the rest. */
#ifndef ENGINE_RUNTIME_H
#define ENGINE_RUNTIME_H

#ifdef KERNEL
#define HELPER static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16") /* in a kernel, every count is a constant */
#else
#include "compile/protocol.h"
#define HELPER static inline
#define UNROLLED
#endif

typedef __INT64_TYPE__ Int;

/* The data is an array of words. */
typedef __INT32_TYPE__ Narrow __attribute__((may_alias));
typedef __UINT16_TYPE__ Short __attribute__((may_alias));
typedef double Real __attribute__((may_alias));

typedef union Cell {
  Word w;
  Int i;
  double r;
} Cell;

HELPER Word lowest(Word bits) { return (Word)__builtin_ctzll(bits); }
HELPER Word order_bits(Word bits) { return bits ^ (Word)((Int)bits >> 63) >> 1; }
HELPER int can_divide(Int a, Int b) { return b != 0 && (b != -1 || a != -__INT64_MAX__ - 1); }
HELPER int fits_integer(double real) { return real >= -0x1p63 && real < 0x1p63; }

HELPER Word *add_node(Call *call, unsigned words, Word f, Word h, Word g, Word tag) {
  Word *node = call->next;
  if (call->end - node < (Int)words) return 0;
  call->next = node + words;
  node[0] = f;
  node[1] = h;
  node[2] = g;
  node[3] = tag;
  return node;
}

/* ---- Sets ---- */

HELPER Word count_bits(Word bits) {
#if defined(__x86_64__) && !defined(__POPCNT__)
  bits -= bits >> 1 & 0x5555555555555555U;
  bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
  return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56;
#else
  return (Word)__builtin_popcountll(bits);
#endif
}

HELPER Word count_members(const Word *set, unsigned words) {
  Word count = 0;
  UNROLLED for (unsigned i = 0; i < words; i++) count += count_bits(set[i]);
  return count;
}

/* Pads with zeros up to `total`. */
HELPER void copy_words(Word *to, const Word *from, unsigned words, unsigned total) {
  UNROLLED for (unsigned i = 0; i < total; i++) to[i] = i < words ? from[i] : 0;
}

HELPER void and_words(Word *to, const Word *a, const Word *b, unsigned words, Word flip) {
  UNROLLED for (unsigned i = 0; i < words; i++) to[i] = a[i] & (b[i] ^ flip);
}

HELPER void or_words(Word *to, const Word *a, const Word *b, unsigned words) {
  UNROLLED for (unsigned i = 0; i < words; i++) to[i] = a[i] | b[i];
}

HELPER void xor_words(Word *to, const Word *a, const Word *b, unsigned words) {
  UNROLLED for (unsigned i = 0; i < words; i++) to[i] = a[i] ^ b[i];
}

/* No index depends on the member, so a small set can stay in registers. */
HELPER void change_member(Word *to, const Word *from, Word member, unsigned words,
                          unsigned inserts) {
  Word bit = (Word)1 << member % 64;
  UNROLLED for (unsigned i = 0; i < words; i++) {
    Word own = member / 64 == i ? bit : 0;
    to[i] = inserts ? from[i] | own : from[i] & ~own;
  }
}

HELPER Word are_disjoint(const Word *a, const Word *b, unsigned words, Word flip) {
  Word common = 0;
  UNROLLED for (unsigned i = 0; i < words; i++) {
    common |= a[i] & (b[i] ^ flip);
    if (i % 4 == 3 && common) return 0;
  }
  return !common;
}

HELPER Word are_equal(const Word *a, const Word *b, unsigned words) {
  Word differing = 0;
  UNROLLED for (unsigned i = 0; i < words; i++) differing |= a[i] ^ b[i];
  return !differing;
}

/* ---- Folds by a table of 256 entries for each byte of a set ---- */

/* A wide set is often sparse, so its empty words are passed over. `bytes` is then a multiple of 8,
 * and at most 512. */
HELPER Word words_to_read(const Word *set, unsigned bytes) {
  Word occupied = 0;
  UNROLLED for (unsigned i = 0; i < bytes / 8; i++) occupied |= (Word)(set[i] != 0) << i;
  return occupied;
}

#define FOR_EACH_ENTRY(set, bytes, statement)                                                      \
  if ((bytes) <= DENSE_BYTES) {                                                                    \
    UNROLLED for (Word byte = 0; byte < (bytes); byte++) {                                         \
      Word entry = byte * 256 + ((set)[byte / 8] >> byte % 8 * 8 & 255);                           \
      statement;                                                                                   \
    }                                                                                              \
  } else {                                                                                         \
    for (Word rest = words_to_read(set, bytes); rest; rest &= rest - 1) {                          \
      UNROLLED for (Word byte = 0; byte < 8; byte++) {                                             \
        Word entry = (8 * lowest(rest) + byte) * 256 + ((set)[lowest(rest)] >> byte * 8 & 255);    \
        statement;                                                                                 \
      }                                                                                            \
    }                                                                                              \
  }

HELPER Word sum_bytes(const Word *entries, const Word *set, unsigned bytes) {
  Word sum = 0;
  FOR_EACH_ENTRY(set, bytes, sum += entries[entry])
  return sum;
}

HELPER Int sum_bytes_narrow(const Narrow *entries, const Word *set, unsigned bytes) {
  Int sum = 0;
  FOR_EACH_ENTRY(set, bytes, sum += entries[entry])
  return sum;
}

HELPER double sum_bytes_real(const Real *entries, const Word *set, unsigned bytes) {
  double sum = 0;
  FOR_EACH_ENTRY(set, bytes, sum += entries[entry])
  return sum;
}

HELPER Word max_bytes(const Short *entries, const Word *set, unsigned bytes) {
  Word most = 0;
  FOR_EACH_ENTRY(set, bytes, most = entries[entry] > most ? entries[entry] : most)
  return most;
}

HELPER void unite_bytes(Word *restrict to, Word words, const Word *entries, const Word *set,
                        unsigned bytes) {
  UNROLLED for (Word i = 0; i < words; i++) to[i] = 0;
  FOR_EACH_ENTRY(set, bytes, or_words(to, to, entries + entry * words, (unsigned)words))
}

/* ---- Thresholds: the set of the places in a row whose limit is above a number ---- */

#if defined(__AVX2__)
enum { VECTOR_BYTES = 32 };
#define NARROW_SIGNS(vector) __builtin_ia32_movmskps256((Floats)(vector))
#define REAL_SIGNS(vector) __builtin_ia32_movmskpd256((Reals)(vector))
#elif defined(__SSE2__)
enum { VECTOR_BYTES = 16 };
#define NARROW_SIGNS(vector) __builtin_ia32_movmskps((Floats)(vector))
#define REAL_SIGNS(vector) __builtin_ia32_movmskpd((Reals)(vector))
#else
enum { VECTOR_BYTES = 16 };
#define NARROW_SIGNS(vector)                                                                       \
  (((vector)[0] & 1) | ((vector)[1] & 2) | ((vector)[2] & 4) | ((vector)[3] & 8))
#define REAL_SIGNS(vector) (((vector)[0] & 1) | ((vector)[1] & 2))
#endif

typedef __INT32_TYPE__ Narrows __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
typedef double Reals __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));

/* `length` is a multiple of 8, and no limit is the greatest narrow number. */
HELPER void find_above(Word *to, Int number, const Narrow *limits, unsigned length) {
  number = number > __INT32_MAX__ ? __INT32_MAX__ : number;
  number = number < -__INT32_MAX__ ? -__INT32_MAX__ : number;
  UNROLLED for (unsigned start = 0; start < length; start += 64) {
    Word bits = 0;
    UNROLLED for (unsigned i = 0; i < 64; i += VECTOR_BYTES / 4) {
      if (start + i >= length) break;
      bits |= (Word)NARROW_SIGNS(*(const Narrows *)(limits + start + i) > (__INT32_TYPE__)number)
              << i;
    }
    to[start / 64] = bits;
  }
}

HELPER void find_above_real(Word *to, double number, const Real *offsets, const Real *limits,
                            unsigned length, unsigned is_strict) {
  for (unsigned start = 0; start < length; start += 64) {
    Word bits = 0;
    UNROLLED for (unsigned i = 0; i < 64; i += VECTOR_BYTES / 8) {
      if (start + i >= length) break;
      Reals sums = number + *(const Reals *)(offsets + start + i);
      Reals most = *(const Reals *)(limits + start + i);
      bits |= (Word)(is_strict ? REAL_SIGNS(sums < most) : REAL_SIGNS(sums <= most)) << i;
    }
    to[start / 64] = bits;
  }
}

#endif
