/* Guarding and rewriting a model that has been built. */
#ifndef BELLMAN_INTERNAL_EDITING_H
#define BELLMAN_INTERNAL_EDITING_H

#include "bellman/internal/inspection.h"

/* A search holds its model. While any hold lasts, every change is refused; building and evaluating
 * expressions is no change. Holds nest. */
void bm_model_hold(const bm_model *model);
void bm_model_release(const bm_model *model);
bool bm_model_is_held(const bm_model *model);

/* Grows with every change, so that a cache can tell when it is stale. */
uint64_t bm_model_revision(const bm_model *model);

/* The known name that `name` is likeliest a slip for, or NULL. `parts` has the bit 1 << BM_OBJECTS,
 * and so on up to BM_TRANSITIONS, for each part to look in. */
const char *bm_model_nearest_name(const bm_model *model, unsigned parts, const char *name);

/* Whether `expr` was built in this model. */
bool bm_expr_belongs(const bm_model *model, const bm_expr *expr);

/* As bm_expr_apply, for ADD, MULTIPLY, MIN or MAX, folded as a + (b + c): reals round, and integers
 * overflow, in that order. Operands are still evaluated left to right. */
const bm_expr *bm_expr_apply_from_right(bm_model *model, bm_op op, const bm_expr *const *operands,
                                        size_t count, bm_error *error);

/* How error messages show this model's expressions. */
void bm_model_set_notation(bm_model *model, bm_notation notation);

bool bm_model_set_preference(bm_model *model, const bm_variable *variable, bm_preference preference,
                             bm_error *error);

/* The same node over other operands. */
const bm_expr *bm_expr_rebuild(bm_model *model, const bm_expr *expr, const bm_expr *const *operands,
                               size_t count, bm_error *error);

/* Puts to[i] for each from[i], all at once: variables, free parameters, or any subexpressions. A
 * state function is written out in place where its body holds one of them. */
const bm_expr *bm_expr_substitute(bm_model *model, const bm_expr *expr, const bm_expr *const *from,
                                  const bm_expr *const *to, size_t count, bm_error *error);

/* Each takes a changed copy of what the getter gave, to add an effect or a condition or to put one
 * expression for another. */
bool bm_model_replace_constraint(bm_model *model, size_t index, bm_clause condition,
                                 bm_error *error);
bool bm_model_replace_base_case(bm_model *model, size_t index, const bm_base_case *base_case,
                                bm_error *error);
bool bm_model_replace_dual_bound(bm_model *model, size_t index, bm_clause bound, bm_error *error);
bool bm_model_replace_dominance(bm_model *model, size_t index, const bm_dominance *rule,
                                bm_error *error);

/* The parameters keep their number and their domains' capacities, so moves keep their meaning. */
bool bm_model_replace_transition(bm_model *model, size_t index, const bm_transition_spec *spec,
                                 bm_error *error);

/* The new body must be no deeper than the old, and read nothing (state, externs) that it did not.
 */
bool bm_model_replace_function_body(bm_model *model, const bm_function *function,
                                    const bm_expr *body, bm_error *error);

#endif
