/* Reads a signal from CSV as people and spreadsheets save it. What the text leaves open is an
 * error, never a guess. */
#include <stdint.h>
#include <string.h>

#include "base/encoding.h"
#include "temporal/csv_number.h"
#include "temporal/signal.h"

enum { ROWS_SAMPLED = 200, QUOTED_LENGTH = 60 };

typedef struct Reader {
  const char *name;
  bm_csv_options options;
  Cursor start;      /* of the text */
  Cursor data;       /* before the first row of numbers */
  int data_line;     /* of that row */
  size_t first, end; /* the fields that it fills */
  Row row;
  bm_signal *signal;
  bm_error *error;
} Reader;

static bool locate(const Reader *reader, size_t field) {
  error_prepend(reader->error, "%s: row %d, column %zu: ", reader->name, reader->row.line,
                field + 1);
  return false;
}

/* Blames a field of the current row. */
#define REFUSE(reader, field, ...)                                                                 \
  (error_set((reader)->error, BM_ERROR_INPUT, __VA_ARGS__), locate(reader, field))

static int shown_length(Field field) {
  return field.length < QUOTED_LENGTH ? (int)field.length : QUOTED_LENGTH;
}

static bool not_a_number(const Reader *reader, size_t index) {
  Field field = row_field(&reader->row, index);
  if (!field.length) return REFUSE(reader, index, "the value is missing");
  return REFUSE(reader, index, "'%.*s' is not a number", shown_length(field), field.start);
}

static bool next_row(Reader *reader, Cursor *cursor) {
  return row_read(cursor, &reader->row, reader->error);
}

static bool starts_with_number(const Row *row) {
  return field_is_number(row_field(row, row->first));
}

static bool has_number(const Row *row) {
  for (size_t i = row->first; i < row->end; i++) {
    if (field_is_number(row_field(row, i))) return true;
  }
  return false;
}

/* Takes the separator under which most rows hold numbers. The comma comes last and loses a tie,
 * since it also splits the decimals of 0,5;1,5. */
static bool choose_separator(Reader *reader) {
  const char *text = reader->start.next;
  size_t quotes = *text == '"';
  if (strncmp(text + quotes, "sep=", 4) == 0 && text[quotes + 4] &&
      strchr(",;\t|", text[quotes + 4]) && !reader->options.separator) {
    reader->options.separator = text[quotes + 4];
  }
  reader->start.separator = reader->options.separator ? reader->options.separator : ',';
  size_t best = 0;
  for (const char *separator = "\t;|,"; *separator && !reader->options.separator; separator++) {
    Cursor cursor = {text, 1, *separator};
    size_t score = 0;
    for (int i = 0; i < ROWS_SAMPLED && *cursor.next; i++) {
      if (!next_row(reader, &cursor)) return false;
      score += reader->row.end - reader->row.first >= 2 && has_number(&reader->row);
    }
    if (score > best) reader->start.separator = *separator;
    if (score > best) best = score;
  }
  return true;
}

static bool has_no_data(Reader *reader) {
  for (Cursor cursor = reader->start; *cursor.next;) {
    if (!next_row(reader, &cursor)) return false;
    if (reader->row.line > reader->options.header && has_number(&reader->row)) {
      return not_a_number(reader, reader->row.first);
    }
  }
  return FAIL(reader->error, BM_ERROR_INPUT,
              "%s: no row holds numbers separated by commas, semicolons, tabs or bars",
              reader->name);
}

/* With a header given, only rows of pure text, such as units, may stand between it and the data. */
static bool is_data(const Reader *reader) {
  const Row *row = &reader->row;
  if (!reader->options.header) return starts_with_number(row);
  return row->line > reader->options.header && has_number(row);
}

static bool find_data(Reader *reader) {
  Cursor cursor = reader->start;
  do {
    reader->data = cursor;
    if (!next_row(reader, &cursor)) return false;
    if (!reader->row.end) return has_no_data(reader);
  } while (!is_data(reader));
  reader->data_line = reader->row.line;
  reader->first = reader->row.first;
  reader->end = reader->row.end;
  return reader->end - reader->first >= 2 ||
         REFUSE(reader, reader->end, "a row needs a time and at least one value");
}

static bool read_name(Reader *reader, size_t column, Field field) {
  Text name = {0};
  for (size_t i = field.length && *field.start == '\''; i < field.length; i++) {
    text_write(&name, &field.start[i], 1);
    i += field.start[i] == '"' && i + 1 < field.length && field.start[i + 1] == '"';
  }
  bool set = name.failed
                 ? out_of_memory(reader->error)
                 : signal_set_name(reader->signal, column, text_string(&name), reader->error);
  text_free(&name);
  return set;
}

static bool read_header(Reader *reader) {
  const Row *row = &reader->row;
  if (row->first < reader->first || row->end > reader->end) {
    size_t missing = row->first < reader->first ? row->first : reader->end;
    reader->row.line = reader->data_line;
    return REFUSE(reader, missing, "the value is missing");
  }
  if (row->fields.count < reader->end) {
    return REFUSE(reader, row->fields.count,
                  "the header has %zu columns, but row %d has %zu; if it is a title, set the "
                  "option header to none",
                  row->fields.count, reader->data_line, reader->end);
  }
  for (size_t i = reader->first + 1; i < reader->end; i++) {
    if (!read_name(reader, i - reader->first - 1, row_field(row, i))) return false;
  }
  return true;
}

/* The header is the last row above the data with more in it than a title's one cell. */
static bool read_preamble(Reader *reader) {
  const Row *row = &reader->row;
  int wanted = reader->options.header;
  Cursor header = {0};
  for (Cursor cursor = reader->start; cursor.next != reader->data.next;) {
    Cursor before = cursor;
    if (!next_row(reader, &cursor)) return false;
    if (!wanted && row->end == reader->end && has_number(row)) {
      not_a_number(reader, row->first);
      error_append(reader->error, "; if this row is no data, give the header's row as the option "
                                  "header");
      return false;
    }
    bool is_title = row->end - row->first == 1 && row->first <= reader->first;
    if (wanted ? row->line == wanted : !is_title) header = before;
  }
  if (header.next) return next_row(reader, &header) && read_header(reader);
  return wanted <= 0 || FAIL(reader->error, BM_ERROR_INPUT,
                             "%s: row %d is empty, so it is no header", reader->name, wanted);
}

/* Finds the first number that reads with one decimal mark only. Without any, a comma-separated file
 * has decimal points; otherwise 1,234 and 1.234 could each be a thousand times the other. */
static bool choose_decimal(Reader *reader) {
  bool doubted = false;
  for (Cursor cursor = reader->data; *cursor.next && !reader->options.decimal;) {
    if (!next_row(reader, &cursor)) return false;
    for (size_t i = reader->row.first; i < reader->row.end && !reader->options.decimal; i++) {
      Field field = row_field(&reader->row, i);
      bool has_comma = memchr(field.start, ',', field.length);
      if (!has_comma && !memchr(field.start, '.', field.length)) continue;
      double number = 0;
      bool with_point = field_number(field, '.', &number);
      if (with_point != field_number(field, ',', &number)) {
        reader->options.decimal = with_point ? '.' : ',';
      } else if (with_point && !doubted && (has_comma || cursor.separator != ',')) {
        doubted = true;
        REFUSE(reader, i,
               "'%.*s' is ambiguous: its mark may start decimals or group thousands; set the "
               "option decimal to '.' or ','",
               shown_length(field), field.start);
      }
    }
  }
  if (reader->options.decimal) return true;
  reader->options.decimal = '.';
  return !doubted;
}

static bool read_numbers(Reader *reader) {
  const Row *row = &reader->row;
  bm_signal *signal = reader->signal;
  if (row->first < reader->first || row->end > reader->end) {
    return REFUSE(reader, row->first < reader->first ? row->first : row->end - 1,
                  "row %d has nothing in this column", reader->data_line);
  }
  for (size_t i = reader->first; i < reader->end; i++) {
    Field field = row_field(row, i);
    double *number = &signal->series[i - reader->first][signal->rows];
    if (field_number(field, reader->options.decimal, number)) continue;
    not_a_number(reader, i);
    if (field_is_number(field)) {
      error_append(reader->error, " in a file whose decimal mark is '%c'", reader->options.decimal);
    }
    return false;
  }
  return signal_check_time(signal, signal->rows++, reader->error) || locate(reader, reader->first);
}

/* A row takes a line, and two bytes for each of its fields. */
static size_t most_rows(const char *text, size_t fields) {
  size_t lines = 1;
  for (const char *next = text; (next = strchr(next, '\n')); next++) lines++;
  size_t fitting = strlen(text) / (2 * fields) + 2;
  return lines < fitting ? lines : fitting;
}

static bool read_signal(Reader *reader) {
  if (!choose_separator(reader) || !find_data(reader)) return false;
  size_t fields = reader->end - reader->first;
  reader->signal = signal_allocate(most_rows(reader->data.next, fields), fields - 1, reader->error);
  if (!reader->signal || !read_preamble(reader) || !choose_decimal(reader)) return false;
  for (Cursor cursor = reader->data; *cursor.next;) {
    if (!next_row(reader, &cursor) || (reader->row.end && !read_numbers(reader))) return false;
  }
  return true;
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
  Reader reader = {.name = name, .start = {text_string(text), 1, 0}, .error = error};
  if (options) reader.options = *options;
  bool done = read_signal(&reader);
  VECTOR_FREE(&reader.row.fields);
  if (done) return reader.signal;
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
