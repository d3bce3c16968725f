#include "temporal/csv_fields.h"

#include <string.h>

static bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

static bool ends_field(char byte, char separator) {
  return byte == separator || byte == '\n' || !byte;
}

static Field trimmed(const char *start, const char *end) {
  static const char no_break_space[] = "\xC2\xA0";
  for (;;) {
    if (start < end && is_blank(*start)) {
      start++;
    } else if (start < end && is_blank(end[-1])) {
      end--;
    } else if (end - start >= 2 && memcmp(start, no_break_space, 2) == 0) {
      start += 2;
    } else if (end - start >= 2 && memcmp(end - 2, no_break_space, 2) == 0) {
      end -= 2;
    } else {
      return (Field){start, (size_t)(end - start)};
    }
  }
}

static const char *skip_blanks(const char *next, char separator) {
  while (is_blank(*next) && *next != separator) next++;
  return next;
}

static bool read_quoted(Cursor *cursor, const char *opening, Field *field) {
  const char *closing = strchr(opening + 1, '"');
  while (closing && closing[1] == '"') closing = strchr(closing + 2, '"');
  if (!closing) return false;
  const char *after = skip_blanks(closing + 1, cursor->separator);
  if (!ends_field(*after, cursor->separator)) return false;
  for (const char *inside = opening; inside < closing; inside++) cursor->line += *inside == '\n';
  *field = trimmed(opening + 1, closing);
  cursor->next = after;
  return true;
}

static Field read_field(Cursor *cursor) {
  const char *start = skip_blanks(cursor->next, cursor->separator);
  Field field;
  if (*start == '"' && read_quoted(cursor, start, &field)) return field;
  const char *end = start;
  while (!ends_field(*end, cursor->separator)) end++;
  cursor->next = end;
  return trimmed(start, end);
}

bool row_read(Cursor *cursor, Row *row, bm_error *error) {
  row->first = row->end = 0;
  while (!row->end && *cursor->next) {
    row->fields.count = 0;
    row->line = cursor->line++;
    for (bool more = true; more;) {
      Field field = read_field(cursor);
      if (!VECTOR_PUSH(&row->fields, field)) return out_of_memory(error);
      if (field.length && !row->end) row->first = row->fields.count - 1;
      if (field.length) row->end = row->fields.count;
      more = *cursor->next == cursor->separator;
      cursor->next += *cursor->next != '\0';
    }
  }
  return true;
}

bool field_is_word(Field field, const char *lower_case) {
  if (field.length != strlen(lower_case)) return false;
  for (size_t i = 0; i < field.length; i++) {
    if ((field.start[i] | ('a' - 'A')) != lower_case[i]) return false;
  }
  return true;
}
