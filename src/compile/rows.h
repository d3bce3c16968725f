/* A dense table seen as rows along the one index that is a loop's symbol. */
#ifndef COMPILE_ROWS_H
#define COMPILE_ROWS_H

#include "compile/lowering.h"

typedef struct Rows {
  const Expr *lookup;
  size_t axis, count;
} Rows;

/* The lookup has passed is_row_lookup. */
Rows rows_of(const Expr *lookup, const Expr *symbol);

/* NULL for a member that the table does not have. */
const Word *rows_entry(const Rows *rows, size_t row, size_t member);

/* start + stride * the row that the lookup's other indices choose. */
Register lower_row_offset(Lowering *lowering, const Rows *rows, size_t start, size_t stride);

/* Room for data derived from the rows; `form` and `size` tell one kind from another. `fresh` is
 * where to write it, or NULL if that has been done. */
uint32_t place_rows(Lowering *lowering, const Rows *rows, Word form, size_t size, size_t words,
                    char **fresh);

#endif
