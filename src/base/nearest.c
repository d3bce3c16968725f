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

void nearest_offer(Nearest *nearest, const char *known) {
  size_t length = strlen(nearest->name);
  size_t known_length = strlen(known);
  if (length > LONGEST_NAME || known_length > LONGEST_NAME) return;
  size_t distance = edit_distance(nearest->name, length, known, known_length);
  size_t longer = length > known_length ? length : known_length;
  if (distance > (longer + 1) / 3 || (nearest->best && distance >= nearest->distance)) return;
  nearest->best = known;
  nearest->distance = distance;
}

void error_suggest(bm_error *error, const char *best) {
  if (best) error_append(error, "; did you mean '%s'?", best);
}
