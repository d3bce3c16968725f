/* A fold over a set in one lookup for each byte of the set: for each of the 256 values of a byte, a
 * table has the fold of its members. Only for folds that give one result in any order. */
#include "compile/rows.h"
#include "model/arithmetic.h"

/* Tables that outgrow the processor's cache are slower than the loop. */
enum { FEWEST_MEMBERS = 4, MOST_MEMBERS = 2048, TABLE_BYTES = 768 << 10, ALL_DATA_WORDS = 1 << 23 };

typedef struct ByteFold {
  Rows rows;
  bm_op op;
  bm_type type;
  size_t bytes;      /* of the set */
  size_t entry_size; /* in bytes */
} ByteFold;

static size_t entry_count(const ByteFold *fold) { return fold->rows.count * fold->bytes * 256; }

static void add_member(const ByteFold *fold, char *entry, const Word *value) {
  if (fold->entry_size == sizeof(int32_t)) {
    int32_t total = 0;
    memcpy(&total, entry, sizeof total);
    total += (int32_t)(int64_t)*value;
    memcpy(entry, &total, sizeof total);
    return;
  }
  Word *words = (Word *)(void *)entry;
  if (fold->type != BM_SET) arithmetic_binary(BM_OP_ADD, fold->type, words, *value);
  for (size_t i = 0; fold->type == BM_SET && i < fold->entry_size / sizeof(Word); i++)
    words[i] |= value[i];
}

/* Each entry is the one without its lowest member, plus that member. */
static void fill_sums(const ByteFold *fold, char *entries) {
  size_t size = fold->entry_size;
  for (size_t table = 0; table < fold->rows.count * fold->bytes; table++, entries += 256 * size) {
    const Word *values[8];
    for (size_t bit = 0; bit < 8; bit++) {
      values[bit] = rows_entry(&fold->rows, table / fold->bytes, table % fold->bytes * 8 + bit);
    }
    for (unsigned byte = 1; byte < 256; byte++) {
      memcpy(entries + byte * size, entries + (byte & (byte - 1)) * size, size);
      const Word *value = values[__builtin_ctz(byte)];
      if (value) add_member(fold, entries + byte * size, value);
    }
  }
}

/* A member's merit is 1 more than the number that it beats, and `values` maps a merit back. */
static uint16_t merit_of(const ByteFold *fold, size_t row, size_t member, Word *values) {
  const Word *own = rows_entry(&fold->rows, row, member);
  if (!own) return 0;
  uint16_t merit = 1;
  for (size_t k = 0; k < 8 * fold->bytes; k++) {
    const Word *other = rows_entry(&fold->rows, row, k);
    if (other &&
        arithmetic_compare(fold->op == BM_OP_MAX ? BM_OP_GT : BM_OP_LT, fold->type, *own, *other))
      merit++;
  }
  values[merit] = *own;
  return merit;
}

static size_t merit_count(const ByteFold *fold) { return 8 * fold->bytes + 1; }

static void fill_merits(const ByteFold *fold, char *entries, Word *values) {
  for (size_t table = 0; table < fold->rows.count * fold->bytes; table++) {
    size_t row = table / fold->bytes;
    uint16_t merits[8], best[256] = {0};
    for (size_t bit = 0; bit < 8; bit++) {
      merits[bit] =
          merit_of(fold, row, table % fold->bytes * 8 + bit, values + row * merit_count(fold));
    }
    for (unsigned byte = 1; byte < 256; byte++) {
      uint16_t rest = best[byte & (byte - 1)], own = merits[__builtin_ctz(byte)];
      best[byte] = own > rest ? own : rest;
    }
    memcpy(entries + table * sizeof best, best, sizeof best);
  }
}

static Register lower_extreme(Lowering *lowering, const ByteFold *fold, Register set) {
  size_t entry_words = entry_count(fold) * sizeof(uint16_t) / sizeof(Word);
  char *fresh = NULL;
  uint32_t offset = place_rows(lowering, &fold->rows, fold->op, fold->bytes,
                               entry_words + fold->rows.count * merit_count(fold), &fresh);
  if (fresh) fill_merits(fold, fresh, (Word *)(void *)fresh + entry_words);
  Register row = lower_row_offset(lowering, &fold->rows, 0, fold->bytes * 256);
  Register merit = EMIT(lowering, OP_MAX_BYTES, .a = new_register(lowering, 1), .b = set, .c = row,
                        .k = offset, .n = (uint32_t)fold->bytes);
  check_range(lowering, merit, 1, merit_count(fold));
  row = lower_row_offset(lowering, &fold->rows, entry_words, merit_count(fold));
  return EMIT(lowering, fold->type == BM_REAL ? OP_LOAD_REAL : OP_LOAD,
              .a = new_register(lowering, 1), .b = row, .c = merit, .k = offset);
}

static Register lower_sum(Lowering *lowering, const ByteFold *fold, Register set) {
  bool is_narrow = fold->entry_size == sizeof(int32_t);
  size_t words = is_narrow ? 1 : fold->entry_size / sizeof(Word);
  char *fresh = NULL;
  uint32_t offset = place_rows(lowering, &fold->rows, fold->op, fold->bytes,
                               entry_count(fold) * fold->entry_size / sizeof(Word), &fresh);
  if (fresh) fill_sums(fold, fresh);
  Opcode op = fold->type == BM_SET    ? OP_UNITE_BYTES
              : fold->type == BM_REAL ? OP_SUM_BYTES_REAL
              : is_narrow             ? OP_SUM_BYTES_NARROW
                                      : OP_SUM_BYTES;
  Register row = lower_row_offset(lowering, &fold->rows, 0, fold->bytes * 256 * words);
  Register width = word_register(lowering, words);
  return EMIT(lowering, op, .a = new_register(lowering, words), .b = set, .c = row, .d = width,
              .k = offset, .n = (uint32_t)fold->bytes);
}

/* 0 if the fold does not qualify. */
static size_t entry_size_for(Lowering *lowering, const Expr *expr, double members) {
  Facts value = facts(lowering->compiler, expr->operands[1]);
  switch (expr->head.fold) {
  case BM_OP_UNION: return expr_words(expr) * sizeof(Word);
  case BM_OP_MIN:
  case BM_OP_MAX: return value.maybe_nan || value.maybe_minus_zero ? 0 : sizeof(uint16_t);
  case BM_OP_ADD: break;
  default: return 0;
  }
  if (!facts_sum_is_exact(expr->head.type, value, members)) return 0;
  bool narrows = runs(lowering->compiler, PASS_NARROW_TABLES) && expr->head.type != BM_REAL &&
                 8 * interval_magnitude(value.range) <= INT32_MAX;
  return narrows ? sizeof(int32_t) : sizeof(Word);
}

Register lower_by_bytes(Lowering *lowering, const Expr *expr) {
  Compiler *compiler = lowering->compiler;
  const Expr *symbol = expr->head.parameter, *set = expr->operands[0], *body = expr->operands[1];
  Interval members = facts(compiler, set).range;
  if (!runs(compiler, PASS_BYTE_TABLES) || !is_row_lookup(compiler, body, symbol) ||
      interval_count(members) < FEWEST_MEMBERS || members.high >= MOST_MEMBERS ||
      lowering->program->data.count > ALL_DATA_WORDS) {
    return 0;
  }
  size_t bytes = (size_t)members.high / 8 + 1;
  if (bytes > DENSE_BYTES) bytes = (bytes + 7) / 8 * 8;
  ByteFold fold = {rows_of(body, symbol), expr->head.fold, expr->head.type, bytes,
                   entry_size_for(lowering, expr, 8 * (double)bytes)};
  if (!fold.entry_size || entry_count(&fold) * fold.entry_size > TABLE_BYTES) return 0;
  bool is_extreme = fold.op == BM_OP_MIN || fold.op == BM_OP_MAX;
  return (is_extreme ? lower_extreme : lower_sum)(lowering, &fold, lower(lowering, set));
}
