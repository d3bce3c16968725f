#include "dypdl/edits.h"

#include <string.h>

#include "dypdl/packed.h"

enum { SMALLEST_PACKED_MAP = 128, LIBYAML_LOOKAHEAD = 1024 };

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

/* How much deeper than its key a value is indented; -1 if it is on the key's line, or less deep. */
static ptrdiff_t extra_indent(const char *source, const char *colon, const char *value) {
  if (!memchr(colon, '\n', (size_t)(value - colon))) return -1;
  const char *key_line = line_start(source, colon);
  const char *key = key_line;
  while (*key == ' ' || (*key == '-' && key[1] == ' ')) key++;
  ptrdiff_t extra = (value - line_start(source, value)) - (key - key_line);
  return extra < 0 ? -1 : extra;
}

/* `a:[1]`, and a collection on the next line at its key's own indentation. */
static bool needs_space(const char *source, const char *colon, const char *value) {
  if (*value != '[' && *value != '{') return false;
  if (value == colon + 1) return colon > source && colon[-1] != '"' && colon[-1] != ']';
  return extra_indent(source, colon, value) == 0;
}

/* The edit that packs the value, if it is a big map of numbers. Moves `unread` past what it reads,
 * so that no text is tried twice. */
static Edit try_packing(const char *source, const char *colon, const char *value,
                        const char **unread) {
  bool flow = *value == '{';
  if (value < *unread || (!flow && extra_indent(source, colon, value) <= 0)) return (Edit){0};
  const char *end = packed_end(value, flow ? 0 : (int)(value - line_start(source, value)), unread);
  if (!end || end - value < SMALLEST_PACKED_MAP) return (Edit){0};
  return (Edit){.from = (size_t)(value - source),
                .to = (size_t)(end - source) + flow,
                .needs = flow ? PACK_FLOW : PACK_FLOW_OR_BLOCK};
}

bool edits_find(Edits *edits, const char *source, bool pack) {
  const char *unread = source;
  int unclosed = 0; /* flow values opened since the last closing bracket */
  for (const char *colon = NULL, *next = source; (colon = strchr(next, ':'));) {
    if (unclosed && next[strcspn(next, ":]}")] != ':') unclosed = 0;
    next = skip_blanks_and_comments(colon + 1);
    unclosed += *next == '{' || *next == '[';
    /* The nesting is refused before this point, so the rest would be searched in vain. */
    if (unclosed > NESTING_LIMIT + LIBYAML_LOOKAHEAD) break;
    size_t at = (size_t)(next - source);
    if (needs_space(source, colon, next) &&
        !VECTOR_PUSH(&edits->list, (Edit){.from = at, .to = at})) {
      return false;
    }
    Edit packing = pack ? try_packing(source, colon, next, &unread) : (Edit){0};
    if (!packing.to) continue;
    if (!VECTOR_PUSH(&edits->list, packing)) return false;
    next = source + packing.to;
    unclosed = 0;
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
    const char *insert = edit->from == edit->to ? " " : "{}";
    text_write(fed, bytes + last.to, edit->from - last.to);
    text_write(fed, insert, strlen(insert));
    edit->fed = advance(last.fed, bytes + last.to, bytes + edit->from);
    edit->fed.column += (int)strlen(insert);
    Mark from = advance(last.source, bytes + last.to, bytes + edit->from);
    edit->line = from.line;
    edit->source = advance(from, bytes + edit->from, bytes + edit->to);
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

size_t edits_confirm(Edits *edits, Mark fed, Packing allowed) {
  for (; edits->unconfirmed < edits->list.count; edits->unconfirmed++) {
    Edit *edit = &edits->list.items[edits->unconfirmed];
    bool space = edit->from == edit->to;
    Mark opened = {edit->fed.line, edit->fed.column + (space ? 1 : -1)};
    if (mark_before(fed, opened)) break;
    edit->confirmed = !mark_before(opened, fed) && edit->needs <= allowed;
    if (edit->confirmed && !space) return edits->list.items[edits->unconfirmed++].from;
  }
  return 0;
}

bool edits_drop_unconfirmed(Edits *edits, int last_line, bool packing) {
  size_t count = edits->list.count;
  edits->list.count = 0;
  for (size_t i = 0; i < count; i++) {
    Edit edit = edits->list.items[i];
    bool wrong = !edit.confirmed && edit.line <= last_line && (edit.needs != PACK_NONE) == packing;
    if (!wrong) edits->list.items[edits->list.count++] = edit;
  }
  return edits->list.count < count;
}
