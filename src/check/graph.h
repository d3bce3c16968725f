/* A part of a model's state space with every applicable move: no promise is trusted here. */
#ifndef CHECK_GRAPH_H
#define CHECK_GRAPH_H

#include "model/cost.h"
#include "model/step.h"

#define NO_INDEX UINT32_MAX

typedef struct Edge {
  Word weight;
  Move move;
  uint32_t to; /* NO_INDEX if the successor breaks a constraint */
  bool chosen; /* forcing and transition dominance leave it */
} Edge;

typedef struct Vertex {
  const Word *state;
  uint32_t first_edge, edge_count;

  /* The best way to the end that is known, if `has_value`. */
  Word value;
  uint32_t steps, best_edge;

  /* The best of the shortest ways here by chosen moves, as of the last graph_trace. */
  Word so_far; /* its cost, if `has_so_far` */
  uint32_t depth, parent;
  Move parent_move;

  uint32_t stack_position; /* from 1, during a dive */
  bool expanded : 1, is_base : 1, has_value : 1, has_so_far : 1;
  bool partial : 1; /* an expression failed, so edges may be missing */
  bool closed : 1;  /* all that it leads to is expanded */
  bool exact : 1;   /* closed, and no better value exists */
  bool fresh : 1;   /* has changed since it was last tested */
  bool counted : 1, counted_exact : 1;
} Vertex;

typedef VECTOR(uint32_t) Indices;

/* The target is vertex 0, unless it breaks a constraint or one fails: then there is no vertex. */
typedef struct Graph {
  const Model *model;
  bool optimises;    /* otherwise only chosen moves count, and all values are 0 */
  CostOperator join; /* never COST_ANY */
  size_t memory_limit;
  VECTOR(Vertex) vertices;
  VECTOR(Edge) edges;
  Map numbers;  /* a state to its vertex */
  Map refusals; /* see step_survey_moves; also of constraints and base conditions */
  Moves applicable, chosen;
  Word *successor;
} Graph;

bool graph_start(Graph *graph, const Model *model, size_t memory_limit, bm_error *error);
void graph_free(Graph *graph);

/* Forgets all but the target and the refusals. */
bool graph_restart(Graph *graph, bm_error *error);
bool graph_is_full(const Graph *graph);

/* Leaves the vertex unexpanded if the graph fills up meanwhile. */
bool graph_expand(Graph *graph, uint32_t index, bm_error *error);

/* Does in a state all that a solver would, but for the bounds, to see whether that fails. */
bool graph_rehearse(Graph *graph, const Word *state, bm_error *error);

/* Lists the expanded vertices that chosen moves reach, nearest first, and sets their parents. */
bool graph_trace(Graph *graph, Indices *reached, bm_error *error);

static inline Edge *graph_edges(const Graph *graph, const Vertex *vertex) {
  return vertex->edge_count ? graph->edges.items + vertex->first_edge : NULL;
}

/* False if costs have no operator, or the result is out of range. */
bool graph_join(const Graph *graph, Word a, Word b, Word *joined);

/* Better by more than rounding explains. */
bool graph_is_better(const Graph *graph, Word value, Word other);

/* What is known of the cost of taking an edge and going on at best. */
typedef struct Outcome {
  bool has_value, exact;
  Word value;
  uint32_t steps;
} Outcome;

/* `rest` is the outcome of the edge's successor. */
bool graph_prepend(const Graph *graph, const Word *state, const Edge *edge, Outcome *rest,
                   bm_error *error);
bool graph_outcome(const Graph *graph, const Vertex *vertex, const Edge *edge, Outcome *outcome,
                   bm_error *error);

/* Whether `a` has a value, and `b` a worse one or none. */
static inline bool outcome_beats(const Graph *graph, Outcome a, Outcome b) {
  return a.has_value && (!b.has_value || graph_is_better(graph, a.value, b.value));
}

static inline Outcome vertex_outcome(const Vertex *vertex) {
  return (Outcome){vertex->has_value, vertex->exact, vertex->value, vertex->steps};
}

#endif
