#include "search/trail.h"

enum { LEAST_COLLECTED = 1 << 15 };

void trail_free(Trail *trail) {
  COUNTED_FREE(trail->budget, &trail->links);
  COUNTED_FREE(trail->budget, &trail->marks);
  trail_clear(trail);
}

void trail_clear(Trail *trail) {
  trail->links.count = trail->next = trail->marked_end = trail->kept = trail->added = 0;
  trail->free = 0;
}

bool trail_refill(Trail *trail, bm_error *error) {
  for (; !trail->free; trail->next += 64) {
    size_t end = trail->next + 64;
    if (end > trail->links.count) {
      if (end > trail->limit || !COUNTED_RESERVE(trail->budget, &trail->links, end)) {
        return out_of_memory(error);
      }
      trail->links.count = end;
    }
    trail->free = end > trail->marked_end ? ~(Word)0 : ~trail->marks.items[trail->next / 64];
  }
  trail->added += (size_t)__builtin_popcountll(trail->free);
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
  trail->next = trail->kept = trail->added = 0;
  trail->free = 0;
  return true;
}
