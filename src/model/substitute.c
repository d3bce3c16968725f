/* Putting expressions for others, without capturing a parameter. */
#include "base/error.h"
#include "model/model.h"

typedef struct Substitution {
  ExprPool *pool;
  Map results;  /* expression ids to what they become, starting with the given pairs */
  Map involved; /* ids of the parameters that are free in a given pair */
  Map mentions; /* expression ids to whether they hold a replaced expression without parameters */
  bool replaces_closed;
  bm_error *error;
} Substitution;

static MapEntry *entry_of(Substitution *substitution, Map *map, const Expr *expr) {
  MapEntry *entry = map_insert(map, &expr->id, sizeof expr->id);
  if (!entry) out_of_memory(substitution->error);
  return entry;
}

enum { UNSEEN, MENTIONS_NONE, MENTIONS_ONE, MENTIONS_FAILED };

static Word mentions(Substitution *substitution, const Expr *expr) {
  MapEntry *entry = entry_of(substitution, &substitution->mentions, expr);
  if (!entry) return MENTIONS_FAILED;
  if (entry->number != UNSEEN) return entry->number;
  const Expr *body = expr->head.op == BM_OP_CALL ? expr->head.function->body.expr : NULL;
  Word found = body ? mentions(substitution, body) : MENTIONS_NONE;
  for (size_t i = 0; i < expr->count && found == MENTIONS_NONE; i++) {
    found = mentions(substitution, expr->operands[i]);
  }
  return entry->number = found;
}

static const Expr *walk(Substitution *substitution, const Expr *expr);

/* The same REDUCE or FILTER, binding a new parameter. */
__attribute__((noinline)) static const Expr *rename_bound(ExprPool *pool, const Expr *expr,
                                                          bm_error *error) {
  ExprHead head = expr->head;
  head.parameter = expr_new_parameter(pool, head.parameter->head.name, error);
  if (!head.parameter) return NULL;
  const Expr *operands[] = {
      expr->operands[0],
      expr_substitute(pool, expr->operands[1], &expr->head.parameter, &head.parameter, 1, error)};
  return operands[1] ? expr_make(pool, head, operands, 2, error) : NULL;
}

static const Expr *walk_operands(Substitution *substitution, const Expr *expr) {
  if (!expr->count) return expr;
  const Expr **operands = calloc(expr->count, sizeof(Expr *));
  if (!operands) {
    out_of_memory(substitution->error);
    return NULL;
  }
  size_t done = 0;
  for (; done < expr->count; done++) {
    operands[done] = walk(substitution, expr->operands[done]);
    if (!operands[done]) break;
  }
  const Expr *result = NULL;
  if (done == expr->count) {
    result = expr_rebuild(substitution->pool, expr, operands, substitution->error);
  }
  free((void *)operands);
  return result;
}

/* An equal expression in which replacing the operands is all that there is to do. */
static const Expr *prepared(Substitution *substitution, const Expr *expr) {
  const Expr *bound = expr->head.parameter;
  if (bound && map_find(&substitution->involved, &bound->id, sizeof bound->id)) {
    return rename_bound(substitution->pool, expr, substitution->error);
  }
  const Expr *body = expr->head.op == BM_OP_CALL ? expr->head.function->body.expr : NULL;
  if (!body || !substitution->replaces_closed) return expr;
  switch (mentions(substitution, body)) {
  case MENTIONS_NONE: return expr;
  case MENTIONS_ONE: return expr_inline_call(substitution->pool, expr, substitution->error);
  default: return NULL;
  }
}

static const Expr *walk(Substitution *substitution, const Expr *expr) {
  if (!expr->free_count && !substitution->replaces_closed) return expr;
  MapEntry *entry = entry_of(substitution, &substitution->results, expr);
  if (!entry) return NULL;
  if (entry->pointer) return entry->pointer;
  const Expr *ready = prepared(substitution, expr);
  if (!ready) return NULL;
  return entry->pointer =
             ready == expr ? walk_operands(substitution, expr) : walk(substitution, ready);
}

static bool involve(Substitution *substitution, const Expr *expr) {
  for (size_t i = 0; i < expr->free_count; i++) {
    if (!entry_of(substitution, &substitution->involved, expr->free_parameters[i])) return false;
  }
  return true;
}

static bool add_pair(Substitution *substitution, const Expr *from, const Expr *to) {
  MapEntry *result = entry_of(substitution, &substitution->results, from);
  if (!result) return false;
  result->pointer = to;
  if (!from->free_count) {
    MapEntry *mention = entry_of(substitution, &substitution->mentions, from);
    if (!mention) return false;
    mention->number = MENTIONS_ONE;
    substitution->replaces_closed = true;
  }
  return involve(substitution, from) && involve(substitution, to);
}

const Expr *expr_substitute(ExprPool *pool, const Expr *expr, const Expr *const *from,
                            const Expr *const *to, size_t count, bm_error *error) {
  Substitution substitution = {.pool = pool, .error = error};
  bool ok = true;
  for (size_t i = 0; ok && i < count; i++) {
    ok = from[i] == to[i] || add_pair(&substitution, from[i], to[i]);
  }
  const Expr *result = ok ? walk(&substitution, expr) : NULL;
  map_free(&substitution.results);
  map_free(&substitution.involved);
  map_free(&substitution.mentions);
  return result;
}

const Expr *expr_inline_call(ExprPool *pool, const Expr *call, bm_error *error) {
  const Function *function = call->head.function;
  const Expr *parameters[PARAMETER_LIMIT] = {0};
  for (size_t i = 0; i < call->count; i++) parameters[i] = function->parameters.items[i].parameter;
  return expr_substitute(pool, function->body.expr, parameters, call->operands, call->count, error);
}
