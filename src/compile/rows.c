#include "compile/rows.h"

static size_t length_along(const Rows *rows, size_t axis) {
  Range range = rows->lookup->head.table->ranges[axis];
  return range.end - range.first;
}

Rows rows_of(const Expr *lookup, const Expr *symbol) {
  Rows rows = {lookup, 0, 1};
  for (size_t i = 0; i < lookup->count; i++) {
    if (lookup->operands[i] == symbol) {
      rows.axis = i;
    } else {
      rows.count *= length_along(&rows, i);
    }
  }
  return rows;
}

const Word *rows_entry(const Rows *rows, size_t row, size_t member) {
  const Table *table = rows->lookup->head.table;
  Word indices[TABLE_RANK_LIMIT];
  for (size_t i = table->rank; i-- > 0;) {
    indices[i] = i == rows->axis ? member : table->ranges[i].first + row % length_along(rows, i);
    if (i != rows->axis) row /= length_along(rows, i);
  }
  return table_entry(table, indices, table->rank);
}

Register lower_row_offset(Lowering *lowering, const Rows *rows, size_t start, size_t stride) {
  Compiler *compiler = lowering->compiler;
  const Expr *offset = NULL;
  for (size_t i = rows->lookup->count; i-- > 0;) {
    if (i == rows->axis) continue;
    const Expr *term = BUILD(compiler, BM_OP_MULTIPLY, rows->lookup->operands[i],
                             make_scalar(compiler, BM_ELEMENT, stride));
    offset = offset ? BUILD(compiler, BM_OP_ADD, term, offset) : term;
    start -= rows->lookup->head.table->ranges[i].first * stride;
    stride *= length_along(rows, i);
  }
  const Expr *origin = make_scalar(compiler, BM_ELEMENT, start);
  return lower(lowering, offset ? BUILD(compiler, BM_OP_ADD, offset, origin) : origin);
}

uint32_t place_rows(Lowering *lowering, const Rows *rows, Word form, size_t size, size_t words,
                    char **fresh) {
  Word key[] = {(uintptr_t)rows->lookup->head.table, rows->axis, form, size};
  MapEntry *entry = map_insert(&lowering->tables, key, sizeof key);
  *fresh = NULL;
  if (!entry) give_up(lowering->compiler, NO_MEMORY);
  if (!entry || entry->number) return entry ? (uint32_t)entry->number - 1 : 0;
  uint32_t offset = 0;
  *fresh = (char *)add_data(lowering, words, &offset);
  entry->number = (Word)offset + 1;
  return offset;
}
