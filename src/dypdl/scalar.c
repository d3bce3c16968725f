#include "dypdl/scalar.h"

#include <math.h>
#include <string.h>

#include "base/real.h"

static size_t sign_length(const char *text, size_t length) {
  return length && (text[0] == '-' || text[0] == '+');
}

/* `word` is in lower case, and the text may be in any. */
static bool is_word(const char *text, size_t length, const char *word) {
  if (length != strlen(word)) return false;
  for (size_t i = 0; i < length; i++) {
    if ((text[i] | 0x20) != word[i]) return false;
  }
  return true;
}

static bool read_in_base(const char *text, size_t length, unsigned base, uint64_t *value) {
  uint64_t sum = 0;
  for (size_t i = 0; i < length; i++) {
    unsigned digit = (unsigned)(text[i] - '0');
    unsigned letter = (unsigned)((text[i] | 0x20) - 'a');
    if (digit > 9) digit = letter < 6 ? letter + 10 : base;
    if (digit >= base || __builtin_mul_overflow(sum, base, &sum) ||
        __builtin_add_overflow(sum, digit, &sum)) {
      return false;
    }
  }
  *value = sum;
  return length > 0;
}

bool read_digits(const char *text, size_t length, uint64_t *value) {
  return read_in_base(text, length, 10, value);
}

bool read_integer(const char *text, size_t length, int64_t *value) {
  size_t sign = sign_length(text, length);
  uint64_t magnitude = 0;
  if (!read_digits(text + sign, length - sign, &magnitude)) return false;
  return !__builtin_mul_overflow(magnitude, text[0] == '-' ? -1 : 1, value);
}

static bool read_yaml_integer(const char *text, size_t length, int64_t *value) {
  if (length < 3 || text[0] != '0' || (text[1] != 'x' && text[1] != 'o')) {
    return read_integer(text, length, value);
  }
  uint64_t magnitude = 0;
  return read_in_base(text + 2, length - 2, text[1] == 'x' ? 16 : 8, &magnitude) &&
         !__builtin_add_overflow(magnitude, 0, value);
}

/* `.inf`, `-.inf` and `.nan`. */
static bool read_dotted_real(const char *text, size_t length, double *value) {
  size_t sign = sign_length(text, length);
  if (is_word(text + sign, length - sign, ".inf")) {
    *value = text[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    return true;
  }
  *value = (double)NAN;
  return is_word(text, length, ".nan");
}

/* digits / scale, where scale is a power of ten. */
typedef struct Fraction {
  uint64_t digits, scale;
} Fraction;

/* Digits around a point, few enough for 64 bits: nearly every real of a big table. */
static bool read_fraction(const char *text, size_t length, Fraction *fraction) {
  enum { MOST_DIGITS = 19 };
  size_t sign = sign_length(text, length);
  if (length - sign < 2 || length - sign > MOST_DIGITS + 1) return false;
  uint64_t digits = 0;
  uint64_t scale = 0;
  for (size_t i = sign; i < length; i++) {
    unsigned digit = (unsigned)(text[i] - '0');
    if (digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[i] != '.' || scale++) {
      return false;
    }
  }
  *fraction = (Fraction){digits, scale};
  return scale;
}

/* Several times faster than the C library, and rounded alike: the quotient has over 60 bits, and
 * its last one records any remainder. */
static bool read_short_real(const char *text, size_t length, double *value) {
#ifdef __SIZEOF_INT128__
  Fraction fraction;
  if (!read_fraction(text, length, &fraction)) return false;
  int shift = __builtin_clzll(fraction.digits | 1) + 62 - __builtin_clzll(fraction.scale);
  __extension__ unsigned __int128 shifted = (unsigned __int128)fraction.digits << shift;
  uint64_t quotient = (uint64_t)(shifted / fraction.scale);
  quotient |= (uint64_t)shifted != quotient * fraction.scale;
  *value = ldexp(text[0] == '-' ? -(double)quotient : (double)quotient, -shift);
  return true;
#else
  return real_parse(text, length, value);
#endif
}

static bool read_real(const char *text, size_t length, double *value) {
  return read_short_real(text, length, value) || real_parse(text, length, value) ||
         read_dotted_real(text, length, value);
}

bm_node_kind scalar_kind(const char *text, size_t length) {
  int64_t integer = 0;
  double real = 0;
  Fraction fraction;
  if (read_yaml_integer(text, length, &integer)) return BM_NODE_INTEGER;
  if (is_word(text, length, "true") || is_word(text, length, "false")) return BM_NODE_BOOL;
  if (read_fraction(text, length, &fraction) || read_real(text, length, &real)) return BM_NODE_REAL;
  if (!length || (length == 1 && text[0] == '~') || is_word(text, length, "null")) {
    return BM_NODE_NULL;
  }
  return BM_NODE_STRING;
}

bm_value scalar_value(bm_node_kind kind, const char *text, size_t length) {
  bm_value value = {.type = BM_BOOL};
  if (kind == BM_NODE_INTEGER) {
    value.type = BM_INTEGER;
    read_yaml_integer(text, length, &value.integer);
  } else if (kind == BM_NODE_REAL) {
    value.type = BM_REAL;
    read_real(text, length, &value.real);
  } else {
    value.boolean = kind == BM_NODE_BOOL && is_word(text, length, "true");
  }
  return value;
}
