#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>

static void refund(Budget *budget, size_t size) {
  if (budget) atomic_fetch_sub(&budget->used, size);
}

static bool charge(Budget *budget, size_t size) {
  if (!budget) return true;
  if (budget->limit && size > budget->limit) return false;
  size_t used = atomic_fetch_add(&budget->used, size) + size;
  if (!budget->limit || used <= budget->limit) return true;
  refund(budget, size);
  return false;
}

void *budget_allocate(Budget *budget, size_t size) {
  if (!charge(budget, size)) return NULL;
  void *block = calloc(1, size);
  if (!block) refund(budget, size);
  return block;
}

void *budget_resize(Budget *budget, void *block, size_t old_size, size_t new_size) {
  size_t growth = new_size > old_size ? new_size - old_size : 0;
  if (!charge(budget, growth)) return NULL;
  void *moved = realloc(block, new_size);
  refund(budget, moved ? old_size + growth - new_size : growth);
  return moved;
}

void budget_free(Budget *budget, void *block, size_t size) {
  if (!block) return;
  free(block);
  refund(budget, size);
}
