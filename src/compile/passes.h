/* The optimiser's passes. Each can be switched off, and none needs another to be right. */
#ifndef COMPILE_PASSES_H
#define COMPILE_PASSES_H

#include <stddef.h>

#include "base/error.h"

typedef enum Pass {
  PASS_INVARIANTS,
  PASS_REROLL,
  PASS_SIMPLIFY,
  PASS_MEMBERSHIPS,
  PASS_MASKS,
  PASS_VECTORS,
  PASS_ESTIMATES,
  PASS_INCREMENTAL,
  PASS_TABULATE,
  PASS_SUBSTITUTE,
  PASS_EARLY_REJECTION,
  PASS_HOIST,
  PASS_BYTE_TABLES,
  PASS_NARROW_TABLES,
  PASS_SHORTCUTS,
  PASS_COUNT
} Pass;

/* Bit 1 << pass for each pass that runs. */
typedef unsigned Passes;

static inline bool passes_have(Passes passes, Pass pass) { return passes >> pass & 1; }

const char *pass_name(size_t pass);

/* `disabled` is names with commas between, "all", or NULL. */
bool passes_without(const char *disabled, Passes *passes, bm_error *error);

#endif
