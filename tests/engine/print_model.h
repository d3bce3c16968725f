#ifndef ENGINE_PRINT_MODEL_H
#define ENGINE_PRINT_MODEL_H

#include "base/text.h"
#include "support/random_model.h"

/* All of a model but the far cells of its tables, for a person who is after a fault. */
void print_model(Text *text, const RandomModel *random);

#endif
