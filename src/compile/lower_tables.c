/* Lookups in dense tables, which are copied into the program's data, narrowed where they fit. */
#include "compile/lowering.h"

static size_t length_of(Range range) { return range.end - range.first; }

static bool is_narrow(Lowering *lowering, const Table *table) {
  Compiler *compiler = lowering->compiler;
  return runs(compiler, PASS_NARROW_TABLES) && table->type != BM_REAL && table->type != BM_SET &&
         interval_magnitude(facts_of_table(&compiler->source, table).range) <= INT32_MAX;
}

static uint32_t place_table(Lowering *lowering, const Table *table) {
  uintptr_t key = (uintptr_t)table;
  MapEntry *entry = map_insert(&lowering->tables, &key, sizeof key);
  if (!entry) give_up(lowering->compiler, NO_MEMORY);
  if (!entry || entry->number) return entry ? (uint32_t)entry->number - 1 : 0;
  size_t words = value_words(table->type, table->capacity);
  for (size_t i = 0; i < table->rank; i++) words *= length_of(table->ranges[i]);
  bool narrows = is_narrow(lowering, table);
  uint32_t offset = 0;
  char *copy = (char *)add_data(lowering, narrows ? (words + 1) / 2 : words, &offset);
  if (copy && words && !narrows) memcpy(copy, table->cells, words * sizeof(Word));
  for (size_t i = 0; copy && narrows && i < words; i++) {
    int32_t cell = (int32_t)(int64_t)table->cells[i];
    memcpy(copy + i * sizeof cell, &cell, sizeof cell);
  }
  entry->number = (Word)offset + 1;
  return offset;
}

/* The cell is the sum of two registers. The first is an expression of all indices but the last, so
 * that it leaves a loop over the last. */
typedef struct Cell {
  Register row, column;
} Cell;

static Cell lower_cell(Lowering *lowering, const Expr *lookup) {
  Compiler *compiler = lowering->compiler;
  const Table *table = lookup->head.table;
  const Expr *row = NULL;
  Word start = 0;
  Cell cell = {.column = word_register(lowering, 0)};
  for (size_t i = 0; i < lookup->count; i++) {
    const Expr *index = lookup->operands[i];
    Range range = table->ranges[i];
    Interval known = facts(compiler, index).range;
    cell.column = lower(lowering, index);
    if (!interval_is_exact(known) ||
        !interval_within(known, (double)range.first, (double)range.end - 1)) {
      check_range(lowering, cell.column, range.first, length_of(range));
    }
    start = start * length_of(range) + range.first;
    if (i + 1 == lookup->count) break;
    row = row ? BUILD(compiler, BM_OP_ADD, row, index) : index;
    row = BUILD(compiler, BM_OP_MULTIPLY, row,
                make_scalar(compiler, BM_ELEMENT, length_of(table->ranges[i + 1])));
  }
  const Expr *origin = make_scalar(compiler, BM_ELEMENT, -start);
  cell.row = lower(lowering, row ? BUILD(compiler, BM_OP_ADD, row, origin) : origin);
  return cell;
}

Register lower_lookup(Lowering *lowering, const Expr *expr) {
  const Table *table = expr->head.table;
  size_t words = expr_words(expr);
  Cell cell = lower_cell(lowering, expr);
  Opcode op = words > 1                    ? OP_LOAD_WIDE
              : table->type == BM_REAL     ? OP_LOAD_REAL
              : is_narrow(lowering, table) ? OP_LOAD_NARROW
                                           : OP_LOAD;
  return EMIT(lowering, op, .a = new_register(lowering, words), .b = cell.row, .c = cell.column,
              .k = place_table(lowering, table), .n = (uint32_t)words);
}

Register lower_membership_in_table(Lowering *lowering, const Expr *expr) {
  const Expr *lookup = expr->operands[1];
  size_t words = expr_words(lookup);
  if (words == 1 || !is_op(lookup, BM_OP_LOOKUP) || lookup->head.table->sparse ||
      !is_below(lowering->compiler, expr->operands[0], 64 * words) ||
      is_managed(lowering, lookup)) {
    return 0;
  }
  Register member = lower(lowering, expr->operands[0]);
  Cell cell = lower_cell(lowering, lookup);
  Register start = compute(lowering, OP_ADD, cell.row, cell.column);
  start = compute(lowering, OP_MULTIPLY, start, word_register(lowering, words));
  Register index =
      EMIT(lowering, OP_SHIFT_DOWN, .a = new_register(lowering, 1), .b = member, .n = 6);
  Register word = EMIT(lowering, OP_LOAD, .a = new_register(lowering, 1), .b = start, .c = index,
                       .k = place_table(lowering, lookup->head.table));
  return compute(lowering, OP_HAS, word,
                 compute(lowering, OP_AND, member, word_register(lowering, 63)));
}
