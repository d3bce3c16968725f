/* Growable arrays. A zeroed vector is empty. The macros read `vector` more than once. */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <stdbool.h>
#include <stdlib.h>

#define VECTOR(Item)                                                                               \
  struct {                                                                                         \
    Item *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }

/* Both give false when out of memory. */
#define VECTOR_RESERVE(vector, needed)                                                             \
  ((needed) <= (vector)->capacity ||                                                               \
   vector_grow(&(vector)->items, &(vector)->capacity, needed, sizeof *(vector)->items))
#define VECTOR_PUSH(vector, ...)                                                                   \
  (VECTOR_RESERVE(vector, (vector)->count + 1) &&                                                  \
   ((vector)->items[(vector)->count] = (__VA_ARGS__), ++(vector)->count))

#define VECTOR_FREE(vector)                                                                        \
  (free((void *)(vector)->items), (vector)->items = NULL, (vector)->count = (vector)->capacity = 0)

#define LENGTH(array) (sizeof(array) / sizeof *(array))

bool vector_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size);

#endif
