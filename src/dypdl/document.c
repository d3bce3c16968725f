#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "dypdl/scalar.h"
#include "dypdl/tree.h"

/* Each round drops every wrong edit before the point where it stopped, so few are ever needed. */
enum { ROUND_LIMIT = 6 };

static bool build_edited(Document *document, Edits *edits, Mark *stop, bm_error *error) {
  arena_free(&document->arena);
  if (!edits->list.count) return tree_build(document, &document->source, edits, stop, error);
  Text fed = {0};
  edits_apply(edits, &document->source, &fed);
  bool built = fed.failed ? out_of_memory(error) : tree_build(document, &fed, edits, stop, error);
  text_free(&fed);
  return built;
}

/* If every round fails, the one that came furthest has found the real fault. */
static bool build(Document *document, Edits *edits, bm_error *error) {
  Mark furthest = {-1, 0};
  for (int round = 1;; round++) {
    if (round == ROUND_LIMIT) edits->list.count = 0;
    bm_error failure;
    Mark stop = {0, 0};
    bool built = build_edited(document, edits, &stop, &failure);
    if (!built && failure.kind == BM_ERROR_MEMORY) return out_of_memory(error);
    int last_line = built ? INT_MAX : stop.line;
    /* A map packed by mistake may have hidden the fault. */
    if (edits_drop_unconfirmed(edits, last_line, true)) continue;
    if (!built && mark_before(furthest, stop)) {
      furthest = stop;
      *error = failure;
    }
    if (!edits_drop_unconfirmed(edits, last_line, false)) return built;
  }
}

static bool read_surrogate(const char *text, unsigned first, unsigned *offset) {
  if (strncmp(text, "\\u", 2) != 0 || strnlen(text, 6) < 6) return false;
  char digits[5] = {text[2], text[3], text[4], text[5]};
  *offset = (unsigned)strtoul(digits, NULL, 16) - first;
  return *offset < 0x400;
}

/* JSON writes a character beyond U+FFFF as two escapes, and libyaml takes it only as one. Spaces
 * after the string make up the length, so that later places stay right. */
static void join_surrogate_pairs(char *json) {
  enum { PAIR_LENGTH = 12, JOINED_LENGTH = 10 };
  char *to = json;
  for (const char *from = json; *from;) {
    unsigned high = 0;
    unsigned low = 0;
    if (read_surrogate(from, 0xD800, &high) && read_surrogate(from + 6, 0xDC00, &low)) {
      snprintf(to, PAIR_LENGTH, "\\U%08X", 0x10000 + (high << 10 | low));
      to += JOINED_LENGTH;
      from += PAIR_LENGTH;
      continue;
    }
    bool escape = *from == '\\' && from[1];
    if (escape) *to++ = *from++;
    bool closes = (!escape && *from == '"') || !from[1];
    *to++ = *from++;
    while (closes && to < from) *to++ = ' ';
  }
}

static bool read_document(Document *document, const char *name, bool pack, bm_error *error) {
  document->name = strdup(name);
  if (!document->name) return out_of_memory(error);
  if (!text_decode(&document->source, name, error)) return false;
  const char *source = text_string(&document->source);
  if (source[strspn(source, " \t\n")] == '{' && strstr(source, "\\u")) {
    join_surrogate_pairs(document->source.bytes.items);
  }
  Edits edits = {0};
  bm_error failure;
  /* A merge key needs the pairs of the map that it merges. */
  bool read = edits_find(&edits, source, pack && !strstr(source, "<<"))
                  ? build(document, &edits, &failure)
                  : out_of_memory(&failure);
  VECTOR_FREE(&edits.list);
  if (!read) *error = failure;
  return read;
}

bool document_read_file(Document *document, const char *path, bool pack, bm_error *error) {
  return file_read(path, FILE_SIZE_LIMIT, &document->source, error) &&
         read_document(document, path, pack, error);
}

bool document_read_source(Document *document, bm_source source, bool pack, bm_error *error) {
  if (source.size > FILE_SIZE_LIMIT) {
    return FAIL(error, BM_ERROR_INPUT, "%s: the text is larger than the limit of %d MiB",
                source.name, FILE_SIZE_LIMIT >> 20);
  }
  text_write(&document->source, source.bytes, source.size);
  return read_document(document, source.name, pack, error);
}

void document_clear(Document *document) {
  free(document->name);
  text_free(&document->source);
  arena_free(&document->arena);
  *document = (Document){0};
}

static Document *keep_if(bool read, Document *document, bm_error *error) {
  Document *kept = read ? malloc(sizeof *kept) : NULL;
  if (kept) {
    *kept = *document;
    return kept;
  }
  if (read) out_of_memory(error);
  document_clear(document);
  return NULL;
}

bm_document *bm_document_load(const char *path, bm_error *error) {
  Document document = {0};
  return keep_if(document_read_file(&document, path, false, error), &document, error);
}

bm_document *bm_document_load_source(bm_source source, bm_error *error) {
  Document document = {0};
  return keep_if(document_read_source(&document, source, false, error), &document, error);
}

void bm_document_free(bm_document *document) {
  if (document) document_clear(document);
  free(document);
}

const bm_node *bm_document_root(const bm_document *document) { return &document->root; }

bm_place bm_document_place(const bm_document *document, const bm_node *node) {
  return document_place(document, node->mark);
}

bm_node_kind bm_node_kind_of(const bm_node *node) { return (bm_node_kind)node->kind; }

const char *bm_node_text(const bm_node *node) { return node_is_scalar(node) ? node->text : NULL; }

bm_value bm_node_value(const bm_node *node) {
  return scalar_value((bm_node_kind)node->kind, node->text, node->count);
}

size_t bm_node_count(const bm_node *node) { return node_is_scalar(node) ? 0 : node->count; }

const bm_node *bm_node_item(const bm_node *list_or_map, size_t index) {
  if (index >= bm_node_count(list_or_map)) return NULL;
  bool is_map = list_or_map->kind == BM_NODE_MAP;
  return is_map ? node_value(list_or_map, index) : &list_or_map->items[index];
}

const bm_node *bm_node_key(const bm_node *map, size_t index) {
  return map->kind == BM_NODE_MAP && index < map->count ? node_key(map, index) : NULL;
}
