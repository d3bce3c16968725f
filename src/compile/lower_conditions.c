/* Conditions, as jumps and as values, and the choices that they make. */
#include "compile/lowering.h"

static bool is_comparison(const Expr *expr) {
  return expr->head.op >= BM_OP_EQ && expr->head.op <= BM_OP_GE &&
         expr->operands[0]->head.type != BM_SET;
}

static bool is_logic(const Expr *expr) { return is_op(expr, BM_OP_AND) || is_op(expr, BM_OP_OR); }

/* As EQ, LT or LE, or the negation of one. */
typedef struct Comparison {
  bm_op op;
  Register left, right;
  bool is_real, negated;
} Comparison;

static Comparison lower_sides(Lowering *lowering, const Expr *expr) {
  bm_op op = expr->head.op;
  Register sides[2];
  for (size_t i = 0; i < 2; i++) {
    sides[i] = lower(lowering, expr->operands[i]);
    if (checking_for(lowering, expr) != HUGE_ELEMENTS) continue;
    sides[i] = compute(lowering, OP_XOR, sides[i], word_register(lowering, (Word)1 << 63));
  }
  bool swaps = op == BM_OP_GT || op == BM_OP_GE;
  bm_op plain = op == BM_OP_NE   ? BM_OP_EQ
                : op == BM_OP_GT ? BM_OP_LT
                : op == BM_OP_GE ? BM_OP_LE
                                 : op;
  return (Comparison){plain, sides[swaps], sides[!swaps], expr->operands[0]->head.type == BM_REAL,
                      op == BM_OP_NE};
}

static void jump_by_comparison(Lowering *lowering, const Expr *expr, bool when, Label target) {
  Comparison test = lower_sides(lowering, expr);
  if (!test.is_real && test.op == BM_OP_LE) {
    test = (Comparison){BM_OP_LT, test.right, test.left, false, true};
  }
  Opcode op = test.op == BM_OP_EQ   ? (test.is_real ? OP_JUMP_EQ_REAL : OP_JUMP_EQ)
              : test.op == BM_OP_LT ? (test.is_real ? OP_JUMP_LT_REAL : OP_JUMP_LT)
                                    : OP_JUMP_LE_REAL;
  EMIT(lowering, op, .a = test.left, .b = test.right, .k = when != test.negated, .target = target);
}

/* What a condition reads first is read whatever happens, so later code may use it too. */
static void lower_first_operands(Lowering *lowering, const Expr *condition) {
  while ((is_logic(condition) || is_op(condition, BM_OP_NOT)) && !is_managed(lowering, condition)) {
    condition = condition->operands[0];
  }
  if (!is_comparison(condition) || is_managed(lowering, condition)) return;
  lower(lowering, condition->operands[0]);
  lower(lowering, condition->operands[1]);
}

static void jump_by_logic(Lowering *lowering, const Expr *expr, bool when, Label target) {
  bool decisive = is_op(expr, BM_OP_OR);
  if (when == decisive) {
    for (size_t i = 0; i < expr->count; i++) lower_jump(lowering, expr->operands[i], when, target);
    return;
  }
  Label decided = new_label(lowering);
  lower_first_operands(lowering, expr->operands[0]);
  open_block(lowering);
  for (size_t i = 0; i + 1 < expr->count; i++)
    lower_jump(lowering, expr->operands[i], decisive, decided);
  lower_jump(lowering, expr->operands[expr->count - 1], when, target);
  place_label(lowering, decided);
  close_block(lowering);
}

static void jump_by_quantifier(Lowering *lowering, const Expr *expr, bool when, Label target) {
  bool decisive = expr->head.fold == BM_OP_OR;
  Label decided = when == decisive ? target : new_label(lowering);
  lower(lowering, expr->operands[0]);
  open_block(lowering);
  Loop loop = begin_loop(lowering, expr->head.parameter, expr->operands[0]);
  lower_jump(lowering, expr->operands[1], decisive, decided);
  end_loop(lowering, &loop);
  if (when != decisive) {
    EMIT(lowering, OP_JUMP, .target = target);
    place_label(lowering, decided);
  }
  close_block(lowering);
}

static bool is_made_of_jumps(const Expr *expr) {
  return is_logic(expr) || is_op(expr, BM_OP_REDUCE);
}

void lower_jump(Lowering *lowering, const Expr *condition, bool when, Label target) {
  bool holds = false;
  if (is_known(lowering, condition, &holds)) {
    if (holds == when) EMIT(lowering, OP_JUMP, .target = target);
  } else if (is_op(condition, BM_OP_NOT)) {
    lower_jump(lowering, condition->operands[0], !when, target);
  } else if (is_managed(lowering, condition) ||
             !(is_made_of_jumps(condition) || is_comparison(condition))) {
    jump_if(lowering, lower(lowering, condition), when, target);
  } else if (is_comparison(condition)) {
    jump_by_comparison(lowering, condition, when, target);
  } else {
    (is_logic(condition) ? jump_by_logic : jump_by_quantifier)(lowering, condition, when, target);
  }
}

void lower_guard(Lowering *lowering, const Expr *condition, Label otherwise) {
  lower_jump(lowering, condition, false, otherwise);
  know(lowering, condition, true);
}

static Register negate(Lowering *lowering, Register truth) {
  return compute(lowering, OP_XOR, truth, word_register(lowering, 1));
}

static bool has_cheap_operands(Lowering *lowering, const Expr *expr, size_t first) {
  for (size_t i = first; i < expr->count; i++) {
    if (!is_cheap(lowering, expr->operands[i])) return false;
  }
  return expr->count <= 4;
}

static Register lower_by_jumps(Lowering *lowering, const Expr *expr) {
  Label done = new_label(lowering);
  lower_first_operands(lowering, is_logic(expr) ? expr->operands[0] : expr);
  Register truth = compute(lowering, OP_MOVE, word_register(lowering, 0), 0);
  open_block(lowering);
  (is_logic(expr) ? jump_by_logic : jump_by_quantifier)(lowering, expr, false, done);
  EMIT(lowering, OP_MOVE, .a = truth, .b = word_register(lowering, 1));
  place_label(lowering, done);
  close_block(lowering);
  return truth;
}

Register lower_condition(Lowering *lowering, const Expr *expr) {
  if (is_op(expr, BM_OP_NOT)) return negate(lowering, lower(lowering, expr->operands[0]));
  if (is_logic(expr) && has_cheap_operands(lowering, expr, 1)) {
    Register total = lower(lowering, expr->operands[0]);
    for (size_t i = 1; i < expr->count; i++) {
      Register next = lower(lowering, expr->operands[i]);
      total = compute(lowering, is_op(expr, BM_OP_AND) ? OP_AND : OP_OR, total, next);
    }
    return total;
  }
  if (is_made_of_jumps(expr)) return lower_by_jumps(lowering, expr);
  if (!is_comparison(expr)) return lower_set_test(lowering, expr);
  Comparison test = lower_sides(lowering, expr);
  Opcode op = test.op == BM_OP_EQ   ? (test.is_real ? OP_EQ_REAL : OP_EQ)
              : test.op == BM_OP_LT ? (test.is_real ? OP_LT_REAL : OP_LT)
                                    : (test.is_real ? OP_LE_REAL : OP_LE);
  Register truth = compute(lowering, op, test.left, test.right);
  return test.negated ? negate(lowering, truth) : truth;
}

Register lower_choice(Lowering *lowering, const Expr *expr) {
  const Expr *condition = expr->operands[0];
  bool holds = false;
  if (is_known(lowering, condition, &holds)) return lower(lowering, expr->operands[holds ? 1 : 2]);
  lower_first_operands(lowering, condition);
  Register result = new_register(lowering, expr_words(expr));
  if (expr_words(expr) == 1 && has_cheap_operands(lowering, expr, 1)) {
    Register truth = lower(lowering, condition), then = lower(lowering, expr->operands[1]);
    return EMIT(lowering, expr->head.type == BM_REAL ? OP_SELECT_REAL : OP_SELECT, .a = result,
                .b = then, .c = lower(lowering, expr->operands[2]), .d = truth);
  }
  Label otherwise = new_label(lowering), done = new_label(lowering);
  open_block(lowering);
  open_block(lowering);
  lower_guard(lowering, condition, otherwise);
  move_value(lowering, expr, result, lower(lowering, expr->operands[1]));
  EMIT(lowering, OP_JUMP, .target = done);
  close_block(lowering);
  place_label(lowering, otherwise);
  know(lowering, condition, false);
  move_value(lowering, expr, result, lower(lowering, expr->operands[2]));
  place_label(lowering, done);
  close_block(lowering);
  return result;
}
