#include "search/cycle.h"

#include "search/registry.h"

typedef struct Walk {
  Registry undominated, distinct;
  NodeBuffer here, next;
} Walk;

static bool visit(const Search *search, Walk *walk, Cycle *cycle, bm_error *error) {
  const Node *node = node_at(walk->here.start, 0);
  size_t distinct = walk->distinct.live;
  Ticket undominated, best;
  if (!registry_admit(&walk->undominated, node, 1, &undominated, error) ||
      !registry_admit(&walk->distinct, node, 1, &best, error)) {
    return false;
  }
  if (undominated.entry == NO_ENTRY) *cycle = CYCLE_IDLE;
  /* A second round cannot better a maximum or a minimum. */
  bool accumulates = search->traits.join != COST_MAX && search->traits.join != COST_MIN;
  if (accumulates && best.entry != NO_ENTRY && walk->distinct.live == distinct) {
    *cycle = CYCLE_IMPROVING;
  }
  return true;
}

static bool follow(const Search *search, Expander *expander, Walk *walk, const Path *path,
                   Cycle *cycle, bm_error *error) {
  for (size_t i = 0; nodes_bytes(&walk->here); i++) {
    if (!visit(search, walk, cycle, error)) return false;
    if (i == path->count || *cycle == CYCLE_IMPROVING) break;
    NodeBuffer last = walk->here;
    walk->here = walk->next;
    walk->next = last;
    nodes_clear(&walk->here);
    const Node *node = node_at(last.start, 0);
    if (!expander_apply(expander, node->state, node->g, 0, path->items[i], &walk->here, error)) {
      return false;
    }
  }
  return true;
}

bool cycle_on_path(Search *search, Expander *expander, const Node *start, const Path *path,
                   Cycle *cycle, bm_error *error) {
  StateShape shape = search->traits.shape;
  Walk walk = {.here.budget = &search->budget, .next.budget = &search->budget};
  registry_init(&walk.undominated, shape, &search->budget);
  registry_init(&walk.distinct, (StateShape){shape.words, shape.words, 0, 0}, &search->budget);
  *cycle = CYCLE_NONE;
  bool ok = nodes_append(&walk.here, start, &search->traits, error) &&
            follow(search, expander, &walk, path, cycle, error);
  registry_free(&walk.undominated);
  registry_free(&walk.distinct);
  node_buffer_free(&walk.here);
  node_buffer_free(&walk.next);
  return ok;
}
