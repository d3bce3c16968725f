/* Thresholds by vector instructions, over copies of their rows padded to whole vectors. */
#include "compile/rows.h"

enum { LANES = 8, PADDED_CELL_LIMIT = 1 << 22 };

/* The padding is a limit that nothing is below. */
static uint32_t place_padded(Lowering *lowering, const Rows *rows, size_t length) {
  bool is_real = rows->lookup->head.type == BM_REAL;
  size_t cells = rows->count * length;
  char *fresh = NULL;
  uint32_t offset =
      place_rows(lowering, rows, BM_OP_FILTER, length, is_real ? cells : cells / 2, &fresh);
  for (size_t i = 0; fresh && i < cells; i++) {
    const Word *entry = rows_entry(rows, i / length, i % length);
    if (is_real) {
      memcpy(fresh + i * sizeof(Word), &(Word){entry ? *entry : word_from_real(NAN)}, sizeof(Word));
    } else {
      int32_t narrow = entry ? (int32_t)(int64_t)*entry : INT32_MIN;
      memcpy(fresh + i * sizeof narrow, &narrow, sizeof narrow);
    }
  }
  return offset;
}

static Register lower_real_row(Lowering *lowering, const Rows *rows, size_t length) {
  return lower_row_offset(lowering, rows, place_padded(lowering, rows, length), length);
}

Register lower_threshold(Lowering *lowering, const Expr *expr) {
  Threshold threshold;
  if (!as_threshold(lowering->compiler, expr, &threshold) || !expr->head.capacity) return 0;
  const Expr *symbol = expr->head.parameter;
  size_t length = (expr->head.capacity + LANES - 1) / LANES * LANES, words = expr_words(expr);
  Rows limits = rows_of(threshold.limits, symbol);
  Rows offsets = threshold.offsets ? rows_of(threshold.offsets, symbol) : limits;
  if ((limits.count + offsets.count) * length > PADDED_CELL_LIMIT) return 0;
  Instruction compare = {.op = threshold.offsets ? OP_ABOVE_REAL : OP_ABOVE,
                         .b = lower(lowering, threshold.number),
                         .n = (uint32_t)length};
  if (threshold.offsets) {
    compare.c = lower_real_row(lowering, &offsets, length);
    compare.d = lower_real_row(lowering, &limits, length);
    compare.k = threshold.is_strict;
  } else {
    compare.c = lower_row_offset(lowering, &limits, 0, length);
    compare.k = place_padded(lowering, &limits, length);
  }
  Register result = compare.a = new_register(lowering, words);
  emit(lowering, &compare);
  emit_set_operator(lowering, BM_OP_INTERSECTION, words, result, result,
                    lower(lowering, expr->operands[0]));
  return result;
}
