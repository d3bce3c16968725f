/* Forced transitions and transition dominance promise that the moves left to a solver are as good
 * as all of them. A rule may drop the better of two moves, so long as a best one stays. */
#include "check/checker.h"

enum { LONGEST_TRAP = 64 };

/* The only move that a solver can make, or NULL. */
static const Edge *only_way_on(const Graph *graph, const Vertex *vertex) {
  const Edge *found = NULL;
  for (uint32_t i = 0; i < vertex->edge_count; i++) {
    const Edge *edge = &graph_edges(graph, vertex)[i];
    if (!edge->chosen || edge->to == NO_INDEX) continue;
    if (found) return NULL;
    found = edge;
  }
  return vertex->partial ? NULL : found;
}

/* A circle of no cost loses nothing on any one step, yet a solver that must follow it never ends.
 */
static bool is_trapped(const Graph *graph, const Vertex *vertex) {
  const Vertex *at = vertex;
  for (int step = 0; step < LONGEST_TRAP; step++) {
    const Edge *edge = only_way_on(graph, at);
    if (!edge) return false;
    at = &graph->vertices.items[edge->to];
    if (at == vertex) return true;
  }
  return false;
}

typedef struct Choice {
  const Vertex *vertex;
  const Edge *edges;
  Outcome *outcomes;        /* for each edge */
  const Edge *kept, *lost;  /* the best that is chosen, and the best that is not */
  bool is_trap, is_harmful; /* the second: the lost one is better */
} Choice;

static Outcome outcome_of(const Choice *choice, const Edge *edge) {
  return choice->outcomes[edge - choice->edges];
}

static bool accuse(Checker *checker, size_t promise, const Choice *choice, const Edge *kept,
                   const Edge *lost) {
  const Vertex *vertex = choice->vertex;
  Evidence evidence = {.size = {0, outcome_of(choice, lost).steps, vertex->depth},
                       .lost = {vertex, lost},
                       .kept = {vertex, kept},
                       .is_trap = choice->is_trap && kept->chosen};
  return !is_smaller(checker, promise, evidence.size) ||
         record_counterexample(checker, promise, &evidence);
}

static int compare_with_edge(const void *move, const void *edge) {
  Move a = *(const Move *)move, b = ((const Edge *)edge)->move;
  return (a > b) - (a < b);
}

static const Edge *edge_of(const Choice *choice, Move move) {
  return bsearch(&move, choice->edges, choice->vertex->edge_count, sizeof(Edge), compare_with_edge);
}

/* Arcs lead from a kept move to every dropped one, so one of them leads to a better move. */
static bool test_rule(Checker *checker, size_t promise, const Choice *choice, const Arcs *arcs) {
  const Graph *graph = &checker->graph;
  checker->shown_promises[promise].tests += arcs->count > 0;
  for (size_t i = 0; choice->is_harmful && i < arcs->count; i++) {
    const Edge *winner = edge_of(choice, arcs->items[i].dominating);
    const Edge *loser = edge_of(choice, arcs->items[i].dominated);
    Outcome won = outcome_of(choice, winner), lost = outcome_of(choice, loser);
    bool is_false = won.exact && outcome_beats(graph, lost, won) &&
                    outcome_beats(graph, lost, outcome_of(choice, choice->kept));
    if (is_false && !accuse(checker, promise, choice, winner, loser)) return false;
  }
  return true;
}

static bool test_rules(Checker *checker, const Choice *choice) {
  const Model *model = checker->model;
  Moves moves = {0};
  Arcs arcs = {0};
  bool ok = true;
  for (uint32_t i = 0; ok && i < choice->vertex->edge_count; i++) {
    ok = VECTOR_PUSH(&moves, choice->edges[i].move) || out_of_memory(checker->error);
  }
  for (size_t i = 0; ok && i < model->dominances.count; i++, arcs.count = 0) {
    ok = step_dominance_arcs(model, &model->dominances.items[i], choice->vertex->state, &moves,
                             &arcs, checker->error) &&
         test_rule(checker, find_promise(checker, BM_PROMISE_DOMINANCE, i), choice, &arcs);
  }
  VECTOR_FREE(&moves);
  VECTOR_FREE(&arcs);
  return ok;
}

static bool count_if_forced(Checker *checker, const Edge *edge, size_t *promise) {
  Word arguments[PARAMETER_LIMIT];
  size_t transition = bm_move_decode(checker->model, edge->move, arguments);
  if (!checker->model->transitions.items[transition].forced) return false;
  *promise = find_promise(checker, BM_PROMISE_FORCED, transition);
  checker->shown_promises[*promise].tests++;
  return true;
}

static bool weigh(Checker *checker, Choice *choice) {
  const Graph *graph = &checker->graph;
  choice->is_trap = is_trapped(graph, choice->vertex);
  for (uint32_t i = 0; i < choice->vertex->edge_count; i++) {
    const Edge *edge = &choice->edges[i], **best = edge->chosen ? &choice->kept : &choice->lost;
    Outcome *outcome = &choice->outcomes[i];
    if (!graph_outcome(graph, choice->vertex, edge, outcome, checker->error)) return false;
    if (edge->chosen && choice->is_trap) *outcome = (Outcome){.exact = true};
    if (edge->chosen && !outcome->exact) return true;
    if (!*best || outcome_beats(graph, *outcome, outcome_of(choice, *best))) *best = edge;
  }
  choice->is_harmful =
      outcome_beats(graph, outcome_of(choice, choice->lost), outcome_of(choice, choice->kept));
  size_t promise = 0;
  if (!count_if_forced(checker, choice->kept, &promise)) return test_rules(checker, choice);
  return !choice->is_harmful || accuse(checker, promise, choice, choice->kept, choice->lost);
}

bool test_choices(Checker *checker, const Vertex *vertex) {
  Choice choice = {.vertex = vertex, .edges = graph_edges(&checker->graph, vertex)};
  bool drops = false;
  for (uint32_t i = 0; i < vertex->edge_count; i++) drops |= !choice.edges[i].chosen;
  if (vertex->partial || !vertex->has_value || !checker->graph.optimises) return true;
  /* A forced move that shuts out no other has kept its promise. */
  if (vertex->edge_count == 1) count_if_forced(checker, choice.edges, &(size_t){0});
  if (!drops) return true;
  choice.outcomes = calloc(vertex->edge_count, sizeof(Outcome));
  bool ok = choice.outcomes ? weigh(checker, &choice) : out_of_memory(checker->error);
  free(choice.outcomes);
  return ok;
}
