/* Objects, variables, and what is said of whole states: constraints, base cases and bounds. */
#include <float.h>
#include <math.h>

#include "dypdl/loader.h"

static bool load_object_type(Loader *loader, const Node *node, Index *numbers) {
  loader->file = loader->domain;
  bm_object_spec spec = {.name = load_name(loader, node)};
  if (!spec.name) return false;
  if (bm_model_find_object(loader->model, spec.name)) {
    return REJECT(loader, node, "two object types are named %s", node_excerpt(node).text);
  }
  loader->file = loader->problem;
  const Node *number = index_take(loader, numbers, spec.name);
  return load_size(loader, number, &spec.count) &&
         placed(loader, number, bm_model_add_object(loader->model, &spec, loader->error));
}

bool load_objects(Loader *loader) {
  return load_declared(loader, "objects", "object_numbers", load_object_type);
}

static bool load_preference(Loader *loader, const Node *node, bm_preference *preference) {
  static const char *const names[] = {"less", "greater", "more", NULL};
  int choice = 0;
  if (!node) return true;
  if (!load_choice(loader, node, names, &choice)) return false;
  *preference = choice ? BM_PREFER_GREATER : BM_PREFER_LESS;
  return true;
}

static bool load_variable(Loader *loader, const Node *node, Index *target) {
  static const char *const keys[] = {"name", "type", "object", "preference", NULL};
  loader->file = loader->domain;
  bm_variable_spec spec = {.place = place_of(loader, node)};
  bm_type type = BM_INTEGER;
  if (!expect_map(loader, node, "a state variable", keys) ||
      !(spec.name = load_new_name(loader, node)) ||
      !load_type(loader, required(loader, node, "type"), &type) ||
      !load_preference(loader, optional(node, "preference"), &spec.preference)) {
    return false;
  }
  if (type == BM_BOOL) {
    return REJECT(loader, node_find(node, "type"),
                  "a state variable cannot be 'bool'; use integer");
  }
  if (type == BM_SET || type == BM_ELEMENT) {
    spec.object = load_object(loader, required(loader, node, "object"));
    if (!spec.object) return false;
  }
  loader->file = loader->problem;
  size_t capacity = spec.object ? spec.object->range.end : 0;
  if (!load_value(loader, index_take(loader, target, spec.name), type, capacity, &spec.target)) {
    return false;
  }
  loader->file = loader->domain;
  return placed(loader, node, bm_model_add_variable(loader->model, &spec, loader->error));
}

bool load_variables(Loader *loader) {
  return load_declared(loader, "state_variables", "target", load_variable);
}

/* Such a condition is a slip in the model or its data, far more often than a wish for no solution.
 */
static bool check_not_always_false(Loader *loader, Clause clause, const char *what) {
  bm_value value;
  bm_error ignored;
  if (!is_static_guard(clause.expr, NULL) ||
      !bm_evaluate(loader->model, clause.expr, &(bm_scope){0}, NULL, &value, &ignored)) {
    return true;
  }
  if (value.boolean) return true;
  char *text = bm_expr_text(clause.expr, BM_PREFIX, 80, loader->error);
  if (text) (void)FAIL_AT(loader->error, clause.place, "this %s is always false: %s", what, text);
  free(text);
  return false;
}

bool load_constraint(Loader *loader, const Node *node) {
  Clause condition;
  return load_condition(loader, node, NULL, &condition) &&
         check_not_always_false(loader, condition, "constraint") &&
         placed(loader, node, bm_model_add_constraint(loader->model, condition, loader->error));
}

bool load_base_case(Loader *loader, const Node *node) {
  static const char *const keys[] = {"conditions", "cost", NULL};
  BaseCase base = {0};
  const Node *list = node;
  if (node_is_scalar(node)) {
    return reject_kind(loader, node, "a base case: a list of conditions, or a map");
  }
  if (node->kind == BM_NODE_MAP) {
    if (!expect_map(loader, node, "a base case", keys) || !required(loader, node, "conditions")) {
      return false;
    }
    const Node *cost = optional(node, "cost");
    if (cost && !load_cost(loader, cost, NULL, false, &base.cost)) return false;
    list = optional_list(loader, node, "conditions");
  }
  if (!load_conditions(loader, list, NULL, &base.conditions)) return false;
  for (size_t i = 0; i < base.conditions.count; i++) {
    if (!check_not_always_false(loader, base.conditions.items[i], "base condition")) return false;
  }
  return placed(loader, node, bm_model_add_base_case(loader->model, &base, loader->error));
}

static const Expr *apply(Loader *loader, bm_op op, const Expr *left, const Expr *right) {
  const Expr *operands[] = {left, right};
  return left && right ? bm_expr_apply(loader->model, op, operands, 2, loader->error) : NULL;
}

/* A real matches within DBL_EPSILON, which from 2 on leaves only the number itself. */
static const Expr *matches(Loader *loader, const Variable *variable, bm_value value) {
  const Expr *constant = bm_expr_constant(loader->model, value, loader->error);
  if (value.type != BM_REAL || fabs(value.real) > 2) {
    return apply(loader, BM_OP_EQ, variable->expr, constant);
  }
  const Expr *gap = apply(loader, BM_OP_SUBTRACT, variable->expr, constant);
  if (gap) gap = bm_expr_apply(loader->model, BM_OP_ABS, &gap, 1, loader->error);
  value.real = DBL_EPSILON;
  return apply(loader, BM_OP_LE, gap, bm_expr_constant(loader->model, value, loader->error));
}

static bool load_matches(Loader *loader, Index *state) {
  loader->conditions.count = 0;
  for (size_t i = 0; i < loader->model->variables.count; i++) {
    const Variable *variable = loader->model->variables.items[i];
    const Node *node = index_take(loader, state, variable->name);
    bm_value value;
    if (!load_value(loader, node, variable->type, variable->capacity, &value)) return false;
    Clause clause = {matches(loader, variable, value), place_of(loader, node)};
    if (!placed(loader, node, clause.expr)) return false;
    if (!VECTOR_PUSH(&loader->conditions, clause)) return out_of_memory(loader->error);
  }
  return true;
}

bool load_base_state(Loader *loader, const Node *node) {
  static const char *const keys[] = {"state", "cost", NULL};
  if (!expect_map(loader, node, "a base state", NULL)) return false;
  BaseCase base = {0};
  const Node *state = optional(node, "state");
  if (state && state->kind == BM_NODE_MAP) {
    const Node *cost = optional(node, "cost");
    expect_map(loader, node, "a base state", keys);
    if (cost && !load_cost(loader, cost, NULL, false, &base.cost)) return false;
  } else {
    state = node;
  }
  Index index;
  bool loaded = index_open(loader, &index, state, "a base state") && load_matches(loader, &index);
  base.conditions = (Clauses){loader->conditions.items, loader->conditions.count};
  return index_close(loader, &index, loaded) &&
         placed(loader, node, bm_model_add_base_case(loader->model, &base, loader->error));
}

bool load_dual_bound(Loader *loader, const Node *node) {
  Clause bound;
  return load_cost(loader, node, NULL, false, &bound) &&
         placed(loader, node, bm_model_add_dual_bound(loader->model, bound, loader->error));
}
