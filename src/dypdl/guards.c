#include "dypdl/prefix.h"

/* Guards are small; this also bounds the walk over shared subexpressions. */
enum { LARGEST_GUARD = 64 };

static bool index_fits(const Expr *index, Range range, const Scope *scope) {
  if (index->head.op == BM_OP_CONSTANT) {
    return *index->head.constant >= range.first && *index->head.constant < range.end;
  }
  while (scope && scope->parameter != index) scope = scope->outer;
  return scope && !range.first && scope->limit <= range.end;
}

static bool cannot_fail(const Expr *expr, const Scope *scope) {
  switch (expr->head.op) {
  case BM_OP_LOOKUP:
    if (expr->head.table->sparse) break;
    for (size_t i = 0; i < expr->count; i++) {
      if (!index_fits(expr->operands[i], expr->head.table->ranges[i], scope)) return false;
    }
    return true;
  case BM_OP_ADD:
  case BM_OP_SUBTRACT:
    if (expr->head.type == BM_INTEGER) return false;
    break;
  case BM_OP_CONSTANT:
  case BM_OP_PARAMETER:
  case BM_OP_TO_REAL:
  case BM_OP_COUNT:
  case BM_OP_EQ:
  case BM_OP_NE:
  case BM_OP_LT:
  case BM_OP_LE:
  case BM_OP_GT:
  case BM_OP_GE:
  case BM_OP_IS_SUBSET:
  case BM_OP_IS_EMPTY:
  case BM_OP_IS_IN:
  case BM_OP_NOT:
  case BM_OP_AND:
  case BM_OP_OR: break;
  default: return false;
  }
  for (size_t i = 0; i < expr->count; i++) {
    if (!cannot_fail(expr->operands[i], scope)) return false;
  }
  return true;
}

bool is_static_guard(const Expr *condition, const Scope *scope) {
  return !condition->reads && condition->size <= LARGEST_GUARD && cannot_fail(condition, scope);
}
