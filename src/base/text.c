#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Returns where `length` more bytes go, with the NUL after them in place. */
static char *extend(Text *text, size_t length) {
  if (text->failed || !VECTOR_RESERVE(&text->bytes, text->bytes.count + length + 1)) {
    text->failed = true;
    return NULL;
  }
  char *start = text->bytes.items + text->bytes.count;
  text->bytes.count += length;
  start[length] = '\0';
  return start;
}

void text_write(Text *text, const char *bytes, size_t length) {
  char *start = extend(text, length);
  if (start && length) memcpy(start, bytes, length);
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (length < 0) text->failed = true;
  char *start = extend(text, (size_t)length);
  if (!start) return;
  va_start(arguments, format);
  vsnprintf(start, (size_t)length + 1, format, arguments);
  va_end(arguments);
}

const char *text_string(const Text *text) { return text->bytes.items ? text->bytes.items : ""; }

char *text_release(Text *text, bm_error *error) {
  if (!extend(text, 0)) {
    text_free(text);
    out_of_memory(error);
    return NULL;
  }
  char *string = text->bytes.items;
  *text = (Text){0};
  return string;
}

void text_free(Text *text) {
  free(text->bytes.items);
  *text = (Text){0};
}
