/* Reals as text, the same in every locale. */
#ifndef BASE_REAL_H
#define BASE_REAL_H

#include "base/text.h"

typedef enum RealStyle {
  REAL_PLAIN,  /* 3, 0.00000025: no exponent and no ".0" */
  REAL_MARKED, /* 3.0, 0.00000025: no exponent, and never read as an integer */
  REAL_COMPACT /* 3.0, 2.5e-07: an exponent far from 1; a C or Lua literal if finite */
} RealStyle;

/* The fewest digits that read back as `real`; or inf, -inf or nan. */
void text_real(Text *text, double real, RealStyle style);

/* True if all `length` bytes are one decimal number: a sign, digits with a point anywhere and an
 * exponent, each optional; or inf, infinity or nan in any case. Too large a number is infinite. */
bool real_parse(const char *bytes, size_t length, double *real);

#endif
