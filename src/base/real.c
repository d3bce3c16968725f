/* The C library does the rounding. It is only ever shown digits and an exponent, since the decimal
 * point is the one thing that a locale changes. */
#include "base/real.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
  MOST_DIGITS = 17,     /* tell any two doubles apart */
  DECIDING_DIGITS = 800 /* beyond these, rounding only asks whether any digit is not 0 */
};

/* digits * 10^exponent */
typedef struct Decimal {
  unsigned long long digits;
  int exponent;
} Decimal;

static bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

static double decimal_value(Decimal decimal) {
  char buffer[48];
  snprintf(buffer, sizeof buffer, "%llue%d", decimal.digits, decimal.exponent);
  return strtod(buffer, NULL);
}

static Decimal rounded(double magnitude, int digit_count) {
  char buffer[48];
  snprintf(buffer, sizeof buffer, "%.*e", digit_count - 1, magnitude);
  Decimal decimal = {0};
  const char *next = buffer;
  for (; *next != 'e'; next++) {
    if (is_digit(*next)) decimal.digits = decimal.digits * 10 + (unsigned)(*next - '0');
  }
  decimal.exponent = (int)strtol(next + 1, NULL, 10) - (digit_count - 1);
  return decimal;
}

static Decimal shortest(double magnitude) {
  /* Any 15 digits survive a trip through a normal double, so fewer show up as trailing zeros. */
  for (int count = isnormal(magnitude) ? 15 : 1; count < MOST_DIGITS; count++) {
    Decimal decimal = rounded(magnitude, count);
    if (decimal_value(decimal) == magnitude) return decimal;
    /* Above a power of two the doubles lie twice as far apart, so the farther neighbour may fit. */
    decimal.digits++;
    if (decimal_value(decimal) == magnitude) return decimal;
  }
  return rounded(magnitude, MOST_DIGITS);
}

static void write_zeros(Text *text, int count) {
  for (int i = 0; i < count; i++) text_write(text, "0", 1);
}

void text_real(Text *text, double real, RealStyle style) {
  if (signbit(real) && !isnan(real)) text_write(text, "-", 1);
  if (!isfinite(real)) {
    text_write(text, isnan(real) ? "nan" : "inf", 3);
    return;
  }
  Decimal decimal = shortest(fabs(real));
  for (; decimal.digits && decimal.digits % 10 == 0; decimal.digits /= 10) decimal.exponent++;
  char digits[24];
  int count = snprintf(digits, sizeof digits, "%llu", decimal.digits);
  int point = count + decimal.exponent; /* digits before the point */
  if (style == REAL_COMPACT && (point > 16 || point < -4)) {
    text_format(text, "%c%s%se%+03d", digits[0], count > 1 ? "." : "", digits + 1, point - 1);
  } else if (point <= 0) {
    text_write(text, "0.", 2);
    write_zeros(text, -point);
    text_format(text, "%s", digits);
  } else if (point < count) {
    text_format(text, "%.*s.%s", point, digits, digits + point);
  } else {
    text_format(text, "%s", digits);
    write_zeros(text, point - count);
    if (style != REAL_PLAIN) text_write(text, ".0", 2);
  }
}

typedef struct Reader {
  const char *next, *end;
} Reader;

static bool take(Reader *reader, char byte) {
  if (reader->next == reader->end || *reader->next != byte) return false;
  reader->next++;
  return true;
}

static bool take_minus(Reader *reader) { return !take(reader, '+') && take(reader, '-'); }

static bool rest_is(Reader reader, const char *word) {
  for (; *word; word++) {
    if (!take(&reader, *word) && !take(&reader, (char)(*word - 'a' + 'A'))) return false;
  }
  return reader.next == reader.end;
}

static bool read_exponent(Reader *reader, long long *exponent) {
  if (!take(reader, 'e') && !take(reader, 'E')) return true;
  bool negative = take_minus(reader);
  const char *start = reader->next;
  long long value = 0;
  for (; reader->next < reader->end && is_digit(*reader->next); reader->next++) {
    if (value < 1LL << 48) value = value * 10 + (*reader->next - '0');
  }
  *exponent += negative ? -value : value;
  return reader->next > start;
}

static bool read_magnitude(Reader reader, double *magnitude) {
  char buffer[DECIDING_DIGITS + 32] = "0";
  size_t count = 1;
  long long exponent = 0;
  bool any_digit = false;
  bool after_point = false;
  for (; reader.next < reader.end; reader.next++) {
    char byte = *reader.next;
    if (byte == '.' && !after_point) {
      after_point = true;
      continue;
    }
    if (!is_digit(byte)) break;
    any_digit = true;
    exponent -= after_point;
    if (count == DECIDING_DIGITS) {
      exponent++;
      if (byte != '0') buffer[count - 1] = '1';
    } else if (count > 1 || byte != '0') {
      buffer[count++] = byte;
    }
  }
  if (!any_digit || !read_exponent(&reader, &exponent) || reader.next != reader.end) return false;
  snprintf(buffer + count, sizeof buffer - count, "e%lld", exponent);
  *magnitude = strtod(buffer, NULL);
  return true;
}

bool real_parse(const char *bytes, size_t length, double *real) {
  Reader reader = {bytes, bytes + length};
  bool negative = take_minus(&reader);
  double magnitude = 0;
  if (rest_is(reader, "inf") || rest_is(reader, "infinity")) {
    magnitude = INFINITY;
  } else if (rest_is(reader, "nan")) {
    magnitude = NAN;
  } else if (!read_magnitude(reader, &magnitude)) {
    return false;
  }
  *real = negative ? -magnitude : magnitude;
  return true;
}
