/* The known name that an unknown one is likeliest a slip for. Start with {.name = unknown}, offer
 * each known name, and read `best`. */
#ifndef BASE_NEAREST_H
#define BASE_NEAREST_H

#include <stddef.h>

#include "bellman/error.h"

typedef struct Nearest {
  const char *name;
  const char *best; /* NULL while none is near enough; the first wins a tie */
  size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *known);

/* Appends "; did you mean 'best'?", unless `best` is NULL. */
void error_suggest(bm_error *error, const char *best);

/* What to add to a suggestion that may look the same as what was written; otherwise "". */
const char *accent_note(const char *written, const char *best);

#endif
