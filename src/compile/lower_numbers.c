/* Arithmetic, and which file takes which operator. */
#include "compile/lowering.h"

static const Word TOP_BIT = (Word)1 << 63;

static Opcode real_opcode(bm_op op) {
  switch (op) {
  case BM_OP_ADD: return OP_ADD_REAL;
  case BM_OP_SUBTRACT: return OP_SUBTRACT_REAL;
  case BM_OP_MULTIPLY: return OP_MULTIPLY_REAL;
  case BM_OP_DIVIDE: return OP_DIVIDE_REAL;
  case BM_OP_MIN: return OP_MIN_REAL;
  case BM_OP_MAX: return OP_MAX_REAL;
  case BM_OP_NEGATE: return OP_NEGATE_REAL;
  case BM_OP_ABS: return OP_ABS_REAL;
  case BM_OP_SQRT: return OP_SQRT;
  case BM_OP_CEIL: return OP_CEIL;
  case BM_OP_FLOOR: return OP_FLOOR;
  case BM_OP_TRUNC: return OP_TRUNC;
  default: return OP_MATH;
  }
}

static Opcode whole_opcode(bm_op op, bm_type type, bool is_checked) {
  switch (op) {
  case BM_OP_ADD: return is_checked ? OP_ADD_CHECKED : OP_ADD;
  case BM_OP_SUBTRACT: return is_checked ? OP_SUBTRACT_CHECKED : OP_SUBTRACT;
  case BM_OP_MULTIPLY: return is_checked ? OP_MULTIPLY_CHECKED : OP_MULTIPLY;
  case BM_OP_DIVIDE: return type == BM_ELEMENT ? OP_DIVIDE_WORD : OP_DIVIDE;
  case BM_OP_REMAINDER: return type == BM_ELEMENT ? OP_REMAINDER_WORD : OP_REMAINDER;
  case BM_OP_MIN: return OP_MIN;
  default: return OP_MAX;
  }
}

void emit_arithmetic(Lowering *lowering, bm_op op, bm_type type, Checking checking, Register a,
                     Register b, Register c) {
  Opcode opcode = type == BM_REAL ? real_opcode(op) : whole_opcode(op, type, checking == CHECKED);
  if (checking != HUGE_ELEMENTS || (op != BM_OP_MIN && op != BM_OP_MAX)) {
    EMIT(lowering, opcode, .a = a, .b = b, .c = c, .k = op);
    return;
  }
  /* With the top bit flipped, words compare as integers. */
  Register top = word_register(lowering, TOP_BIT);
  b = compute(lowering, OP_XOR, b, top);
  c = compute(lowering, OP_XOR, c, top);
  EMIT(lowering, OP_XOR, .a = a, .b = compute(lowering, opcode, b, c), .c = top);
}

Checking checking_for(Lowering *lowering, const Expr *expr) {
  Facts known = facts(lowering->compiler, expr);
  bool is_huge = known.range.high >= 0x1p63;
  bm_type type = expr->head.type;
  for (size_t i = 0; i < expr->count; i++) {
    if (expr->operands[i]->head.type != BM_ELEMENT) continue;
    is_huge |= facts(lowering->compiler, expr->operands[i]).range.high >= 0x1p63;
    if (type == BM_BOOL) type = BM_ELEMENT;
  }
  if (type == BM_ELEMENT) return is_huge ? HUGE_ELEMENTS : UNCHECKED;
  return known.overflows ? CHECKED : UNCHECKED;
}

static Register lower_chain(Lowering *lowering, const Expr *expr) {
  Checking checking = checking_for(lowering, expr);
  bool from_right = expr->head.from_right;
  for (size_t i = 0; from_right && i < expr->count; i++) lower(lowering, expr->operands[i]);
  Register total = lower(lowering, expr->operands[from_right ? expr->count - 1 : 0]);
  Register result = new_register(lowering, 1);
  for (size_t i = 1; i < expr->count; i++) {
    Register next = lower(lowering, expr->operands[from_right ? expr->count - 1 - i : i]);
    emit_arithmetic(lowering, expr->head.op, expr->head.type, checking, result,
                    from_right ? next : total, from_right ? total : next);
    total = result;
  }
  return result;
}

static Register lower_conversion(Lowering *lowering, const Expr *expr) {
  const Expr *operand = expr->operands[0];
  Register value = lower(lowering, operand);
  if (is_op(expr, BM_OP_TO_REAL)) return compute(lowering, OP_TO_REAL, value, 0);
  Facts known = facts(lowering->compiler, operand);
  if (operand->head.type == BM_REAL) {
    bool may_fail = known.maybe_nan || interval_magnitude(known.range) >= 0x1p63;
    return EMIT(lowering, OP_TO_INTEGER, .a = new_register(lowering, 1), .b = value, .k = may_fail);
  }
  bool may_fail =
      operand->head.type == BM_ELEMENT ? known.range.high >= 0x1p63 : known.range.low < 0;
  if (may_fail) check_range(lowering, value, 0, TOP_BIT);
  return value;
}

static Register lower_unary(Lowering *lowering, const Expr *expr) {
  Register value = lower(lowering, expr->operands[0]), result = new_register(lowering, 1);
  if (expr->head.type == BM_REAL) {
    return EMIT(lowering, real_opcode(expr->head.op), .a = result, .b = value, .c = value,
                .k = expr->head.op);
  }
  emit_arithmetic(lowering, BM_OP_SUBTRACT, BM_INTEGER, checking_for(lowering, expr), result,
                  word_register(lowering, 0), value);
  return is_op(expr, BM_OP_ABS) ? compute(lowering, OP_MAX, value, result) : result;
}

Register lower_node(Lowering *lowering, const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_VARIABLE: return lower_variable(lowering, expr->head.variable);
  case BM_OP_COST: return EMIT(lowering, OP_INPUT, .a = new_register(lowering, 1), .k = INPUT_COST);
  case BM_OP_LOOKUP:
    return (expr->head.table->sparse ? lower_hosted : lower_lookup)(lowering, expr);
  case BM_OP_CALL:
  case BM_OP_SPANNING_TREE:
  case BM_OP_KNAPSACK:
  case BM_OP_SPANNING_TREE_OF_EDGES:
  case BM_OP_KNAPSACK_OF_ITEMS: return lower_hosted(lowering, expr);
  case BM_OP_IF: return lower_choice(lowering, expr);
  case BM_OP_FILTER: return lower_filter(lowering, expr);
  case BM_OP_COUNT: return lower_set_test(lowering, expr);
  case BM_OP_TO_ELEMENT:
  case BM_OP_TO_INTEGER:
  case BM_OP_TO_REAL: return lower_conversion(lowering, expr);
  default: break;
  }
  if (expr->head.type == BM_BOOL) return lower_condition(lowering, expr);
  if (is_op(expr, BM_OP_REDUCE) || is_op(expr, BM_OP_TABLE_REDUCE))
    return lower_reduction(lowering, expr);
  if (expr->head.type == BM_SET) return lower_set(lowering, expr);
  return (expr->count == 1 ? lower_unary : lower_chain)(lowering, expr);
}
