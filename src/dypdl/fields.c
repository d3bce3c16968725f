/* Checking the shape of the two files' maps and lists. */
#include <string.h>

#include "base/nearest.h"
#include "dypdl/loader.h"

enum { WARNING_LIMIT = 100 };

bool placed(Loader *loader, const Node *node, bool succeeded) {
  if (succeeded) return true;
  const char *name = loader->file->name;
  const char *message = loader->error->message;
  if (strncmp(message, name, strlen(name)) != 0 || message[strlen(name)] != ':') {
    error_locate(loader->error, place_of(loader, node));
  }
  return false;
}

bool reject_kind(Loader *loader, const Node *node, const char *expected) {
  (void)REJECT(loader, node, "expected %s, found %s", expected, node_excerpt(node).text);
  const char *colon = node->kind == BM_NODE_STRING ? strchr(node->text, ':') : NULL;
  if (colon && colon[1] != ' ') {
    error_append(loader->error, "; a key's colon needs a space after it");
  }
  return false;
}

void warn_of_error(Loader *loader) {
  if (++loader->warning_count == WARNING_LIMIT) {
    error_append(loader->error, " (no more warnings are shown)");
  }
  if (loader->warning_count > WARNING_LIMIT) return;
  text_write(&loader->warnings, loader->error->message, strlen(loader->error->message) + 1);
}

static void check_key(Loader *loader, const Node *key, const char *what, const char *const *keys) {
  for (const char *const *known = keys; *known; known++) {
    if (node_equals(key, *known)) return;
  }
  if (loader->warning_count >= WARNING_LIMIT) return;
  (void)REJECT(loader, key, "%s is not a key of %s, and is ignored", node_excerpt(key).text, what);
  Nearest nearest = {.name = node_is_scalar(key) ? key->text : ""};
  for (; *keys; keys++) nearest_offer(&nearest, *keys);
  error_suggest(loader->error, nearest.best);
  warn_of_error(loader);
}

bool expect_map(Loader *loader, const Node *node, const char *what, const char *const *keys) {
  if (node->kind != BM_NODE_MAP || node->packed) {
    reject_kind(loader, node, "a map with names for keys");
    error_append(loader->error, " (as %s)", what);
    return false;
  }
  for (size_t i = 0; keys && i < node->count; i++) check_key(loader, node_key(node, i), what, keys);
  return true;
}

const Node *optional(const Node *map, const char *key) {
  const Node *value = node_find(map, key);
  return value && value->kind != BM_NODE_NULL ? value : NULL;
}

const Node *required(Loader *loader, const Node *map, const char *key) {
  const Node *value = node_find(map, key);
  if (!value) (void)REJECT(loader, map, "the key '%s' is missing here", key);
  return value;
}

const Node *optional_list(Loader *loader, const Node *map, const char *key) {
  static const Node empty = {.kind = BM_NODE_LIST};
  const Node *list = optional(map, key);
  if (!list) return &empty;
  if (list->kind == BM_NODE_LIST) return list;
  (void)REJECT(loader, list, "'%s' takes a list, not %s", key, node_excerpt(list).text);
  return NULL;
}

bool load_each(Loader *loader, const char *key, bool (*load)(Loader *, const Node *)) {
  const Node *list = optional_list(loader, &loader->file->root, key);
  for (size_t i = 0; list && i < list->count; i++) {
    if (!load(loader, &list->items[i])) return false;
  }
  return list;
}

const char *load_name(Loader *loader, const Node *node) {
  if (node && node_is_scalar(node) && node->count) return node->text;
  if (node) reject_kind(loader, node, "a name");
  return NULL;
}

const char *load_new_name(Loader *loader, const Node *map) {
  const Node *node = required(loader, map, "name");
  const char *name = load_name(loader, node);
  if (!name) return NULL;
  const char *owner = NULL;
  if (bm_model_find_variable(loader->model, name)) owner = "a state variable";
  if (bm_model_find_table(loader->model, name)) owner = "a table";
  if (!owner) return name;
  (void)REJECT(loader, node, "%s is already the name of %s", node_excerpt(node).text, owner);
  return NULL;
}

bool load_choice(Loader *loader, const Node *node, const char *const *choices, int *choice) {
  if (!node) return false;
  for (*choice = 0; choices[*choice]; ++*choice) {
    if (node_equals(node, choices[*choice])) return true;
  }
  (void)REJECT(loader, node, "expected %s", choices[0]);
  for (size_t i = 1; choices[i]; i++) {
    error_append(loader->error, "%s%s", choices[i + 1] ? ", " : " or ", choices[i]);
  }
  error_append(loader->error, ", found %s", node_excerpt(node).text);
  return false;
}

bool load_type(Loader *loader, const Node *node, bm_type *type) {
  static const char *const names[] = {
      [BM_BOOL] = "bool",       [BM_ELEMENT] = "element", [BM_INTEGER] = "integer",
      [BM_REAL] = "continuous", [BM_SET] = "set",         NULL};
  if (node && node_equals(node, "vector")) {
    return REJECT(loader, node, "the vector type is not supported");
  }
  int choice = 0;
  if (!load_choice(loader, node, names, &choice)) return false;
  *type = (bm_type)choice;
  return true;
}

const Object *load_object(Loader *loader, const Node *node) {
  const char *name = load_name(loader, node);
  const Object *object = name ? bm_model_find_object(loader->model, name) : NULL;
  if (name && !object) {
    (void)REJECT(loader, node, "unknown object type %s", node_excerpt(node).text);
    error_suggest(loader->error, bm_model_nearest_name(loader->model, 1U << BM_OBJECTS, name));
  }
  return object;
}

bool index_open(Loader *loader, Index *index, const Node *map, const char *title) {
  *index = (Index){.map = map ? map : &loader->file->root, .title = title};
  if (!map) return true;
  if (!expect_map(loader, map, title, NULL)) return false;
  for (size_t i = 0; i < map->count; i++) {
    const Node *key = node_key(map, i);
    if (!load_name(loader, key)) return false;
    MapEntry *entry = map_insert(&index->values, key->text, key->count);
    if (!entry) return out_of_memory(loader->error);
    entry->pointer = node_value(map, i);
  }
  return true;
}

static bool is_untaken(const Index *index, const Node *key) {
  return map_find(&index->values, key->text, key->count)->pointer;
}

const Node *index_take(Loader *loader, Index *index, const char *name) {
  MapEntry *entry = map_find(&index->values, name, strlen(name));
  const Node *value = entry ? entry->pointer : NULL;
  if (value) {
    entry->pointer = NULL;
    return value;
  }
  Nearest nearest = {.name = name};
  for (size_t i = 0; i < index->values.count; i++) {
    const Node *key = node_key(index->map, i);
    if (is_untaken(index, key)) nearest_offer(&nearest, key->text);
  }
  (void)REJECT(loader, index->map, "%s is missing from %s", excerpt(name, strlen(name)).text,
               index->title);
  if (!nearest.best) return NULL;
  error_append(loader->error, "; is '%s' meant for it?%s", nearest.best,
               accent_note(name, nearest.best));
  return NULL;
}

bool index_close(Loader *loader, Index *index, bool succeeded) {
  for (size_t i = 0; succeeded && i < index->values.count; i++) {
    const Node *key = node_key(index->map, i);
    if (!is_untaken(index, key)) continue;
    (void)REJECT(loader, key, "%s in %s is not declared in the domain, and is ignored",
                 node_excerpt(key).text, index->title);
    warn_of_error(loader);
  }
  map_free(&index->values);
  return succeeded;
}

bool load_declared(Loader *loader, const char *list_key, const char *map_key,
                   bool (*load)(Loader *, const Node *, Index *)) {
  loader->file = loader->domain;
  const Node *list = optional_list(loader, &loader->domain->root, list_key);
  if (!list) return false;
  loader->file = loader->problem;
  Index index;
  bool loaded = index_open(loader, &index, optional(&loader->problem->root, map_key), map_key);
  for (size_t i = 0; loaded && i < list->count; i++) loaded = load(loader, &list->items[i], &index);
  loader->file = loader->problem;
  return index_close(loader, &index, loaded);
}
