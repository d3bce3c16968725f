#include "temporal/csv_number.h"

#include <stdint.h>
#include <string.h>

#include "base/real.h"

enum { EXACT_DIGITS = 15, LONGEST_NUMBER = 1100 };

static bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

/* Up to 15 digits and their power of ten are both exact, so one division rounds correctly. */
static bool read_short_decimal(Field field, char decimal, double *number) {
  const char *next = field.start + (*field.start == '-');
  const char *end = field.start + field.length;
  if (next >= end || end - next > EXACT_DIGITS) return false;
  int64_t digits = 0;
  int64_t divisor = 0; /* until the mark */
  for (; next < end; next++) {
    if (is_digit(*next)) {
      digits = digits * 10 + (*next - '0');
      divisor *= 10;
    } else if (*next == decimal && !divisor && next + 1 < end) {
      divisor = 1;
    } else {
      return false;
    }
  }
  double magnitude = (double)digits / (double)(divisor ? divisor : 1);
  *number = *field.start == '-' ? -magnitude : magnitude;
  return true;
}

static bool take(Field *field, const char *prefix) {
  size_t length = strlen(prefix);
  if (field->length < length || memcmp(field->start, prefix, length) != 0) return false;
  *field = (Field){field->start + length, field->length - length};
  return true;
}

static bool take_group_mark(Field *field, char decimal) {
  /* Then the no-break, thin and narrow no-break spaces, and the curly apostrophe. */
  static const char *const marks[] = {
      " ", "'", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF", "\xE2\x80\x99"};
  for (size_t i = 0; i < LENGTH(marks); i++) {
    if (take(field, marks[i])) return true;
  }
  return take(field, decimal == '.' ? "," : ".");
}

static size_t take_digits(Field *field, char *plain, size_t *length) {
  size_t count = 0;
  for (; count < field->length && is_digit(field->start[count]); count++) {
    plain[(*length)++] = field->start[count];
  }
  *field = (Field){field->start + count, field->length - count};
  return count;
}

/* Rewrites the field without groups and with a decimal point, and reads that. */
static bool read_any_decimal(Field field, char decimal, double *number) {
  if (field.length > LONGEST_NUMBER) return false;
  char plain[LONGEST_NUMBER];
  size_t length = 0;
  bool negative = take(&field, "-") || take(&field, "\xE2\x88\x92"); /* or the minus sign */
  if (negative || take(&field, "+")) plain[length++] = negative ? '-' : '+';
  size_t leading = take_digits(&field, plain, &length);
  bool may_group = leading >= 1 && leading <= 3 && plain[length - leading] != '0';
  bool grouped = false;
  while (may_group && take_group_mark(&field, decimal)) {
    if (take_digits(&field, plain, &length) != 3) return false;
    grouped = true;
  }
  for (const char *next = field.start; next < field.start + field.length; next++) {
    if (*next == '.' && decimal != '.') return false;
    if (grouped && (*next == 'e' || *next == 'E')) return false;
    plain[length++] = *next == decimal ? '.' : *next;
  }
  return length && real_parse(plain, length, number);
}

bool field_number(Field field, char decimal, double *number) {
  if (read_short_decimal(field, decimal, number) || read_any_decimal(field, decimal, number)) {
    return true;
  }
  *number = field_is_word(field, "true");
  return *number != 0 || field_is_word(field, "false");
}

bool field_is_number(Field field) {
  double number = 0;
  return field_number(field, '.', &number) || field_number(field, ',', &number);
}
