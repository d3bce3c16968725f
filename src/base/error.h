/* Filling in a bm_error. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include "bellman/error.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void error_set(bm_error *error, bm_error_kind kind, const char *format, ...) PRINTF_LIKE(3);

/* Adds context before or after the message. */
void error_prepend(bm_error *error, const char *format, ...) PRINTF_LIKE(2);
void error_append(bm_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Prepends "file:line:column: ", or as much of it as is known. */
void error_locate(bm_error *error, bm_place place);

/* For `return FAIL(...)`. A macro, so that analysers see the false. */
#define FAIL(error, kind, ...) (error_set(error, kind, __VA_ARGS__), false)

static inline bool out_of_memory(bm_error *error) {
  return FAIL(error, BM_ERROR_MEMORY, "out of memory");
}

#endif
