/* Names and strings in a dump. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "dypdl/reader.h"
#include "dypdl/scalar.h"
#include "dypdl/writer.h"

void writer_refuse(Writer *writer, const char *format, ...) {
  if (writer->failed) return;
  writer->failed = true;
  va_list arguments;
  va_start(arguments, format);
  writer->error->kind = BM_ERROR_INPUT;
  vsnprintf(writer->error->message, sizeof writer->error->message, format, arguments);
  va_end(arguments);
  error_prepend(writer->error, "YAML cannot say ");
  error_locate(writer->error, writer->place);
}

bool writer_check_memory(Writer *writer, bool allocated) {
  if (!allocated && !writer->failed) writer->failed = !out_of_memory(writer->error);
  return allocated;
}

void write_text(Writer *writer, const char *text) { text_write(writer->out, text, strlen(text)); }

/* YAML 1.1, which PyYAML reads, has more booleans and numbers than ours. */
static bool needs_quotes(const char *text) {
  static const char *const booleans[] = {"yes", "no", "on", "off"};
  size_t length = strlen(text);
  for (size_t i = 0; i < LENGTH(booleans); i++) {
    if (strcasecmp(text, booleans[i]) == 0) return true;
  }
  bool letter_first = (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z';
  return !(letter_first || text[0] == '(') || text[length - 1] == ' ' ||
         strpbrk(text, ":#,[]{}?") || scalar_kind(text, length) != BM_NODE_STRING;
}

void write_string(Writer *writer, const char *text) {
  if (!needs_quotes(text)) {
    write_text(writer, text);
    return;
  }
  write_text(writer, "\"");
  while (*text) {
    size_t length = strcspn(text, "\"\\");
    text_write(writer->out, text, length);
    text += length;
    if (!*text) break;
    write_text(writer, "\\");
    text_write(writer->out, text++, 1);
  }
  write_text(writer, "\"");
}

/* Leaves out control characters, and everything that some reader takes for a space. */
static bool is_visible(unsigned character) {
  if (character <= 0xA0) return character > ' ' && character < 0x7F;
  if (character >= 0x2000 && character <= 0x206F) return character >= 0x2010 && character < 0x2028;
  return character != 0x1680 && character != 0x3000 && character != 0xFEFF &&
         (character < 0xFFFD || character > 0xFFFF);
}

/* Starts `name` as `wish`, with `_` for each character that it cannot hold. */
static void clean(Text *name, const char *wish, bool one_word) {
  enum { LONGEST = 200 }; /* YAML limits the length of a key */
  while (*wish && (!one_word || name->bytes.count < LONGEST)) {
    unsigned character = 0;
    size_t length = utf8_character(wish, &character);
    bool fits = length && (one_word ? is_visible(character) && !strchr("()|~{}:", *wish)
                                    : is_visible(character) || character == ' ');
    text_write(name, fits ? wish : "_", fits ? length : 1);
    wish += length ? length : 1;
  }
  if (!name->bytes.count) text_write(name, "_", 1);
}

static bool is_in(const Map *map, const char *name) { return map_find(map, name, strlen(name)); }

static bool is_reserved(const Writer *writer, const char *name, bool callable) {
  size_t length = strlen(name);
  if (scalar_kind(name, length) != BM_NODE_STRING || strcmp(name, "cost") == 0 ||
      strcmp(name, "<<") == 0 || (callable && find_operator(name))) {
    return true;
  }
  /* A function's groundings take names such as `f_2`. */
  while ((length = prefix_drop_argument(name, length))) {
    if (map_find(&writer->model->function_names, name, length)) return true;
  }
  return false;
}

static bool is_bound(const Bound *scope, const char *name) {
  while (scope && (!scope->name || strcmp(scope->name, name) != 0)) scope = scope->outer;
  return scope;
}

/* Turns `x` into `x_`, then `x_2_`, `x_3_` and so on. None of them can name a grounding. */
static void vary(Text *name, size_t stem, size_t attempt) {
  name->bytes.count = stem;
  if (attempt > 1) text_format(name, "_%zu", attempt);
  text_write(name, "_", 1);
}

static const char *keep(Writer *writer, Text *name, Map *taken) {
  const char *kept = arena_string(&writer->arena, text_string(name), name->bytes.count);
  bool allocated = kept && !name->failed && (!taken || map_insert(taken, kept, strlen(kept)));
  text_free(name);
  return writer_check_memory(writer, allocated) ? kept : "_";
}

static const char *claim(Writer *writer, const char *wish, bool callable, bool is_own) {
  Text name = {0};
  clean(&name, wish, true);
  for (size_t stem = name.bytes.count, attempt = 1; !name.failed; vary(&name, stem, attempt++)) {
    const char *text = text_string(&name);
    bool anothers = find_symbol(writer->model, text).types && !(is_own && strcmp(text, wish) == 0);
    if (!anothers && !is_in(&writer->taken, text) && !is_reserved(writer, text, callable)) break;
  }
  return keep(writer, &name, &writer->taken);
}

const char *new_model_name(Writer *writer, const char *wish) {
  return claim(writer, wish, true, false);
}

const char *new_parameter_name(Writer *writer, const char *wish) {
  Text name = {0};
  clean(&name, wish, true);
  for (size_t stem = name.bytes.count, attempt = 1; !name.failed; vary(&name, stem, attempt++)) {
    const char *text = text_string(&name);
    const MapEntry *entry = map_find(&writer->taken, text, name.bytes.count);
    /* Objects, marked by a number, cannot be mistaken for parameters. */
    if ((!entry || entry->number) && !is_bound(writer->scope, text) &&
        !is_reserved(writer, text, false)) {
      break;
    }
  }
  return keep(writer, &name, NULL);
}

const char *new_transition_name(Writer *writer, const char *wish, Map *taken) {
  Text name = {0};
  clean(&name, wish, false);
  size_t stem = name.bytes.count;
  MapEntry *first = map_find(taken, text_string(&name), stem);
  while (first && !name.failed && is_in(taken, text_string(&name))) {
    name.bytes.count = stem;
    text_format(&name, "_%llu", (unsigned long long)++first->number + 1);
  }
  return keep(writer, &name, taken);
}

static void set_name(Writer *writer, const void *part, const char *name) {
  MapEntry *entry = map_insert(&writer->names, (const void *)&part, sizeof part);
  if (writer_check_memory(writer, entry)) entry->pointer = name;
}

const char *name_of(const Writer *writer, const void *part) {
  const MapEntry *entry = map_find(&writer->names, (const void *)&part, sizeof part);
  return entry ? entry->pointer : "_";
}

static void name_object(Writer *writer, const Object *object) {
  const char *name = new_model_name(writer, object->name);
  MapEntry *entry = map_find(&writer->taken, name, strlen(name));
  if (entry) entry->number = 1;
  set_name(writer, object, name);
}

void choose_names(Writer *writer) {
  const Model *model = writer->model;
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    set_name(writer, variable, claim(writer, variable->name, false, true));
  }
  for (size_t i = 0; i < model->tables.count; i++) {
    const Table *table = model->tables.items[i];
    set_name(writer, table, claim(writer, table->name, table->sparse || table->rank, true));
  }
  for (size_t i = 0; i < model->functions.count; i++) {
    const Function *function = model->functions.items[i];
    set_name(writer, function, claim(writer, function->name, true, true));
  }
  for (size_t i = 0; i < model->objects.count; i++) name_object(writer, model->objects.items[i]);
}

const char *object_name_for(Writer *writer, size_t capacity, const Object *preferred) {
  if (preferred && preferred->range.end == capacity) return name_of(writer, preferred);
  const Model *model = writer->model;
  for (size_t i = 0; i < model->objects.count + writer->added_objects.count; i++) {
    const Object *object = i < model->objects.count
                               ? model->objects.items[i]
                               : writer->added_objects.items[i - model->objects.count];
    if (object->range.end == capacity) return name_of(writer, object);
  }
  char wish[32];
  snprintf(wish, sizeof wish, "below%zu", capacity);
  Object *object = ARENA_NEW(&writer->arena, Object, 1);
  if (!writer_check_memory(writer, object && VECTOR_PUSH(&writer->added_objects, object)))
    return "_";
  *object = (Object){.name = wish, .range = {0, capacity}};
  name_object(writer, object);
  object->name = name_of(writer, object);
  return object->name;
}

void name_function_parameters(Writer *writer, const Function *function, Bound *bounds) {
  const Bound *outer = writer->scope;
  writer->scope = NULL;
  for (size_t i = 0; i < function->parameters.count; i++) {
    Binding binding = function->parameters.items[i];
    bounds[i] = (Bound){binding.parameter, new_parameter_name(writer, binding.parameter->head.name),
                        binding.domain->head.capacity, .outer = writer->scope};
    writer->scope = &bounds[i];
  }
  writer->scope = outer;
}
