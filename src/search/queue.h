/* Stored nodes that wait to be expanded, as a plain list or a heap. */
#ifndef SEARCH_QUEUE_H
#define SEARCH_QUEUE_H

#include "search/registry.h"

typedef struct Open {
  Key key;
  uint64_t recency; /* among equal keys, the greatest goes first */
  Ticket ticket;
} Open;

/* Grown and freed by the COUNTED macros. As a heap, its least key is at items[0]. */
typedef VECTOR(Open) Opens;

bool queue_push(Opens *queue, Open open, Budget *budget, bm_error *error);

/* The queue must not be empty. */
Open queue_pop(Opens *queue);

/* Restores the heap after its items have been changed at will. */
void queue_rebuild(Opens *queue);

/* Turns a plain list into a stack with the least key on top. */
void queue_sort_best_last(Opens *list);

#endif
