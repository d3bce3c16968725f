#include "dypdl/tree.h"

#include <string.h>

#include "base/map.h"
#include "dypdl/packed.h"
#include "dypdl/scalar.h"
#include "dypdl/syntax.h"

/* Aliases may repeat this many values and characters, and this many more per byte of the file. A
 * merged pair is copied, not shared, so that limit cannot grow with the file. */
enum { ALIAS_ALLOWANCE = 1 << 24, ALIAS_ALLOWANCE_PER_BYTE = 8, MERGED_PAIR_LIMIT = 1 << 21 };

/* A node, with what it would come to if its aliases were written out. */
typedef struct Measured {
  Node node;
  size_t size;
  int height;
} Measured;

/* A list or map that is still open. */
typedef struct Frame {
  Measured whole;
  size_t first;     /* of its items on the stack */
  MapEntry *anchor; /* or NULL */
  bool is_flow;
  bool is_set; /* a map tagged !!set, which becomes the list of its keys */
} Frame;

typedef struct Builder {
  Document *document;
  Edits *edits;
  bm_error *error;
  Mark mark; /* of the current event */
  Frame frames[NESTING_LIMIT];
  int depth;
  Nodes stack;
  Map anchors;     /* to a Measured, or to NULL while the node is open */
  size_t repeated; /* by aliases so far */
  size_t merged;   /* pairs so far */
  bool has_root;
} Builder;

#define REFUSE(builder, ...)                                                                       \
  FAIL_AT((builder)->error, document_place((builder)->document, (builder)->mark), __VA_ARGS__)

static bool too_deep(Builder *builder) {
  return REFUSE(builder, "lists and maps nest deeper than the limit of %d", NESTING_LIMIT);
}

static bool add(Builder *builder, const Measured *item, MapEntry *anchor) {
  if (anchor) {
    anchor->pointer = arena_copy(&builder->anchors.entries, item, 1, sizeof *item);
    if (!anchor->pointer) return out_of_memory(builder->error);
  }
  if (builder->depth) {
    Measured *parent = &builder->frames[builder->depth - 1].whole;
    parent->size += item->size;
    if (item->height >= parent->height) parent->height = item->height + 1;
    return VECTOR_PUSH(&builder->stack, item->node) || out_of_memory(builder->error);
  }
  if (item->node.kind == BM_NODE_NULL) return true;
  builder->mark = item->node.mark;
  if (builder->has_root)
    return REFUSE(builder, "a second YAML document starts here; give one only");
  builder->has_root = true;
  builder->document->root = item->node;
  return true;
}

static bool declare_anchor(Builder *builder, const yaml_char_t *name, MapEntry **anchor) {
  *anchor = name ? map_insert(&builder->anchors, name, strlen((const char *)name)) : NULL;
  if (*anchor) (*anchor)->pointer = NULL;
  return *anchor || !name || out_of_memory(builder->error);
}

static bool repeat(Builder *builder, size_t size, const char *name) {
  size_t limit = ALIAS_ALLOWANCE + ALIAS_ALLOWANCE_PER_BYTE * builder->document->source.bytes.count;
  builder->repeated += size;
  return builder->repeated <= limit ||
         REFUSE(builder, "at '*%.80s', aliases expand past the limit of %zu values and characters",
                name, limit);
}

static bool add_alias(Builder *builder, const char *name) {
  const MapEntry *anchor = map_find(&builder->anchors, name, strlen(name));
  if (!anchor) return REFUSE(builder, "the alias '*%.80s' has no anchor before it", name);
  const Measured *item = anchor->pointer;
  if (!item) return REFUSE(builder, "the alias '*%.80s' lies inside its own anchor", name);
  if (builder->depth + item->height > NESTING_LIMIT) return too_deep(builder);
  return repeat(builder, item->size, name) && add(builder, item, NULL);
}

/* Gives the tag without YAML's or Python's prefix, if it is one of `known`, and "" for no tag. */
static const char *check_tag(Builder *builder, const yaml_char_t *tag, const char *const *known) {
  static const char yaml[] = "tag:yaml.org,2002:";
  static const char python[] = "python/";
  const char *full = (const char *)tag;
  if (!full || strcmp(full, "!") == 0) return "";
  bool standard = strncmp(full, yaml, strlen(yaml)) == 0;
  if (standard) full += strlen(yaml);
  bool pythonic = strncmp(full, python, strlen(python)) == 0;
  const char *name = pythonic ? full + strlen(python) : full;
  for (; standard && *known; known++) {
    if (strcmp(name, *known) == 0) return name;
  }
  (void)REFUSE(builder, "the tag '%s%.80s' is not supported%s", standard ? "!!" : "", full,
               pythonic ? "; convert the value to a plain int, float, list or dict before dumping"
                        : "");
  return NULL;
}

static bool add_scalar(Builder *builder, const yaml_event_t *event) {
  static const char *const tags[] = {"str",  "unicode", "int",  "long", "float",
                                     "bool", "null",    "none", NULL};
  const char *tag = check_tag(builder, event->data.scalar.tag, tags);
  if (!tag) return false;
  size_t length = event->data.scalar.length;
  const char *text =
      arena_string(&builder->document->arena, (const char *)event->data.scalar.value, length);
  if (!text) return out_of_memory(builder->error);
  bool plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
  bool typed = *tag ? strcmp(tag, "str") != 0 && strcmp(tag, "unicode") != 0 : plain;
  bm_node_kind kind = typed ? scalar_kind(text, length) : BM_NODE_STRING;
  Node node = {
      .kind = (uint8_t)kind, .count = (uint32_t)length, .mark = builder->mark, .text = text};
  MapEntry *anchor = NULL;
  return syntax_check_scalar(builder->document, &node, plain, builder->error) &&
         declare_anchor(builder, event->data.scalar.anchor, &anchor) &&
         add(builder, &(Measured){node, 1 + length, 0}, anchor);
}

static bool value_is_due(const Builder *builder) {
  if (!builder->depth) return false;
  const Frame *parent = &builder->frames[builder->depth - 1];
  return parent->whole.node.kind == BM_NODE_MAP && (builder->stack.count - parent->first) % 2;
}

static Packing allowed_packing(const Builder *builder) {
  if (builder->depth != 2) return PACK_NONE;
  return builder->frames[1].is_flow ? PACK_FLOW : PACK_FLOW_OR_BLOCK;
}

static bool open_collection(Builder *builder, const yaml_event_t *event) {
  static const char *const map_tags[] = {"map", "dict", "set", NULL};
  static const char *const list_tags[] = {"seq", "list", "tuple", NULL};
  if (builder->depth == NESTING_LIMIT) return too_deep(builder);
  bool is_map = event->type == YAML_MAPPING_START_EVENT;
  const char *tag = is_map ? check_tag(builder, event->data.mapping_start.tag, map_tags)
                           : check_tag(builder, event->data.sequence_start.tag, list_tags);
  if (!tag) return false;
  Node node = {.kind = is_map ? BM_NODE_MAP : BM_NODE_LIST, .mark = builder->mark};
  bool flow = is_map ? event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                     : event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
  if (flow && value_is_due(builder)) {
    Mark opened = {(int)event->end_mark.line, (int)event->end_mark.column};
    size_t start = edits_confirm(builder->edits, opened, allowed_packing(builder));
    node.packed = start > 0;
    if (node.packed) node.text = text_string(&builder->document->source) + start;
  }
  Frame *frame = &builder->frames[builder->depth++];
  *frame = (Frame){{node, 1, 1}, builder->stack.count, NULL, flow, strcmp(tag, "set") == 0};
  return declare_anchor(
      builder, is_map ? event->data.mapping_start.anchor : event->data.sequence_start.anchor,
      &frame->anchor);
}

/* Pushes the pairs of `source` whose keys are not in `seen`. */
static bool merge_map(Builder *builder, const Node *source, Map *seen) {
  if (source->kind != BM_NODE_MAP) {
    return REFUSE(builder, "'<<' takes a map or a list of maps, not %s", node_excerpt(source).text);
  }
  builder->merged += source->count;
  if (builder->merged > MERGED_PAIR_LIMIT) {
    return REFUSE(builder, "'<<' merges more than the limit of %d pairs", MERGED_PAIR_LIMIT);
  }
  for (size_t i = 0; i < source->count; i++) {
    const Node *key = node_key(source, i);
    if (node_equals(key, "<<")) continue;
    if (node_is_scalar(key)) {
      MapEntry *entry = map_insert(seen, key->text, key->count);
      if (!entry) return out_of_memory(builder->error);
      if (entry->number++) continue;
    }
    if (!VECTOR_PUSH(&builder->stack, *key) || !VECTOR_PUSH(&builder->stack, key[1])) {
      return out_of_memory(builder->error);
    }
  }
  return true;
}

static bool pop_items(Builder *builder, size_t first, Node *node) {
  size_t count = builder->stack.count - first;
  node->count = (uint32_t)(node->kind == BM_NODE_MAP ? count / 2 : count);
  node->items = arena_copy(&builder->document->arena, count ? builder->stack.items + first : NULL,
                           count, sizeof(Node));
  builder->stack.count = first;
  return node->items || out_of_memory(builder->error);
}

/* A map's own keys win over merged ones, and earlier sources over later ones. */
static bool apply_merge_key(Builder *builder, Node *map) {
  const Node *sources = node_find(map, "<<");
  if (!sources) return true;
  builder->mark = sources[-1].mark;
  bool several = sources->kind == BM_NODE_LIST;
  size_t first = builder->stack.count;
  Map seen = {0};
  bool merged = merge_map(builder, map, &seen);
  for (size_t i = 0; merged && i < (several ? sources->count : 1); i++) {
    merged = merge_map(builder, several ? &sources->items[i] : sources, &seen);
  }
  map_free(&seen);
  return merged && pop_items(builder, first, map);
}

static bool close_collection(Builder *builder) {
  Frame *frame = &builder->frames[--builder->depth];
  Node *node = &frame->whole.node;
  if (frame->is_set) {
    size_t count = (builder->stack.count - frame->first) / 2;
    for (size_t i = 0; i < count; i++) {
      builder->stack.items[frame->first + i] = builder->stack.items[frame->first + 2 * i];
    }
    builder->stack.count = frame->first + count;
    node->kind = BM_NODE_LIST;
  }
  if (!node->packed && !pop_items(builder, frame->first, node)) return false;
  if (node->kind == BM_NODE_MAP && !(syntax_check_map(builder->document, node, builder->error) &&
                                     apply_merge_key(builder, node))) {
    return false;
  }
  return add(builder, &frame->whole, frame->anchor);
}

static bool take_event(Builder *builder, const yaml_event_t *event) {
  Mark fed = {(int)event->start_mark.line, (int)event->start_mark.column};
  builder->mark = edits_source_mark(builder->edits, fed);
  switch (event->type) {
  case YAML_ALIAS_EVENT: return add_alias(builder, (const char *)event->data.alias.anchor);
  case YAML_SCALAR_EVENT: return add_scalar(builder, event);
  case YAML_SEQUENCE_START_EVENT:
  case YAML_MAPPING_START_EVENT: return open_collection(builder, event);
  case YAML_SEQUENCE_END_EVENT:
  case YAML_MAPPING_END_EVENT: return close_collection(builder);
  default: return true;
  }
}

static bool take_events(Builder *builder, yaml_parser_t *parser, const char *fed) {
  for (;;) {
    yaml_event_t event;
    if (!yaml_parser_parse(parser, &event)) {
      builder->mark =
          syntax_explain(builder->document, parser, fed, builder->edits, builder->error);
      return false;
    }
    bool last = event.type == YAML_STREAM_END_EVENT;
    bool taken = take_event(builder, &event);
    yaml_event_delete(&event);
    if (!taken || last) return taken;
  }
}

bool tree_build(Document *document, const Text *fed, Edits *edits, Mark *stop, bm_error *error) {
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser)) return out_of_memory(error);
  yaml_parser_set_input_string(&parser, (const unsigned char *)text_string(fed), fed->bytes.count);
  Builder builder = {.document = document, .edits = edits, .error = error};
  document->root = (Node){.kind = BM_NODE_NULL, .text = ""};
  bool built = take_events(&builder, &parser, text_string(fed));
  *stop = builder.mark;
  yaml_parser_delete(&parser);
  VECTOR_FREE(&builder.stack);
  map_free(&builder.anchors);
  return built;
}
