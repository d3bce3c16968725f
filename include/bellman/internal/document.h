/* One YAML or JSON document as a tree with places: for config and solution files. Aliases and merge
 * keys are resolved, and no map repeats a key. */
#ifndef BELLMAN_INTERNAL_DOCUMENT_H
#define BELLMAN_INTERNAL_DOCUMENT_H

#include "bellman/dypdl.h"

typedef struct bm_document bm_document;
typedef struct bm_node bm_node; /* lasts as long as its document */

typedef enum bm_node_kind {
  BM_NODE_NULL,
  BM_NODE_BOOL,
  BM_NODE_INTEGER,
  BM_NODE_REAL,
  BM_NODE_STRING,
  BM_NODE_LIST,
  BM_NODE_MAP
} bm_node_kind;

bm_document *bm_document_load(const char *path, bm_error *error);
bm_document *bm_document_load_source(bm_source source, bm_error *error);
void bm_document_free(bm_document *document);

/* An empty file has a null root. Lists and maps nest at most 64 deep. */
const bm_node *bm_document_root(const bm_document *document);
bm_place bm_document_place(const bm_document *document, const bm_node *node);

bm_node_kind bm_node_kind_of(const bm_node *node);

/* Any scalar's text as written, in UTF-8; NULL for a list or a map. */
const char *bm_node_text(const bm_node *node);

/* The value of a BM_NODE_BOOL, BM_NODE_INTEGER or BM_NODE_REAL. */
bm_value bm_node_value(const bm_node *node);

/* A list's items or a map's pairs, in the order written; 0 for a scalar. */
size_t bm_node_count(const bm_node *node);
const bm_node *bm_node_item(const bm_node *list_or_map, size_t index);
const bm_node *bm_node_key(const bm_node *map, size_t index);

#endif
