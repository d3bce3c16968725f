/* Anytime pack progressive search: expands a pack of nodes, makes their best children the next pack
 * and suspends the rest. When a pack has no children, the best suspended nodes form a wider one. */
#include "search/frontier.h"
#include "search/progression.h"
#include "search/solvers.h"

enum { PACK, CHILDREN, SUSPENDED, LIST_COUNT };

typedef struct Apps {
  Frontier frontier;
  Progression progression;
  bool improved; /* since the width last changed */
} Apps;

/* Moves the best nodes that are still wanted. Each is in some heap even if this fails. */
static bool move_best(Frontier *frontier, Opens *from, Opens *to, uint64_t most, bm_error *error) {
  for (; most && from->count; queue_pop(from)) {
    if (!tree_node(&frontier->tree, from->items[0])) continue;
    if (!queue_push(to, from->items[0], &frontier->tree.search->budget, error)) return false;
    most--;
  }
  return true;
}

static bool suspend_children(Frontier *frontier, bm_error *error) {
  Opens *lists = frontier->lists.items, *children = &lists[CHILDREN];
  for (; children->count; children->count--) {
    if (!queue_push(&lists[SUSPENDED], children->items[children->count - 1],
                    &frontier->tree.search->budget, error)) {
      return false;
    }
  }
  return true;
}

static bool form_pack(Apps *apps, bm_error *error) {
  Frontier *frontier = &apps->frontier;
  Opens *lists = frontier->lists.items;
  if (!move_best(frontier, &lists[CHILDREN], &lists[PACK], apps->progression.width, error)) {
    return false;
  }
  if (lists[PACK].count) return suspend_children(frontier, error);
  frontier_bound_by_tops(frontier, SUSPENDED);
  progression_advance(&apps->progression, apps->improved);
  apps->improved = false;
  return move_best(frontier, &lists[SUSPENDED], &lists[PACK], apps->progression.width, error);
}

static bool take(Frontier *frontier, const Node **node, bm_error *error) {
  Opens *pack = &frontier->lists.items[PACK];
  *node = frontier_pop(frontier, pack);
  if (*node) return true;
  if (!form_pack((Apps *)frontier, error)) return false;
  *node = frontier_pop(frontier, pack);
  return true;
}

static bool keep(Frontier *frontier, bm_error *error) {
  ((Apps *)frontier)->improved |= frontier->tree.improved;
  return frontier_push_children(frontier, &frontier->lists.items[CHILDREN], error);
}

static bool start(Search *search, void *self, bm_error *error) {
  static const Policy policy = {true, take, keep};
  ((Apps *)self)->progression = progression_of(search->options);
  return frontier_start(self, search, &policy, LIST_COUNT, error);
}

const Solver apps_solver = {sizeof(Apps), start, frontier_step, frontier_finish, frontier_release};
