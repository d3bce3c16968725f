/* The bracket structure of a prefix expression, before any name or type is looked at. */
#ifndef DYPDL_FORMS_H
#define DYPDL_FORMS_H

#include <stdint.h>

#include "base/error.h"
#include "base/vector.h"

enum { EXPRESSION_SIZE_LIMIT = 16 << 20 }; /* bytes of text */

typedef enum FormKind {
  FORM_WORD,
  FORM_COLON,
  FORM_LIST,      /* (...) */
  FORM_BRACES,    /* {...} */
  FORM_COUNT,     /* |x| */
  FORM_COMPLEMENT /* ~x */
} FormKind;

/* Forms lie in one array, each followed by those inside it. */
typedef struct Form {
  FormKind kind;
  uint32_t start, end; /* its bytes in the text */
  uint32_t count;      /* of the forms directly inside it */
  uint32_t size;       /* of all the forms inside it, and itself */
  uint32_t link;       /* for any walk to keep a stack in, since forms may nest without limit */
  const char *word;    /* "" unless it is one */
} Form;

typedef struct Forms {
  VECTOR(Form) list;
  char *words;
} Forms;

/* Fills zeroed `forms`, which are to be freed even on failure; the first is then the whole text.
 * On failure, `fault` is the offset of the byte at fault. */
bool forms_read(Forms *forms, const char *text, size_t *fault, bm_error *error);
void forms_free(Forms *forms);

static inline Form *form_next(Form *form) { return form + form->size; }

static inline Form *form_child(Form *form, size_t index) {
  Form *child = form + 1;
  while (index--) child = form_next(child);
  return child;
}

#endif
