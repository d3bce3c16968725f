#include "check/graph.h"

#include <math.h>

#include "base/error.h"
#include "model/arithmetic.h"

static const double ROUNDING = 1e-9;

/* With the promises off, expressions are read where no solver reads them, and may fail there. */
static bool is_excused(const bm_error *error) { return error->kind == BM_ERROR_EVALUATION; }

/* `index` is NO_INDEX for a state that breaks a constraint. */
static bool find_or_add(Graph *graph, const Word *state, uint32_t *index, bm_error *error) {
  size_t size = graph->model->state_words * sizeof(Word);
  MapEntry *entry = map_find(&graph->numbers, state, size);
  *index = entry ? (uint32_t)entry->number : NO_INDEX;
  if (entry) return true;
  const Clause *broken = NULL;
  if (!step_broken_constraint(graph->model, state, &broken, error)) return false;
  if (broken) return step_count_refusal(&graph->refusals, broken, error);
  entry = map_insert(&graph->numbers, state, size);
  if (!entry) return out_of_memory(error);
  entry->number = *index = (uint32_t)graph->vertices.count;
  return VECTOR_PUSH(&graph->vertices, (Vertex){.state = entry->key}) || out_of_memory(error);
}

static void forget(Graph *graph) {
  VECTOR_FREE(&graph->vertices);
  VECTOR_FREE(&graph->edges);
  map_free(&graph->numbers);
}

bool graph_restart(Graph *graph, bm_error *error) {
  forget(graph);
  uint32_t target = 0;
  return find_or_add(graph, graph->model->target.items, &target, error);
}

bool graph_start(Graph *graph, const Model *model, size_t memory_limit, bm_error *error) {
  *graph = (Graph){.model = model, .join = COST_ADD, .memory_limit = memory_limit};
  graph->optimises = model->reduce == BM_OP_MIN || model->reduce == BM_OP_MAX;
  if (graph->optimises) graph->join = model_cost_operator(model, error);
  if (graph->join == COST_NONE && error->kind == BM_ERROR_MEMORY) return false;
  if (graph->join == COST_ANY) graph->join = COST_ADD;
  graph->successor = calloc(model->state_words + 1, sizeof(Word));
  return graph->successor ? graph_restart(graph, error) : out_of_memory(error);
}

void graph_free(Graph *graph) {
  forget(graph);
  map_free(&graph->refusals);
  VECTOR_FREE(&graph->applicable);
  VECTOR_FREE(&graph->chosen);
  free(graph->successor);
}

bool graph_is_full(const Graph *graph) {
  /* Each vertex also has room in the tables that a dive and the tests keep. */
  size_t bytes = graph->vertices.count * (sizeof(Vertex) + 32) + graph->edges.count * sizeof(Edge) +
                 graph->numbers.entries.size + graph->numbers.capacity * sizeof(MapEntry *);
  return bytes > graph->memory_limit || graph->edges.count >= NO_INDEX - 1;
}

static bool read_weight(const Graph *graph, const Word *state, Edge *edge, bm_error *error) {
  if (!graph->optimises || graph->join == COST_NONE) return true;
  Word identity = cost_identity(graph->join, graph->model->cost_type);
  return step_cost(graph->model, state, edge->move, identity, &edge->weight, error);
}

static bool add_edge(Graph *graph, const Word *state, Edge edge, bm_error *error) {
  return step_apply(graph->model, state, edge.move, graph->successor, error) &&
         find_or_add(graph, graph->successor, &edge.to, error) &&
         (edge.to == NO_INDEX || read_weight(graph, state, &edge, error)) &&
         (VECTOR_PUSH(&graph->edges, edge) || out_of_memory(error));
}

static bool may_drop_moves(const Model *model) {
  for (size_t i = 0; i < model->transitions.count; i++) {
    if (model->transitions.items[i].forced) return true;
  }
  return model->dominances.count;
}

/* `chosen` is a part of `all`. */
static bool list_moves(Graph *graph, const Word *state, const Moves **all, const Moves **chosen,
                       bool *partial, bm_error *error) {
  *all = *chosen = &graph->applicable;
  bool surveyed =
      step_survey_moves(graph->model, state, &graph->applicable, &graph->refusals, error);
  if (!may_drop_moves(graph->model) || !(surveyed || is_excused(error))) return surveyed;
  *chosen = &graph->chosen;
  if (!surveyed || !graph->optimises) *all = *chosen;
  *partial = !surveyed && graph->optimises;
  return step_chosen_moves(graph->model, state, &graph->chosen, error);
}

static bool count_unmet_conditions(Graph *graph, const Word *state, bm_error *error) {
  for (size_t i = 0; i < graph->model->base_cases.count; i++) {
    const Clause *unmet = NULL;
    if (!step_unmet_condition(graph->model, &graph->model->base_cases.items[i], state, &unmet,
                              error) ||
        !step_count_refusal(&graph->refusals, unmet, error)) {
      return false;
    }
  }
  return true;
}

/* `vertex` is a copy, since the vertices move as they grow in number. */
static bool expand(Graph *graph, Vertex *vertex, bm_error *error) {
  bool is_base = false, partial = false;
  if (!step_base_cost(graph->model, vertex->state, &is_base, &vertex->value, error)) return false;
  vertex->is_base = vertex->has_value = is_base;
  if (!graph->optimises) vertex->value = 0;
  if (is_base) return true;
  const Moves *all = NULL, *chosen = NULL;
  if (!list_moves(graph, vertex->state, &all, &chosen, &partial, error)) return false;
  vertex->partial = partial;
  for (size_t i = 0, passed = 0; i < all->count && !graph_is_full(graph); i++) {
    Edge edge = {.move = all->items[i]};
    edge.chosen = passed < chosen->count && chosen->items[passed] == edge.move;
    passed += edge.chosen;
    if (add_edge(graph, vertex->state, edge, error)) continue;
    if (!is_excused(error)) return false;
    vertex->partial = true;
  }
  return all->count || count_unmet_conditions(graph, vertex->state, error);
}

bool graph_expand(Graph *graph, uint32_t index, bm_error *error) {
  Vertex vertex = graph->vertices.items[index];
  vertex.first_edge = (uint32_t)graph->edges.count;
  if (!expand(graph, &vertex, error)) {
    if (!is_excused(error)) return false;
    vertex.partial = true;
  }
  vertex.edge_count = (uint32_t)graph->edges.count - vertex.first_edge;
  vertex.expanded = true;
  if (!graph_is_full(graph)) graph->vertices.items[index] = vertex;
  return true;
}

bool graph_rehearse(Graph *graph, const Word *state, bm_error *error) {
  const Model *model = graph->model;
  bool is_base = false;
  Word cost = 0;
  if (!step_base_cost(model, state, &is_base, &cost, error)) return false;
  if (is_base) return true;
  if (!step_chosen_moves(model, state, &graph->chosen, error)) return false;
  for (size_t i = 0; i < graph->chosen.count; i++) {
    Edge edge = {.move = graph->chosen.items[i]};
    bool allowed = false;
    if (!step_apply(model, state, edge.move, graph->successor, error) ||
        !step_constraints_hold(model, graph->successor, &allowed, error) ||
        (allowed && !read_weight(graph, state, &edge, error))) {
      return false;
    }
  }
  return true;
}

bool graph_join(const Graph *graph, Word a, Word b, Word *joined) {
  bm_error ignored;
  return graph->join != COST_NONE &&
         cost_join(graph->join, graph->model->cost_type, a, b, joined, &ignored);
}

/* True if the successor is reached for the first time. */
static bool offer_parent(const Graph *graph, uint32_t parent, const Edge *edge) {
  const Vertex *vertex = &graph->vertices.items[parent];
  Vertex *successor = &graph->vertices.items[edge->to];
  if (!successor->expanded || successor->depth <= vertex->depth) return false;
  Word so_far = 0;
  bool has_so_far = vertex->has_so_far && graph_join(graph, vertex->so_far, edge->weight, &so_far);
  bool is_new = successor->depth == NO_INDEX;
  if (!is_new && !(has_so_far && graph_is_better(graph, so_far, successor->so_far))) return false;
  successor->depth = vertex->depth + 1;
  successor->parent = parent;
  successor->parent_move = edge->move;
  successor->so_far = so_far;
  successor->has_so_far = has_so_far;
  return is_new;
}

bool graph_trace(Graph *graph, Indices *reached, bm_error *error) {
  Vertex *vertices = graph->vertices.items;
  reached->count = 0;
  if (!graph->vertices.count || !vertices[0].expanded) return true;
  if (!VECTOR_RESERVE(reached, graph->vertices.count)) return out_of_memory(error);
  for (size_t i = 0; i < graph->vertices.count; i++) vertices[i].depth = i ? NO_INDEX : 0;
  vertices[0].so_far = cost_identity(graph->join, graph->model->cost_type);
  vertices[0].has_so_far = graph->join != COST_NONE;
  reached->items[reached->count++] = 0;
  for (size_t next = 0; next < reached->count; next++) {
    const Vertex *vertex = &vertices[reached->items[next]];
    for (uint32_t i = 0; i < vertex->edge_count; i++) {
      const Edge *edge = &graph_edges(graph, vertex)[i];
      if (edge->chosen && edge->to != NO_INDEX && offer_parent(graph, reached->items[next], edge)) {
        reached->items[reached->count++] = edge->to;
      }
    }
  }
  return true;
}

bool graph_is_better(const Graph *graph, Word value, Word other) {
  const Model *model = graph->model;
  bm_op better = model->reduce == BM_OP_MAX ? BM_OP_GT : BM_OP_LT;
  if (!arithmetic_compare(better, model->cost_type, value, other)) return false;
  if (model->cost_type != BM_REAL) return true;
  double a = word_to_real(value), b = word_to_real(other);
  /* A sum near 0 may be what is left of large terms; a product near 0 is merely small. */
  double scale = fmax(fmax(fabs(a), fabs(b)), graph->join == COST_MULTIPLY ? 0 : 1);
  return isinf(scale) || fabs(a - b) > ROUNDING * scale;
}

bool graph_prepend(const Graph *graph, const Word *state, const Edge *edge, Outcome *rest,
                   bm_error *error) {
  if (!rest->has_value) return true;
  bm_type type = graph->model->cost_type;
  rest->steps++;
  /* Unless a cost grows with `cost`, a value that may yet improve says nothing of the one before.
   */
  bool is_unordered =
      graph->join == COST_NONE ||
      (graph->join == COST_MULTIPLY && arithmetic_compare(BM_OP_LT, type, edge->weight, 0));
  if (rest->exact || !is_unordered) {
    if (graph->join == COST_NONE
            ? step_cost(graph->model, state, edge->move, rest->value, &rest->value, error)
            : cost_join(graph->join, type, edge->weight, rest->value, &rest->value, error)) {
      return true;
    }
    if (!is_excused(error)) return false;
  }
  *rest = (Outcome){0};
  return true;
}

bool graph_outcome(const Graph *graph, const Vertex *vertex, const Edge *edge, Outcome *outcome,
                   bm_error *error) {
  *outcome = edge->to == NO_INDEX ? (Outcome){.exact = true}
                                  : vertex_outcome(&graph->vertices.items[edge->to]);
  return graph_prepend(graph, vertex->state, edge, outcome, error);
}
