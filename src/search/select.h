/* Order statistics. */
#ifndef SEARCH_SELECT_H
#define SEARCH_SELECT_H

#include "engine/space.h"

/* The value that sorting would put at `*index`, in linear time. `*index` becomes its place among
 * the values equal to it. Spoils the array. */
Rank select_rank(Rank *values, size_t count, size_t *index);

#endif
