#include "dypdl/packed.h"

#include <string.h>

#include "dypdl/scalar.h"

static bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\t'; }

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool in_scalar(char c) {
  return is_digit(c) || c == '.' || c == '-' || c == '+' ||
         ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

/* Passes white space and comments, and gives the byte after them. */
static inline char peek(Pairs *pairs) {
  const char *next = pairs->next;
  for (;; next++) {
    if (*next == ' ') continue;
    if (*next > '#') break;
    if (*next == '#' && is_blank(next[-1])) next += strcspn(next, "\n");
    if (*next == '\n') {
      pairs->line_start = next + 1;
      pairs->line_mark = (Mark){pairs->line_mark.line + 1, 0};
    } else if (*next != '\t') {
      break;
    }
  }
  pairs->next = next;
  return *next;
}

static Mark here(const Pairs *pairs) {
  int column = pairs->line_mark.column + (int)(pairs->next - pairs->line_start);
  return (Mark){pairs->line_mark.line, column};
}

static inline bool read_scalar(Pairs *pairs, Node *node) {
  const char *start = pairs->next;
  const char *end = start;
  while (is_digit(*end)) end++;
  bool small_integer = end > start && end - start < 19 && !in_scalar(*end);
  while (in_scalar(*end)) end++;
  uint32_t length = (uint32_t)(end - start);
  bm_node_kind kind = small_integer ? BM_NODE_INTEGER : scalar_kind(start, length);
  *node = (Node){.kind = (uint8_t)kind, .count = length, .mark = here(pairs), .text = start};
  pairs->next = end;
  return kind != BM_NODE_STRING && kind != BM_NODE_NULL;
}

/* Passes the comma after an item, which only the last one may lack. */
static inline bool end_item(Pairs *pairs, char closer) {
  if (peek(pairs) != ',') return *pairs->next == closer;
  pairs->next++;
  return true;
}

static bool read_item(Pairs *pairs, Node *node, Nodes *items) {
  if (peek(pairs) != '[') return read_scalar(pairs, node);
  Mark mark = here(pairs);
  pairs->next++;
  for (items->count = 0; peek(pairs) != ']'; items->count++) {
    if (!VECTOR_RESERVE(items, items->count + 1) ||
        !read_scalar(pairs, &items->items[items->count]) || !end_item(pairs, ']')) {
      return false;
    }
  }
  pairs->next++;
  *node = (Node){
      .kind = BM_NODE_LIST, .count = (uint32_t)items->count, .mark = mark, .items = items->items};
  return true;
}

static bool read_pair(Pairs *pairs) {
  Node *key = &pairs->packed_key;
  if (!read_item(pairs, key, &pairs->key_items) || peek(pairs) != ':') return false;
  /* YAML keeps a key on one line, and reads `0:1` as one word. */
  if (pairs->line_mark.line != key->mark.line) return false;
  if (key->kind != BM_NODE_LIST && !is_blank(pairs->next[1])) return false;
  pairs->next++;
  return read_item(pairs, &pairs->packed_value, &pairs->value_items) && end_item(pairs, '}');
}

Pairs pairs_start(const Node *map) {
  if (!map->packed) return (Pairs){.map = map};
  return (Pairs){
      .map = map, .next = map->text + 1, .line_start = map->text, .line_mark = map->mark};
}

bool pairs_next(Pairs *pairs) {
  if (!pairs->map->packed) {
    if (pairs->index == pairs->map->count) return false;
    pairs->key = node_key(pairs->map, pairs->index);
    pairs->value = node_value(pairs->map, pairs->index++);
    return true;
  }
  if (peek(pairs) == '}') return false;
  pairs->key = &pairs->packed_key;
  pairs->value = &pairs->packed_value;
  pairs->failed = !read_pair(pairs);
  return !pairs->failed;
}

void pairs_free(Pairs *pairs) {
  VECTOR_FREE(&pairs->key_items);
  VECTOR_FREE(&pairs->value_items);
}

const char *packed_end(const char *brace) {
  Node map = {.kind = BM_NODE_MAP, .packed = true, .text = brace};
  Pairs pairs = pairs_start(&map);
  while (pairs_next(&pairs)) continue;
  pairs_free(&pairs);
  return pairs.failed ? NULL : pairs.next;
}
