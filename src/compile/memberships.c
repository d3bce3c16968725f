/* Within the loop over a set, its symbol is a member of that set, and in or out of its parts. */
#include "compile/rules.h"

enum { DEPTH_LIMIT = 8 };

static void note(Compiler *compiler, Memberships *known, const Expr *symbol, const Expr *set,
                 bool inside, size_t depth) {
  if (depth > DEPTH_LIMIT || known->count == LENGTH(known->items)) return;
  known->items[known->count++] = (Membership){symbol, set, inside};
  if (!inside) return;
  bool subtracts = is_op(set, BM_OP_DIFFERENCE), complements = is_op(set, BM_OP_COMPLEMENT);
  if (subtracts || complements || is_op(set, BM_OP_INTERSECTION) || is_op(set, BM_OP_FILTER)) {
    note(compiler, known, symbol, set->operands[0], !complements, depth + 1);
  }
  if (subtracts || is_op(set, BM_OP_INTERSECTION)) {
    note(compiler, known, symbol, set->operands[1], !subtracts, depth + 1);
  }
}

void note_memberships(Compiler *compiler, Memberships *known, const Expr *symbol, const Expr *set) {
  if (runs(compiler, PASS_MEMBERSHIPS)) note(compiler, known, symbol, set, true, 0);
}

static const Expr *decide(Compiler *compiler, const Memberships *known, const Expr *expr) {
  bool inserts = is_op(expr, BM_OP_INSERT), asks = is_op(expr, BM_OP_IS_IN);
  if (!inserts && !asks && !is_op(expr, BM_OP_REMOVE)) return expr;
  for (const Membership *each = known->items; each < known->items + known->count; each++) {
    if (expr->operands[0] != each->symbol || expr->operands[1] != each->set) continue;
    if (asks) return make_scalar(compiler, BM_BOOL, each->inside);
    if (inserts == each->inside && is_safe(compiler, expr)) return each->set;
  }
  return expr;
}

static const Expr *visit(Compiler *compiler, const Memberships *known, Map *done,
                         const Expr *expr) {
  if (!expr->free_count || !expr->count) return expr;
  MapEntry *entry = map_insert(done, &expr->id, sizeof expr->id);
  if (!entry) return give_up(compiler, NO_MEMORY);
  if (entry->pointer) return entry->pointer;
  const Expr **operands = COMPILER_NEW(compiler, const Expr *, expr->count);
  if (!operands) return expr;
  for (size_t i = 0; i < expr->count; i++) {
    /* A binder of the same symbol gives it other values. */
    bool rebinds = false;
    for (size_t k = 0; i && k < known->count; k++)
      rebinds |= expr->head.parameter == known->items[k].symbol;
    operands[i] = rebinds ? expr->operands[i] : visit(compiler, known, done, expr->operands[i]);
  }
  return entry->pointer =
             decide(compiler, known, make(compiler, &expr->head, operands, expr->count));
}

const Expr *use_memberships(Compiler *compiler, const Memberships *known, const Expr *expr) {
  if (!known || !known->count) return expr;
  Map done = {0};
  expr = visit(compiler, known, &done, expr);
  map_free(&done);
  return simplify(compiler, expr);
}
