/* The inside of a YAML document. */
#ifndef DYPDL_NODE_H
#define DYPDL_NODE_H

#include "base/arena.h"
#include "base/text.h"
#include "bellman/internal/document.h"

enum { FILE_SIZE_LIMIT = 256 << 20, NESTING_LIMIT = 64 };

/* Both count from 0; columns count characters. */
typedef struct Mark {
  int line, column;
} Mark;

typedef struct bm_node Node;

struct bm_node {
  uint8_t kind;   /* a bm_node_kind */
  bool packed;    /* a map that is still text: see packed.h */
  uint32_t count; /* a scalar's bytes, a list's items or a map's pairs */
  Mark mark;
  union {
    const char *text;  /* ends in a NUL, unless it lies inside a packed map */
    const Node *items; /* a map's keys and values alternate */
  };
};

typedef struct bm_document {
  char *name;
  Text source; /* decoded */
  Arena arena;
  Node root;
} Document;

/* Both fill a zeroed document, which is to be cleared even if they fail. With `pack`, big maps of
 * numbers two levels below the root are left packed. */
bool document_read_file(Document *document, const char *path, bool pack, bm_error *error);
bool document_read_source(Document *document, bm_source source, bool pack, bm_error *error);
void document_clear(Document *document);

bm_place document_place(const Document *document, Mark mark);

/* The place of one byte of a scalar, whatever its quotes and folded lines. */
bm_place document_place_within(const Document *document, const Node *scalar, size_t offset);

/* The source from the mark on; the end of its line if the line is shorter. */
const char *document_text_at(const Document *document, Mark mark);

/* For `return FAIL_AT(...)`: an input error that starts with its place. */
#define FAIL_AT(error, place, ...)                                                                 \
  (error_set(error, BM_ERROR_INPUT, __VA_ARGS__), error_locate(error, place), false)

static inline bool node_is_scalar(const Node *node) { return node->kind < BM_NODE_LIST; }
static inline const Node *node_key(const Node *map, size_t i) { return &map->items[2 * i]; }
static inline const Node *node_value(const Node *map, size_t i) { return &map->items[2 * i + 1]; }

bool node_equals(const Node *node, const char *text);

/* The value under a key, or NULL. */
const Node *node_find(const Node *map, const char *key);

/* A short piece of a user's text for a message, in quotes and on one line. */
typedef struct Excerpt {
  char text[96];
} Excerpt;

Excerpt excerpt(const char *text, size_t length);

/* A scalar's excerpt, or "nothing", "a list" or "a map". */
Excerpt node_excerpt(const Node *node);

#endif
