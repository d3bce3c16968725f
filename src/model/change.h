/* What every change to a model needs. */
#ifndef MODEL_CHANGE_H
#define MODEL_CHANGE_H

#include "model/model.h"

/* Fails if the model is held, and otherwise counts a revision. */
bool model_begin_change(Model *model, bm_error *error);

/* Each points its argument at a copy that lives as long as the model. */
bool model_keep_name(Model *model, const char **name, bm_error *error);
bool model_keep_place(Model *model, bm_place *place, bm_error *error);

/* A lasting copy of an array; NULL only on failure. */
void *model_keep(Model *model, const void *items, size_t count, size_t item_size, bm_error *error);

/* Fails unless `name` is free for a new variable, table or function. */
bool model_check_new_name(const Model *model, const char *name, bm_error *error);
bool model_register(Map *names, const char *name, const void *thing, bm_error *error);

/* Fails unless `object` is NULL or the model's own. */
bool model_check_object(const Model *model, const Object *object, bm_error *error);

/* Fails unless `expr` is the model's own, and `scope` binds all its free parameters. */
bool model_check_expr(const Model *model, const Expr *expr, Bindings scope, bm_error *error);

/* Checks the parameters, and points them at a lasting copy. */
bool model_keep_bindings(Model *model, Bindings *bindings, bool constant_domains, bm_error *error);

/* The same number as a real, reading `cost` as a real. */
const Expr *widen_cost(ExprPool *pool, const Expr *expr, bm_error *error);

/* Widens every cost and bound, or none. */
bool widen_model(Model *model, bm_error *error);

#endif
