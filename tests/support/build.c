#include "support/build.h"

#include <stdio.h>

void must(bool ok, const bm_error *error) {
  if (ok) return;
  fprintf(stderr, "a test's own model is at fault: %s\n", error->message);
  abort();
}

static const void *made(const void *thing, const bm_error *error) {
  must(thing != NULL, error);
  return thing;
}

Model *build_model(bm_type cost_type, bm_op reduce) {
  bm_error error;
  Model *model = bm_model_new("test", &error);
  must(model && bm_model_set_cost_type(model, cost_type, &error) &&
           bm_model_set_reduce(model, reduce, &error),
       &error);
  return model;
}

const Object *build_object(Model *model, const char *name, size_t first, size_t count) {
  bm_error error;
  return made(bm_model_add_object(model, &(bm_object_spec){name, first, count}, &error), &error);
}

const Variable *build_variable(Model *model, const char *name, bm_value target,
                               const Object *object, bm_preference preference) {
  bm_error error;
  bm_variable_spec spec = {
      .name = name, .target = target, .object = object, .preference = preference};
  return made(bm_model_add_variable(model, &spec, &error), &error);
}

const Table *build_table(Model *model, const char *name, bm_type type, const Object *of,
                         const Object *const *objects, size_t rank) {
  bm_error error;
  bm_dimension dimensions[PARAMETER_LIMIT];
  for (size_t i = 0; i < rank; i++) dimensions[i] = (bm_dimension){.object = objects[i]};
  bm_table_spec spec = {
      .name = name, .type = type, .object = of, .dimensions = dimensions, .rank = rank};
  return made(bm_model_add_table(model, &spec, &error), &error);
}

void build_cell(Model *model, const Table *table, size_t cell, bm_value value) {
  bm_error error;
  must(bm_table_fill(model, table, cell, &value, 1, &error), &error);
}

const Function *build_function(Model *model, const char *name, Bindings parameters,
                               const Expr *body) {
  bm_error error;
  bm_function_spec spec = {.name = name, .parameters = parameters, .body = body};
  return made(bm_model_add_function(model, &spec, &error), &error);
}

const Expr *build_make(Model *model, ExprHead head, const Expr *const *operands, size_t count) {
  bm_error error;
  return made(expr_make(&model->pool, head, operands, count, &error), &error);
}

const Expr *build_constant(Model *model, bm_value value) {
  bm_error error;
  return made(bm_expr_constant(model, value, &error), &error);
}

const Expr *build_parameter(Model *model, const char *name) {
  bm_error error;
  return made(bm_expr_parameter(model, name, &error), &error);
}

const Expr *build_cost(Model *model) {
  return build_make(model, (ExprHead){.op = BM_OP_COST, .type = model->cost_type}, NULL, 0);
}

const Expr *build_apply(Model *model, bm_op op, const Expr *const *operands, size_t count) {
  return build_make(model, (ExprHead){.op = op}, operands, count);
}

const Expr *build_binary(Model *model, bm_op op, const Expr *left, const Expr *right) {
  return build_apply(model, op, EXPRS(left, right));
}

const Expr *build_lookup(Model *model, const Table *table, const Expr *const *indices,
                         size_t count) {
  return build_make(model, (ExprHead){.op = BM_OP_LOOKUP, .table = table}, indices, count);
}

const Expr *build_reduce(Model *model, bm_op fold, const Expr *parameter, const Expr *set,
                         const Expr *body) {
  ExprHead head = {.op = BM_OP_REDUCE, .fold = fold, .parameter = parameter};
  return build_make(model, head, EXPRS(set, body));
}

static size_t next_slot(size_t *count) {
  if (*count == DRAFT_ROOM) abort();
  return (*count)++;
}

void draft_over(Draft *draft, const Expr *parameter, const Expr *domain) {
  draft->parameters[next_slot(&draft->parameter_count)] = (Binding){parameter, domain};
}

void draft_when(Draft *draft, const Expr *precondition) {
  draft->preconditions[next_slot(&draft->precondition_count)] = (Clause){.expr = precondition};
}

void draft_effect(Draft *draft, const Variable *variable, const Expr *value) {
  draft->effects[next_slot(&draft->effect_count)] = (Effect){variable, {.expr = value}};
}

size_t build_transition(Model *model, const Draft *draft) {
  bm_error error;
  bm_transition_spec spec = {
      .name = draft->name,
      .parameters = {draft->parameters, draft->parameter_count},
      .preconditions = {draft->preconditions, draft->precondition_count},
      .effects = draft->effects,
      .effect_count = draft->effect_count,
      .cost = {.expr = draft->cost},
      .forced = draft->forced,
  };
  must(bm_model_add_transition(model, &spec, &error), &error);
  return model->transitions.count - 1;
}

void build_base_case(Model *model, const Expr *condition, const Expr *cost) {
  bm_error error;
  BaseCase base_case = {{&(Clause){.expr = condition}, 1}, {.expr = cost}};
  must(bm_model_add_base_case(model, &base_case, &error), &error);
}

void build_constraint(Model *model, const Expr *condition) {
  bm_error error;
  must(bm_model_add_constraint(model, (Clause){.expr = condition}, &error), &error);
}

void build_dual_bound(Model *model, const Expr *bound) {
  bm_error error;
  must(bm_model_add_dual_bound(model, (Clause){.expr = bound}, &error), &error);
}
