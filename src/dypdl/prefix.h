/* Prefix expressions, for the loader. */
#ifndef DYPDL_PREFIX_H
#define DYPDL_PREFIX_H

#include "model/model.h"

/* The element names in reach, innermost first. NULL is none. */
typedef struct Scope {
  const Expr *parameter;
  size_t limit; /* its values are below this; SIZE_MAX if unknown */
  bool local;   /* bound inside the expression */
  const struct Scope *outer;
} Scope;

typedef struct PrefixText {
  const char *text;
  const Scope *scope;
  bool may_read_cost;
  size_t fault; /* set on failure: the offset of the byte at fault */
} PrefixText;

const Expr *prefix_read(Model *model, PrefixText *source, bm_type type, bm_error *error);

/* A function's groundings have names such as `f_2_5`. Gives the length of the first `length` bytes
 * without their last `_digits`, or 0 if they do not end so. */
size_t prefix_drop_argument(const char *name, size_t length);

/* didp-yaml settles at load what the parameters alone decide, so there `(and X (< j 3))` guards X.
 * Tells whether a condition is such a guard, and cannot fail itself: then it may be tested first.
 */
bool is_static_guard(const Expr *condition, const Scope *scope);

#endif
