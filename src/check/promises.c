/* The list of what a model promises, in words. */
#include "check/checker.h"
#include "model/print.h"

enum { BOUND_BYTES = 200 };

static bool add(Checker *checker, bm_promise shown, size_t index, Text *text) {
  size_t position = checker->report->shown.promise_count++;
  Span *span = &checker->spans[shown.kind];
  if (span->first == span->end) span->first = position;
  span->end = position + 1;
  shown.text = checker_keep_text(checker, text);
  checker->shown_promises[position] = shown;
  checker->promises[position].index = index;
  return shown.text;
}

static bool add_bound(Checker *checker, bm_promise_kind kind, size_t index, Clause bound) {
  Text text = {0};
  text_format(&text, kind == BM_PROMISE_DUAL_BOUND ? "the dual bound " : "the given bound ");
  if (bound.expr) {
    print_expr(&text, bound.expr, checker->model->pool.notation, BOUND_BYTES);
  } else {
    text_format(&text, "function");
  }
  return add(checker, (bm_promise){kind, .place = bound.place}, index, &text);
}

static bool add_bounds(Checker *checker) {
  const Options *options = checker->options;
  for (size_t i = 0; i < checker->model->dual_bounds.count; i++) {
    Clause bound = checker->model->dual_bounds.items[i];
    if (!add_bound(checker, BM_PROMISE_DUAL_BOUND, i, bound)) return false;
  }
  if (options->bound && !bm_expr_belongs(checker->model, options->bound)) {
    return FAIL(checker->error, BM_ERROR_INPUT, "option 'bound' is an expression of another model");
  }
  return (!options->bound || add_bound(checker, BM_PROMISE_BOUND_OPTION, BOUND_EXPRESSION,
                                       (Clause){.expr = options->bound})) &&
         (!options->bound_function.call ||
          add_bound(checker, BM_PROMISE_BOUND_OPTION, BOUND_FUNCTION, (Clause){0}));
}

static bool add_preference(Checker *checker, const Variable *variable) {
  if (variable->preference == PREFER_NONE) return true;
  Text text = {0};
  text_format(&text, "the preference for %s '%s'",
              variable->preference == PREFER_LESS ? "less" : "greater", variable->name);
  bm_promise shown = {BM_PROMISE_PREFERENCE, variable->name, .place = variable->place};
  return add(checker, shown, variable->index, &text);
}

static bool add_forced(Checker *checker, size_t index) {
  const Transition *transition = &checker->model->transitions.items[index];
  if (!transition->forced) return true;
  Text text = {0};
  text_format(&text, "the forced transition '%s'", transition->name);
  bm_promise shown = {BM_PROMISE_FORCED, transition->name, .place = transition->place};
  return add(checker, shown, index, &text);
}

static bool add_dominance(Checker *checker, size_t index) {
  const Dominance *rule = &checker->model->dominances.items[index];
  const Transition *transitions = checker->model->transitions.items;
  Text text = {0};
  text_format(&text, "the dominance of '%s' over '%s'",
              transitions[rule->dominating.transition].name,
              transitions[rule->dominated.transition].name);
  return add(checker, (bm_promise){BM_PROMISE_DOMINANCE, .place = rule->place}, index, &text);
}

bool list_promises(Checker *checker) {
  const Model *model = checker->model;
  size_t room = model->dual_bounds.count + 2 + model->variables.count + model->transitions.count +
                model->dominances.count;
  checker->shown_promises = ARENA_NEW(&checker->report->arena, bm_promise, room);
  checker->promises = ARENA_NEW(&checker->report->arena, Promise, room);
  if (!checker->shown_promises || !checker->promises) return out_of_memory(checker->error);
  checker->report->shown.promises = checker->shown_promises;
  if (model->reduce != BM_OP_MIN && model->reduce != BM_OP_MAX) return true;
  bool ok = add_bounds(checker);
  for (size_t i = 0; ok && i < model->variables.count; i++) {
    ok = add_preference(checker, model->variables.items[i]);
  }
  for (size_t i = 0; ok && i < model->transitions.count; i++) ok = add_forced(checker, i);
  for (size_t i = 0; ok && i < model->dominances.count; i++) ok = add_dominance(checker, i);
  return ok;
}

size_t find_promise(const Checker *checker, bm_promise_kind kind, size_t index) {
  Span span = checker->spans[kind];
  while (span.end - span.first > 1) {
    size_t middle = (span.first + span.end) / 2;
    *(checker->promises[middle].index <= index ? &span.first : &span.end) = middle;
  }
  return span.first;
}
