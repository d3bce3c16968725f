/* Operators on sets. One that fits a word takes the instructions for words. */
#include "compile/lowering.h"

Register lower_as_words(Lowering *lowering, const Expr *set, size_t words) {
  Register own = lower(lowering, set);
  if (expr_words(set) >= words) return own;
  return EMIT(lowering, OP_COPY_WIDE, .a = new_register(lowering, words), .b = own,
              .n = (uint32_t)expr_words(set), .k = (uint32_t)words);
}

Register all_members(Lowering *lowering, size_t capacity) {
  return lower(lowering,
               make_span(lowering->compiler, facts_of_type(BM_SET, capacity).range, capacity));
}

void clear_words(Lowering *lowering, Register a, size_t words) {
  EMIT(lowering, words == 1 ? OP_MOVE : OP_COPY_WIDE, .a = a, .b = word_register(lowering, 0),
       .n = 1, .k = (uint32_t)words);
}

void emit_set_operator(Lowering *lowering, bm_op op, size_t words, Register a, Register b,
                       Register c) {
  bool is_wide = words > 1;
  Opcode opcode = op == BM_OP_UNION          ? (is_wide ? OP_OR_WIDE : OP_OR)
                  : op == BM_OP_INTERSECTION ? (is_wide ? OP_AND_WIDE : OP_AND)
                  : op == BM_OP_DIFFERENCE   ? (is_wide ? OP_AND_NOT_WIDE : OP_AND_NOT)
                                             : (is_wide ? OP_XOR_WIDE : OP_XOR);
  EMIT(lowering, opcode, .a = a, .b = b, .c = c, .n = (uint32_t)words);
}

static Register lower_change(Lowering *lowering, const Expr *expr) {
  size_t words = expr_words(expr);
  bool inserts = is_op(expr, BM_OP_INSERT);
  Register member = lower(lowering, expr->operands[0]), set = lower(lowering, expr->operands[1]);
  if (!is_below(lowering->compiler, expr->operands[0], expr->head.capacity)) {
    check_range(lowering, member, 0, expr->head.capacity);
  }
  Register result = new_register(lowering, words);
  if (words == 1 && inserts) {
    return EMIT(lowering, OP_OR_SHIFTED, .a = result, .b = set, .c = word_register(lowering, 1),
                .d = member);
  }
  return EMIT(lowering, words == 1 ? OP_REMOVE : OP_CHANGE_WIDE, .a = result, .b = set, .c = member,
              .n = (uint32_t)words, .k = inserts);
}

static Register test_words(Lowering *lowering, Opcode op, Register b, Register c, size_t words) {
  if (words > 1)
    return EMIT(lowering, op, .a = new_register(lowering, 1), .b = b, .c = c, .n = (uint32_t)words);
  if (op == OP_EQ_WIDE) return compute(lowering, OP_EQ, b, c);
  if (op == OP_SUBSET_WIDE || b != c)
    b = compute(lowering, op == OP_SUBSET_WIDE ? OP_AND_NOT : OP_AND, b, c);
  return compute(lowering, OP_EQ, b, word_register(lowering, 0));
}

static Register lower_resize(Lowering *lowering, const Expr *expr) {
  Compiler *compiler = lowering->compiler;
  const Expr *set = expr->operands[0];
  if (!is_below(compiler, set, expr->head.capacity)) {
    const Expr *room =
        make_span(compiler, facts_of_type(BM_SET, expr->head.capacity).range, set->head.capacity);
    Register own = lower(lowering, set);
    check_range(lowering,
                test_words(lowering, OP_SUBSET_WIDE, own, lower(lowering, room), expr_words(set)),
                1, 1);
  }
  return lower_as_words(lowering, set, expr_words(expr));
}

Register lower_set(Lowering *lowering, const Expr *expr) {
  if (is_op(expr, BM_OP_RESIZE)) return lower_resize(lowering, expr);
  if (is_op(expr, BM_OP_INSERT) || is_op(expr, BM_OP_REMOVE)) return lower_change(lowering, expr);
  size_t words = expr_words(expr);
  Register total = lower_as_words(lowering, expr->operands[0], words);
  Register result = new_register(lowering, words);
  if (is_op(expr, BM_OP_COMPLEMENT)) {
    emit_set_operator(lowering, BM_OP_SYMMETRIC_DIFFERENCE, words, result, total,
                      all_members(lowering, expr->head.capacity));
  }
  for (size_t i = 1; i < expr->count; i++) {
    emit_set_operator(lowering, expr->head.op, words, result, total,
                      lower_as_words(lowering, expr->operands[i], words));
    total = result;
  }
  return result;
}

static Register lower_emptiness(Lowering *lowering, const Expr *set) {
  size_t words = expr_words(set);
  /* Fused, the test stops at the first common word. */
  bool fuses =
      words > 2 && is_op(set, BM_OP_INTERSECTION) && set->count == 2 && !is_managed(lowering, set);
  Register first = lower(lowering, fuses ? set->operands[0] : set);
  Register second = fuses ? lower_as_words(lowering, set->operands[1], words) : first;
  return test_words(lowering, OP_DISJOINT_WIDE, first, second, words);
}

static Register lower_membership(Lowering *lowering, const Expr *expr) {
  Register in_table = lower_membership_in_table(lowering, expr);
  if (in_table) return in_table;
  uint32_t words = (uint32_t)expr_words(expr->operands[1]);
  Register member = lower(lowering, expr->operands[0]), set = lower(lowering, expr->operands[1]);
  return EMIT(lowering, words == 1 ? OP_HAS : OP_HAS_WIDE, .a = new_register(lowering, 1), .b = set,
              .c = member, .n = words);
}

Register lower_set_test(Lowering *lowering, const Expr *expr) {
  const Expr *first = expr->operands[0], *last = expr->operands[expr->count - 1];
  if (is_op(expr, BM_OP_IS_IN)) return lower_membership(lowering, expr);
  if (is_op(expr, BM_OP_IS_EMPTY)) return lower_emptiness(lowering, first);
  size_t words = expr_words(first);
  Register a = lower(lowering, first), b = lower_as_words(lowering, last, words);
  if (is_op(expr, BM_OP_COUNT)) {
    return EMIT(lowering, OP_COUNT, .a = new_register(lowering, 1), .b = a, .n = (uint32_t)words);
  }
  if (is_op(expr, BM_OP_IS_SUBSET)) return test_words(lowering, OP_SUBSET_WIDE, a, b, words);
  Register equal = first->head.capacity == last->head.capacity
                       ? test_words(lowering, OP_EQ_WIDE, a, b, words)
                       : word_register(lowering, false);
  return is_op(expr, BM_OP_EQ) ? equal
                               : compute(lowering, OP_XOR, equal, word_register(lowering, 1));
}
