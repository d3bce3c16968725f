/* The inside of a model. Nothing in it changes while it is held. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include <stdatomic.h>

#include "base/vector.h"
#include "bellman/state.h"
#include "model/expr.h"
#include "model/requirement.h"
#include "model/table.h"

typedef struct bm_model Model;

/* The parts that the public API shows as they are. */
typedef bm_clause Clause;
typedef bm_clauses Clauses;
typedef bm_binding Binding;
typedef bm_bindings Bindings;
typedef bm_effect Effect; /* its value has the variable's capacity */
typedef bm_base_case BaseCase;
typedef bm_dominance_side DominanceSide;
typedef bm_dominance Dominance;

struct bm_object {
  const char *name;
  Range range;
  const Expr *members;
};

typedef enum Preference { PREFER_NONE, PREFER_LESS, PREFER_GREATER } Preference;

/* A plain state is an array of `state_words` words, with each variable at its offset. */
struct bm_variable {
  const char *name;
  size_t index, offset;
  bm_type type;    /* never BM_BOOL */
  size_t capacity; /* of a set */
  Preference preference;
  const Expr *expr;
  const Object *object; /* may be NULL, but for a set */
  bm_place place;
  const Model *model;
  Word *target;
};

/* A state function, or with no body an extern: the caller's code, pure, on scalars. */
struct bm_function {
  const char *name;
  bm_type type;
  Bindings parameters; /* in call order; domains are constants; an argument outside them fails */
  Clause body;
  bm_extern_callback *callback;
  void *data;
  const Model *model;
};

/* One grounding of one transition: its first_move plus its arguments read as digits, the last
 * fastest, each in the base of its domain's capacity. So moves ascend in grounding order. */
typedef bm_move Move;

typedef struct Transition {
  const char *name;
  bm_place place;
  Bindings parameters; /* a domain may read the state and earlier parameters */
  Clauses preconditions;
  const Effect *effects;
  size_t effect_count;
  Clause cost; /* of the model's cost type */
  bool forced;
  Move first_move, move_count;
} Transition;

struct bm_model {
  const char *name;
  bm_type cost_type; /* BM_INTEGER or BM_REAL */
  bm_op reduce;      /* MIN, MAX, ADD or MULTIPLY */
  ExprPool pool;
  size_t state_words;
  VECTOR(Word) target;
  VECTOR(const Variable *) variables;
  VECTOR(Transition) transitions; /* forward ones only */
  VECTOR(Clause) constraints;
  VECTOR(BaseCase) base_cases;
  VECTOR(Clause) dual_bounds;
  VECTOR(Dominance) dominances;
  Move move_count;
  Requirements requirements;

  VECTOR(const Object *) objects;
  VECTOR(Table *) tables;
  VECTOR(Function *) functions;
  Map object_names, variable_names, table_names, function_names; /* to the things named */
  Map transition_names; /* to the index of the first of that name */
  Map files;            /* to the copies that places point to */
  size_t table_words;
  uint64_t revision;
  atomic_size_t references; /* the owner's, and one for each hold */
};

/* Writes a value for the variable to `words`, if it fits. */
bool variable_store(const Variable *variable, bm_value value, Word *words, bm_error *error);

/* The transition of a move, and its arguments: room for PARAMETER_LIMIT words. */
enum { PARAMETER_LIMIT = BM_PARAMETER_LIMIT };
const Transition *model_decode_move(const Model *model, Move move, Word *arguments);
Move transition_move(const Transition *transition, const Word *arguments);
bool model_check_move(const Model *model, Move move, bm_error *error);

#endif
