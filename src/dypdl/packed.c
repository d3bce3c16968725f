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
    } else if (*next == '\t') {
      pairs->passed_tab = true;
    } else {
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

/* A key and its colon. YAML keeps them on one line, and reads `0:1` as one word. */
static inline bool read_simple_key(Pairs *pairs, bool in_flow) {
  Node *key = &pairs->packed_key;
  if (!read_item(pairs, key, &pairs->key_items) || peek(pairs) != ':') return false;
  pairs->next++;
  return pairs->line_mark.line == key->mark.line &&
         (is_blank(*pairs->next) || (in_flow && key->kind == BM_NODE_LIST));
}

static bool read_flow_pair(Pairs *pairs) {
  return read_simple_key(pairs, true) &&
         read_item(pairs, &pairs->packed_value, &pairs->value_items) && end_item(pairs, '}');
}

/* Passes white space, and tells whether it held a line break. */
static inline bool ends_line(Pairs *pairs) {
  int line = pairs->line_mark.line;
  peek(pairs);
  return pairs->line_mark.line != line;
}

/* Passes `?`, `:` or `-`, if it stands in this column with more on its line. */
static inline bool take_indicator(Pairs *pairs, char indicator, int column) {
  if (*pairs->next != indicator || pairs->next[1] != ' ' || here(pairs).column != column) {
    return false;
  }
  pairs->next++;
  pairs->failed |= ends_line(pairs);
  return true;
}

/* Lines of `- index`, up to the start of the line after them. */
static bool read_block_key(Pairs *pairs) {
  Nodes *items = &pairs->key_items;
  int column = here(pairs).column;
  for (items->count = 0; take_indicator(pairs, '-', column); items->count++) {
    if (!VECTOR_RESERVE(items, items->count + 1) ||
        !read_scalar(pairs, &items->items[items->count]) || !ends_line(pairs)) {
      return false;
    }
  }
  pairs->packed_key =
      (Node){.kind = BM_NODE_LIST, .count = (uint32_t)items->count, .items = items->items};
  return items->count;
}

/* What follows `?`, as didppy and PyYAML write a list that is a key, and then its colon. */
static bool read_explicit_key(Pairs *pairs, int indent) {
  static const char tuple[] = "!!python/tuple";
  Mark mark = here(pairs);
  bool in_block = *pairs->next != '[';
  if (*pairs->next == '!' && strncmp(pairs->next, tuple, sizeof tuple - 1) == 0) {
    pairs->next += sizeof tuple - 1;
    if (!is_blank(*pairs->next)) return false;
    in_block = ends_line(pairs);
    if (in_block ? here(pairs).column < indent : *pairs->next != '[') return false;
  }
  bool read = in_block
                  ? read_block_key(pairs)
                  : read_item(pairs, &pairs->packed_key, &pairs->key_items) && ends_line(pairs);
  pairs->packed_key.mark = mark;
  return read && take_indicator(pairs, ':', indent);
}

static bool read_block_pair(Pairs *pairs) {
  int indent = pairs->map->mark.column;
  if (here(pairs).column != indent) return false;
  bool has_key = take_indicator(pairs, '?', indent)
                     ? read_explicit_key(pairs, indent)
                     : read_simple_key(pairs, false) && !ends_line(pairs);
  if (!has_key || !read_item(pairs, &pairs->packed_value, &pairs->value_items)) return false;
  pairs->value_end = pairs->next;
  return (ends_line(pairs) || !*pairs->next) && !pairs->passed_tab && !pairs->failed;
}

static bool is_flow(const Node *map) { return *map->text == '{'; }

Pairs pairs_start(const Node *map) {
  if (!map->packed) return (Pairs){.map = map};
  return (Pairs){.map = map,
                 .next = map->text + is_flow(map),
                 .line_start = map->text,
                 .line_mark = map->mark};
}

bool pairs_next(Pairs *pairs) {
  if (!pairs->map->packed) {
    if (pairs->index == pairs->map->count) return false;
    pairs->key = node_key(pairs->map, pairs->index);
    pairs->value = node_value(pairs->map, pairs->index++);
    return true;
  }
  bool flow = is_flow(pairs->map);
  if (flow ? peek(pairs) == '}' : !*pairs->next || here(pairs).column < pairs->map->mark.column) {
    return false;
  }
  pairs->key = &pairs->packed_key;
  pairs->value = &pairs->packed_value;
  pairs->failed = !(flow ? read_flow_pair(pairs) : read_block_pair(pairs));
  return !pairs->failed;
}

void pairs_free(Pairs *pairs) {
  VECTOR_FREE(&pairs->key_items);
  VECTOR_FREE(&pairs->value_items);
}

const char *packed_end(const char *start, int column, const char **stop) {
  Node map = {.kind = BM_NODE_MAP, .packed = true, .mark = {0, column}, .text = start};
  Pairs pairs = pairs_start(&map);
  while (pairs_next(&pairs)) continue;
  pairs_free(&pairs);
  *stop = pairs.next;
  if (pairs.failed) return NULL;
  return is_flow(&map) ? pairs.next : pairs.value_end;
}
