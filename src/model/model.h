/* The inside of a model. It only ever grows, and nothing in it changes once added. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/vector.h"
#include "model/expr.h"
#include "model/table.h"

typedef struct bm_model Model;

/* An expression and where it was written. */
typedef struct Clause {
  const Expr *expr;
  bm_place place;
} Clause;

typedef struct Clauses {
  const Clause *items;
  size_t count;
} Clauses;

typedef enum Preference { PREFER_NONE, PREFER_LESS, PREFER_GREATER } Preference;

/* A plain state is an array of `state_words` words, with each variable at its offset. */
struct Variable {
  const char *name;
  size_t index, offset;
  bm_type type;    /* never BM_BOOL */
  size_t capacity; /* of a set */
  Preference preference;
  const Expr *expr;
};

/* A parameter and the set that it runs over. */
typedef struct Binding {
  const Expr *parameter;
  const Expr *domain;
} Binding;

typedef struct Bindings {
  const Binding *items;
  size_t count;
} Bindings;

/* A state function, or with no body an extern: the caller's code, pure, on scalars. */
struct bm_function {
  const char *name;
  bm_type type;
  Bindings parameters; /* in call order; domains are constants; an argument outside them fails */
  Clause body;
};

typedef struct Effect {
  const Variable *variable;
  Clause value; /* of the variable's type and capacity */
} Effect;

/* One grounding of one transition: its first_move plus its arguments read as digits, the last
 * fastest, each in the base of its domain's capacity. So moves ascend in grounding order. */
typedef uint32_t Move;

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

typedef struct BaseCase {
  Clauses conditions;
  Clause cost;
} BaseCase;

/* Each argument, in the transition's order, is an element constant or one of the rule's
 * parameters. */
typedef struct DominanceSide {
  size_t transition; /* its index; never a forced one */
  const Expr *const *arguments;
} DominanceSide;

typedef struct Dominance {
  bm_place place;
  Bindings parameters; /* domains are constants; each is the argument of exactly one side */
  DominanceSide dominating, dominated;
  Clauses conditions;
} Dominance;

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
};

/* The transition of a move, and its arguments: room for PARAMETER_LIMIT words. */
enum { PARAMETER_LIMIT = 32 };
const Transition *model_decode_move(const Model *model, Move move, Word *arguments);
Move transition_move(const Transition *transition, const Word *arguments);

#endif
