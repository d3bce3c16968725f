#include "temporal/csv_layout.h"

#include <string.h>

enum { ROWS_SAMPLED = 200, QUOTED_LENGTH = 60 };

bool locate_field(const Layout *layout, size_t index) {
  error_prepend(layout->error, "%s: row %d, column %zu: ", layout->name, layout->row.line,
                index + 1);
  return false;
}

static int shown_length(Field field) {
  return field.length < QUOTED_LENGTH ? (int)field.length : QUOTED_LENGTH;
}

bool not_a_number(const Layout *layout, size_t index) {
  Field field = row_field(&layout->row, index);
  if (!field.length) return REFUSE(layout, index, "the value is missing");
  return REFUSE(layout, index, "'%.*s' is not a number", shown_length(field), field.start);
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
static bool choose_separator(Layout *layout) {
  const char *text = layout->start.next;
  size_t quotes = *text == '"';
  if (strncmp(text + quotes, "sep=", 4) == 0 && text[quotes + 4] &&
      strchr(",;\t|", text[quotes + 4]) && !layout->options.separator) {
    layout->options.separator = text[quotes + 4];
  }
  layout->start.separator = layout->options.separator ? layout->options.separator : ',';
  size_t best = 0;
  for (const char *separator = "\t;|,"; *separator && !layout->options.separator; separator++) {
    Cursor cursor = {text, 1, *separator};
    size_t score = 0;
    for (int i = 0; i < ROWS_SAMPLED && *cursor.next; i++) {
      if (!next_row(layout, &cursor)) return false;
      score += layout->row.end - layout->row.first >= 2 && has_number(&layout->row);
    }
    if (score > best) layout->start.separator = *separator;
    if (score > best) best = score;
  }
  return true;
}

static bool has_no_data(Layout *layout) {
  for (Cursor cursor = layout->start; *cursor.next;) {
    if (!next_row(layout, &cursor)) return false;
    if (layout->row.line > layout->options.header && has_number(&layout->row)) {
      return not_a_number(layout, layout->row.first);
    }
  }
  return FAIL(layout->error, BM_ERROR_INPUT,
              "%s: no row holds numbers separated by commas, semicolons, tabs or bars",
              layout->name);
}

/* With a header given, only rows of pure text, such as units, may stand between it and the data. */
static bool is_data(const Layout *layout) {
  const Row *row = &layout->row;
  if (!layout->options.header) return starts_with_number(row);
  return row->line > layout->options.header && has_number(row);
}

static bool find_data(Layout *layout) {
  Cursor cursor = layout->start;
  do {
    layout->data = cursor;
    if (!next_row(layout, &cursor)) return false;
    if (!layout->row.end) return has_no_data(layout);
  } while (!is_data(layout));
  layout->data_line = layout->row.line;
  layout->first = layout->row.first;
  layout->end = layout->row.end;
  return layout->end - layout->first >= 2 ||
         REFUSE(layout, layout->end, "a row needs a time and at least one value");
}

/* Of the rows above the data, the header is the last with more in it than a title's one cell. Two
 * such rows together may be a title and names, or names and units, so both give names. */
static bool find_header(Layout *layout) {
  const Row *row = &layout->row;
  int wanted = layout->options.header;
  int full_line = -1;
  for (Cursor cursor = layout->start; cursor.next != layout->data.next;) {
    Cursor before = cursor;
    if (!next_row(layout, &cursor)) return false;
    if (!wanted && row->end == layout->end && has_number(row)) {
      not_a_number(layout, row->first);
      error_append(layout->error, "; if this row is no data, give the header's row as the option "
                                  "header");
      return false;
    }
    bool is_title = row->end - row->first == 1 && row->first <= layout->first;
    if (wanted ? row->line != wanted : is_title) continue;
    bool is_second = row->line == full_line + 1;
    layout->header = is_second ? layout->header : before;
    layout->aliases = is_second ? before : (Cursor){0};
    if (row->end == layout->end) full_line = row->line;
  }
  return layout->header.next || wanted <= 0 ||
         FAIL(layout->error, BM_ERROR_INPUT, "%s: row %d is empty, so it is no header",
              layout->name, wanted);
}

static bool widen_to_header(Layout *layout) {
  const Row *row = &layout->row;
  Cursor cursor = layout->header;
  if (!next_row(layout, &cursor)) return false;
  if (row->fields.count < layout->end) {
    return REFUSE(layout, row->fields.count,
                  "the header has %zu columns, but row %d has %zu; if it is a title, set the "
                  "option header to none",
                  row->fields.count, layout->data_line, layout->end);
  }
  if (row->first < layout->first) layout->first = row->first;
  if (row->end > layout->end) layout->end = row->end;
  return true;
}

/* Finds the first number that reads with one decimal mark only. Without any, a comma-separated file
 * has decimal points; otherwise 1,234 and 1.234 could each be a thousand times the other. */
static bool choose_decimal(Layout *layout) {
  bool doubted = false;
  for (Cursor cursor = layout->data; *cursor.next && !layout->options.decimal;) {
    if (!next_row(layout, &cursor)) return false;
    for (size_t i = layout->row.first; i < layout->row.end && !layout->options.decimal; i++) {
      Field field = row_field(&layout->row, i);
      bool has_comma = memchr(field.start, ',', field.length);
      if (!has_comma && !memchr(field.start, '.', field.length)) continue;
      double number = 0;
      bool with_point = field_number(field, '.', &number);
      if (with_point != field_number(field, ',', &number)) {
        layout->options.decimal = with_point ? '.' : ',';
      } else if (with_point && !doubted && (has_comma || cursor.separator != ',')) {
        doubted = true;
        REFUSE(layout, i,
               "'%.*s' is ambiguous: its mark may start decimals or group thousands; set the "
               "option decimal to '.' or ','",
               shown_length(field), field.start);
      }
    }
  }
  if (layout->options.decimal) return true;
  layout->options.decimal = '.';
  return !doubted;
}

bool layout_find(Layout *layout) {
  return choose_separator(layout) && find_data(layout) && find_header(layout) &&
         (!layout->header.next || widen_to_header(layout)) && choose_decimal(layout);
}
