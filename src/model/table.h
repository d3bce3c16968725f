/* Constant data: dense tables, and sparse ones (dictionaries). */
#ifndef MODEL_TABLE_H
#define MODEL_TABLE_H

#include "base/vector.h"
#include "bellman/model.h"
#include "model/expr.h"

enum { TABLE_RANK_LIMIT = 3 };

/* The members first, first + 1, ..., end - 1. */
typedef struct Range {
  size_t first, end;
} Range;

struct bm_table {
  const char *name;
  bm_type type;
  size_t capacity; /* of each entry, in a table of sets */

  /* A dense table has a cell for every index in range, the last index fastest, and any other index
   * fails. Rank 0 is a named constant. */
  size_t rank;
  Range ranges[TABLE_RANK_LIMIT];
  Word *cells;

  /* A sparse one takes any list of indices. */
  bool sparse;
  Map entries; /* index words to a pointer to the entry's words */
  const Word *fallback;
  VECTOR(const MapEntry *) keys; /* the entries, oldest first */

  bm_table_spec spec; /* as it was declared */
  const bm_model *model;
};

/* The entry's words, or NULL if a dense table's index is out of range. */
const Word *table_entry(const Table *table, const Word *indices, size_t count);

/* Says which index is out of range, after table_entry has given NULL. */
void table_range_error(const Table *table, const Word *indices, bm_error_kind kind,
                       bm_error *error);

void table_free(Table *table);

#endif
