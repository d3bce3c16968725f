#include "compile/passes.h"

#include <string.h>

static const char *const NAMES[PASS_COUNT] = {
    [PASS_INVARIANTS] = "invariants",
    [PASS_REROLL] = "reroll",
    [PASS_SIMPLIFY] = "simplify",
    [PASS_MEMBERSHIPS] = "memberships",
    [PASS_MASKS] = "masks",
    [PASS_VECTORS] = "vectors",
    [PASS_ESTIMATES] = "estimates",
    [PASS_INCREMENTAL] = "incremental",
    [PASS_TABULATE] = "tabulate",
    [PASS_SUBSTITUTE] = "substitute",
    [PASS_EARLY_REJECTION] = "early_rejection",
    [PASS_HOIST] = "hoist",
    [PASS_BYTE_TABLES] = "byte_tables",
    [PASS_NARROW_TABLES] = "narrow_tables",
    [PASS_SHORTCUTS] = "shortcuts",
};

static const Passes ALL_PASSES = (1U << PASS_COUNT) - 1;

const char *pass_name(size_t pass) { return NAMES[pass]; }

static bool is_name(const char *name, const char *text, size_t length) {
  return strlen(name) == length && memcmp(name, text, length) == 0;
}

static Passes named(const char *text, size_t length) {
  for (size_t pass = 0; pass < PASS_COUNT; pass++) {
    if (is_name(NAMES[pass], text, length)) return 1U << pass;
  }
  return is_name("all", text, length) ? ALL_PASSES : 0;
}

bool passes_without(const char *disabled, Passes *passes, bm_error *error) {
  *passes = ALL_PASSES;
  for (const char *next = disabled ? disabled : ""; *(next += strspn(next, ", "));) {
    size_t length = strcspn(next, ", ");
    Passes off = named(next, length);
    if (!off) {
      error_set(error, BM_ERROR_INPUT, "there is no pass '%.*s'; choose from all", (int)length,
                next);
      for (size_t pass = 0; pass < PASS_COUNT; pass++) error_append(error, ", %s", NAMES[pass]);
      return false;
    }
    *passes &= ~off;
    next += length;
  }
  return true;
}
