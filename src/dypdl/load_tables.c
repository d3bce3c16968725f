/* Tables, constants and dictionaries: declared in the domain, filled from the problem. */
#include <string.h>

#include "dypdl/loader.h"
#include "dypdl/packed.h"
#include "dypdl/scalar.h"

typedef struct Key {
  Word indices[PARAMETER_LIMIT];
  size_t count;
} Key;

/* The name of an object type, or a number. */
static bool load_extent(Loader *loader, const Node *node, const Object **object, size_t *count) {
  if (node && node->kind == BM_NODE_INTEGER) return load_size(loader, node, count);
  *object = load_object(loader, node);
  if (*object) *count = (*object)->range.end;
  return *object;
}

static bool load_dimensions(Loader *loader, const Node *node, bm_dimension *dimensions,
                            size_t *rank) {
  const Node *list = optional_list(loader, node, "args");
  if (!list) return false;
  if (list->count > PARAMETER_LIMIT) {
    return REJECT(loader, list, "the dimensions pass the limit of %d", PARAMETER_LIMIT);
  }
  for (*rank = 0; *rank < list->count; ++*rank) {
    bm_dimension *dimension = &dimensions[*rank];
    if (!load_extent(loader, &list->items[*rank], &dimension->object, &dimension->count)) {
      return false;
    }
  }
  return true;
}

static const Table *declare_table(Loader *loader, const Node *node, bool dictionary) {
  static const char *const keys[] = {"args", "name", "type", "object", "default", NULL};
  bm_dimension dimensions[PARAMETER_LIMIT] = {0};
  bm_table_spec spec = {.place = place_of(loader, node), .dictionary = dictionary};
  spec.dimensions = dimensions;
  if (!expect_map(loader, node, dictionary ? "a dictionary" : "a table", keys + dictionary) ||
      !(spec.name = load_new_name(loader, node)) ||
      !load_type(loader, required(loader, node, "type"), &spec.type) ||
      (!dictionary && !load_dimensions(loader, node, dimensions, &spec.rank)) ||
      (spec.type == BM_SET &&
       !load_extent(loader, required(loader, node, "object"), &spec.object, &spec.capacity))) {
    return NULL;
  }
  const Node *written = optional(node, "default");
  bm_value fallback;
  if (written && load_value(loader, written, spec.type, spec.capacity, &fallback)) {
    spec.fallback = &fallback;
  } else if (written) {
    if (loader->error->kind == BM_ERROR_MEMORY) return NULL;
    error_append(loader->error, "; this default is ignored");
    warn_of_error(loader);
  }
  const Table *table = bm_model_add_table(loader->model, &spec, loader->error);
  return placed(loader, node, table) ? table : NULL;
}

/* JSON has only strings for keys: "3", "[3, 4]", "(3, 4)" or "3,4". */
static bool read_key_text(const char *text, Key *key) {
  bool bracketed = *text == '[' || *text == '(';
  text += bracketed;
  for (key->count = 0; key->count < PARAMETER_LIMIT;) {
    text += strspn(text, " ");
    size_t length = strspn(text, "0123456789");
    if (!length) break;
    if (!read_digits(text, length, &key->indices[key->count++])) return false;
    text += length + strspn(text + length, " ");
    if (*text != ',') break;
    text++;
  }
  return bracketed ? (*text == ']' || *text == ')') && !text[1] : !*text && key->count;
}

static bool load_key(Loader *loader, const Node *node, Key *key) {
  if (node->kind == BM_NODE_STRING) {
    return read_key_text(node->text, key) ||
           reject_kind(loader, node, "an index or a list of them");
  }
  bool is_list = node->kind == BM_NODE_LIST;
  key->count = is_list ? node->count : 1;
  if (key->count > PARAMETER_LIMIT) {
    return REJECT(loader, node, "the indices pass the limit of %d", PARAMETER_LIMIT);
  }
  for (size_t i = 0; i < key->count; i++) {
    bm_value index;
    if (!load_value(loader, is_list ? &node->items[i] : node, BM_ELEMENT, 0, &index)) return false;
    key->indices[i] = index.element;
  }
  return true;
}

/* Gives the number of the key's cell, which means something only in a dense table. */
static bool check_key(Loader *loader, const Node *node, const Table *table, const Key *key,
                      size_t *cell) {
  const bm_table_spec *spec = &table->spec;
  if (!spec->dictionary && key->count != spec->rank) {
    return REJECT(loader, node, "a key of '%s' has %zu %s, not %zu", table->name, spec->rank,
                  spec->rank == 1 ? "index" : "indices", key->count);
  }
  for (size_t i = 0; i < spec->rank; i++) {
    size_t count = spec->dimensions[i].count;
    if (key->indices[i] >= count) {
      return REJECT(loader, node, "the index %llu is out of range for '%s': there are %zu, from 0",
                    (unsigned long long)key->indices[i], table->name, count);
    }
    *cell = *cell * count + key->indices[i];
  }
  return true;
}

static bool reject_duplicate(Loader *loader, const Node *node, const Table *table, const Key *key) {
  (void)REJECT(loader, node, "duplicate key [");
  for (size_t i = 0; i < key->count; i++) {
    error_append(loader->error, "%s%llu", i ? ", " : "", (unsigned long long)key->indices[i]);
  }
  error_append(loader->error, "] in '%s'", table->name);
  return false;
}

/* `filled` has a bit for each cell of a dense table. */
static bool load_entry(Loader *loader, const Table *table, const Pairs *pair, Word *filled) {
  Key key;
  size_t cell = 0;
  bm_value value;
  if (pair->value->kind == BM_NODE_NULL) {
    return REJECT(loader, pair->key,
                  "%s has no value in '%s'; is it part of a number with a comma?",
                  node_excerpt(pair->key).text, table->name);
  }
  if (!load_key(loader, pair->key, &key) || !check_key(loader, pair->key, table, &key, &cell) ||
      !load_value(loader, pair->value, table->type, table->capacity, &value)) {
    return false;
  }
  if (table->sparse ? map_find(&table->entries, key.indices, key.count * sizeof(Word)) != NULL
                    : bitset_has(filled, cell)) {
    return reject_duplicate(loader, pair->key, table, &key);
  }
  if (!table->sparse) bitset_insert(filled, cell);
  return placed(loader, pair->key,
                bm_table_set(loader->model, table, key.indices, key.count, value, loader->error));
}

static bool fill_table(Loader *loader, const Table *table, const Node *node) {
  if (!table->sparse && !table->rank) {
    bm_value value;
    return load_value(loader, node, table->type, table->capacity, &value) &&
           placed(loader, node, bm_table_set(loader->model, table, NULL, 0, value, loader->error));
  }
  if (node->kind != BM_NODE_MAP) {
    return reject_kind(loader, node,
                       table->rank == 1 ? "a map from indices, as {0: 5, 1: 3}"
                                        : "a map from indices, as {[0, 1]: 5}");
  }
  Word *filled = calloc(bitset_words(bm_table_entry_count(table)), sizeof *filled);
  if (!filled) return out_of_memory(loader->error);
  Pairs pairs = pairs_start(node);
  bool loaded = true;
  while (loaded && pairs_next(&pairs)) loaded = load_entry(loader, table, &pairs, filled);
  pairs_free(&pairs);
  free(filled);
  return pairs.failed ? out_of_memory(loader->error) : loaded;
}

static bool load_either(Loader *loader, const Node *node, Index *values, bool dictionary) {
  loader->file = loader->domain;
  const Table *table = declare_table(loader, node, dictionary);
  loader->file = loader->problem;
  const Node *entries = table ? index_take(loader, values, table->name) : NULL;
  return entries && fill_table(loader, table, entries);
}

static bool load_table(Loader *loader, const Node *node, Index *values) {
  return load_either(loader, node, values, false);
}

static bool load_dictionary(Loader *loader, const Node *node, Index *values) {
  return load_either(loader, node, values, true);
}

bool load_tables(Loader *loader) {
  return load_declared(loader, "tables", "table_values", load_table) &&
         load_declared(loader, "dictionaries", "dictionary_values", load_dictionary);
}
