#include "search/queue.h"

/* Siblings lie side by side, so a wider heap misses the cache less often. */
enum { ARITY = 4, CACHE_LINE = 64 };

static inline bool precedes(const Open *a, const Open *b) {
  bool is_less = key_less(a->key, b->key), is_tied = key_equal(a->key, b->key);
  return is_less | (is_tied & (a->recency > b->recency));
}

bool queue_push(Opens *queue, Open open, Budget *budget, bm_error *error) {
  if (!COUNTED_RESERVE(budget, queue, queue->count + 1)) return out_of_memory(error);
  Open *items = queue->items;
  size_t at = queue->count++;
  for (; at && precedes(&open, &items[(at - 1) / ARITY]); at = (at - 1) / ARITY) {
    items[at] = items[(at - 1) / ARITY];
  }
  items[at] = open;
  return true;
}

static inline size_t better_of(const Open *items, size_t a, size_t b) {
  return choose(precedes(&items[b], &items[a]), b, a);
}

static void sift_down(Open *items, size_t count, size_t at, Open open) {
  for (size_t first; (first = at * ARITY + 1) < count;) {
    size_t best = first;
    if (first * ARITY + ARITY * ARITY < count) {
      const char *grandchildren = (const char *)&items[first * ARITY + 1];
      for (size_t line = 0; line < sizeof(Open[ARITY][ARITY]); line += CACHE_LINE) {
        __builtin_prefetch(grandchildren + line);
      }
    }
    if (first + ARITY <= count) {
      best = better_of(items, better_of(items, first, first + 1),
                       better_of(items, first + 2, first + 3));
    } else {
      for (size_t i = first + 1; i < count; i++) best = better_of(items, best, i);
    }
    if (!precedes(&items[best], &open)) break;
    items[at] = items[best];
    at = best;
  }
  items[at] = open;
}

Open queue_pop(Opens *queue) {
  Open top = queue->items[0];
  queue->count--;
  sift_down(queue->items, queue->count, 0, queue->items[queue->count]);
  return top;
}

void queue_rebuild(Opens *queue) {
  if (!queue->count) return;
  for (size_t at = queue->count / ARITY + 1; at--;) {
    sift_down(queue->items, queue->count, at, queue->items[at]);
  }
}

void queue_sort_best_last(Opens *list) {
  Opens heap = *list;
  queue_rebuild(&heap);
  while (heap.count > 1) {
    Open best = queue_pop(&heap);
    heap.items[heap.count] = best;
  }
}
