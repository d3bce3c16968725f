#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(bm_error *error, bm_error_kind kind, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  error->kind = kind;
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void error_prepend(bm_error *error, const char *format, ...) {
  bm_error rest = *error;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error_append(error, "%s", rest.message);
}

void error_append(bm_error *error, const char *format, ...) {
  size_t length = strlen(error->message);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message + length, sizeof error->message - length, format, arguments);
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
