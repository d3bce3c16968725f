/* Works out where a CSV text keeps its header and its numbers, and how it spells them. What the
 * text leaves open is an error, never a guess. */
#ifndef TEMPORAL_CSV_LAYOUT_H
#define TEMPORAL_CSV_LAYOUT_H

#include "bellman/temporal.h"
#include "temporal/csv_number.h"

typedef struct Layout {
  const char *name;       /* of the file */
  bm_csv_options options; /* the decimal mark gets filled in */
  Cursor start;           /* of the text */
  Cursor header, aliases; /* before the rows of headings; zero if there is none */
  Cursor data;            /* before the first row of numbers */
  int data_line;          /* of that row */
  size_t first, end;      /* the fields that the table fills */
  Row row;                /* the one last read */
  bm_error *error;
} Layout;

/* Needs the name, the options, the start and the error. */
bool layout_find(Layout *layout);

static inline bool next_row(Layout *layout, Cursor *cursor) {
  return row_read(cursor, &layout->row, layout->error);
}

/* Each blames a field of the row last read, and gives false. */
bool locate_field(const Layout *layout, size_t index);
bool not_a_number(const Layout *layout, size_t index);
#define REFUSE(layout, index, ...)                                                                 \
  (error_set((layout)->error, BM_ERROR_INPUT, __VA_ARGS__), locate_field(layout, index))

#endif
