/* The language finds strongly connected components by depth-first search from each move in order,
 * keeps the first-visited member of each, and drops the head of every arc between components. A
 * first-visited member that is no root of that search is the head of such an arc. And an arc into a
 * root comes from its own component exactly when it comes from its own tree. So a move is kept iff
 * no lower move reaches it, and it reaches the tail of every arc into it: marking trees is enough.
 */
#include "model/dominance.h"

static const uint32_t NONE = UINT32_MAX;

/* Moves are numbered by their distance from the lowest while they lie close, and otherwise by their
 * position in `sorted`. */
typedef struct Graph {
  Move lowest;
  const Move *sorted;
  size_t size;
  uint32_t *first_arc, *root, *pending; /* for each node */
  uint32_t *next_arc;                   /* for each arc */
} Graph;

static int compare_moves(const void *left, const void *right) {
  Move a = *(const Move *)left;
  Move b = *(const Move *)right;
  return (a > b) - (a < b);
}

static uint32_t node_of(const Graph *graph, Move move) {
  if (!graph->sorted) return move - graph->lowest;
  const Move *found = bsearch(&move, graph->sorted, graph->size, sizeof move, compare_moves);
  return (uint32_t)(found - graph->sorted);
}

static size_t sort_moves(const Arc *arcs, size_t count, Move *moves) {
  for (size_t i = 0; i < count; i++) {
    moves[2 * i] = arcs[i].dominating;
    moves[2 * i + 1] = arcs[i].dominated;
  }
  qsort(moves, 2 * count, sizeof *moves, compare_moves);
  size_t distinct = 1;
  for (size_t i = 1; i < 2 * count; i++) {
    if (moves[i] != moves[distinct - 1]) moves[distinct++] = moves[i];
  }
  return distinct;
}

static bool build(Graph *graph, const Arc *arcs, size_t count, DominanceScratch *scratch) {
  Move lowest = NONE;
  Move highest = 0;
  for (size_t i = 0; i < count; i++) {
    Move ends[] = {arcs[i].dominating, arcs[i].dominated};
    for (size_t k = 0; k < 2; k++) {
      if (ends[k] < lowest) lowest = ends[k];
      if (ends[k] > highest) highest = ends[k];
    }
  }
  size_t span = (size_t)(highest - lowest) + 1;
  bool close = span <= 16 * count + 64;
  size_t room = close ? span : 2 * count;
  if (count >= NONE || !VECTOR_RESERVE(&scratch->numbers, 4 * room + count)) return false;
  uint32_t *numbers = scratch->numbers.items;
  *graph =
      (Graph){lowest, NULL, span, numbers, numbers + room, numbers + 2 * room, numbers + 4 * room};
  if (!close) {
    graph->sorted = numbers + 3 * room;
    graph->size = sort_moves(arcs, count, numbers + 3 * room);
  }
  for (size_t node = 0; node < graph->size; node++)
    graph->first_arc[node] = graph->root[node] = NONE;
  for (uint32_t arc = 0; arc < count; arc++) {
    uint32_t tail = node_of(graph, arcs[arc].dominating);
    graph->next_arc[arc] = graph->first_arc[tail];
    graph->first_arc[tail] = arc;
  }
  return true;
}

/* Marks the tree of `root`. A node of an earlier tree that an arc from this one enters is dropped:
 * it is marked as this tree's, which matters only if it was a root. */
static void mark_tree(Graph *graph, const Arc *arcs, uint32_t root) {
  size_t pending = 0;
  graph->pending[pending++] = graph->root[root] = root;
  while (pending) {
    uint32_t tail = graph->pending[--pending];
    for (uint32_t arc = graph->first_arc[tail]; arc != NONE; arc = graph->next_arc[arc]) {
      uint32_t head = node_of(graph, arcs[arc].dominated);
      if (graph->root[head] == NONE) graph->pending[pending++] = head;
      graph->root[head] = root;
    }
  }
}

bool dominance_dropped_moves(Arc *arcs, size_t count, DominanceScratch *scratch, Moves *dropped) {
  dropped->count = 0;
  if (!count) return true;
  Graph graph;
  if (!build(&graph, arcs, count, scratch)) return false;
  for (uint32_t node = 0; node < graph.size; node++) {
    if (graph.root[node] == NONE) mark_tree(&graph, arcs, node);
  }
  for (uint32_t node = 0; node < graph.size; node++) {
    if (graph.root[node] == node) continue;
    if (!VECTOR_PUSH(dropped, graph.sorted ? graph.sorted[node] : graph.lowest + node))
      return false;
  }
  return true;
}
