/* Where each variable lies in a packed state. */
#ifndef COMPILE_LAYOUT_H
#define COMPILE_LAYOUT_H

#include "compile/interval.h"
#include "model/model.h"

/* A variable takes `whole_words` words from `word` on (only a set has any), then `bits` bits from
 * `shift` on in the next word. These hold (value - offset) ^ flip; a flipped set is complemented.
 */
typedef struct Field {
  size_t word, whole_words;
  unsigned shift, bits;
  Word offset, flip;
  bool ordered; /* a real whose bits are recoded to compare as an integer */
} Field;

typedef struct Layout {
  Field *fields; /* one for each variable */
  size_t words, key_words, number_resources, set_resource_words;
} Layout;

/* `ranges` bounds each variable, or is NULL. Returns false when out of memory. */
bool layout_plan(Layout *layout, const Model *model, const Interval *ranges);
void layout_free(Layout *layout);

void layout_pack(const Layout *layout, const Model *model, const Word *plain, Word *packed);
void layout_unpack(const Layout *layout, const Model *model, const Word *packed, Word *plain);

static inline Word field_mask(const Field *field) { return bitset_full_word(field->bits, 0); }

/* Its own inverse. */
static inline Word order_real_bits(Word bits) { return bits >> 63 ? bits ^ (~(Word)0 >> 1) : bits; }

#endif
