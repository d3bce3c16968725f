/* A depth-first search in random order. Its first descent is a random walk; as it turns back, it
 * solves ever larger parts of the end. Tarjan's algorithm finds the cycles, which are solved
 * together. */
#include "check/checker.h"

typedef struct Frame {
  uint32_t vertex;
  uint32_t low;         /* the lowest stack position that it is known to reach */
  uint32_t first_tried; /* edges are tried in a circle from here: the chosen ones, then the rest */
  uint64_t tried;
} Frame;

typedef struct Dive {
  Checker *checker;
  Graph *graph;
  DivePlan plan;
  VECTOR(Frame) frames;
  Indices stack; /* visited and not closed */
  bool has_turned;
} Dive;

/* Takes any better way that the edges offer. `exact` is cleared if one leaves the dive's stack for
 * a value that is not. */
static bool relax(const Dive *dive, Vertex *vertex, bool *changed, bool *exact) {
  const Graph *graph = dive->graph;
  vertex->fresh = true;
  *exact &= !vertex->partial;
  for (uint32_t i = 0; i < vertex->edge_count; i++) {
    const Edge *edge = &graph_edges(graph, vertex)[i];
    Outcome offer, own = vertex_outcome(vertex);
    if (!graph_outcome(graph, vertex, edge, &offer, dive->checker->error)) return false;
    if (!offer.exact) {
      const Vertex *successor = &graph->vertices.items[edge->to];
      *exact &= successor->stack_position && successor->has_value == offer.has_value;
    }
    bool is_shorter =
        offer.has_value && offer.steps < own.steps && !outcome_beats(graph, own, offer);
    if (!outcome_beats(graph, offer, own) && !is_shorter) continue;
    vertex->has_value = *changed = true;
    vertex->value = offer.value;
    vertex->steps = offer.steps;
    vertex->best_edge = i;
  }
  return true;
}

/* One pass over the stack from `first` on, the deepest first. */
static bool sweep(const Dive *dive, size_t first, bool *changed, bool *exact) {
  *changed = false;
  *exact = true;
  for (size_t i = dive->stack.count; i-- > first;) {
    if (!relax(dive, &dive->graph->vertices.items[dive->stack.items[i]], changed, exact))
      return false;
  }
  return true;
}

static bool has_loop(const Graph *graph, uint32_t index) {
  const Vertex *vertex = &graph->vertices.items[index];
  for (uint32_t i = 0; i < vertex->edge_count; i++) {
    if (graph_edges(graph, vertex)[i].to == index) return true;
  }
  return false;
}

static void pop_stack(Dive *dive, size_t first, bool closed, bool exact) {
  while (dive->stack.count > first) {
    Vertex *vertex = &dive->graph->vertices.items[dive->stack.items[--dive->stack.count]];
    vertex->stack_position = 0;
    vertex->closed = closed;
    vertex->exact = exact;
  }
}

/* Solves the component that lies on the stack from `first` on. Values that still change after a
 * pass for each vertex lie on a cycle that improves them without end. */
static bool close_component(Dive *dive, size_t first) {
  size_t size = dive->stack.count - first;
  bool is_cyclic = size > 1 || has_loop(dive->graph, dive->stack.items[first]);
  bool changed = true, exact = true;
  for (size_t pass = 0; changed && pass <= size; pass++) {
    if (pass && checker_must_pause(dive->checker)) return true;
    if (!sweep(dive, first, &changed, &exact)) return false;
    changed &= is_cyclic;
  }
  pop_stack(dive, first, true, exact && !changed);
  return true;
}

static uint32_t first_to_try(const Dive *dive, const Vertex *vertex) {
  size_t depth = dive->frames.count;
  bool is_guided = !dive->has_turned && depth < dive->plan.guide_length;
  for (uint32_t i = 0; is_guided && i < vertex->edge_count; i++) {
    if (graph_edges(dive->graph, vertex)[i].move == dive->plan.guide[depth]) return i;
  }
  return (uint32_t)(dice_fraction(&dive->checker->dice) * vertex->edge_count);
}

static bool enter(Dive *dive, uint32_t index) {
  Graph *graph = dive->graph;
  bm_error *error = dive->checker->error;
  dive->checker->visits++;
  if (!graph->vertices.items[index].expanded && !graph_expand(graph, index, error)) return false;
  Vertex *vertex = &graph->vertices.items[index];
  if (!vertex->expanded) return true;
  if (!VECTOR_PUSH(&dive->stack, index)) return out_of_memory(error);
  vertex->stack_position = (uint32_t)dive->stack.count;
  Frame frame = {index, vertex->stack_position, first_to_try(dive, vertex), 0};
  return VECTOR_PUSH(&dive->frames, frame) || out_of_memory(error);
}

static bool leave(Dive *dive) {
  Frame frame = dive->frames.items[--dive->frames.count];
  uint64_t visits = dive->checker->visits;
  if (!dive->has_turned && dive->plan.breadth < dive->plan.last_visit - visits) {
    dive->plan.last_visit = visits + dive->plan.breadth;
  }
  dive->has_turned = true;
  if (frame.low == dive->graph->vertices.items[frame.vertex].stack_position) {
    return close_component(dive, frame.low - 1);
  }
  Frame *parent = &dive->frames.items[dive->frames.count - 1];
  if (frame.low < parent->low) parent->low = frame.low;
  return true;
}

/* The next successor to visit, or NO_INDEX. */
static uint32_t next_successor(const Graph *graph, Frame *frame) {
  const Vertex *vertex = &graph->vertices.items[frame->vertex];
  uint64_t count = vertex->edge_count;
  while (frame->tried < 2 * count) {
    const Edge *edge = &graph_edges(graph, vertex)[(frame->first_tried + frame->tried) % count];
    bool is_due = edge->chosen == (frame->tried++ < count);
    if (!is_due || edge->to == NO_INDEX) continue;
    const Vertex *successor = &graph->vertices.items[edge->to];
    if (successor->closed) continue;
    if (!successor->stack_position) return edge->to;
    if (successor->stack_position < frame->low) frame->low = successor->stack_position;
  }
  return NO_INDEX;
}

static bool explore(Dive *dive) {
  Checker *checker = dive->checker;
  if (!enter(dive, 0)) return false;
  while (dive->frames.count && !graph_is_full(dive->graph) && !checker_must_pause(checker)) {
    uint32_t next = next_successor(dive->graph, &dive->frames.items[dive->frames.count - 1]);
    if (next != NO_INDEX && checker->visits >= dive->plan.last_visit) break;
    if (!(next == NO_INDEX ? leave(dive) : enter(dive, next))) return false;
  }
  /* What stays open still learns of the solutions below it, which may refute a bound. */
  bool changed = false, exact = false;
  if (!sweep(dive, 0, &changed, &exact)) return false;
  pop_stack(dive, 0, false, false);
  return true;
}

bool dive(Checker *checker, DivePlan plan) {
  Dive state = {.checker = checker, .graph = &checker->graph, .plan = plan};
  bool ok = explore(&state);
  VECTOR_FREE(&state.frames);
  VECTOR_FREE(&state.stack);
  return ok;
}
