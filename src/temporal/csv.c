/* Reads a signal from CSV as people and spreadsheets save it. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/encoding.h"
#include "temporal/csv_layout.h"
#include "temporal/signal.h"

typedef struct Reader {
  Layout layout;
  size_t time; /* the field that holds it */
  bm_signal *signal;
} Reader;

/* Where a field goes: 0 for the time, then the other fields in order. */
static size_t series_of(const Reader *reader, size_t index) {
  return index == reader->time ? 0 : index - reader->layout.first + (index < reader->time);
}

static Column *column_of(const Reader *reader, size_t index) {
  return index == reader->time ? NULL : &reader->signal->about[series_of(reader, index) - 1];
}

static bool is_time(const Layout *layout, Field heading) {
  const char *name = layout->options.time;
  if (!name) return field_is_word(heading, "time");
  return heading.length == strlen(name) && memcmp(heading.start, name, heading.length) == 0;
}

/* Time is the first column, unless the header or the options say otherwise. */
static bool choose_time(Reader *reader) {
  Layout *layout = &reader->layout;
  reader->time = layout->first;
  Cursor cursor = layout->header;
  if (cursor.next && !next_row(layout, &cursor)) return false;
  Field first = row_field(&layout->row, layout->first);
  bool settled =
      !layout->options.time && (field_is_word(first, "t") || field_is_word(first, "step"));
  for (size_t i = layout->first; cursor.next && !settled && i < layout->end; i++) {
    if (!is_time(layout, row_field(&layout->row, i))) continue;
    reader->time = i;
    return true;
  }
  return !layout->options.time || FAIL(layout->error, BM_ERROR_INPUT, "%s: no column is named '%s'",
                                       layout->name, layout->options.time);
}

/* A first column with a name, whose numbers increase, could be the time as well. */
static bool check_time_is_clear(const Reader *reader) {
  const Layout *layout = &reader->layout;
  const bm_signal *signal = reader->signal;
  if (reader->time == layout->first || layout->options.time || !signal->about[0].name) return true;
  for (size_t row = 1; row < signal->rows; row++) {
    if (!isgreater(signal->series[1][row], signal->series[1][row - 1])) return true;
  }
  return FAIL(
      layout->error, BM_ERROR_INPUT,
      "%s: the time is ambiguous: column %zu is named so, but '%s' comes first and increases "
      "too; name one of them in the option time",
      layout->name, reader->time + 1, signal->about[0].name);
}

static bool read_name(Reader *reader, Field field, const char **name) {
  Text text = {0};
  for (size_t i = field.length && *field.start == '\''; i < field.length; i++) {
    text_write(&text, &field.start[i], 1);
    i += field.start[i] == '"' && i + 1 < field.length && field.start[i + 1] == '"';
  }
  bm_error *error = reader->layout.error;
  bool kept = text.failed ? out_of_memory(error)
                          : signal_keep(reader->signal, name, text_string(&text), error);
  text_free(&text);
  return kept;
}

static bool read_names(Reader *reader, bool aliases) {
  Layout *layout = &reader->layout;
  Cursor cursor = aliases ? layout->aliases : layout->header;
  if (!cursor.next) return true;
  if (!next_row(layout, &cursor)) return false;
  for (size_t i = layout->first; i < layout->end; i++) {
    Column *column = column_of(reader, i);
    if (!column) continue;
    if (!read_name(reader, row_field(&layout->row, i), aliases ? &column->alias : &column->name)) {
      return false;
    }
  }
  return true;
}

/* A named column with no number in it, such as one of remarks, is an error only if it is used. */
static bool read_field(Reader *reader, size_t index) {
  Layout *layout = &reader->layout;
  bm_signal *signal = reader->signal;
  Column *column = column_of(reader, index);
  Field field = row_field(&layout->row, index);
  double *number = &signal->series[series_of(reader, index)][signal->rows];
  bool is_text = column && column->fault;
  if (field_number(field, layout->options.decimal, number)) {
    return !is_text || FAIL(layout->error, BM_ERROR_INPUT, "%s", column->fault);
  }
  *number = NAN;
  if (is_text) return true;
  not_a_number(layout, index);
  if (field_is_number(field)) {
    error_append(layout->error, " in a file whose decimal mark is '%c'", layout->options.decimal);
    return false;
  }
  return !signal->rows && column && column->name &&
         signal_keep(signal, &column->fault, layout->error->message, layout->error);
}

static bool read_row(Reader *reader) {
  Layout *layout = &reader->layout;
  const Row *row = &layout->row;
  if (row->first < layout->first || row->end > layout->end) {
    return REFUSE(layout, row->first < layout->first ? row->first : row->end - 1,
                  "row %d has nothing in this column", layout->data_line);
  }
  for (size_t i = layout->first; i < layout->end; i++) {
    if (!read_field(reader, i)) return false;
  }
  return signal_check_time(reader->signal, reader->signal->rows++, layout->error) ||
         locate_field(layout, reader->time);
}

static size_t count_lines(const char *text) {
  size_t lines = 1;
  for (const char *next = text; (next = strchr(next, '\n')); next++) lines++;
  return lines;
}

static bool read_signal(Reader *reader) {
  Layout *layout = &reader->layout;
  if (!layout_find(layout) || !choose_time(reader)) return false;
  reader->signal = signal_allocate(count_lines(layout->data.next), layout->end - layout->first - 1,
                                   layout->error);
  if (!reader->signal || !read_names(reader, false) || !read_names(reader, true)) return false;
  for (Cursor cursor = layout->data; *cursor.next;) {
    if (!next_row(layout, &cursor) || (layout->row.end && !read_row(reader))) return false;
  }
  return check_time_is_clear(reader);
}

static bool check_options(const bm_csv_options *options, bm_error *error) {
  if (!strchr(",;\t|", options->separator)) {
    return FAIL(error, BM_ERROR_INPUT, "the separator must be a comma, semicolon, tab or bar");
  }
  return strchr(".,", options->decimal) ||
         FAIL(error, BM_ERROR_INPUT, "the decimal mark must be '.' or ','");
}

static bm_signal *parse(Text *text, const char *name, const bm_csv_options *options,
                        bm_error *error) {
  if ((options && !check_options(options, error)) || !text_decode(text, name, error)) return NULL;
  bm_error failure; /* also holds faults that turn out not to matter */
  Reader reader = {.layout = {.name = name, .start = {text_string(text), 1, 0}, .error = &failure}};
  if (options) reader.layout.options = *options;
  bool done = read_signal(&reader);
  VECTOR_FREE(&reader.layout.row.fields);
  if (done) return reader.signal;
  *error = failure;
  bm_signal_free(reader.signal);
  return NULL;
}

bm_signal *bm_signal_parse(const char *bytes, size_t size, const char *name,
                           const bm_csv_options *options, bm_error *error) {
  Text text = {0};
  text_write(&text, bytes, size);
  bm_signal *signal = parse(&text, name, options, error);
  text_free(&text);
  return signal;
}

bm_signal *bm_signal_read(const char *path, const bm_csv_options *options, bm_error *error) {
  Text text = {0};
  /* The limit keeps every line's number within an int. */
  bool read = file_read(path, INT32_MAX - 2, &text, error);
  bm_signal *signal = read ? parse(&text, path, options, error) : NULL;
  text_free(&text);
  return signal;
}
