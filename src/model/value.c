#include "model/value.h"

#include "base/error.h"
#include "model/model.h"

const char *bm_type_name(bm_type type) {
  static const char *const NAMES[] = {"bool", "element", "integer", "real", "set"};
  return type_is_known(type) ? NAMES[type] : "unknown";
}

const char *type_phrase(bm_type type) {
  static const char *const PHRASES[] = {"a condition", "an element", "an integer", "a real",
                                        "a set"};
  return type_is_known(type) ? PHRASES[type] : "of an unknown type";
}

bool type_check(bm_type type, size_t capacity, bm_error *error) {
  if (!type_is_known(type)) return FAIL(error, BM_ERROR_INPUT, "unknown type %d", type);
  if (capacity <= BM_MEMBER_LIMIT) return true;
  return FAIL(error, BM_ERROR_INPUT, "a set of capacity %zu passes the limit of %d", capacity,
              BM_MEMBER_LIMIT);
}

bm_value value_from_words(bm_type type, size_t capacity, const Word *words) {
  bm_value value = {.type = type};
  switch (type) {
  case BM_BOOL: value.boolean = *words != 0; break;
  case BM_ELEMENT: value.element = *words; break;
  case BM_INTEGER: value.integer = (int64_t)*words; break;
  case BM_REAL: value.real = word_to_real(*words); break;
  case BM_SET: value.set = (bm_set){words, capacity}; break;
  }
  return value;
}

Word value_to_word(bm_value value) {
  switch (value.type) {
  case BM_BOOL: return value.boolean;
  case BM_INTEGER: return (Word)value.integer;
  case BM_REAL: return word_from_real(value.real);
  default: return value.element;
  }
}

/* A caller's set of capacity 0 need have no words. */
static size_t given_words(bm_set set) { return (set.capacity + 63) / 64; }

bool value_to_words(bm_value value, bm_type type, size_t capacity, Word *words, bm_error *error) {
  if (value.type != type) {
    return FAIL(error, BM_ERROR_INPUT, "the value must be %s, not %s", type_phrase(type),
                type_phrase(value.type));
  }
  if (type != BM_SET) {
    *words = value_to_word(value);
    return true;
  }
  size_t given = given_words(value.set);
  size_t outside = bitset_next(value.set.words, given, capacity);
  if (outside != SIZE_MAX) {
    return FAIL(error, BM_ERROR_INPUT, "member %zu does not fit a set of capacity %zu", outside,
                capacity);
  }
  for (size_t i = 0; i < bitset_words(capacity); i++) words[i] = i < given ? value.set.words[i] : 0;
  return true;
}

bool value_check_members(bm_value value, const Object *object, bm_error *error) {
  if (!object || value.type != BM_SET) return true;
  size_t member = bitset_next(value.set.words, given_words(value.set), 0);
  if (member >= object->range.first) {
    member = bitset_next(value.set.words, given_words(value.set), object->range.end);
  }
  if (member == SIZE_MAX) return true;
  return FAIL(error, BM_ERROR_INPUT, "%zu is not a member of '%s', which runs from %zu to %lld",
              member, object->name, object->range.first, (long long)object->range.end - 1);
}
