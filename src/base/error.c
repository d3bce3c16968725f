#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A message that does not fit is cut between two UTF-8 characters. */
__attribute__((format(printf, 3, 0))) static void write_at(bm_error *error, size_t start,
                                                           const char *format, va_list arguments) {
  char *message = error->message;
  int length = vsnprintf(message + start, sizeof error->message - start, format, arguments);
  if (length < 0 || (size_t)length < sizeof error->message - start) return;
  size_t end = sizeof error->message - sizeof "...";
  while (end && (message[end] & 0xC0) == 0x80) end--;
  memcpy(message + end, "...", sizeof "...");
}

void error_set(bm_error *error, bm_error_kind kind, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  error->kind = kind;
  write_at(error, 0, format, arguments);
  va_end(arguments);
}

void error_prepend(bm_error *error, const char *format, ...) {
  bm_error rest = *error;
  va_list arguments;
  va_start(arguments, format);
  write_at(error, 0, format, arguments);
  va_end(arguments);
  error_append(error, "%s", rest.message);
}

void error_append(bm_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  write_at(error, strlen(error->message), format, arguments);
  va_end(arguments);
}

void error_locate(bm_error *error, bm_place place) {
  if (!place.file) return;
  if (place.column) {
    error_prepend(error, "%s:%d:%d: ", place.file, place.line, place.column);
  } else if (place.line) {
    error_prepend(error, "%s:%d: ", place.file, place.line);
  } else {
    error_prepend(error, "%s: ", place.file);
  }
}
