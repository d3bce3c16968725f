/* What unquoted text means. Nothing here needs a final NUL or follows the host's locale. */
#ifndef DYPDL_SCALAR_H
#define DYPDL_SCALAR_H

#include "bellman/internal/document.h"

/* Digits alone. False if they pass 64 bits, like the next. */
bool read_digits(const char *text, size_t length, uint64_t *value);

/* Digits with an optional sign. */
bool read_integer(const char *text, size_t length, int64_t *value);

/* YAML's core schema. An integer that passes 64 bits is a real. */
bm_node_kind scalar_kind(const char *text, size_t length);

/* The value of a boolean, integer or real. */
bm_value scalar_value(bm_node_kind kind, const char *text, size_t length);

#endif
