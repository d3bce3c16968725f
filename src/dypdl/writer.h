/* What the parts of the dump share. A model may say more than YAML can: objects that start above 0,
 * elements mixed with integers, any set as a parameter's domain, any name. Each is restated in the
 * language that didppy reads. The first failure sticks, and later writing does nothing. */
#ifndef DYPDL_WRITER_H
#define DYPDL_WRITER_H

#include "base/text.h"
#include "model/model.h"

/* What a parameter stands for: a name, or the argument of a function that is written in place. */
typedef struct Bound {
  const Expr *parameter;
  const char *name;
  size_t limit; /* its values are below this */
  bool local;   /* bound inside the expression */
  bool veiled;  /* see write_veil */
  const Expr *argument;
  const struct Bound *argument_scope;
  const struct Bound *outer;
} Bound;

typedef struct Writer {
  const Model *model;
  Text *out;
  bm_error *error;
  bool failed;
  bm_place place; /* of what is being written */
  const Bound *scope;
  bool may_read_cost;

  Arena arena;
  Map taken;           /* names of objects, variables, tables and functions */
  Map names;           /* from each one's address to its name in the dump */
  Map uses;            /* each parameter, with each object as whose member it is used */
  Map largest_entries; /* from an element table's address to one more than its largest entry */

  /* What the dump adds to the model, found while writing its expressions. */
  VECTOR(const Object *) added_objects;
  const char *zero;       /* an element state function that is 0, or NULL */
  const char *to_integer; /* a table from each element to itself as an integer, or NULL */
  size_t to_integer_size;
} Writer;

/* ---- dump_names.c ---- */

void writer_refuse(Writer *writer, const char *format, ...) PRINTF_LIKE(2);
bool writer_check_memory(Writer *writer, bool allocated);

void write_text(Writer *writer, const char *text);

/* As a YAML scalar that reads back as the same string. */
void write_string(Writer *writer, const char *text);

/* Gives every object, variable, table and function a name that is one word and means it alone. */
void choose_names(Writer *writer);
const char *name_of(const Writer *writer, const void *part);

/* Each makes `wish` fit, and never gives NULL. The first takes the name for good. */
const char *new_model_name(Writer *writer, const char *wish);
const char *new_parameter_name(Writer *writer, const char *wish);
const char *new_transition_name(Writer *writer, const char *wish, Map *taken);

/* An object with this capacity: `preferred` (or NULL) if it fits, another, or a new one. */
const char *object_name_for(Writer *writer, size_t capacity, const Object *preferred);

/* The names of a function's parameters in the dump, in call order. */
void name_function_parameters(Writer *writer, const Function *function, Bound *bounds);

/* ---- dump_objects.c ---- */

void find_parameter_uses(Writer *writer);

/* The object that best fits a parameter, among those with its domain's capacity. */
const char *object_name_of(Writer *writer, Binding binding);

/* ---- dump_expression.c ---- */

void write_expression(Writer *writer, const Expr *expr);

/* Whether to go on writing. Refuses an expression that has grown too long to load. */
bool has_room(Writer *writer);

/* Writes `pattern`, with $0 to $9 standing for the operands of `expr`. */
void write_pattern(Writer *writer, const char *pattern, const Expr *expr);

void write_in_scope(Writer *writer, const Expr *expr, const Bound *scope);
void write_lookup(Writer *writer, const Expr *lookup);
const char *operator_keyword(bm_op op); /* NULL if the language has none */
const Bound *find_bound(const Bound *scope, const Expr *parameter);

/* didppy evaluates at load whatever no state affects, aborting on a bad index even behind a guard,
 * and dropping groundings that a dominance rule may name. It leaves state functions alone, so this
 * writes "(+ zero ", with `zero` a function; the caller adds an element and ")". */
void write_veil(Writer *writer);
const char *zero_name(Writer *writer);

/* ---- dump_conversions.c ---- */

/* No value of the element passes this, if each variable stays within its object or just past it. */
Word largest_value(Writer *writer, const Expr *element, const Bound *scope);

/* Whether some leaf keeps a comparison from reading the real or element `expr` as an integer. */
bool shows_its_type(const Expr *expr, const Bound *scope);

void write_element_as_integer(Writer *writer, const Expr *element);

/* Opens the conversion of an element table's entry; the caller adds the entry and ")". */
void write_conversion_of_entry(Writer *writer, const Table *table);

/* Values from `limit` on may be written as any other such value. */
void write_integer_as_element(Writer *writer, const Expr *integer, Word limit);
void write_element_reduction(Writer *writer, const Expr *reduction);

/* ---- dump_reductions.c ---- */

void write_reduction(Writer *writer, const Expr *reduction); /* REDUCE or FILTER */
void write_table_reduction(Writer *writer, const Expr *reduction);
void write_reduction_as_integer(Writer *writer, const Expr *reduction); /* of either, on elements */
void write_relaxation(Writer *writer, const Expr *expr);                /* a tree or a knapsack */

/* An index into `limit` entries, or a member for a set of that capacity; a set is written as is. */
void write_index(Writer *writer, const Expr *index, size_t limit);
void write_indices(Writer *writer, const Expr *expr);

/* ---- dump_data.c ---- */

/* Call these after all expressions are written, since those may add objects and tables. */
void write_declarations(Writer *writer);
void write_problem(Writer *writer);
const char *type_keyword(bm_type type);

#endif
