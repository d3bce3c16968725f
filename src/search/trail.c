#include "search/trail.h"

enum { FRESH_RUN = 256, LEAST_COLLECTED = 1 << 15 };

void trail_free(Trail *trail) {
  COUNTED_FREE(trail->budget, &trail->links);
  COUNTED_FREE(trail->budget, &trail->marks);
  trail_clear(trail);
}

void trail_clear(Trail *trail) {
  trail->links.count = trail->next = trail->free_end = trail->marked_end = 0;
  trail->kept = trail->added = 0;
}

/* The first link from `from` on that is marked, or that is not; `marked_end` if there is none. */
static size_t find_mark(const Trail *trail, size_t from, bool marked) {
  for (size_t at = from; at < trail->marked_end; at = at / 64 * 64 + 64) {
    Word word = trail->marks.items[at / 64];
    Word bits = (marked ? word : ~word) >> at % 64;
    if (bits) return at + (size_t)__builtin_ctzll(bits);
  }
  return trail->marked_end;
}

bool trail_refill(Trail *trail, bm_error *error) {
  size_t first = find_mark(trail, trail->next, false), end = find_mark(trail, first, true);
  if (first == end) {
    first = trail->links.count;
    end = first + FRESH_RUN; /* whole words of marks */
    if (end > trail->limit || !COUNTED_RESERVE(trail->budget, &trail->links, end)) {
      return out_of_memory(error);
    }
    trail->links.count = end;
  }
  trail->next = first;
  trail->free_end = end;
  trail->added += end - first;
  return true;
}

bool trail_path(const Trail *trail, const Node *node, Path *path, bm_error *error) {
  const Link last = {node->parent, node->move}, *links = trail->links.items;
  size_t length = 0;
  for (Link link = last; link.parent != NO_PARENT; link = links[link.parent]) length++;
  if (!VECTOR_RESERVE(path, length)) return out_of_memory(error);
  path->count = length;
  for (Link link = last; length; link = links[link.parent]) path->items[--length] = link.move;
  return true;
}

bool trail_is_due(const Trail *trail, size_t nodes) {
  return trail->added > LEAST_COLLECTED + 2 * (trail->kept + nodes);
}

bool trail_begin_collection(Trail *trail, bm_error *error) {
  size_t words = bitset_words(trail->links.count);
  if (!COUNTED_RESERVE(trail->budget, &trail->marks, words)) return out_of_memory(error);
  memset(trail->marks.items, 0, words * sizeof(Word));
  trail->marked_end = trail->links.count;
  trail->next = trail->free_end = trail->kept = trail->added = 0;
  return true;
}
