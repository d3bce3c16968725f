#include "base/nearest.h"

#include <string.h>

#include "base/error.h"

enum { LONGEST_NAME = 64 };

/* Case, and the choice between a dash and an underscore, are no difference. */
static int folded(char byte) {
  if (byte >= 'A' && byte <= 'Z') return byte - 'A' + 'a';
  return byte == '-' ? '_' : byte;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Insertions, deletions, replacements, and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t rows[3][LONGEST_NAME + 1] = {{0}};
  for (size_t j = 0; j <= b_length; j++) rows[0][j] = j;
  for (size_t i = 1; i <= a_length; i++) {
    size_t *row = rows[i % 3];
    const size_t *above = rows[(i - 1) % 3];
    row[0] = i;
    for (size_t j = 1; j <= b_length; j++) {
      size_t replaced = above[j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
      row[j] = least(replaced, least(above[j], row[j - 1]) + 1);
      if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
          folded(a[i - 2]) == folded(b[j - 1])) {
        row[j] = least(row[j], rows[(i - 2) % 3][j - 2] + 1);
      }
    }
  }
  return rows[a_length % 3][b_length];
}

/* U+0300 to U+036F: an accent that is saved apart from its letter, as macOS may do. */
static bool is_loose_accent(const char *text) {
  return text[0] == '\xCC' ? text[1] : text[0] == '\xCD' && text[1] && (text[1] & 0xFF) < 0xB0;
}

static bool has_loose_accent(const char *text) {
  while (*text && !is_loose_accent(text)) text++;
  return *text;
}

/* Gives each letter with an accent one and the same byte, however the accent is saved. */
static void blur_accents(const char *text, char *blurred) {
  size_t length = 0;
  for (; *text; text++) {
    if (length && is_loose_accent(text)) length--;
    if ((*text & 0xC0) != 0x80) blurred[length++] = *text & 0x80 ? '\x80' : *text;
  }
  blurred[length] = '\0';
}

static bool look_alike(const char *a, const char *b) {
  char blurred[2][LONGEST_NAME + 1];
  blur_accents(a, blurred[0]);
  blur_accents(b, blurred[1]);
  return has_loose_accent(a) != has_loose_accent(b) && strcmp(blurred[0], blurred[1]) == 0;
}

void nearest_offer(Nearest *nearest, const char *known) {
  size_t length = strlen(nearest->name);
  size_t known_length = strlen(known);
  if (length > LONGEST_NAME || known_length > LONGEST_NAME) return;
  size_t distance = look_alike(nearest->name, known)
                        ? 0
                        : edit_distance(nearest->name, length, known, known_length);
  size_t longer = length > known_length ? length : known_length;
  if (distance > (longer + 1) / 3 || (nearest->best && distance >= nearest->distance)) return;
  nearest->best = known;
  nearest->distance = distance;
}

const char *accent_note(const char *written, const char *best) {
  if (has_loose_accent(written) == has_loose_accent(best)) return "";
  return " One has its accent as a separate character; save both in Unicode's form NFC";
}

void error_suggest(bm_error *error, const char *best) {
  if (best) error_append(error, "; did you mean '%s'?%s", best, accent_note(error->message, best));
}
