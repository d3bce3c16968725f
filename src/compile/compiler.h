/* What the passes share: a pool for their expressions, facts about them, and ways to build them.
 *
 * A rewrite keeps the type, the capacity and the value, and fails wherever the original does. So it
 * may drop or reorder only what cannot fail.
 *
 * Giving up, for lack of memory or because the model is too large, is remembered. From then on
 * every constructor gives the constant false, so a pass checks nothing until it is done. */
#ifndef COMPILE_COMPILER_H
#define COMPILE_COMPILER_H

#include "compile/facts.h"
#include "compile/passes.h"

typedef struct Compiler Compiler;
typedef const Expr *(*Rule)(Compiler *compiler, const Expr *expr);

/* The leaves that an expression depends on, if they are few and small enough to index a table. */
typedef struct Axes {
  const Expr *items[TABLE_RANK_LIMIT];
  size_t count;
  bool are_unfit;
} Axes;

/* What has been worked out about one expression. */
typedef struct Dossier {
  Facts facts;
  Axes axes;
  Word shape;
  bool has_facts, has_axes;
  const Expr *as_table;
  const Expr *rewritten[PASS_COUNT];
  struct Holding *holdings; /* the registers that have its value */
} Dossier;

struct Compiler {
  FactSource source;
  const Model *model;
  const Interval *ranges; /* of the variables */
  Passes passes;
  const char *gave_up; /* why, or NULL */
  bm_error refusal;    /* of an expression that a pass tried to make */
  Dossier spare;       /* for all expressions once it has given up */
  const Expr *no, *yes;
  double table_fuel; /* evaluation left for filling tables */

  ExprPool pool;
  Arena arena; /* derived tables and the plan */
  VECTOR(Dossier *) dossiers;
  Map symbols, derived_tables, imported;
};

void compiler_open(Compiler *compiler, const Model *model, const Interval *ranges, Passes passes);
void compiler_close(Compiler *compiler);

/* Gives the constant false. */
const Expr *give_up(Compiler *compiler, const char *why);
extern const char TOO_LARGE[], NO_MEMORY[];

/* Zeroed, and kept until the compiler is closed. NULL means that it has given up. */
void *compiler_allocate(Compiler *compiler, size_t count, size_t item_size);
#define COMPILER_NEW(compiler, Type, count)                                                        \
  ((Type *)compiler_allocate(compiler, count, sizeof(Type)))

static inline bool runs(const Compiler *compiler, Pass pass) {
  return passes_have(compiler->passes, pass);
}

Dossier *dossier(Compiler *compiler, const Expr *expr);
Facts facts(Compiler *compiler, const Expr *expr);

static inline bool is_safe(Compiler *compiler, const Expr *expr) {
  return !facts(compiler, expr).fails;
}

static inline bool is_op(const Expr *expr, bm_op op) { return expr->head.op == op; }
static inline bool is_fold(const Expr *expr, bm_op fold) {
  return is_op(expr, BM_OP_REDUCE) && expr->head.fold == fold;
}

/* A constant other than a set, with just these bits. */
static inline bool is_word(const Expr *expr, Word word) {
  return is_op(expr, BM_OP_CONSTANT) && expr->head.type != BM_SET && *expr->head.constant == word;
}

/* Whether an element, or every member of a set, is known to be below `end`. */
static inline bool is_below(Compiler *compiler, const Expr *expr, size_t end) {
  return facts(compiler, expr).range.high < (double)end;
}

/* ---- Building ---- */

typedef struct Exprs {
  const Expr **items;
  size_t count, capacity;
} Exprs;

/* The list lies in the compiler's arena. */
void exprs_add(Compiler *compiler, Exprs *list, const Expr *expr);

const Expr *make(Compiler *compiler, const ExprHead *head, const Expr *const *operands,
                 size_t count);
const Expr *make_scalar(Compiler *compiler, bm_type type, Word word);
const Expr *make_constant(Compiler *compiler, bm_type type, size_t capacity, const Word *words);
const Expr *make_lookup(Compiler *compiler, const Table *table, const Expr *const *indices);

/* The set of all numbers in the range, which lies below the capacity. */
const Expr *make_span(Compiler *compiler, Interval range, size_t capacity);

/* A REDUCE, or for the fold BM_OP_FILTER a FILTER. The set's members lie in the symbol's range. */
const Expr *make_binder(Compiler *compiler, bm_op fold, const Expr *symbol, const Expr *set,
                        const Expr *body);

/* These two simplify the new node. AND and OR take any number of operands. */
const Expr *build_list(Compiler *compiler, bm_op op, const Expr *const *operands, size_t count);
#define BUILD(compiler, op, ...)                                                                   \
  build_list(compiler, op, (const Expr *[]){__VA_ARGS__},                                          \
             sizeof((const Expr *[]){__VA_ARGS__}) / sizeof(Expr *))

/* A dense table with the shape, type and cells of `draft`, which are copied. Equal tables are one.
 * NULL means that the compiler has given up. */
const Table *derive_table(Compiler *compiler, const Table *draft);

/* ---- Symbols: parameters with a range, shared so that equal loops are one expression ---- */

/* Those of transitions and dominance rules are apart from those of binders. */
const Expr *outer_symbol(Compiler *compiler, Interval range, size_t position);

/* One that is free in none of the expressions. */
const Expr *binder_symbol(Compiler *compiler, Interval range, const Expr *const *exprs,
                          size_t count);

/* One that is used nowhere yet. */
const Expr *fresh_symbol(Compiler *compiler, Interval range);

/* ---- Rewriting ---- */

/* Applies the rule to each node, operands first, if the pass runs. */
const Expr *rewrite(Compiler *compiler, Pass pass, Rule rule, const Expr *expr);

/* The node over what `change` makes of its operands. */
const Expr *map_operands(Compiler *compiler, Rule change, const Expr *expr);

#endif
