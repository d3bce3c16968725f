#include "search/counted.h"

bool counted_grow(Budget *budget, void *items_address, size_t *capacity, size_t needed,
                  size_t item_size) {
  if (needed > SIZE_MAX / 4 / item_size) return false;
  void *items = NULL;
  memcpy((void *)&items, items_address, sizeof items);
  /* Near the limit a smaller step may still fit. */
  for (size_t spare = *capacity / 2 + 4;; spare /= 4) {
    size_t wanted = *capacity + spare > needed ? *capacity + spare : needed;
    void *moved = budget_resize(budget, items, *capacity * item_size, wanted * item_size);
    if (moved) {
      memcpy(items_address, (const void *)&moved, sizeof moved);
      *capacity = wanted;
      return true;
    }
    if (wanted == needed || spare <= *capacity / 32) return false;
  }
}
