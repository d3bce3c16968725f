/* What the parts of the prefix parser share. The place of a form fixes its type, so types flow down
 * from the root; only a comparison and a reduction's argument must first ask what would fit. */
#ifndef DYPDL_READER_H
#define DYPDL_READER_H

#include "dypdl/forms.h"
#include "dypdl/node.h"
#include "dypdl/prefix.h"

typedef unsigned Types; /* bit 1 << t for each bm_type t */

enum {
  AS_BOOL = 1 << BM_BOOL,
  AS_ELEMENT = 1 << BM_ELEMENT,
  AS_INTEGER = 1 << BM_INTEGER,
  AS_REAL = 1 << BM_REAL,
  AS_SET = 1 << BM_SET,
  AS_NUMBER = AS_INTEGER | AS_REAL,
  AS_ANY = AS_BOOL | AS_ELEMENT | AS_NUMBER | AS_SET
};

static inline bool types_have(Types types, bm_type type) { return types >> type & 1; }

/* The places that take a value of this type: integers widen. */
static inline Types types_taking(bm_type type) {
  return type == BM_INTEGER ? AS_NUMBER : 1U << type;
}

typedef struct Reader {
  Model *model;
  PrefixText *source;
  Form *forms;
  const Scope *scope;
  bool may_read_cost;
  int depth;
  VECTOR(const Expr *) operands; /* a stack: each call pushes its own, then builds and pops */
  bm_error *error;
} Reader;

typedef struct Operator Operator;
typedef const Expr *OperatorReader(Reader *reader, Form *list, const Operator *head, bm_type type);

struct Operator {
  const char *name;
  bm_op op;
  Types places;
  const char *operands; /* a letter each: T for the type of the place, or one of BEICS, or ? */
  OperatorReader *read;
  Types tables; /* the types of the tables that it also reduces */
};

/* What a word names in the model; at most one of the three. */
typedef struct Symbol {
  const Variable *variable;
  const Table *table;
  const Function *function;
  Types types; /* 0 if it names nothing */
  bm_type type;
  bool bare;     /* it is written without brackets or arguments */
  bool callable; /* it is written after a bracket */
} Symbol;

/* ---- prefix.c ---- */

/* Each gives NULL or false on failure, with the error and its offset set. */
const Expr *read_form(Reader *reader, Form *form, bm_type type);
bool push_form(Reader *reader, Form *form, bm_type type);
bool push_operand(Reader *reader, const Expr *expr);

/* Applies `head` to the operands from `first` on, and pops them. */
const Expr *build(Reader *reader, const Form *form, ExprHead head, size_t first);

/* Between integer and real. Takes and passes on NULL. */
const Expr *convert(Reader *reader, const Expr *expr, bm_type type);

const Expr *refuse(Reader *reader, const Form *form, const char *format, ...) PRINTF_LIKE(3);

/* The first says "'text' is ..., but ... is needed here". */
const Expr *refuse_type(Reader *reader, const Form *form, Types actual, bm_type needed);
const Expr *refuse_form(Reader *reader, const Form *form, const char *expected);

/* ---- names.c ---- */

Symbol find_symbol(const Model *model, const char *name);
const Scope *find_parameter(const Scope *scope, const char *name);
Types word_types(const Reader *reader, const char *word);
const Expr *read_word(Reader *reader, const Form *word, bm_type type);
const Expr *read_call(Reader *reader, Form *list, const Function *function);
const Expr *refuse_unknown(Reader *reader, const Form *word, bool after_bracket);

/* ---- operators.c ---- */

extern const Operator prefix_operators[]; /* ends with a NULL name */
const Operator *find_operator(const char *name);

/* The table that `(op table ...)` reduces, if it is such a form in a place of one of these types.
 */
const Table *reduced_table(const Reader *reader, Form *list, const Operator *head, Types places);

const Expr *read_list(Reader *reader, Form *list, bm_type type);

/* ---- collections.c ---- */

const Expr *read_lookup(Reader *reader, Form *list, const Table *table);
const Expr *read_table_reduction(Reader *reader, Form *list, bm_op fold, const Table *table);
const Expr *read_set_literal(Reader *reader, Form *braces);
const Expr *read_object_set(Reader *reader, Form *list, const Object *object);
OperatorReader read_spanning_tree, read_knapsack;

/* ---- typing.c ---- */

/* The types that a form could be read as, judging by the operands that take the type of the place.
 * What is wrong whatever the type is left for reading to report. */
Types form_types(const Reader *reader, Form *form);

/* Set, else integer, else real, else element, else condition. */
bm_type preferred_type(Types types);

#endif
