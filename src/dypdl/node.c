#include "dypdl/node.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

bm_place document_place(const Document *document, Mark mark) {
  return (bm_place){document->name, mark.line + 1, mark.column + 1};
}

const char *document_text_at(const Document *document, Mark mark) {
  const char *text = text_string(&document->source);
  for (int line = 0; line < mark.line && *text; line++) {
    text += strcspn(text, "\n");
    if (*text) text++;
  }
  for (int column = 0; column < mark.column && *text && *text != '\n'; column++) {
    text++;
    while (continues_character(*text)) text++;
  }
  return text;
}

/* But for white space, a scalar's bytes come in the source in order, with quotes among them. */
bm_place document_place_within(const Document *document, const Node *scalar, size_t offset) {
  Mark mark = scalar->mark;
  Mark found = mark;
  const char *source = document_text_at(document, mark);
  for (size_t i = 0; i <= offset && i < scalar->count; i++) {
    if (isspace((unsigned char)scalar->text[i])) continue;
    for (bool matched = false; !matched; source++) {
      if (!*source) return document_place(document, scalar->mark);
      matched = *source == scalar->text[i];
      found = mark;
      mark.column += !continues_character(*source);
      if (*source == '\n') mark = (Mark){mark.line + 1, 0};
    }
  }
  return document_place(document, found);
}

bool node_equals(const Node *node, const char *text) {
  return node_is_scalar(node) && strlen(text) == node->count &&
         memcmp(node->text, text, node->count) == 0;
}

const Node *node_find(const Node *map, const char *key) {
  for (size_t i = 0; i < map->count; i++) {
    if (node_equals(node_key(map, i), key)) return node_value(map, i);
  }
  return NULL;
}

Excerpt excerpt(const char *text, size_t length) {
  Excerpt result;
  size_t shown = length;
  if (shown > 80) {
    shown = 76;
    while (shown && continues_character(text[shown])) shown--;
  }
  snprintf(result.text, sizeof result.text, "'%.*s%s'", (int)shown, text,
           shown < length ? "..." : "");
  for (char *byte = result.text; *byte; byte++) {
    if ((unsigned char)*byte < ' ') *byte = ' ';
  }
  return result;
}

Excerpt node_excerpt(const Node *node) {
  if (node->kind == BM_NODE_LIST) return (Excerpt){"a list"};
  if (node->kind == BM_NODE_MAP) return (Excerpt){"a map"};
  if (node->kind == BM_NODE_NULL && !node->count) return (Excerpt){"nothing"};
  return excerpt(node->text, node->count);
}
