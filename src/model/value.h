/* Between the values of the public API and words. */
#ifndef MODEL_VALUE_H
#define MODEL_VALUE_H

#include "model/expr.h"

static inline bool type_is_known(bm_type type) { return (unsigned)type <= BM_SET; }

/* For messages: an element that has wrapped around is the negative number that its author meant. */
static inline int64_t element_as_written(Word element) { return (int64_t)element; }

/* As in "an integer". */
const char *type_phrase(bm_type type);

/* Fails on an unknown type, and on a capacity past the limit. */
bool type_check(bm_type type, size_t capacity, bm_error *error);

/* A set points to `words`. */
bm_value value_from_words(bm_type type, size_t capacity, const Word *words);

/* Of any type but a set. */
Word value_to_word(bm_value value);

/* Fails, writing nothing, on another type or on a member from `capacity` on. */
bool value_to_words(bm_value value, bm_type type, size_t capacity, Word *words, bm_error *error);

/* Fails unless every member of the set is in `object`, which may be NULL. */
bool value_check_members(bm_value value, const Object *object, bm_error *error);

#endif
