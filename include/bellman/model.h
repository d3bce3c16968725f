/* Building a model and reading it back. One `_spec` struct serves both ways: zero it, fill in what
 * applies, and add it. The model copies every name, place and array, and what it hands out lives as
 * long as it does. A call that fails leaves the model as it was. */
#ifndef BELLMAN_MODEL_H
#define BELLMAN_MODEL_H

#include "bellman/expression.h"

enum {
  BM_MEMBER_LIMIT = 1 << 22,     /* the capacity of a set or an object */
  BM_STATE_WORD_LIMIT = 1 << 17, /* 64-bit words in a state */
  BM_TABLE_WORD_LIMIT = 1 << 26, /* 64-bit words in all dense tables of a model */
  BM_PARAMETER_LIMIT = 32 /* parameters of a transition, function or rule; extern arguments */
};

/* ---- The model ---- */

/* Starts with integer costs, minimising, and prefix notation. `name` may be NULL. */
BM_API bm_model *bm_model_new(const char *name, bm_error *error);

/* Takes NULL. A model that a search holds is freed when that ends. */
BM_API void bm_model_free(bm_model *model);

BM_API const char *bm_model_name(const bm_model *model);

/* BM_INTEGER or BM_REAL. Going from integer to real converts the costs and bounds already added;
 * the other way is refused once there are any. */
BM_API bool bm_model_set_cost_type(bm_model *model, bm_type type, bm_error *error);
BM_API bm_type bm_model_cost_type(const bm_model *model);

/* BM_OP_MIN, BM_OP_MAX, BM_OP_ADD or BM_OP_MULTIPLY. */
BM_API bool bm_model_set_reduce(bm_model *model, bm_op reduce, bm_error *error);
BM_API bm_op bm_model_reduce(const bm_model *model);

typedef enum bm_part {
  BM_OBJECTS,
  BM_VARIABLES,
  BM_TABLES,
  BM_FUNCTIONS,
  BM_TRANSITIONS,
  BM_CONSTRAINTS,
  BM_BASE_CASES,
  BM_DUAL_BOUNDS,
  BM_DOMINANCES
} bm_part;

/* Each part is indexed from 0, in the order of adding. An index must be below the count. */
BM_API size_t bm_model_count(const bm_model *model, bm_part part);

/* Each gives NULL for an unknown name. Variables, tables and functions share one name space;
 * objects have their own. */
BM_API const bm_object *bm_model_find_object(const bm_model *model, const char *name);
BM_API const bm_variable *bm_model_find_variable(const bm_model *model, const char *name);
BM_API const bm_table *bm_model_find_table(const bm_model *model, const char *name);
BM_API const bm_function *bm_model_find_function(const bm_model *model, const char *name);

/* The first transition of this name at or after index `from`, or SIZE_MAX. Names may repeat. */
BM_API size_t bm_model_find_transition(const bm_model *model, const char *name, size_t from);

/* ---- Objects ---- */

/* The members are first, ..., first + count - 1, and are never shifted. So a set of them has the
 * capacity first + count, and BM_OP_COMPLEMENT would take in the numbers below `first`: subtract
 * from bm_expr_members instead. */
typedef struct bm_object_spec {
  const char *name;
  size_t first, count;
} bm_object_spec;

BM_API const bm_object *bm_model_add_object(bm_model *model, const bm_object_spec *spec,
                                            bm_error *error);
BM_API const bm_object *bm_model_object(const bm_model *model, size_t index);
BM_API bm_object_spec bm_object_describe(const bm_object *object);

/* The constant set of all members. */
BM_API const bm_expr *bm_expr_members(const bm_object *object);

/* ---- Variables ---- */

typedef enum bm_preference {
  BM_PREFER_NONE,
  BM_PREFER_LESS,   /* of sets: subsets */
  BM_PREFER_GREATER /* supersets */
} bm_preference;

typedef struct bm_variable_spec {
  const char *name;
  bm_place place;
  bm_value target;         /* gives the type: any but BM_BOOL. A set may have any capacity */
  const bm_object *object; /* needed for a set, optional for an element, otherwise NULL */
  bm_preference preference;
} bm_variable_spec;

/* Makes states wider: those taken earlier no longer fit the model. */
BM_API const bm_variable *bm_model_add_variable(bm_model *model, const bm_variable_spec *spec,
                                                bm_error *error);
BM_API const bm_variable *bm_model_variable(const bm_model *model, size_t index);
BM_API bm_variable_spec bm_variable_describe(const bm_variable *variable);
BM_API size_t bm_variable_index(const bm_variable *variable);
BM_API const bm_expr *bm_expr_variable(const bm_variable *variable);

BM_API bool bm_model_set_target(bm_model *model, const bm_variable *variable, bm_value target,
                                bm_error *error);

/* ---- Tables, constants and dictionaries ---- */

/* The members of `object`, or without one the indices first, ..., first + count - 1. A description
 * always has `first` and `count` filled in. */
typedef struct bm_dimension {
  const bm_object *object;
  size_t first, count;
} bm_dimension;

/* A table of rank 0 is a constant, read by a lookup with no index. Up to rank 3 a table is dense,
 * and a lookup out of range fails. From rank 4 on it is read as a dictionary is: by any list of
 * indices, an absent one giving the fallback. */
typedef struct bm_table_spec {
  const char *name;
  bm_place place;
  bm_type type;
  const bm_object *object; /* what entries that are sets or elements range over, or NULL */
  size_t capacity;         /* of entries that are sets; read only without an object */
  bool dictionary;         /* then it has no dimensions */
  const bm_dimension *dimensions;
  size_t rank;
  const bm_value *fallback; /* every entry until it is set; NULL is 0, false or the empty set */
} bm_table_spec;

BM_API const bm_table *bm_model_add_table(bm_model *model, const bm_table_spec *spec,
                                          bm_error *error);
BM_API const bm_table *bm_model_table(const bm_model *model, size_t index);
BM_API bm_table_spec bm_table_describe(const bm_table *table);

/* Values have the table's type. A set may have any capacity, if its members fit. */
BM_API bool bm_table_set(bm_model *model, const bm_table *table, const uint64_t *indices,
                         size_t count, bm_value value, bm_error *error);

/* Sets `count` cells from number `start` on; cells count from 0, the last index fastest. Not for
 * dictionaries. On failure the cells before the bad one stay set. */
BM_API bool bm_table_fill(bm_model *model, const bm_table *table, size_t start,
                          const bm_value *values, size_t count, bm_error *error);

/* False if the lookup would fail. A set points into the table. */
BM_API bool bm_table_get(const bm_table *table, const uint64_t *indices, size_t count,
                         bm_value *value);

/* ---- Clauses and parameters ---- */

/* An expression and where it was written. */
typedef struct bm_clause {
  const bm_expr *expr;
  bm_place place;
} bm_clause;

typedef struct bm_clauses {
  const bm_clause *items;
  size_t count;
} bm_clauses;

/* A parameter (from bm_expr_parameter) and the set that it runs over. */
typedef struct bm_binding {
  const bm_expr *parameter;
  const bm_expr *domain;
} bm_binding;

typedef struct bm_bindings {
  const bm_binding *items;
  size_t count;
} bm_bindings;

/* ---- State functions and externs ---- */

/* Gets scalars and writes a scalar of the declared type, which `result` already has. It must be
 * pure. To fail, it fills `error`, as a rule with BM_ERROR_CALLBACK, and returns false. */
typedef bool bm_extern_callback(void *data, const bm_value *arguments, size_t count,
                                bm_value *result, bm_error *error);

/* A state function has a body, which gives its type. An extern has a callback and a type. */
typedef struct bm_function_spec {
  const char *name;
  bm_place place;
  bm_bindings parameters; /* in call order; domains are constants; an argument outside them fails */
  const bm_expr *body;
  bm_type type;
  bm_extern_callback *callback;
  void *data; /* stays the caller's */
} bm_function_spec;

BM_API const bm_function *bm_model_add_function(bm_model *model, const bm_function_spec *spec,
                                                bm_error *error);
BM_API const bm_function *bm_model_function(const bm_model *model, size_t index);
BM_API bm_function_spec bm_function_describe(const bm_function *function);

/* ---- Transitions, constraints, base cases, bounds and dominance ----
 * Costs and bounds have the cost type; under real costs, one
 * that is an integer or reads an integer `cost` is converted. */

typedef struct bm_effect {
  const bm_variable *variable;
  bm_clause value; /* of the variable's type; a set is resized to the variable's capacity */
} bm_effect;

typedef struct bm_transition_spec {
  const char *name;
  bm_place place;
  bm_bindings parameters; /* a domain may read the state and earlier parameters */
  bm_clauses preconditions;
  const bm_effect *effects; /* at most one for each variable */
  size_t effect_count;
  bm_clause cost; /* a NULL expression is plain `cost` */
  bool forced;
} bm_transition_spec;

BM_API bool bm_model_add_transition(bm_model *model, const bm_transition_spec *spec,
                                    bm_error *error);
BM_API bm_transition_spec bm_model_transition(const bm_model *model, size_t index);

BM_API bool bm_model_add_constraint(bm_model *model, bm_clause condition, bm_error *error);
BM_API bm_clause bm_model_constraint(const bm_model *model, size_t index);

typedef struct bm_base_case {
  bm_clauses conditions;
  bm_clause cost; /* a NULL expression is 0 */
} bm_base_case;

BM_API bool bm_model_add_base_case(bm_model *model, const bm_base_case *base_case, bm_error *error);
BM_API bm_base_case bm_model_base_case(const bm_model *model, size_t index);

BM_API bool bm_model_add_dual_bound(bm_model *model, bm_clause bound, bm_error *error);
BM_API bm_clause bm_model_dual_bound(const bm_model *model, size_t index);

/* One argument for each of the transition's parameters, in its order: an element constant or one of
 * the rule's parameters. */
typedef struct bm_dominance_side {
  size_t transition; /* its index; never a forced one */
  const bm_expr *const *arguments;
} bm_dominance_side;

typedef struct bm_dominance {
  bm_place place;
  bm_bindings parameters; /* domains are constants; each is the argument of exactly one side */
  bm_dominance_side dominating, dominated;
  bm_clauses conditions;
} bm_dominance;

BM_API bool bm_model_add_dominance(bm_model *model, const bm_dominance *rule, bm_error *error);
BM_API bm_dominance bm_model_dominance(const bm_model *model, size_t index);

/* The operator (ADD, MULTIPLY, MIN or MAX) by which every transition joins `cost` with a weight,
 * and its identity. Fails, naming the place and the cause, if no one operator fits. */
BM_API bool bm_model_cost_operator(const bm_model *model, bm_op *join, bm_value *identity,
                                   bm_error *error);

#endif
