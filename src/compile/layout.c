#include "compile/layout.h"

static Field key_field(const Variable *variable, const Interval *range) {
  if (variable->type == BM_SET) {
    size_t whole = bitset_words(variable->capacity) - 1;
    return (Field){.whole_words = whole, .bits = (unsigned)(variable->capacity - 64 * whole)};
  }
  if (variable->type == BM_REAL || !range || !interval_is_exact(*range)) return (Field){.bits = 64};
  /* An offset costs an addition on every read, so a small one is not worth its bit. */
  int64_t low = range->low >= 0 && range->low <= range->high / 2 ? 0 : (int64_t)range->low;
  Word span = (Word)((int64_t)range->high - low);
  return (Field){.bits = span ? 64 - (unsigned)__builtin_clzll(span) : 0, .offset = (Word)low};
}

/* First fit among the last few words, which keeps the whole job linear. */
static void place_key(Field *field, unsigned char *used, size_t *words) {
  size_t word = field->whole_words ? *words : *words > 16 ? *words - 16 : 0;
  while (word < *words && used[word] + (field->bits ? field->bits : 1) > 64) word++;
  field->word = word;
  memset(used + word, 64, field->whole_words);
  word += field->whole_words;
  field->shift = used[word];
  used[word] = (unsigned char)(used[word] + field->bits);
  if (word >= *words) *words = word + 1;
}

static bool place_keys(Layout *layout, const Model *model, const Interval *ranges) {
  unsigned char *used = calloc(model->state_words + 1, 1);
  if (!used) return false;
  for (int sets = 1; sets >= 0; sets--) {
    for (size_t i = 0; i < model->variables.count; i++) {
      const Variable *variable = model->variables.items[i];
      if (variable->preference != PREFER_NONE || (variable->type == BM_SET) != sets) continue;
      layout->fields[i] = key_field(variable, ranges ? &ranges[i] : NULL);
      place_key(&layout->fields[i], used, &layout->key_words);
    }
  }
  free(used);
  if (!layout->key_words) layout->key_words = 1;
  return true;
}

static Field resource_field(const Variable *variable, const Interval *range) {
  Field field = variable->type == BM_SET ? key_field(variable, NULL) : (Field){.bits = 64};
  if (variable->preference == PREFER_GREATER) field.flip = field_mask(&field);
  if (variable->type == BM_ELEMENT && !(range && interval_is_exact(*range))) {
    field.flip ^= (Word)1 << 63;
  }
  field.ordered = variable->type == BM_REAL;
  return field;
}

bool layout_plan(Layout *layout, const Model *model, const Interval *ranges) {
  *layout = (Layout){.fields = calloc(model->variables.count + 1, sizeof(Field))};
  if (!layout->fields || !place_keys(layout, model, ranges)) return false;
  layout->words = layout->key_words;
  static const bm_type order[] = {BM_ELEMENT, BM_INTEGER, BM_REAL, BM_SET};
  for (size_t kind = 0; kind < LENGTH(order); kind++) {
    for (size_t i = 0; i < model->variables.count; i++) {
      const Variable *variable = model->variables.items[i];
      if (variable->preference == PREFER_NONE || variable->type != order[kind]) continue;
      Field *field = &layout->fields[i];
      *field = resource_field(variable, ranges ? &ranges[i] : NULL);
      field->word = layout->words;
      layout->words += field->whole_words + 1;
      if (variable->type != BM_SET) layout->number_resources++;
    }
  }
  layout->set_resource_words = layout->words - layout->key_words - layout->number_resources;
  return true;
}

void layout_free(Layout *layout) {
  free(layout->fields);
  *layout = (Layout){0};
}

void layout_pack(const Layout *layout, const Model *model, const Word *plain, Word *packed) {
  memset(packed, 0, layout->words * sizeof *packed);
  for (size_t i = 0; i < model->variables.count; i++) {
    const Field *field = &layout->fields[i];
    const Word *value = plain + model->variables.items[i]->offset;
    Word *word = packed + field->word;
    for (size_t k = 0; k < field->whole_words; k++) *word++ = field->flip ? ~*value++ : *value++;
    Word last = field->ordered ? order_real_bits(*value) : *value;
    *word |= (((last - field->offset) ^ field->flip) & field_mask(field)) << field->shift;
  }
}

void layout_unpack(const Layout *layout, const Model *model, const Word *packed, Word *plain) {
  for (size_t i = 0; i < model->variables.count; i++) {
    const Field *field = &layout->fields[i];
    Word *value = plain + model->variables.items[i]->offset;
    const Word *word = packed + field->word;
    for (size_t k = 0; k < field->whole_words; k++) *value++ = field->flip ? ~*word++ : *word++;
    Word last = ((*word >> field->shift & field_mask(field)) ^ field->flip) + field->offset;
    *value = field->ordered ? order_real_bits(last) : last;
  }
}
