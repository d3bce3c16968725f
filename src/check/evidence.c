/* Copying findings out of the graph, which may be forgotten, into the report. */
#include "check/checker.h"
#include "model/value.h"

/* NULL at the end, and where no way on is known. */
static const Edge *next_edge(const Graph *graph, const Vertex *vertex) {
  return vertex->has_value && !vertex->is_base ? &graph_edges(graph, vertex)[vertex->best_edge]
                                               : NULL;
}

typedef VECTOR(Start) Way;

/* Follows the best edges. Only an improving cycle makes the way longer than the graph is large. */
static bool follow(const Graph *graph, Start start, Way *way, Outcome *end) {
  if (!start.edge) start.edge = next_edge(graph, start.vertex);
  while (start.edge && way->count <= graph->vertices.count) {
    if (!VECTOR_PUSH(way, start)) return false;
    if (start.edge->to == NO_INDEX) return true;
    start.vertex = &graph->vertices.items[start.edge->to];
    start.edge = next_edge(graph, start.vertex);
  }
  if (start.vertex->is_base) *end = vertex_outcome(start.vertex);
  return true;
}

/* The way from the target to the vertex, with room for more moves. */
static Move *trace_route(Checker *checker, const Vertex *vertex, size_t more, bm_route *route) {
  Move *moves = ARENA_NEW(&checker->report->arena, Move, vertex->depth + more);
  if (!moves) return NULL;
  *route = (bm_route){.moves = moves, .count = vertex->depth + more, .at = vertex->depth};
  route->has_so_far = vertex->has_so_far && vertex->depth && checker->graph.optimises;
  route->so_far = value_from_words(checker->model->cost_type, 0, &vertex->so_far);
  for (; vertex->depth; vertex = &checker->graph.vertices.items[vertex->parent]) {
    moves[vertex->depth - 1] = vertex->parent_move;
  }
  return moves;
}

static bool write_route(Checker *checker, const Vertex *vertex, const Way *way, Outcome outcome,
                        bm_route *route) {
  Move *moves = trace_route(checker, vertex, way->count, route);
  if (!moves) return out_of_memory(checker->error);
  /* A stored value may date from before the way further on was improved. */
  for (size_t i = way->count; i-- > 0;) {
    Start step = way->items[i];
    moves[route->at + i] = step.edge->move;
    if (!graph_prepend(&checker->graph, step.vertex->state, step.edge, &outcome, checker->error)) {
      return false;
    }
  }
  route->solves = outcome.has_value;
  route->value = value_from_words(checker->model->cost_type, 0, &outcome.value);
  return true;
}

/* A route that solves nothing is cut off after the edge that it was to start with. */
static bool make_route(Checker *checker, Start start, bool may_solve, bm_route *route) {
  Way way = {0};
  Outcome end = {0};
  bool ok = follow(&checker->graph, start, &way, &end) || out_of_memory(checker->error);
  end.has_value &= may_solve;
  if (!end.has_value) way.count = ok && start.edge;
  ok = ok && write_route(checker, start.vertex, &way, end, route);
  VECTOR_FREE(&way);
  return ok;
}

bool is_smaller(const Checker *checker, size_t promise, Size size) {
  Size known = checker->promises[promise].size;
  if (!checker->shown_promises[promise].counterexample) return true;
  if (size.variables != known.variables) return size.variables < known.variables;
  return size.steps != known.steps ? size.steps < known.steps : size.depth < known.depth;
}

bool record_counterexample(Checker *checker, size_t promise, const Evidence *evidence) {
  bm_counterexample found = {.bound = evidence->bound, .longer = evidence->is_longer};
  if (!make_route(checker, evidence->lost, true, &found.lost)) return false;
  if (!found.lost.solves) return true;
  if (evidence->kept.vertex &&
      !make_route(checker, evidence->kept, !evidence->is_trap, &found.kept)) {
    return false;
  }
  const bm_counterexample *copy = arena_copy(&checker->report->arena, &found, 1, sizeof found);
  if (!copy) return out_of_memory(checker->error);
  checker->shown_promises[promise].counterexample = copy;
  checker->promises[promise].size = evidence->size;
  checker->promises[promise].accomplices = evidence->accomplices;
  checker->has_found = true;
  return true;
}

bool record_failure(Checker *checker, const Vertex *vertex) {
  if (checker->error->kind != BM_ERROR_EVALUATION) return false;
  bm_check_report *shown = &checker->report->shown;
  const bm_route *known = shown->failure_route;
  if (shown->failure && (!vertex || (known && known->at <= vertex->depth))) return true;
  const char *message = checker->error->message;
  shown->failure = arena_string(&checker->report->arena, message, strlen(message));
  bm_route *route = vertex ? ARENA_NEW(&checker->report->arena, bm_route, 1) : NULL;
  if (!shown->failure || (vertex && !(route && trace_route(checker, vertex, 0, route)))) {
    return out_of_memory(checker->error);
  }
  shown->failure_route = route;
  checker->has_found = true;
  return true;
}
