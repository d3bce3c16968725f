#include "support/brute_force.h"

#include "base/error.h"
#include "model/cost.h"
#include "model/step.h"
#include "model/value.h"
#include "support/build.h"

typedef struct Vertex {
  const Word *state;
  size_t first_edge, edge_count;
  bool has_value;
  Word value;
} Vertex;

typedef struct Edge {
  Move move;
  size_t head;
} Edge;

typedef struct Graph {
  const Model *model;
  Map numbers; /* states to their vertices, counted from 1 */
  VECTOR(Vertex) vertices;
  VECTOR(Edge) edges;
  bm_error error;
} Graph;

/* SIZE_MAX for a state that breaks a constraint. */
static size_t vertex_of(Graph *graph, const Word *state) {
  bool holds = false;
  must(step_constraints_hold(graph->model, state, &holds, &graph->error), &graph->error);
  if (!holds) return SIZE_MAX;
  MapEntry *entry = map_insert(&graph->numbers, state, graph->model->state_words * sizeof(Word));
  if (!entry) abort();
  if (!entry->number) {
    if (!VECTOR_PUSH(&graph->vertices, (Vertex){.state = entry->key})) abort();
    entry->number = graph->vertices.count;
  }
  return entry->number - 1;
}

static void explore(Graph *graph, MoveRule rule) {
  const Model *model = graph->model;
  bm_error *error = &graph->error;
  Moves moves = {0};
  Word *successor = calloc(model->state_words + 1, sizeof(Word));
  for (size_t i = 0; i < graph->vertices.count; i++) {
    Vertex vertex = graph->vertices.items[i];
    vertex.first_edge = graph->edges.count;
    moves.count = 0;
    must(step_base_cost(model, vertex.state, &vertex.has_value, &vertex.value, error), error);
    must(vertex.has_value || (rule == CHOSEN_MOVES ? step_chosen_moves : step_applicable_moves)(
                                 model, vertex.state, &moves, error),
         error);
    for (size_t k = 0; k < moves.count; k++) {
      must(step_apply(model, vertex.state, moves.items[k], successor, error), error);
      Edge edge = {moves.items[k], vertex_of(graph, successor)};
      if (edge.head != SIZE_MAX && !VECTOR_PUSH(&graph->edges, edge)) abort();
    }
    vertex.edge_count = graph->edges.count - vertex.first_edge;
    graph->vertices.items[i] = vertex;
  }
  free(successor);
  VECTOR_FREE(&moves);
}

/* Takes a vertex's value afresh from its successors', and says whether it changed. */
static bool update(Graph *graph, Vertex *vertex) {
  const Model *model = graph->model;
  bm_error *error = &graph->error;
  bool has_value = false;
  Word value = 0;
  for (size_t i = 0; i < vertex->edge_count; i++) {
    Edge edge = graph->edges.items[vertex->first_edge + i];
    const Vertex *head = &graph->vertices.items[edge.head];
    if (!head->has_value) continue;
    Word cost = 0;
    must(step_cost(model, vertex->state, edge.move, head->value, &cost, error), error);
    must(!has_value || cost_join(cost_operator_of(model->reduce), model->cost_type, value, cost,
                                 &cost, error),
         error);
    value = cost;
    has_value = true;
  }
  if (!has_value || (vertex->has_value && vertex->value == value)) return false;
  vertex->has_value = true;
  vertex->value = value;
  return true;
}

BruteForce brute_force(const Model *model, const Word *state, MoveRule rule) {
  Graph graph = {.model = model};
  vertex_of(&graph, state ? state : model->target.items);
  explore(&graph, rule);
  bool changed = true;
  for (size_t round = 0; changed; round++) {
    must(round <= graph.vertices.count + 1 ||
             FAIL(&graph.error, BM_ERROR_INPUT, "a cycle improves the cost for ever"),
         &graph.error);
    changed = false;
    for (size_t i = graph.vertices.count; i-- > 0;)
      changed |= update(&graph, &graph.vertices.items[i]);
  }
  BruteForce result = {.states = graph.vertices.count};
  if (result.states && graph.vertices.items[0].has_value) {
    result.feasible = true;
    result.cost = value_from_words(model->cost_type, 0, &graph.vertices.items[0].value);
  }
  map_free(&graph.numbers);
  VECTOR_FREE(&graph.vertices);
  VECTOR_FREE(&graph.edges);
  return result;
}
