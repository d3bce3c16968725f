/* The parts of the random model generator. C leaves the order of a call's arguments open, so no
 * call has two that draw: a seed must give the same model under every compiler. */
#ifndef SUPPORT_GENERATOR_H
#define SUPPORT_GENERATOR_H

#include "support/build.h"
#include "support/random.h"

enum { LARGEST_CAPACITY = 256, SCOPE_ROOM = 12, RECENT_ROOM = 16 };

typedef struct Generator {
  Random random;
  Model *model;
  size_t risk;  /* in how many of a hundred places to allow a failure */
  bool extreme; /* numbers at the ends of their types */

  /* The parameters in scope, and how often an expression here is read in one state. */
  const Expr *parameters[SCOPE_ROOM];
  const Object *parameter_objects[SCOPE_ROOM];
  size_t parameter_count, repeats;

  const Expr *recent[RECENT_ROOM]; /* to be used again */
  size_t name_count;
  char name[24];
} Generator;

static inline size_t below(Generator *g, size_t end) { return random_below(&g->random, end); }
static inline bool chance(Generator *g, size_t percent) {
  return random_chance(&g->random, percent);
}
static inline bool risky(Generator *g) { return chance(g, g->risk); }
static inline size_t member_count(const Object *object) {
  return object->range.end - object->range.first;
}

#define ONE_OF(g, ...)                                                                             \
  ((const bm_op[]){__VA_ARGS__}[below(g, sizeof((bm_op[]){__VA_ARGS__}) / sizeof(bm_op))])

/* A type, and for a set or an element what it ranges over. */
typedef struct Sort {
  bm_type type;
  const Object *object;
} Sort;

#define CONDITION ((Sort){BM_BOOL, NULL})
#define NUMBER(type) ((Sort){type, NULL})
#define MEMBER_OF(object) ((Sort){BM_ELEMENT, object})
#define SET_OF(object) ((Sort){BM_SET, object})

/* ---- random_values.c ---- */

/* Valid until the next call. */
const char *new_name(Generator *g, const char *stem);

/* Mostly the first. */
const Object *random_object(Generator *g);
Sort random_sort(Generator *g);
Sort random_number_sort(Generator *g);

/* `words` is room for a set. */
bm_value random_value(Generator *g, Sort sort, Word *words);
const Expr *random_constant(Generator *g, Sort sort);
const Expr *small_constant(Generator *g, bm_type type, int64_t value);

/* Old or new, and now and then a dictionary. */
const Table *random_table(Generator *g, Sort sort, const Object *const *objects, size_t rank);

/* NULL if there is none. */
const Expr *random_variable(Generator *g, Sort sort);
const Expr *random_parameter(Generator *g, const Object *object);

/* Whether a further loop over `object` would be quick enough. */
bool can_loop(const Generator *g, const Object *object);
const Expr *open_loop(Generator *g, const Object *object);
void close_loop(Generator *g);

/* ---- random_expr.c ---- */

const Expr *random_expr(Generator *g, Sort sort, int depth);
const Expr *random_lookup(Generator *g, Sort sort, int depth);

/* Gives `reduction`, as a rule guarded against `set` being empty if it would fail then. */
const Expr *guard_reduction(Generator *g, Sort sort, const Expr *set, const Expr *reduction);
bm_op random_fold(Generator *g, bm_type type);
bm_op random_comparison(Generator *g);

/* ---- random_shapes.c ---- */

/* An expression such as real models have. Not for elements. */
const Expr *random_shape(Generator *g, Sort sort);
const Expr *random_estimate(Generator *g, bm_type type);
const Expr *random_effect(Generator *g, const Variable *variable);

/* Gives a number an effect, and the precondition that keeps it within a range. */
void draft_guarded_effect(Generator *g, Draft *draft, const Variable *variable);

/* ---- random_grounding.c ---- */

typedef struct Grounding {
  const Expr *const *parameters, *const *members;
  size_t count;
  bool inlines; /* the entries of tables are written as constants */
} Grounding;

const Expr *ground(Model *model, const Grounding *grounding, const Expr *expr);

/* The members in order, but now and then with gaps and repeats. Gives their count. */
size_t random_members(Generator *g, const Object *object, const Expr **members);

/* The draft has one parameter, over `object`. The rule's parameters are those in scope. */
void add_grounded_transitions(Generator *g, const Draft *draft, const Object *object);
void add_grounded_rules(Generator *g, const Dominance *rule);

#endif
