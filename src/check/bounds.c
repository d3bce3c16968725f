/* Any way to the end refutes a bound that it beats, so the state need not be solved exactly. */
#include <math.h>

#include "check/checker.h"
#include "model/value.h"

/* A real bound on integer costs counts as a solver takes it: rounded to the weaker side. */
static bool is_refuted(const Graph *graph, bm_value bound, Word value) {
  bool maximizes = graph->model->reduce == BM_OP_MAX;
  if (bound.type == BM_ELEMENT && bound.element > INT64_MAX) return !maximizes;
  if (graph->model->cost_type == BM_REAL) {
    double real = bound.type == BM_REAL ? bound.real : (double)bound.integer;
    return graph_is_better(graph, value, word_from_real(real));
  }
  if (bound.type != BM_REAL) return graph_is_better(graph, value, (Word)bound.integer);
  double whole = maximizes ? ceil(bound.real) : floor(bound.real);
  if (whole < -0x1p63 || whole >= 0x1p63) return (whole < 0) == maximizes;
  return graph_is_better(graph, value, (Word)(int64_t)whole);
}

static bool judge(Checker *checker, size_t promise, const Vertex *vertex, bm_value bound) {
  if (!vertex->has_value) return true;
  checker->shown_promises[promise].tests++;
  Evidence evidence = {{0, vertex->steps, vertex->depth}, {vertex, NULL}, .bound = bound};
  return !is_refuted(&checker->graph, bound, vertex->value) ||
         !is_smaller(checker, promise, evidence.size) ||
         record_counterexample(checker, promise, &evidence);
}

static bool test_expression(Checker *checker, size_t promise, const Vertex *vertex, Clause clause) {
  Word bound = 0;
  if (!step_one_bound(checker->model, clause, vertex->state, &bound, checker->error)) {
    return record_failure(checker, vertex);
  }
  return judge(checker, promise, vertex, value_from_words(clause.expr->head.type, 0, &bound));
}

static bool test_function(Checker *checker, size_t promise, const Vertex *vertex) {
  BoundCallback function = checker->options->bound_function;
  bm_value bound = {.type = BM_INTEGER};
  bm_reply reply = function.call(function.context, vertex->state, &bound, checker->error);
  if (reply == BM_REPLY_FAIL) return false;
  checker->is_stopped |= reply == BM_REPLY_STOP;
  if (checker->is_stopped) return true;
  if (bound.type == BM_REAL && isnan(bound.real)) {
    error_set(checker->error, BM_ERROR_EVALUATION, "the function 'bound' gave NaN");
    return record_failure(checker, vertex);
  }
  return judge(checker, promise, vertex, bound);
}

bool test_bounds(Checker *checker, const Vertex *vertex) {
  Span own = checker->spans[BM_PROMISE_DUAL_BOUND], given = checker->spans[BM_PROMISE_BOUND_OPTION];
  for (size_t i = own.first; i < own.end; i++) {
    Clause bound = checker->model->dual_bounds.items[checker->promises[i].index];
    if (!test_expression(checker, i, vertex, bound)) return false;
  }
  for (size_t i = given.first; i < given.end; i++) {
    Clause bound = {.expr = checker->options->bound};
    if (!(checker->promises[i].index == BOUND_FUNCTION
              ? test_function(checker, i, vertex)
              : test_expression(checker, i, vertex, bound))) {
      return false;
    }
  }
  return true;
}
