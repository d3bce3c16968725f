/* Numbers, booleans and sets, as YAML data. */
#include <string.h>

#include "dypdl/loader.h"
#include "dypdl/scalar.h"

static bool load_element(const Node *node, uint64_t *element) {
  if (node->kind != BM_NODE_INTEGER && node->kind != BM_NODE_REAL) return false;
  if (read_digits(node->text, node->count, element)) return true;
  bm_value value = bm_node_value(node);
  *element = (uint64_t)value.integer;
  return value.type == BM_INTEGER && value.integer >= 0;
}

static bool reject_value(Loader *loader, const Node *node, const char *expected) {
  reject_kind(loader, node, expected);
  if (node->kind != BM_NODE_STRING) return false;
  if (scalar_kind(node->text, node->count) != BM_NODE_STRING) {
    error_append(loader->error, "; quotes make it text, so leave them out");
  } else if (strchr(node->text, ',')) {
    error_append(loader->error, "; write numbers with a decimal point and no separators");
  }
  return false;
}

static bool load_set(Loader *loader, const Node *list, size_t capacity, bm_set *set) {
  if (list->kind != BM_NODE_LIST) return reject_value(loader, list, "a list of members, as [0, 2]");
  size_t words = bitset_words(capacity);
  if (!VECTOR_RESERVE(&loader->set, words)) return out_of_memory(loader->error);
  memset(loader->set.items, 0, words * sizeof(Word));
  for (size_t i = 0; i < list->count; i++) {
    const Node *node = &list->items[i];
    Word member = 0;
    if (!load_element(node, &member)) return reject_value(loader, node, "a member, from 0 up");
    if (member >= capacity) {
      return REJECT(loader, node, "the member %s is out of range: there are %zu, counted from 0",
                    node_excerpt(node).text, capacity);
    }
    bitset_insert(loader->set.items, member);
  }
  *set = (bm_set){loader->set.items, capacity};
  return true;
}

bool load_value(Loader *loader, const Node *node, bm_type type, size_t capacity, bm_value *value) {
  if (!node) return false;
  *value = (bm_value){.type = type};
  switch (type) {
  case BM_SET: return load_set(loader, node, capacity, &value->set);
  case BM_ELEMENT:
    return load_element(node, &value->element) ||
           reject_value(loader, node, "a whole number from 0 up");
  case BM_BOOL:
    if (node->kind != BM_NODE_BOOL) return reject_value(loader, node, "true or false");
    break;
  case BM_INTEGER:
    if (node->kind != BM_NODE_INTEGER) return reject_value(loader, node, "a 64-bit integer");
    break;
  case BM_REAL:
    if (node->kind == BM_NODE_REAL) break;
    if (node->kind != BM_NODE_INTEGER) return reject_value(loader, node, "a number");
    value->real = (double)bm_node_value(node).integer;
    return true;
  }
  *value = bm_node_value(node);
  return true;
}

bool load_size(Loader *loader, const Node *node, size_t *size) {
  bm_value value;
  if (!load_value(loader, node, BM_ELEMENT, 0, &value)) return false;
  *size = value.element;
  return *size <= BM_MEMBER_LIMIT || REJECT(loader, node, "the size %s passes the limit of %d",
                                            node_excerpt(node).text, BM_MEMBER_LIMIT);
}
