#include "dypdl/edits.h"

#include <string.h>

#include "dypdl/packed.h"

enum { SMALLEST_PACKED_MAP = 128 };

static const char *skip_blanks_and_comments(const char *text) {
  for (;;) {
    size_t blanks = strspn(text, " \t\n");
    text += blanks;
    if (!blanks || *text != '#') return text;
    text += strcspn(text, "\n");
  }
}

static const char *line_start(const char *source, const char *at) {
  while (at > source && at[-1] != '\n') at--;
  return at;
}

/* `a:[1]`, and a collection on the next line at its key's own indentation. */
static bool needs_space(const char *source, const char *colon, const char *bracket) {
  if (bracket == colon + 1) return colon > source && colon[-1] != '"' && colon[-1] != ']';
  if (!memchr(colon, '\n', (size_t)(bracket - colon))) return false;
  const char *key_line = line_start(source, colon);
  const char *key = key_line;
  while (*key == ' ' || (*key == '-' && key[1] == ' ')) key++;
  return key - key_line == bracket - line_start(source, bracket);
}

bool edits_find(Edits *edits, const char *source, bool pack) {
  for (const char *colon = NULL, *next = source; (colon = strchr(next, ':'));) {
    next = skip_blanks_and_comments(colon + 1);
    if (*next != '[' && *next != '{') continue;
    size_t at = (size_t)(next - source);
    if (needs_space(source, colon, next) &&
        !VECTOR_PUSH(&edits->list, (Edit){.from = at, .to = at})) {
      return false;
    }
    const char *end = pack && *next == '{' ? packed_end(next) : NULL;
    if (!end || end - next < SMALLEST_PACKED_MAP) continue;
    if (!VECTOR_PUSH(&edits->list, (Edit){.from = at + 1, .to = (size_t)(end - source)}))
      return false;
    next = end;
  }
  return true;
}

static Mark advance(Mark mark, const char *from, const char *to) {
  for (const char *end = NULL; (end = memchr(from, '\n', (size_t)(to - from))); from = end + 1) {
    mark = (Mark){mark.line + 1, 0};
  }
  for (; from < to; from++) mark.column += (*from & 0xC0) != 0x80;
  return mark;
}

void edits_apply(Edits *edits, const Text *source, Text *fed) {
  const char *bytes = text_string(source);
  Edit last = {0};
  for (size_t i = 0; i < edits->list.count; i++) {
    Edit *edit = &edits->list.items[i];
    bool space = edit->from == edit->to;
    text_write(fed, bytes + last.to, edit->from - last.to);
    text_write(fed, " ", space);
    edit->fed = advance(last.fed, bytes + last.to, bytes + edit->from);
    edit->fed.column += space;
    edit->line = advance(last.source, bytes + last.to, bytes + edit->from).line;
    edit->source = advance(last.source, bytes + last.to, bytes + edit->to);
    edit->confirmed = false;
    last = *edit;
  }
  text_write(fed, bytes + last.to, source->bytes.count - last.to);
  edits->unconfirmed = 0;
}

Mark edits_source_mark(const Edits *edits, Mark fed) {
  size_t low = 0;
  for (size_t high = edits->list.count; low < high;) {
    size_t middle = (low + high) / 2;
    if (mark_before(fed, edits->list.items[middle].fed)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  if (!low) return fed;
  const Edit *edit = &edits->list.items[low - 1];
  int shift = fed.line == edit->fed.line ? edit->source.column - edit->fed.column : 0;
  return (Mark){fed.line + edit->source.line - edit->fed.line, fed.column + shift};
}

size_t edits_confirm(Edits *edits, Mark fed, bool may_be_packed) {
  for (; edits->unconfirmed < edits->list.count; edits->unconfirmed++) {
    Edit *edit = &edits->list.items[edits->unconfirmed];
    bool space = edit->from == edit->to;
    Mark opened = {edit->fed.line, edit->fed.column + space};
    if (mark_before(fed, opened)) break;
    edit->confirmed = !mark_before(opened, fed) && (space || may_be_packed);
    if (edit->confirmed && !space) return edits->list.items[edits->unconfirmed++].from - 1;
  }
  return 0;
}

bool edits_drop_unconfirmed(Edits *edits, int last_line) {
  size_t count = edits->list.count;
  edits->list.count = 0;
  for (size_t i = 0; i < count; i++) {
    Edit edit = edits->list.items[i];
    if (edit.confirmed || edit.line > last_line) edits->list.items[edits->list.count++] = edit;
  }
  return edits->list.count < count;
}
