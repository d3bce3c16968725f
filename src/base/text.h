/* A growing string. A zeroed Text is empty. Running out of memory is remembered, so a writer checks
 * once, at the end. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/error.h"
#include "base/vector.h"

typedef struct Text {
  VECTOR(char) bytes; /* the count leaves out the final NUL */
  bool failed;
} Text;

void text_write(Text *text, const char *bytes, size_t length);

/* Not for reals: printf follows the host's locale. */
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2);

/* What has been written so far; never NULL. */
const char *text_string(const Text *text);

/* Hands the string to the caller, to free(), and leaves the text empty. */
char *text_release(Text *text, bm_error *error);

void text_free(Text *text);

#endif
