#include "dypdl/syntax.h"

#include <string.h>

#include "base/encoding.h"
#include "base/map.h"

static Mark mark_of(yaml_mark_t mark) { return (Mark){(int)mark.line, (int)mark.column}; }

static Mark mark_of_byte(const char *text, size_t offset) {
  Mark mark = {0, 0};
  for (size_t i = 0; i < offset && text[i]; i++) {
    mark.column += (text[i] & 0xC0) != 0x80;
    if (text[i] == '\n') mark = (Mark){mark.line + 1, 0};
  }
  return mark;
}

/* The name of the first invisible character in the text, or NULL. */
static const char *find_invisible(const char *text, size_t length) {
  static const char *const characters[][2] = {
      {"\xC2\xA0", "a no-break space (U+00A0)"},
      {"\xE2\x80\xAF", "a narrow no-break space (U+202F)"},
      {"\xE2\x80\x8B", "a zero-width space (U+200B)"},
      {"\xE3\x80\x80", "a wide space (U+3000)"},
      {"\xEF\xBB\xBF", "a byte-order mark (U+FEFF)"},
  };
  for (size_t i = 0; i < LENGTH(characters); i++) {
    if (memmem(text, length, characters[i][0], strlen(characters[i][0]))) return characters[i][1];
  }
  return NULL;
}

static bool lacks_space_after_colon(const char *line, size_t length) {
  const char *colon = memchr(line, ':', length);
  return colon && !strchr(" \t\n", colon[1]);
}

/* Sets the error if the text around the mark shows a common slip. */
static bool name_slip(const Document *document, Mark mark, const char *context, bm_error *error) {
  const char *line = document_text_at(document, (Mark){mark.line, 0});
  const char *above = document_text_at(document, (Mark){mark.line - 1, 0});
  size_t length = strcspn(line, "\n");
  const char *invisible = find_invisible(above, (size_t)(line - above) + length);
  const char *slip = NULL;
  if (memchr(line, '\t', strspn(line, " \t-"))) {
    slip = "the line is indented with a tab, and YAML takes only spaces";
  } else if (strncmp(line, "```", 3) == 0) {
    slip = "a Markdown fence is no part of YAML; remove the lines that start with ```";
  } else if (invisible) {
    error_set(error, BM_ERROR_INPUT, "there is %s here; use a plain space", invisible);
    return true;
  } else if (strstr(context, "quoted scalar") &&
             memmem(line, length, UNKNOWN_CHARACTER, strlen(UNKNOWN_CHARACTER))) {
    slip = "the line is in a legacy code page; save the file as UTF-8";
  } else if (strstr(context, "block scalar")) {
    slip = "an expression that starts with '|' needs quotes";
  } else if (strncmp(line, "<<<<<<<", 7) == 0 || strncmp(above, "<<<<<<<", 7) == 0) {
    slip = "the file holds the marks of an unfinished merge";
  }
  if (slip) error_set(error, BM_ERROR_INPUT, "%s", slip);
  return slip;
}

static bool near_tight_colon(const Document *document, Mark mark) {
  const char *line = document_text_at(document, (Mark){mark.line, 0});
  const char *above = document_text_at(document, (Mark){mark.line - 1, 0});
  return lacks_space_after_colon(line, strcspn(line, "\n")) ||
         lacks_space_after_colon(above, (size_t)(line - above));
}

Mark syntax_explain(const Document *document, const yaml_parser_t *parser, const char *fed,
                    const Edits *edits, bm_error *error) {
  if (parser->error == YAML_MEMORY_ERROR) {
    out_of_memory(error);
    return (Mark){0, 0};
  }
  bool in_bytes = parser->error == YAML_READER_ERROR;
  Mark mark = edits_source_mark(edits, in_bytes ? mark_of_byte(fed, parser->problem_offset)
                                                : mark_of(parser->problem_mark));
  const char *context = parser->context ? parser->context : "";
  bool named = name_slip(document, mark, context, error);
  if (named) {
    error_append(error, "\n  %s", parser->problem);
  } else {
    error_set(error, BM_ERROR_INPUT, "this is not valid YAML: %s", parser->problem);
  }
  const char *text = document_text_at(document, mark);
  size_t length = strcspn(text, "\n");
  if (length) error_append(error, " at %s", excerpt(text, length).text);
  if (*context) {
    Mark start = edits_source_mark(edits, mark_of(parser->context_mark));
    error_append(error, " %s", context);
    if (start.line != mark.line) error_append(error, " that starts on line %d", start.line + 1);
  }
  if (!named && near_tight_colon(document, mark)) {
    error_append(error, "; a key's colon needs a space after it");
  }
  error_locate(error, document_place(document, mark));
  return mark;
}

bool syntax_check_scalar(const Document *document, const Node *scalar, bool plain,
                         bm_error *error) {
  bool ordinary = true;
  for (size_t i = 0; i < scalar->count; i++) ordinary &= (signed char)scalar->text[i] > 0;
  if (ordinary) return true;
  bm_place place = document_place(document, scalar->mark);
  Excerpt shown = node_excerpt(scalar);
  if (strlen(scalar->text) < scalar->count) {
    return FAIL_AT(error, place, "the text after %s holds a zero byte", shown.text);
  }
  if (strstr(scalar->text, UNKNOWN_CHARACTER)) {
    return FAIL_AT(error, place, "%s is in a legacy code page; save the file as UTF-8", shown.text);
  }
  const char *invisible = plain ? find_invisible(scalar->text, scalar->count) : NULL;
  return !invisible || FAIL_AT(error, place, "%s holds %s; remove it or use a plain space",
                               shown.text, invisible);
}

/* The earlier key with the same text as key `index`, or that key itself; NULL when out of memory.
 */
static const Node *first_use(const Node *map, size_t index, Map *seen) {
  const Node *key = node_key(map, index);
  if (map->count <= 16) {
    size_t first = 0;
    while (!node_equals(node_key(map, first), key->text)) first++;
    return node_key(map, first);
  }
  MapEntry *entry = map_insert(seen, key->text, key->count);
  if (!entry) return NULL;
  if (!entry->pointer) entry->pointer = key;
  return entry->pointer;
}

static bool check_key(const Document *document, const Node *map, size_t index, Map *seen,
                      bm_error *error) {
  const Node *key = node_key(map, index);
  bm_place place = document_place(document, key->mark);
  if (node_value(map, index)->kind == BM_NODE_NULL &&
      lacks_space_after_colon(key->text, key->count)) {
    return FAIL_AT(error, place, "YAML reads %s as one word; put a space after the colon",
                   node_excerpt(key).text);
  }
  const Node *first = first_use(map, index, seen);
  if (!first) return out_of_memory(error);
  return first == key || FAIL_AT(error, place, "duplicate key %s; it is first given on line %d",
                                 node_excerpt(key).text, first->mark.line + 1);
}

bool syntax_check_map(const Document *document, const Node *map, bm_error *error) {
  Map seen = {0};
  bool sound = true;
  for (size_t i = 0; sound && i < map->count; i++) {
    if (node_is_scalar(node_key(map, i))) sound = check_key(document, map, i, &seen, error);
  }
  map_free(&seen);
  return sound;
}
