#include <limits.h>
#include <string.h>

#include "base/encoding.h"
#include "dypdl/scalar.h"
#include "dypdl/tree.h"

/* Each round drops every wrong edit before the point where it stopped, so few are ever needed. */
enum { ROUND_LIMIT = 4 };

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
    if (!built && (failure.kind == BM_ERROR_MEMORY || mark_before(furthest, stop))) {
      furthest = stop;
      *error = failure;
      if (failure.kind == BM_ERROR_MEMORY) return false;
    }
    if (!edits_drop_unconfirmed(edits, built ? INT_MAX : stop.line)) return built;
  }
}

static bool read_document(Document *document, const char *name, bool pack, bm_error *error) {
  document->name = strdup(name);
  if (!document->name) return out_of_memory(error);
  if (!text_decode(&document->source, name, error)) return false;
  const char *source = text_string(&document->source);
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
