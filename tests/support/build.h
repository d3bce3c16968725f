/* Short ways to build a model in a test. Each aborts, with the message, if the library refuses. */
#ifndef SUPPORT_BUILD_H
#define SUPPORT_BUILD_H

#include "model/model.h"

void must(bool ok, const bm_error *error);

#define INTEGER(x) ((bm_value){.type = BM_INTEGER, .integer = (x)})
#define ELEMENT(x) ((bm_value){.type = BM_ELEMENT, .element = (x)})
#define REAL(x) ((bm_value){.type = BM_REAL, .real = (x)})
#define BOOLEAN(x) ((bm_value){.type = BM_BOOL, .boolean = (x)})
#define SET(capacity, ...)                                                                         \
  ((bm_value){.type = BM_SET, .set = {(const Word[]){__VA_ARGS__}, capacity}})

/* An array of expressions and its length, as two arguments. */
#define EXPRS(...)                                                                                 \
  (const Expr *const[]){__VA_ARGS__}, sizeof((const Expr *const[]){__VA_ARGS__}) / sizeof(Expr *)

/* As in APPLY(model, ADD, a, b) and LOOKUP(model, table, i, j). */
#define APPLY(model, op, ...) build_apply(model, BM_OP_##op, EXPRS(__VA_ARGS__))
#define LOOKUP(model, table, ...) build_lookup(model, table, EXPRS(__VA_ARGS__))

Model *build_model(bm_type cost_type, bm_op reduce);
const Object *build_object(Model *model, const char *name, size_t first, size_t count);
const Variable *build_variable(Model *model, const char *name, bm_value target,
                               const Object *object, bm_preference preference);

/* All zeros, over `rank` objects. `of` is what the entries range over, or NULL. */
const Table *build_table(Model *model, const char *name, bm_type type, const Object *of,
                         const Object *const *objects, size_t rank);
void build_cell(Model *model, const Table *table, size_t cell, bm_value value);
const Function *build_function(Model *model, const char *name, Bindings parameters,
                               const Expr *body);

const Expr *build_make(Model *model, ExprHead head, const Expr *const *operands, size_t count);
const Expr *build_constant(Model *model, bm_value value);
const Expr *build_parameter(Model *model, const char *name);
const Expr *build_cost(Model *model);
const Expr *build_apply(Model *model, bm_op op, const Expr *const *operands, size_t count);
const Expr *build_binary(Model *model, bm_op op, const Expr *left, const Expr *right);
const Expr *build_lookup(Model *model, const Table *table, const Expr *const *indices,
                         size_t count);
const Expr *build_reduce(Model *model, bm_op fold, const Expr *parameter, const Expr *set,
                         const Expr *body);

/* A transition in the making. Zero it, but for the name. */
enum { DRAFT_ROOM = 12 };
typedef struct Draft {
  const char *name;
  bool forced;
  Binding parameters[DRAFT_ROOM];
  Clause preconditions[DRAFT_ROOM];
  Effect effects[DRAFT_ROOM];
  size_t parameter_count, precondition_count, effect_count;
  const Expr *cost;
} Draft;

void draft_over(Draft *draft, const Expr *parameter, const Expr *domain);
void draft_when(Draft *draft, const Expr *precondition);
void draft_effect(Draft *draft, const Variable *variable, const Expr *value);

/* Gives its index. */
size_t build_transition(Model *model, const Draft *draft);

/* `cost` may be NULL. */
void build_base_case(Model *model, const Expr *condition, const Expr *cost);
void build_constraint(Model *model, const Expr *condition);
void build_dual_bound(Model *model, const Expr *bound);

#endif
