/* A preference promises that of two states alike but for their resources, the preferred one has a
 * solution as good and no longer. Both states are ones that a solver can reach. */
#include <math.h>

#include "check/checker.h"
#include "model/arithmetic.h"

/* While the graph still grows, a state is compared with this many of the nearest like it. */
enum { NEIGHBOURS = 32 };

typedef struct Entry {
  Word likeness; /* a hash of all but the resources */
  double rank;   /* no higher in a preferred state */
  uint32_t vertex;
} Entry;

static size_t words_of(const Variable *variable) {
  return value_words(variable->type, variable->capacity);
}

static double amount(const Variable *variable, const Word *words) {
  switch (variable->type) {
  case BM_SET: return (double)bitset_count(words, words_of(variable));
  case BM_REAL: return fmax(-0x1p900, fmin(word_to_real(*words), 0x1p900));
  case BM_INTEGER: return (double)(int64_t)*words;
  default: return (double)*words;
  }
}

static Entry entry_of(const Graph *graph, uint32_t vertex) {
  Entry entry = {.vertex = vertex};
  for (size_t i = 0; i < graph->model->variables.count; i++) {
    const Variable *variable = graph->model->variables.items[i];
    const Word *words = graph->vertices.items[vertex].state + variable->offset;
    if (variable->preference == PREFER_NONE) {
      entry.likeness = hash_mix(entry.likeness, hash_words(words, words_of(variable)));
    } else {
      entry.rank += (variable->preference == PREFER_LESS ? 1 : -1) * amount(variable, words);
    }
  }
  return entry;
}

static int compare_entries(const void *left, const void *right) {
  const Entry *a = left, *b = right;
  if (a->likeness != b->likeness) return a->likeness < b->likeness ? -1 : 1;
  if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
  return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static bool differs(const Variable *variable, const Word *a, const Word *b) {
  return memcmp(a + variable->offset, b + variable->offset, words_of(variable) * sizeof(Word)) != 0;
}

static bool is_at_most(const Variable *variable, const Word *a, const Word *b) {
  a += variable->offset;
  b += variable->offset;
  if (variable->type != BM_SET) return arithmetic_compare(BM_OP_LE, variable->type, *a, *b);
  for (size_t i = 0; i < words_of(variable); i++) {
    if (a[i] & ~b[i]) return false;
  }
  return true;
}

static bool dominates(const Model *model, const Word *a, const Word *b) {
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    bool holds = variable->preference == PREFER_NONE   ? !differs(variable, a, b)
                 : variable->preference == PREFER_LESS ? is_at_most(variable, a, b)
                                                       : is_at_most(variable, b, a);
    if (!holds) return false;
  }
  return true;
}

static bool add_path(const Graph *graph, const Vertex *vertex, Outcome *outcome) {
  return vertex->has_so_far && graph_join(graph, vertex->so_far, vertex->value, &outcome->value);
}

typedef enum Shortfall { AS_GOOD, WORSE, LONGER } Shortfall;

static Shortfall shortfall_of(const Graph *graph, const Vertex *preferred, const Vertex *other) {
  Outcome kept = vertex_outcome(preferred), lost = vertex_outcome(other);
  bool is_worse = outcome_beats(graph, lost, kept);
  if (!kept.has_value || !add_path(graph, preferred, &kept) || !add_path(graph, other, &lost) ||
      graph_is_better(graph, other->so_far, preferred->so_far)) {
    return is_worse ? WORSE : AS_GOOD;
  }
  /* Whole solutions are compared, since a cheaper path may make up for a dearer rest: where waiting
   * counts as cost, an earlier state has paid less and must wait longer. */
  if (outcome_beats(graph, lost, kept)) return WORSE;
  /* More steps may pass through the very state that is discarded. Only under sums is the shortest
   * best solution made of shortest best parts, and so known. */
  bool is_longer = graph->join == COST_ADD && other->exact && lost.steps < kept.steps;
  return is_longer && !outcome_beats(graph, kept, lost) ? LONGER : AS_GOOD;
}

/* `differing` is room for a promise for each resource. */
static bool test_pair(Checker *checker, const Vertex *preferred, const Vertex *other,
                      size_t *differing) {
  const Model *model = checker->model;
  if (!preferred->exact || !other->has_value || !dominates(model, preferred->state, other->state)) {
    return true;
  }
  Span span = checker->spans[BM_PROMISE_PREFERENCE];
  Size size = {0, other->steps, (size_t)preferred->depth + other->depth};
  for (size_t i = span.first; i < span.end; i++) {
    const Variable *variable = model->variables.items[checker->promises[i].index];
    if (!differs(variable, preferred->state, other->state)) continue;
    differing[size.variables++] = i;
    checker->shown_promises[i].tests++;
  }
  Shortfall shortfall = shortfall_of(&checker->graph, preferred, other);
  if (shortfall == AS_GOOD || !is_smaller(checker, differing[0], size)) return true;
  Evidence evidence = {size, .lost = {other, NULL}, .kept = {preferred, NULL},
                       .is_longer = shortfall == LONGER};
  evidence.accomplices =
      arena_copy(&checker->report->arena, differing, size.variables, sizeof *differing);
  return evidence.accomplices ? record_counterexample(checker, differing[0], &evidence)
                              : out_of_memory(checker->error);
}

static bool test_entries(Checker *checker, const Entry *entries, size_t count, Pairs pairs,
                         size_t *differing) {
  const Vertex *vertices = checker->graph.vertices.items;
  size_t reach = pairs == ALL_PAIRS ? SIZE_MAX : NEIGHBOURS;
  for (size_t i = 1; i < count && !checker_must_pause(checker); i++) {
    for (size_t k = i; k-- > 0 && i - k <= reach && entries[k].likeness == entries[i].likeness;) {
      const Vertex *a = &vertices[entries[k].vertex], *b = &vertices[entries[i].vertex];
      if (pairs == NEAR_PAIRS && !a->fresh && !b->fresh) continue;
      if (!test_pair(checker, a, b, differing)) return false;
      /* Ranks are rounded, so a tie leaves the order open. */
      if (entries[k].rank == entries[i].rank && !test_pair(checker, b, a, differing)) return false;
    }
  }
  return true;
}

bool test_preferences(Checker *checker, const Indices *reached, Pairs pairs) {
  Span span = checker->spans[BM_PROMISE_PREFERENCE];
  if (span.first == span.end || !reached->count) return true;
  for (size_t i = span.first; pairs == ALL_PAIRS && i < span.end; i++)
    checker->shown_promises[i].tests = 0;
  Entry *entries = calloc(reached->count, sizeof *entries);
  size_t *differing = calloc(span.end - span.first, sizeof *differing);
  size_t count = 0;
  bool ok = (entries && differing) || out_of_memory(checker->error);
  for (size_t i = 0; ok && i < reached->count; i++) {
    const Vertex *vertex = &checker->graph.vertices.items[reached->items[i]];
    if (vertex->exact || vertex->has_value)
      entries[count++] = entry_of(&checker->graph, reached->items[i]);
  }
  if (ok) qsort(entries, count, sizeof *entries, compare_entries);
  ok = ok && test_entries(checker, entries, count, pairs, differing);
  free(entries);
  free(differing);
  return ok;
}

void acquit_preferences(Checker *checker) {
  Span span = checker->spans[BM_PROMISE_PREFERENCE];
  for (size_t i = span.first; i < span.end; i++) {
    const Promise *promise = &checker->promises[i];
    for (size_t k = 1; k < promise->size.variables; k++) {
      bool is_guilty = checker->promises[promise->accomplices[k]].size.variables == 1;
      if (is_guilty) checker->shown_promises[i].counterexample = NULL;
    }
  }
}
