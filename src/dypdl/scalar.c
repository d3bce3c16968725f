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

bm_node_kind scalar_kind(const char *text, size_t length) {
  int64_t integer = 0;
  double real = 0;
  if (read_yaml_integer(text, length, &integer)) return BM_NODE_INTEGER;
  if (real_parse(text, length, &real) || read_dotted_real(text, length, &real)) return BM_NODE_REAL;
  if (is_word(text, length, "true") || is_word(text, length, "false")) return BM_NODE_BOOL;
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
    if (!real_parse(text, length, &value.real)) read_dotted_real(text, length, &value.real);
  } else {
    value.boolean = kind == BM_NODE_BOOL && is_word(text, length, "true");
  }
  return value;
}
