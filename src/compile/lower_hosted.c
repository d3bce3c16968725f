/* Operators that the engine evaluates for a routine: their operands are staged back to back. */
#include "compile/lowering.h"

Register emit_host_call(Lowering *lowering, Site site) {
  Program *program = lowering->program;
  if (!VECTOR_PUSH(&program->sites, site)) give_up(lowering->compiler, NO_MEMORY);
  return EMIT(lowering, OP_HOST, .a = new_register(lowering, 1),
              .k = (uint32_t)program->sites.count - 1);
}

static const Expr *only_if(Compiler *compiler, const Expr *condition, const Expr *value) {
  if (is_op(value, BM_OP_CONSTANT)) return value;
  return BUILD(compiler, BM_OP_IF, condition, value, make_scalar(compiler, value->head.type, 0));
}

static const Expr *is_member(Compiler *compiler, const Expr *expr, size_t index) {
  return BUILD(compiler, BM_OP_IS_IN, expr->operands[index], expr->operands[0]);
}

/* The operand, under the condition on which a listed edge or item is read. */
static const Expr *as_read(Compiler *compiler, const Expr *expr, size_t index) {
  const Expr *operand = expr->operands[index];
  if (is_op(operand, BM_OP_CONSTANT)) return operand;
  if (is_op(expr, BM_OP_KNAPSACK_OF_ITEMS) && index >= 2) {
    return only_if(compiler, is_member(compiler, expr, index - (index - 2) % 3), operand);
  }
  if (!is_op(expr, BM_OP_SPANNING_TREE_OF_EDGES) || !index) return operand;
  size_t edge = index - (index - 1) % 4;
  const Expr *from = is_member(compiler, expr, edge), *to = is_member(compiler, expr, edge + 1);
  const Expr *usable = BUILD(compiler, BM_OP_AND, from, to, expr->operands[edge + 3]);
  return index == edge + 3 ? usable : only_if(compiler, usable, operand);
}

Register lower_hosted(Lowering *lowering, const Expr *expr) {
  size_t words = expr_words(expr);
  for (size_t i = 0; i < expr->count; i++) words += expr_words(expr->operands[i]);
  Register staged = new_register(lowering, words), next = staged;
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *operand = as_read(lowering->compiler, expr, i);
    uint32_t size = (uint32_t)expr_words(operand);
    if (lowering->compiler->gave_up) return 0;
    if (is_op(operand, BM_OP_CONSTANT)) {
      memcpy(lowering->program->frame.items + next, operand->head.constant, size * sizeof(Word));
    } else {
      EMIT(lowering, OP_STAGE, .a = lower(lowering, operand), .k = next, .n = size);
    }
    next += size;
  }
  Site site = {is_op(expr, BM_OP_LOOKUP) ? SITE_LOOK_UP : SITE_EVALUATE, expr, staged};
  Register result = emit_host_call(lowering, site);
  if (expr_words(expr) == 1) return result;
  return EMIT(lowering, OP_UNSTAGE, .a = new_register(lowering, expr_words(expr)), .k = next,
              .n = (uint32_t)expr_words(expr));
}
