/* Splitting decoded CSV text into rows of fields. */
#ifndef TEMPORAL_CSV_FIELDS_H
#define TEMPORAL_CSV_FIELDS_H

#include "base/error.h"
#include "base/vector.h"

/* Without its quotes and surrounding spaces. Quotes inside are still doubled. */
typedef struct Field {
  const char *start;
  size_t length;
} Field;

typedef struct Row {
  VECTOR(Field) fields;
  size_t first, end; /* the fields outside this range are empty; both are 0 at the text's end */
  int line;
} Row;

typedef struct Cursor {
  const char *next; /* in NUL-terminated text with LF line ends */
  int line;
  char separator;
} Cursor;

/* Reads the next row that is not empty. Fails only when out of memory: a field with a stray quote
 * is taken as it stands. */
bool row_read(Cursor *cursor, Row *row, bm_error *error);

/* In any letter case. */
bool field_is_word(Field field, const char *lower_case);

/* An empty field for an index past the last. */
static inline Field row_field(const Row *row, size_t index) {
  return index < row->fields.count ? row->fields.items[index] : (Field){"", 0};
}

#endif
