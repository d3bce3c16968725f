/* The passes over expressions, in the order in which they run. Each has a file of its own. */
#ifndef COMPILE_RULES_H
#define COMPILE_RULES_H

#include "compile/compiler.h"

/* ---- transcribe.c ---- */

/* A list of parameters and what stands for them, innermost first. */
typedef struct Renaming {
  const Expr *from, *to;
  const struct Renaming *outer;
} Renaming;

/* One of the model's expressions as one of the compiler's, with state functions written out. */
const Expr *import(Compiler *compiler, const Expr *expr, const Renaming *renaming);

/* Puts `values[i]`, unless it is NULL, for variable i. They have only outer symbols free. */
const Expr *substitute_variables(Compiler *compiler, const Expr *expr, const Expr *const *values);

const Expr *substitute_symbol(Compiler *compiler, const Expr *expr, const Expr *symbol,
                              const Expr *value);

/* A TABLE_REDUCE as one REDUCE within another for each of its sets, over a LOOKUP. */
const Expr *nest_table_reduce(Compiler *compiler, const Expr *expr);

/* ---- reroll.c ---- */

const Expr *reroll(Compiler *compiler, const Expr *expr);

/* Equal for expressions that differ in their constants alone. */
Word shape_of(Compiler *compiler, const Expr *expr);

/* Rows of expressions as one row over a symbol, which takes the members of `domain` in turn. */
typedef struct Roll {
  const Expr *symbol, *domain;
  const Expr **pattern;
} Roll;

enum { SHORTEST_ROLL = 8 };

/* `rows` has `count` rows of `width` expressions. With `gapless`, the domain is a run of numbers.
 */
bool roll_up(Compiler *compiler, const Expr *const *rows, size_t count, size_t width, bool gapless,
             Roll *roll);

/* ---- simplify.c ---- */

const Expr *simplify(Compiler *compiler, const Expr *expr);
const Expr *simplify_node(Compiler *compiler, const Expr *expr);

/* ---- memberships.c ---- */

typedef struct Membership {
  const Expr *symbol, *set;
  bool inside;
} Membership;

typedef struct Memberships {
  Membership items[16];
  size_t count;
} Memberships;

/* Adds what follows from the symbol being in the set, as far as there is room. */
void note_memberships(Compiler *compiler, Memberships *known, const Expr *symbol, const Expr *set);

/* `known` may be NULL. */
const Expr *use_memberships(Compiler *compiler, const Memberships *known, const Expr *expr);

/* ---- masks.c and thresholds.c ---- */

const Expr *use_masks(Compiler *compiler, const Expr *expr);

/* Appends the parts of a condition that must all hold for it to be `holds`, in order. */
void add_conjuncts(Compiler *compiler, Exprs *list, const Expr *condition, bool holds);

/* Takes from the set the members that fail those parts of the condition that set operations can
 * decide, and leaves the other parts. Returns whether anything changed. */
bool narrow(Compiler *compiler, const Expr *symbol, const Expr **set, const Expr **condition);

/* Within its symbol's range, the values that meet a condition are the members of `set`, or if
 * `inverted` the others. A NULL set means that no cheap one was found. */
typedef struct Mask {
  const Expr *set;
  bool inverted;
} Mask;

/* A FILTER of the symbol's whole range. */
const Expr *filter_all(Compiler *compiler, const Expr *symbol, const Expr *condition);

/* For a safe LT or LE. The set is a FILTER that vector instructions can compute. */
Mask threshold_mask(Compiler *compiler, const Expr *symbol, const Expr *comparison);

/* The parts of such a FILTER: number [+ offsets] < limits. The last two are lookups. */
typedef struct Threshold {
  const Expr *number, *offsets, *limits;
  bool is_strict;
} Threshold;

bool as_threshold(Compiler *compiler, const Expr *expr, Threshold *threshold);

/* Whether it is a safe lookup in a dense table with the symbol as just one index, and in no other.
 */
bool is_row_lookup(Compiler *compiler, const Expr *expr, const Expr *symbol);

/* ---- estimates.c ---- */

const Expr *settle_roundings(Compiler *compiler, const Expr *expr);

/* A lighter bound that cannot fail and is never tighter than this one, or NULL. */
const Expr *estimate_bound(Compiler *compiler, const Expr *bound);

/* ---- incremental.c ---- */

const Expr *make_incremental(Compiler *compiler, const Expr *expr);

/* ---- tabulate.c ---- */

const Expr *tabulate(Compiler *compiler, const Expr *expr);
Axes axes_of(Compiler *compiler, const Expr *expr);

/* A lookup, or a constant, with the value of `expr`; or NULL if it reads too much of the state,
 * may fail, or needs more than `word_limit` words. Each of its axes is an index of its own. */
const Expr *as_table(Compiler *compiler, const Expr *expr, size_t word_limit);

/* Tables for a lookup that replaces a few instructions should stay in the processor's cache. */
enum { SMALL_TABLE_WORDS = 1 << 13, LARGE_TABLE_WORDS = 1 << 18 };

#endif
