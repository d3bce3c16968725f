#include "base/vector.h"

#include <string.h>

bool vector_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size) {
  size_t doubled = *capacity ? 2 * *capacity : 8;
  size_t room = needed > doubled ? needed : doubled;
  size_t size = 0;
  if (__builtin_mul_overflow(room, item_size, &size)) return false;
  void *items = NULL;
  memcpy(&items, items_address, sizeof items);
  items = realloc(items, size);
  if (!items) return false;
  memcpy(items_address, &items, sizeof items);
  *capacity = room;
  return true;
}
