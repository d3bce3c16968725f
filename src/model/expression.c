/* The public constructors and views of expressions. */
#include "base/error.h"
#include "model/model.h"
#include "model/typing.h"
#include "model/value.h"

static const Expr *refuse(bm_error *error, const char *message) {
  error_set(error, BM_ERROR_INPUT, "%s", message);
  return NULL;
}

static const Expr *make(Model *model, ExprHead head, const Expr *const *operands, size_t count,
                        bm_error *error) {
  const Table *tables[] = {head.table, head.second_table};
  for (size_t i = 0; i < LENGTH(tables); i++) {
    if (tables[i] && tables[i]->model != model) {
      return refuse(error, "the table belongs to another model");
    }
  }
  if (head.function && head.function->model != model) {
    return refuse(error, "the function belongs to another model");
  }
  return expr_make(&model->pool, head, operands, count, error);
}

const Expr *bm_expr_constant(Model *model, bm_value value, bm_error *error) {
  if (value.type != BM_SET || !value.set.capacity) {
    return expr_scalar(&model->pool, value.type, value.type == BM_SET ? 0 : value_to_word(value),
                       error);
  }
  size_t capacity = value.set.capacity;
  if (!type_check(BM_SET, capacity, error)) return NULL;
  if (bitset_next(value.set.words, bitset_words(capacity), capacity) != SIZE_MAX) {
    return refuse(error, "the set has a member beyond its capacity");
  }
  ExprHead head = {
      .op = BM_OP_CONSTANT, .type = BM_SET, .capacity = capacity, .constant = value.set.words};
  return make(model, head, NULL, 0, error);
}

const Expr *bm_expr_parameter(Model *model, const char *name, bm_error *error) {
  return expr_new_parameter(&model->pool, name ? name : "_", error);
}

const Expr *bm_expr_cost(Model *model, bm_type type, bm_error *error) {
  return make(model, (ExprHead){.op = BM_OP_COST, .type = type}, NULL, 0, error);
}

const Expr *bm_expr_apply(Model *model, bm_op op, const Expr *const *operands, size_t count,
                          bm_error *error) {
  if (op < BM_OP_ADD) return refuse(error, "this operator has a constructor of its own");
  return expr_apply(&model->pool, op, operands, count, error);
}

const Expr *bm_expr_apply_from_right(Model *model, bm_op op, const Expr *const *operands,
                                     size_t count, bm_error *error) {
  if (!op_is_chain(op)) return refuse(error, "this operator does not fold");
  return make(model, (ExprHead){.op = op, .from_right = true}, operands, count, error);
}

const Expr *bm_expr_lookup(Model *model, const Table *table, const Expr *const *indices,
                           size_t count, bm_error *error) {
  if (!table) return refuse(error, "the table is missing");
  return make(model, (ExprHead){.op = BM_OP_LOOKUP, .table = table}, indices, count, error);
}

const Expr *bm_expr_table_reduce(Model *model, bm_op fold, const Table *table,
                                 const Expr *const *indices, size_t count, bm_error *error) {
  if (!table) return refuse(error, "the table is missing");
  ExprHead head = {.op = BM_OP_TABLE_REDUCE, .fold = fold, .table = table};
  return make(model, head, indices, count, error);
}

const Expr *bm_expr_call(Model *model, const Function *function, const Expr *const *arguments,
                         size_t count, bm_error *error) {
  if (!function) return refuse(error, "the function is missing");
  return make(model, (ExprHead){.op = BM_OP_CALL, .function = function}, arguments, count, error);
}

const Expr *bm_expr_reduce(Model *model, bm_op fold, const Expr *parameter, const Expr *set,
                           const Expr *body, bm_error *error) {
  ExprHead head = {.op = BM_OP_REDUCE, .fold = fold, .parameter = parameter};
  return make(model, head, (const Expr *[]){set, body}, 2, error);
}

const Expr *bm_expr_filter(Model *model, const Expr *parameter, const Expr *set,
                           const Expr *condition, bm_error *error) {
  ExprHead head = {.op = BM_OP_FILTER, .parameter = parameter};
  return make(model, head, (const Expr *[]){set, condition}, 2, error);
}

const Expr *bm_expr_resize(Model *model, const Expr *set, size_t capacity, bm_error *error) {
  if (bm_expr_belongs(model, set) && set->head.type == BM_SET && set->head.capacity == capacity &&
      !set->ragged) {
    return set;
  }
  return make(model, (ExprHead){.op = BM_OP_RESIZE, .capacity = capacity}, &set, 1, error);
}

const Expr *bm_expr_spanning_tree(Model *model, const Expr *nodes, const Table *weights,
                                  const Table *usable, bm_error *error) {
  ExprHead head = {.op = BM_OP_SPANNING_TREE, .table = weights, .second_table = usable};
  return make(model, head, &nodes, 1, error);
}

const Expr *bm_expr_knapsack(Model *model, const Expr *items, const Expr *capacity,
                             const Table *values, const Table *weights, bm_error *error) {
  ExprHead head = {.op = BM_OP_KNAPSACK, .table = values, .second_table = weights};
  return make(model, head, (const Expr *[]){items, capacity}, 2, error);
}

const Expr *bm_expr_rebuild(Model *model, const Expr *expr, const Expr *const *operands,
                            size_t count, bm_error *error) {
  if (!bm_expr_belongs(model, expr))
    return refuse(error, "the expression belongs to another model");
  return !count && !expr->count ? expr : make(model, expr->head, operands, count, error);
}

const Expr *bm_expr_substitute(Model *model, const Expr *expr, const Expr *const *from,
                               const Expr *const *to, size_t count, bm_error *error) {
  bool own = bm_expr_belongs(model, expr);
  for (size_t i = 0; i < count; i++) {
    own = own && bm_expr_belongs(model, from[i]) && bm_expr_belongs(model, to[i]);
  }
  if (!own) return refuse(error, "the expression belongs to another model");
  return expr_substitute(&model->pool, expr, from, to, count, error);
}

bm_type bm_expr_type(const Expr *expr) { return expr->head.type; }
bm_op bm_expr_op(const Expr *expr) { return expr->head.op; }
size_t bm_expr_capacity(const Expr *expr) { return expr->head.capacity; }

bool bm_expr_belongs(const Model *model, const Expr *expr) {
  return expr && expr->pool == &model->pool;
}

/* `visits` bounds the walk, as shared operands can make the tree exponential. */
static const Object *object_within(const Expr *expr, int *visits) {
  const ExprHead *head = &expr->head;
  if ((head->type != BM_SET && head->type != BM_ELEMENT) || --*visits < 0) return NULL;
  switch (head->op) {
  case BM_OP_VARIABLE: return head->variable->object;
  case BM_OP_LOOKUP:
  case BM_OP_TABLE_REDUCE: return head->table->spec.object;
  case BM_OP_CALL:
    return head->function->body.expr ? object_within(head->function->body.expr, visits) : NULL;
  case BM_OP_REDUCE:
  case BM_OP_INSERT:
  case BM_OP_REMOVE: return object_within(expr->operands[1], visits);
  default: break;
  }
  const Object *object = NULL;
  for (size_t i = 0; i < expr->count && !object; i++) {
    object = object_within(expr->operands[i], visits);
  }
  return object && (head->type != BM_SET || object->range.end == head->capacity) ? object : NULL;
}

const Object *bm_expr_object(const Expr *expr) {
  int visits = EXPR_DEPTH_LIMIT;
  return object_within(expr, &visits);
}

bm_expr_node bm_expr_describe(const Expr *expr) {
  const ExprHead *head = &expr->head;
  bm_expr_node node = {
      .op = head->op,
      .type = head->type,
      .capacity = head->capacity,
      .operands = expr->operands,
      .count = expr->count,
      .name = head->name,
      .variable = head->variable,
      .function = head->function,
      .table = head->table,
      .second_table = head->second_table,
      .parameter = head->parameter,
      .fold = head->fold,
      .from_right = head->from_right,
      .id = expr->id,
      .depth = expr->depth,
      .size = expr->size,
      .reads_state = expr->reads & READS_STATE,
      .reads_cost = expr->reads & READS_COST,
      .calls_extern = expr->reads & READS_EXTERN,
      .free_parameters = expr->free_parameters,
      .free_count = expr->free_count,
  };
  if (head->constant) node.constant = value_from_words(head->type, head->capacity, head->constant);
  return node;
}
