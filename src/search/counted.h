/* Arrays that grow with a search, counted against its budget. */
#ifndef SEARCH_COUNTED_H
#define SEARCH_COUNTED_H

#include "engine/space.h"

/* For a VECTOR that is only ever grown and freed by these. They give false when refused, and read
 * `vector` more than once. */
#define COUNTED_RESERVE(budget, vector, needed)                                                    \
  ((needed) <= (vector)->capacity ||                                                               \
   counted_grow(budget, &(vector)->items, &(vector)->capacity, needed, sizeof *(vector)->items))
#define COUNTED_PUSH(budget, vector, ...)                                                          \
  (COUNTED_RESERVE(budget, vector, (vector)->count + 1) &&                                         \
   ((vector)->items[(vector)->count] = (__VA_ARGS__), ++(vector)->count))
#define COUNTED_FREE(budget, vector)                                                               \
  (budget_free(budget, (vector)->items, (vector)->capacity * sizeof *(vector)->items),             \
   (vector)->items = NULL, (vector)->count = (vector)->capacity = 0)

bool counted_grow(Budget *budget, void *items_address, size_t *capacity, size_t needed,
                  size_t item_size);

#endif
