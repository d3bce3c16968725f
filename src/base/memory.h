/* Counted allocation, for memory that grows with a search. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdatomic.h>
#include <stddef.h>

/* Threads may share a budget. */
typedef struct Budget {
  size_t limit; /* in bytes; 0 is none */
  atomic_size_t used;
} Budget;

/* Each returns NULL, and leaves any old block as it was, if the system or the limit refuses. A NULL
 * budget counts nothing. Sizes are in bytes and above 0. A block must be resized and freed here,
 * with its true size: a big one does not come from malloc. */
void *budget_allocate(Budget *budget, size_t size); /* zeroed */
void *budget_resize(Budget *budget, void *block, size_t old_size, size_t new_size);
void budget_free(Budget *budget, void *block, size_t size);

#endif
