#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Big blocks are mapped: they grow without a copy, get huge pages, and return to the system when
 * freed, so the count stays close to what is resident. Sanitizers see more through malloc. */
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define SANITIZED
#elif defined __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

#if defined MREMAP_MAYMOVE && defined MADV_HUGEPAGE && !defined SANITIZED

enum { HUGE_PAGE = 2 << 20, LEAST_MAPPED = HUGE_PAGE / 2 };

static size_t footprint(size_t size) {
  if (size < LEAST_MAPPED || size > (size_t)-HUGE_PAGE) return size;
  return (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

static void *obtain(size_t size) {
  if (size < LEAST_MAPPED) return calloc(1, size);
  void *block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return NULL;
  madvise(block, size, MADV_HUGEPAGE); /* only advice: a refusal changes nothing */
  return block;
}

static void release(void *block, size_t size) {
  if (size < LEAST_MAPPED) {
    free(block);
  } else {
    munmap(block, size);
  }
}

static void *reshape(void *block, size_t old_size, size_t new_size) {
  if (old_size < LEAST_MAPPED && new_size < LEAST_MAPPED) return realloc(block, new_size);
  if (old_size >= LEAST_MAPPED && new_size >= LEAST_MAPPED) {
    void *moved = mremap(block, old_size, new_size, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
  }
  void *copy = obtain(new_size);
  if (!copy || !block) return copy;
  memcpy(copy, block, old_size < new_size ? old_size : new_size);
  release(block, old_size);
  return copy;
}

#else

static size_t footprint(size_t size) { return size; }
static void *obtain(size_t size) { return calloc(1, size); }

static void release(void *block, size_t size) {
  (void)size;
  free(block);
}

static void *reshape(void *block, size_t old_size, size_t new_size) {
  (void)old_size;
  return realloc(block, new_size);
}

#endif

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
  size = footprint(size);
  if (!charge(budget, size)) return NULL;
  void *block = obtain(size);
  if (!block) refund(budget, size);
  return block;
}

void *budget_resize(Budget *budget, void *block, size_t old_size, size_t new_size) {
  old_size = footprint(old_size);
  new_size = footprint(new_size);
  size_t growth = new_size > old_size ? new_size - old_size : 0;
  if (!charge(budget, growth)) return NULL;
  void *moved = reshape(block, old_size, new_size);
  refund(budget, moved ? old_size + growth - new_size : growth);
  return moved;
}

void budget_free(Budget *budget, void *block, size_t size) {
  if (!block) return;
  size = footprint(size);
  release(block, size);
  refund(budget, size);
}
