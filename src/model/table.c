#include "model/table.h"

#include <inttypes.h>

#include "base/error.h"
#include "model/change.h"
#include "model/value.h"

static size_t entry_words(const Table *table) { return value_words(table->type, table->capacity); }

const Word *table_entry(const Table *table, const Word *indices, size_t count) {
  if (table->sparse) {
    const MapEntry *entry = map_find(&table->entries, indices, count * sizeof *indices);
    return entry && entry->pointer ? entry->pointer : table->fallback;
  }
  size_t cell = 0;
  for (size_t i = 0; i < count; i++) {
    Range range = table->ranges[i];
    if (indices[i] < range.first || indices[i] >= range.end) return NULL;
    cell = cell * (range.end - range.first) + (indices[i] - range.first);
  }
  return table->cells + cell * entry_words(table);
}

static bool check_index(const Table *table, size_t position, Range range, Word index,
                        bm_error_kind kind, bm_error *error) {
  if (index >= range.first && index < range.end) return true;
  error_set(error, kind, "index %" PRId64 " is out of range for ", element_as_written(index));
  if (table->rank > 1 || table->sparse) error_append(error, "dimension %zu of ", position + 1);
  error_append(error, "table '%s'", table->name);
  if (range.first == range.end) {
    error_append(error, " (which is empty)");
  } else {
    error_append(error, " (%zu to %zu)", range.first, range.end - 1);
  }
  return false;
}

void table_range_error(const Table *table, const Word *indices, bm_error_kind kind,
                       bm_error *error) {
  for (size_t i = 0; i < table->rank; i++) {
    if (!check_index(table, i, table->ranges[i], indices[i], kind, error)) return;
  }
}

void table_free(Table *table) {
  free(table->cells);
  map_free(&table->entries);
  VECTOR_FREE(&table->keys);
}

static Range range_of(bm_dimension dimension) {
  return (Range){dimension.first, dimension.first + dimension.count};
}

/* Saturates. */
static size_t cell_count(const Table *table) {
  size_t count = 1;
  for (size_t i = 0; i < table->spec.rank; i++) {
    if (__builtin_mul_overflow(count, table->spec.dimensions[i].count, &count)) count = SIZE_MAX;
  }
  return count;
}

static void cell_indices(const Table *table, size_t cell, Word *indices) {
  for (size_t i = table->spec.rank; i-- > 0;) {
    bm_dimension dimension = table->spec.dimensions[i];
    indices[i] = dimension.first + cell % dimension.count;
    cell /= dimension.count;
  }
}

static bool keep_dimensions(Model *model, bm_table_spec *spec, bm_error *error) {
  if (spec->dictionary) spec->rank = 0;
  if (spec->rank > PARAMETER_LIMIT) {
    return FAIL(error, BM_ERROR_INPUT, "it passes the limit of %d dimensions", PARAMETER_LIMIT);
  }
  bm_dimension *dimensions =
      model_keep(model, spec->dimensions, spec->rank, sizeof *dimensions, error);
  if (!dimensions) return false;
  for (bm_dimension *each = dimensions; each < dimensions + spec->rank; each++) {
    if (!model_check_object(model, each->object, error)) return false;
    if (each->object) {
      each->first = each->object->range.first;
      each->count = each->object->range.end - each->first;
    }
    if (each->first > INT64_MAX || each->count > INT64_MAX - each->first) {
      return FAIL(error, BM_ERROR_INPUT, "a dimension runs past the largest integer");
    }
  }
  spec->dimensions = dimensions;
  return true;
}

static bool convert(const Table *table, bm_value value, Word *words, bm_error *error) {
  return value_check_members(value, table->spec.object, error) &&
         value_to_words(value, table->type, table->capacity, words, error);
}

static bool keep_fallback(Model *model, Table *table, bm_error *error) {
  if (table->type == BM_SET && !expr_pool_count_set(&model->pool, table->capacity, error))
    return false;
  Word *words = ARENA_NEW(&model->pool.arena, Word, entry_words(table));
  if (!words) return out_of_memory(error);
  table->fallback = words;
  if (table->spec.fallback && !convert(table, *table->spec.fallback, words, error)) return false;
  bm_value value = value_from_words(table->type, table->capacity, words);
  table->spec.fallback = model_keep(model, &value, 1, sizeof value, error);
  return table->spec.fallback != NULL;
}

static bool allocate_cells(const Model *model, Table *table, bm_error *error) {
  table->rank = table->spec.rank;
  for (size_t i = 0; i < table->rank; i++) table->ranges[i] = range_of(table->spec.dimensions[i]);
  size_t count = cell_count(table);
  size_t words = entry_words(table);
  if (count > (BM_TABLE_WORD_LIMIT - model->table_words) / words) {
    return FAIL(error, BM_ERROR_INPUT,
                "it takes the model past the limit of %d table cells (a set counts as one for "
                "every 64 members); a dictionary stores only the entries given",
                BM_TABLE_WORD_LIMIT);
  }
  table->cells = calloc(count * words + 1, sizeof(Word));
  if (!table->cells) return out_of_memory(error);
  /* Pages of zeros cost nothing until they are written. */
  if (!bitset_count(table->fallback, words)) return true;
  for (size_t i = 0; i < count; i++) {
    memcpy(table->cells + i * words, table->fallback, words * sizeof(Word));
  }
  return true;
}

static bool set_up(Model *model, Table *table, bm_error *error) {
  bm_table_spec *spec = &table->spec;
  if (spec->object) spec->capacity = spec->object->range.end;
  if (spec->type != BM_SET) spec->capacity = 0;
  if (!type_check(spec->type, spec->capacity, error) ||
      !model_check_object(model, spec->object, error) || !keep_dimensions(model, spec, error) ||
      !model_keep_name(model, &spec->name, error) ||
      !model_keep_place(model, &spec->place, error)) {
    return false;
  }
  table->name = spec->name;
  table->type = spec->type;
  table->capacity = spec->capacity;
  table->sparse = spec->dictionary || spec->rank > TABLE_RANK_LIMIT;
  if (!keep_fallback(model, table, error)) return false;
  if (!table->sparse && !allocate_cells(model, table, error)) return false;
  if (!VECTOR_RESERVE(&model->tables, model->tables.count + 1)) return out_of_memory(error);
  return model_register(&model->table_names, table->name, table, error);
}

const Table *bm_model_add_table(Model *model, const bm_table_spec *spec, bm_error *error) {
  if (!model_begin_change(model, error) || !model_check_new_name(model, spec->name, error)) {
    return NULL;
  }
  Table *table =
      model_keep(model, &(Table){.spec = *spec, .model = model}, 1, sizeof *table, error);
  if (!table) return NULL;
  if (!set_up(model, table, error)) {
    table_free(table);
    error_prepend(error, "table '%s': ", spec->name);
    return NULL;
  }
  if (!table->sparse) model->table_words += cell_count(table) * entry_words(table);
  model->tables.items[model->tables.count++] = table;
  return table;
}

const Table *bm_model_table(const Model *model, size_t index) { return model->tables.items[index]; }
bm_table_spec bm_table_describe(const Table *table) { return table->spec; }

static bool set_sparse(Model *model, Table *table, const Word *indices, size_t count,
                       bm_value value, bm_error *error) {
  if (entry_words(table) > BM_TABLE_WORD_LIMIT - model->table_words) {
    return FAIL(error, BM_ERROR_INPUT, "the model passes the limit of %d table cells",
                BM_TABLE_WORD_LIMIT);
  }
  Word *words = ARENA_NEW(&model->pool.arena, Word, entry_words(table));
  if (!words || !VECTOR_RESERVE(&table->keys, table->keys.count + 1)) return out_of_memory(error);
  model->table_words += entry_words(table);
  if (!convert(table, value, words, error)) return false;
  MapEntry *entry = map_insert(&table->entries, indices, count * sizeof *indices);
  if (!entry) return out_of_memory(error);
  if (!entry->pointer) table->keys.items[table->keys.count++] = entry;
  entry->pointer = words;
  return true;
}

static bool check_indices(const Table *table, const Word *indices, size_t count, bm_error *error) {
  if (table->spec.dictionary) {
    return count <= PARAMETER_LIMIT ||
           FAIL(error, BM_ERROR_INPUT, "a key of '%s' has more than %d indices", table->name,
                PARAMETER_LIMIT);
  }
  if (count != table->spec.rank) {
    return FAIL(error, BM_ERROR_INPUT, "table '%s' takes %zu %s, not %zu", table->name,
                table->spec.rank, table->spec.rank == 1 ? "index" : "indices", count);
  }
  for (size_t i = 0; i < count; i++) {
    Range range = range_of(table->spec.dimensions[i]);
    if (!check_index(table, i, range, indices[i], BM_ERROR_INPUT, error)) return false;
  }
  return true;
}

static bool begin_table_change(Model *model, const Table *table, bm_error *error) {
  if (table->model == model) return model_begin_change(model, error);
  return FAIL(error, BM_ERROR_INPUT, "table '%s' belongs to another model", table->name);
}

static bool blame_entry(const Table *table, const Word *indices, size_t count, bm_error *error) {
  error_prepend(error, ": ");
  while (count-- > 0) error_prepend(error, "[%" PRIu64 "]", indices[count]);
  error_prepend(error, "%s", table->name);
  return false;
}

bool bm_table_set(Model *model, const Table *table, const uint64_t *indices, size_t count,
                  bm_value value, bm_error *error) {
  if (!begin_table_change(model, table, error) || !check_indices(table, indices, count, error)) {
    return false;
  }
  bool ok = table->sparse
                ? set_sparse(model, (Table *)table, indices, count, value, error)
                : convert(table, value, (Word *)table_entry(table, indices, count), error);
  return ok || blame_entry(table, indices, count, error);
}

bool bm_table_fill(Model *model, const Table *table, size_t start, const bm_value *values,
                   size_t count, bm_error *error) {
  if (!begin_table_change(model, table, error)) return false;
  size_t cells = table->spec.dictionary ? 0 : cell_count(table);
  if (start > cells || count > cells - start) {
    return FAIL(error, BM_ERROR_INPUT, "'%s' has only %zu cells to fill", table->name, cells);
  }
  size_t words = entry_words(table);
  Word indices[PARAMETER_LIMIT] = {0};
  for (size_t i = 0; i < count; i++) {
    if (!table->sparse && convert(table, values[i], table->cells + (start + i) * words, error))
      continue;
    cell_indices(table, start + i, indices);
    if (!bm_table_set(model, table, indices, table->spec.rank, values[i], error)) return false;
  }
  return true;
}

bool bm_table_get(const Table *table, const uint64_t *indices, size_t count, bm_value *value) {
  const Word *entry =
      table->sparse || count == table->rank ? table_entry(table, indices, count) : NULL;
  if (entry) *value = value_from_words(table->type, table->capacity, entry);
  return entry != NULL;
}

size_t bm_table_entry_count(const Table *table) {
  return table->sparse ? table->keys.count : cell_count(table);
}

void bm_table_entry(const Table *table, size_t index, bm_entry *entry) {
  if (table->sparse) {
    const MapEntry *key = table->keys.items[index];
    entry->count = key->key_size / sizeof(Word);
    memcpy(entry->indices, key->key, key->key_size);
  } else {
    entry->count = table->rank;
    cell_indices(table, index, entry->indices);
  }
  bm_table_get(table, entry->indices, entry->count, &entry->value);
}
