/* An allocator that fails on demand, for a test that is linked with --wrap for all three calls.
 * Include it in one file of the program. */
#ifndef SUPPORT_FAILING_ALLOCATOR_H
#define SUPPORT_FAILING_ALLOCATOR_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);

/* Allocations until the one that fails; below 0 once it has, or if none is to. */
static atomic_long allocations_left = -1;

static inline void fail_allocation_number(long index) { atomic_store(&allocations_left, index); }

/* Ends the countdown, and tells whether it ran out. */
static inline bool allocation_has_failed(void) {
  return atomic_exchange(&allocations_left, -1) < 0;
}

static bool is_refused(void) { return atomic_fetch_sub(&allocations_left, 1) == 0; }

void *__wrap_malloc(size_t size) { return is_refused() ? NULL : __real_malloc(size); }

void *__wrap_calloc(size_t count, size_t size) {
  return is_refused() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
  return is_refused() ? NULL : __real_realloc(block, size);
}

#endif
