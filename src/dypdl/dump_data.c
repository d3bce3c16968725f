/* Objects, variables and tables: their declarations in the domain, and their values in the problem.
 * Indices and members are never shifted, so an object that starts at 1 gains an unused member 0. */
#include <math.h>
#include <string.h>

#include "base/real.h"
#include "dypdl/writer.h"

const char *type_keyword(bm_type type) {
  static const char *const keywords[] = {[BM_BOOL] = "bool",
                                         [BM_ELEMENT] = "element",
                                         [BM_INTEGER] = "integer",
                                         [BM_REAL] = "continuous",
                                         [BM_SET] = "set"};
  return keywords[type];
}

/* Much faster than printf, which would take most of a big table's time. */
static void write_digits(Writer *writer, uint64_t number) {
  char digits[20];
  size_t start = sizeof digits;
  do digits[--start] = (char)('0' + number % 10);
  while (number /= 10);
  text_write(writer->out, digits + start, sizeof digits - start);
}

static void write_real(Writer *writer, double real) {
  if (isfinite(real)) {
    text_real(writer->out, real, REAL_COMPACT);
  } else if (isnan(real)) {
    write_text(writer, ".nan");
  } else {
    write_text(writer, real < 0 ? "-1.0e+999" : "1.0e+999"); /* didppy refuses `.inf` */
  }
}

static void write_members(Writer *writer, bm_set set) {
  const char *separator = "";
  write_text(writer, "[");
  FOR_EACH_MEMBER (member, set.words, bitset_words(set.capacity)) {
    write_text(writer, separator);
    write_digits(writer, member);
    separator = ", ";
  }
  write_text(writer, "]");
}

static void write_value(Writer *writer, bm_value value) {
  switch (value.type) {
  case BM_BOOL: write_text(writer, value.boolean ? "true" : "false"); break;
  case BM_ELEMENT: write_digits(writer, value.element); break;
  case BM_INTEGER:
    if (value.integer < 0) write_text(writer, "-");
    write_digits(writer, value.integer < 0 ? -(uint64_t)value.integer : (uint64_t)value.integer);
    break;
  case BM_REAL: write_real(writer, value.real); break;
  case BM_SET: write_members(writer, value.set); break;
  }
}

static void write_head(Writer *writer, const char *name, bm_type type) {
  write_text(writer, "  - {name: ");
  write_string(writer, name);
  text_format(writer->out, ", type: %s", type_keyword(type));
}

static const char *object_of(Writer *writer, const Variable *variable) {
  if (variable->object) return name_of(writer, variable->object);
  return object_name_for(writer, 1, NULL); /* elements are never checked against their object */
}

static void declare_variable(Writer *writer, const Variable *variable) {
  write_head(writer, name_of(writer, variable), variable->type);
  if (variable->type == BM_SET || variable->type == BM_ELEMENT) {
    write_text(writer, ", object: ");
    write_string(writer, object_of(writer, variable));
  }
  if (variable->preference != PREFER_NONE) {
    write_text(writer, variable->preference == PREFER_LESS ? ", preference: less"
                                                           : ", preference: greater");
  }
  write_text(writer, "}\n");
}

static void write_extent(Writer *writer, const Object *object, size_t end) {
  if (object) {
    write_string(writer, name_of(writer, object));
  } else {
    write_digits(writer, end);
  }
}

static bm_value fallback_of(const Table *table) {
  static const Word no_members = 0;
  bm_value zero = {.type = table->type};
  if (table->type == BM_SET) zero.set = (bm_set){&no_members, 0};
  return table->spec.fallback ? *table->spec.fallback : zero;
}

static bool same_value(bm_value a, bm_value b) {
  if (a.type == BM_BOOL) return a.boolean == b.boolean;
  if (a.type != BM_SET) return a.element == b.element; /* by bits, for -0.0 and NaN */
  size_t a_words = bitset_words(a.set.capacity);
  size_t b_words = bitset_words(b.set.capacity);
  for (size_t i = 0; i < a_words || i < b_words; i++) {
    if ((i < a_words ? a.set.words[i] : 0) != (i < b_words ? b.set.words[i] : 0)) return false;
  }
  return true;
}

static void declare_table(Writer *writer, const Table *table) {
  const bm_table_spec *spec = &table->spec;
  write_head(writer, name_of(writer, table), table->type);
  if (table->type == BM_SET) {
    write_text(writer, ", object: ");
    write_extent(writer, spec->object, table->capacity);
  }
  for (size_t i = 0; i < spec->rank; i++) {
    bm_dimension dimension = spec->dimensions[i];
    write_text(writer, i ? ", " : ", args: [");
    write_extent(writer, dimension.object, dimension.first + dimension.count);
    if (i + 1 == spec->rank) write_text(writer, "]");
  }
  if (spec->rank || spec->dictionary) {
    write_text(writer, ", default: ");
    write_value(writer, fallback_of(table));
  }
  write_text(writer, "}\n");
}

static void write_key(Writer *writer, const char *name) {
  write_text(writer, "  ");
  write_string(writer, name);
  write_text(writer, ": ");
}

static void write_entries(Writer *writer, const Table *table) {
  bm_entry entry;
  write_key(writer, name_of(writer, table));
  if (!table->sparse && !table->rank) {
    bm_table_entry(table, 0, &entry);
    write_value(writer, entry.value);
    write_text(writer, "\n");
    return;
  }
  bm_value fallback = fallback_of(table);
  bool listed = table->spec.rank != 1;
  const char *separator = "";
  size_t line_start = writer->out->bytes.count;
  write_text(writer, "{");
  for (size_t i = 0, count = bm_table_entry_count(table); i < count; i++) {
    bm_table_entry(table, i, &entry);
    if (same_value(entry.value, fallback)) continue;
    if (writer->out->bytes.count - line_start > 76) {
      separator = ",\n    ";
      line_start = writer->out->bytes.count;
    }
    write_text(writer, separator);
    separator = ", ";
    if (listed) write_text(writer, "[");
    for (size_t k = 0; k < entry.count; k++) {
      if (k) write_text(writer, ", ");
      write_digits(writer, entry.indices[k]);
    }
    write_text(writer, listed ? "]: " : ": ");
    write_value(writer, entry.value);
  }
  write_text(writer, "}\n");
}

/* Writes the title, if it would have anything under it, and then each table or each dictionary. */
static void write_tables(Writer *writer, const char *title, bool dictionaries,
                         void (*write)(Writer *, const Table *)) {
  bool titled = !dictionaries && writer->to_integer;
  if (titled) write_text(writer, title);
  for (size_t i = 0; i < writer->model->tables.count; i++) {
    const Table *table = writer->model->tables.items[i];
    if (table->spec.dictionary != dictionaries) continue;
    if (!titled) write_text(writer, title);
    titled = true;
    write(writer, table);
  }
}

static size_t object_count(const Writer *writer) {
  return writer->model->objects.count + writer->added_objects.count;
}

static const Object *object_at(const Writer *writer, size_t index) {
  size_t own = writer->model->objects.count;
  return index < own ? writer->model->objects.items[index]
                     : writer->added_objects.items[index - own];
}

void write_declarations(Writer *writer) {
  const Model *model = writer->model;
  for (size_t i = 0; i < model->variables.count; i++) {
    if (model->variables.items[i]->type == BM_ELEMENT) object_of(writer, model->variables.items[i]);
  }
  for (size_t i = 0; i < object_count(writer); i++) {
    write_text(writer, i ? ", " : "objects: [");
    write_string(writer, name_of(writer, object_at(writer, i)));
    if (i + 1 == object_count(writer)) write_text(writer, "]\n");
  }
  write_text(writer, model->variables.count ? "state_variables:\n" : "state_variables: []\n");
  for (size_t i = 0; i < model->variables.count; i++) {
    declare_variable(writer, model->variables.items[i]);
  }
  write_tables(writer, "tables:\n", false, declare_table);
  if (writer->to_integer) {
    write_head(writer, writer->to_integer, BM_INTEGER);
    text_format(writer->out, ", args: [%zu]}\n", writer->to_integer_size);
  }
  write_tables(writer, "dictionaries:\n", true, declare_table);
}

void write_problem(Writer *writer) {
  const Model *model = writer->model;
  if (object_count(writer)) write_text(writer, "object_numbers:\n");
  for (size_t i = 0; i < object_count(writer); i++) {
    write_key(writer, name_of(writer, object_at(writer, i)));
    text_format(writer->out, "%zu\n", object_at(writer, i)->range.end);
  }
  write_text(writer, model->variables.count ? "target:\n" : "target: {}\n");
  for (size_t i = 0; i < model->variables.count; i++) {
    write_key(writer, name_of(writer, model->variables.items[i]));
    write_value(writer, bm_state_get(bm_model_target(model), model->variables.items[i]));
    write_text(writer, "\n");
  }
  write_tables(writer, "table_values:\n", false, write_entries);
  if (writer->to_integer) {
    write_key(writer, writer->to_integer);
    write_text(writer, "{0: 0");
    for (size_t i = 1; i < writer->to_integer_size; i++) {
      text_format(writer->out, "%s%zu: %zu", i % 8 ? ", " : ",\n    ", i, i);
    }
    write_text(writer, "}\n");
  }
  write_tables(writer, "dictionary_values:\n", true, write_entries);
}
