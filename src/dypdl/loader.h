/* What the parts of the loader share. Each call gives false or NULL on failure, with an error that
 * starts with its place. A node is NULL where the file leaves it out. */
#ifndef DYPDL_LOADER_H
#define DYPDL_LOADER_H

#include "dypdl/node.h"
#include "dypdl/prefix.h"

typedef struct Loader {
  const Document *domain, *problem;
  const Document *file; /* the one whose nodes are being read */
  Model *model;
  bm_error *error;

  Text warnings; /* each ends in a NUL */
  size_t warning_count;

  VECTOR(Word) set; /* the words of the last set value read */
  VECTOR(Clause) conditions;
  VECTOR(Effect) effects;
  Map transition_signatures;
  bool has_unforced_transition;
  size_t costs_read;
  bool failed_in_cost;
} Loader;

static inline bm_place place_of(const Loader *loader, const Node *node) {
  return document_place(loader->file, node->mark);
}

#define REJECT(loader, node, ...) FAIL_AT((loader)->error, place_of(loader, node), __VA_ARGS__)

/* ---- fields.c ---- */

/* Passes on whether a call to the model succeeded, giving its error the node's place. */
bool placed(Loader *loader, const Node *node, bool succeeded);

bool reject_kind(Loader *loader, const Node *node, const char *expected);

/* Turns the loader's error into a warning. */
void warn_of_error(Loader *loader);

/* `keys` ends in NULL. Any other key gets a warning. */
bool expect_map(Loader *loader, const Node *node, const char *what, const char *const *keys);

/* NULL if the key is missing or has no value. */
const Node *optional(const Node *map, const char *key);
const Node *required(Loader *loader, const Node *map, const char *key);

/* Gives the list under `key`; an empty one if there is none. */
const Node *optional_list(Loader *loader, const Node *map, const char *key);

/* Calls `load` on each item of the optional list under `key` in the current file's root. */
bool load_each(Loader *loader, const char *key, bool (*load)(Loader *, const Node *));

/* These take NULL as a failure already reported. */
const char *load_name(Loader *loader, const Node *node);
const char *load_new_name(Loader *loader, const Node *map); /* of a variable, table or function */
bool load_choice(Loader *loader, const Node *node, const char *const *choices, int *choice);
bool load_type(Loader *loader, const Node *node, bm_type *type);
const Object *load_object(Loader *loader, const Node *node);

/* A map from names, in the current file, to look up in linear time overall. */
typedef struct Index {
  const Node *map; /* the file's root, if the key is missing */
  const char *title;
  Map values; /* to each name's node, until it is taken */
} Index;

/* `map` may be NULL. The index is to be closed even on failure. */
bool index_open(Loader *loader, Index *index, const Node *map, const char *title);
const Node *index_take(Loader *loader, Index *index, const char *name);

/* Passes on `succeeded`, and if so warns of the names never taken. */
bool index_close(Loader *loader, Index *index, bool succeeded);

/* Calls `load` on each item of a list in the domain, with an index of a map in the problem. */
bool load_declared(Loader *loader, const char *list_key, const char *map_key,
                   bool (*load)(Loader *, const Node *, Index *));

/* ---- values.c ---- */

/* A set lasts until the next call. */
bool load_value(Loader *loader, const Node *node, bm_type type, size_t capacity, bm_value *value);
bool load_size(Loader *loader, const Node *node, size_t *size);

/* ---- clauses.c ---- */

typedef struct Parameters {
  Binding bindings[PARAMETER_LIMIT];
  Scope scopes[PARAMETER_LIMIT];
  size_t count;
  const Scope *scope; /* start it as the scope around them */
} Parameters;

static inline Bindings parameters_bindings(const Parameters *parameters) {
  return (Bindings){parameters->bindings, parameters->count};
}

/* Appends the list under `key`. */
bool load_parameters(Loader *loader, const Node *map, const char *key, bool over_sets,
                     Parameters *parameters);

/* Orders `count` bindings by name, as the arguments of functions and dominance rules go. */
void sort_bindings(Binding *bindings, size_t count);

bool load_expression(Loader *loader, const Node *node, bm_type type, const Scope *scope,
                     Clause *clause);
bool load_cost(Loader *loader, const Node *node, const Scope *scope, bool may_read_cost,
               Clause *clause);
bool load_condition(Loader *loader, const Node *node, const Scope *scope, Clause *clause);

/* The clauses last until the next call. */
bool load_conditions(Loader *loader, const Node *list, const Scope *scope, Clauses *clauses);

/* ---- A part of the model, or one item of it ---- */

bool load_objects(Loader *loader);
bool load_variables(Loader *loader);
bool load_tables(Loader *loader); /* and dictionaries */
bool load_functions(Loader *loader);
bool load_transition(Loader *loader, const Node *node);
bool load_dominance(Loader *loader, const Node *node);
bool load_constraint(Loader *loader, const Node *node);
bool load_base_case(Loader *loader, const Node *node);
bool load_base_state(Loader *loader, const Node *node);
bool load_dual_bound(Loader *loader, const Node *node);

#endif
