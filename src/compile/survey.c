#include "compile/survey.h"

/* Past a limit, less is known, which is always sound. */
enum { DEPTH_LIMIT = 400, ORDER_LIMIT = 64, LANDMARK_LIMIT = 64, FUEL = 20000000 };

typedef struct Note {
  Facts facts;
  size_t revision, binding; /* when `facts` was found */
  Interval limit;           /* from a condition; of a parameter, from its set */
  size_t context;           /* in which `limit` holds */
} Note;

static Facts study(FactSource *source, const Expr *expr);

bool survey_open(Survey *survey, const Model *model, const Interval *ranges) {
  *survey = (Survey){.source = {.of = study}, .ranges = ranges, .cost = ANY_NUMBER, .fuel = FUEL};
  survey->notes = calloc((size_t)model->pool.count + 1, sizeof(Note));
  survey_restart(survey);
  return survey->notes != NULL;
}

void survey_close(Survey *survey) {
  free(survey->notes);
  map_free(&survey->source.tables);
  VECTOR_FREE(&survey->orders);
  VECTOR_FREE(&survey->landmarks);
}

void survey_restart(Survey *survey) {
  survey->context++;
  survey->revision++;
  survey->orders.count = 0;
}

Interval survey_range(Survey *survey, const Expr *expr) {
  return study(&survey->source, expr).range;
}

static void set_limit(Survey *survey, const Expr *expr, Interval limit) {
  survey->notes[expr->id].limit = limit;
  survey->notes[expr->id].context = survey->context;
}

void survey_bind(Survey *survey, Binding binding) {
  Interval members = survey_range(survey, binding.domain);
  set_limit(survey, binding.parameter, interval_is_empty(members) ? (Interval){0, 0} : members);
  survey->binding++;
}

/* The facts of `body`, or with none those of the binder, under the bindings. */
static Facts study_within(Survey *survey, Bindings bindings, const Expr *binder, const Expr *body) {
  Note *outer = calloc(bindings.count + 1, sizeof *outer);
  const Expr *expr = body ? body : binder;
  if (!outer) return facts_of_type(expr->head.type, expr->head.capacity);
  for (size_t i = 0; i < bindings.count; i++) {
    outer[i] = survey->notes[bindings.items[i].parameter->id];
    survey_bind(survey, bindings.items[i]);
  }
  survey->binder_depth++;
  Facts facts = body ? study(&survey->source, body) : facts_derive(&survey->source, binder);
  survey->binder_depth--;
  for (size_t i = bindings.count; i-- > 0;)
    survey->notes[bindings.items[i].parameter->id] = outer[i];
  survey->binding++;
  free(outer);
  return facts;
}

static Facts study_anew(Survey *survey, const Expr *expr) {
  const ExprHead *head = &expr->head;
  Facts any = facts_of_type(head->type, head->capacity);
  switch (head->op) {
  case BM_OP_VARIABLE: return facts_of_range(survey->ranges[head->variable->index]);
  case BM_OP_PARAMETER: return any;
  case BM_OP_COST: return facts_of_range(interval_meet(survey->cost, any.range));
  case BM_OP_REDUCE:
  case BM_OP_FILTER: {
    /* A set that reads the name being bound would be misread under the new binding. */
    if (expr_uses(expr->operands[0], head->parameter)) return any;
    Binding binding = {head->parameter, expr->operands[0]};
    return study_within(survey, (Bindings){&binding, 1}, expr, NULL);
  }
  case BM_OP_CALL:
    if (!head->function->body.expr) return any;
    return study_within(survey, head->function->parameters, expr, head->function->body.expr);
  default: return facts_derive(&survey->source, expr);
  }
}

static Facts limited(Facts facts, Interval limit) {
  Interval both = interval_meet(facts.range, limit);
  if (!interval_is_empty(both)) facts.range = both;
  return facts;
}

static Facts with_orders(Survey *survey, const Expr *difference, Facts facts) {
  const Expr *larger = difference->operands[0], *smaller = difference->operands[1];
  for (size_t i = 0; i < survey->orders.count; i++) {
    const Order *order = &survey->orders.items[i];
    if (order->larger != larger || order->smaller != smaller) continue;
    double most =
        difference->head.type == BM_ELEMENT ? survey_range(survey, larger).high : INFINITY;
    facts = limited(facts, (Interval){order->gap, most});
  }
  return facts;
}

static Facts study(FactSource *source, const Expr *expr) {
  Survey *survey = (Survey *)source;
  Note *note = &survey->notes[expr->id];
  if (note->revision == survey->revision &&
      (!expr->free_count || note->binding == survey->binding)) {
    return note->facts;
  }
  if (!survey->fuel || survey->depth > DEPTH_LIMIT) {
    return facts_of_type(expr->head.type, expr->head.capacity);
  }
  survey->fuel--;
  survey->depth++;
  Facts facts = study_anew(survey, expr);
  /* Within a binder, a parameter may mean something other than it did in the condition. */
  bool as_assumed = !expr->free_count || !survey->binder_depth;
  if (note->context == survey->context && (as_assumed || expr->head.op == BM_OP_PARAMETER)) {
    facts = limited(facts, note->limit);
  }
  if (as_assumed && expr->head.op == BM_OP_SUBTRACT) facts = with_orders(survey, expr, facts);
  survey->depth--;
  note->facts = facts;
  note->revision = survey->revision;
  note->binding = survey->binding;
  return facts;
}

static void confine(Survey *survey, const Expr *expr, Interval limit) {
  if (expr->head.op == BM_OP_CONSTANT) return;
  set_limit(survey, expr, limited(study(&survey->source, expr), limit).range);
  survey->revision++;
  bool keeps_value =
      expr->head.op == BM_OP_TO_INTEGER && expr->operands[0]->head.type == BM_ELEMENT;
  if (keeps_value || expr->head.op == BM_OP_TO_ELEMENT) confine(survey, expr->operands[0], limit);
}

/* Whole numbers that differ do so by 1, which a double shows only while they are small. */
static double stepped(double end, double step) { return fabs(end) < 0x1p52 ? end + step : end; }

static void assume_order(Survey *survey, const Expr *smaller, const Expr *larger, bool strict) {
  double gap = strict && smaller->head.type != BM_REAL;
  Interval low = survey_range(survey, smaller), high = survey_range(survey, larger);
  confine(survey, smaller, (Interval){-INFINITY, stepped(high.high, -gap)});
  confine(survey, larger, (Interval){stepped(low.low, gap), INFINITY});
  if (survey->orders.count < ORDER_LIMIT) {
    (void)VECTOR_PUSH(&survey->orders, (Order){smaller, larger, gap});
  }
}

static void add_landmark(Survey *survey, double number) {
  for (size_t i = 0; i < survey->landmarks.count; i++) {
    if (survey->landmarks.items[i] == number) return;
  }
  if (survey->landmarks.count < LANDMARK_LIMIT) (void)VECTOR_PUSH(&survey->landmarks, number);
}

static void assume_unequal(Survey *survey, const Expr *expr, const Expr *other) {
  Interval range = survey_range(survey, expr), point = survey_range(survey, other);
  if (expr->head.type == BM_REAL || point.low != point.high || !interval_is_exact(point)) return;
  add_landmark(survey, point.low);
  if (range.high == point.low) confine(survey, expr, (Interval){-INFINITY, point.low - 1});
  if (range.low == point.low) confine(survey, expr, (Interval){point.low + 1, INFINITY});
}

static void assume_comparison(Survey *survey, bm_op op, const Expr *a, const Expr *b, bool holds) {
  if (a->head.type == BM_SET || a->head.type == BM_BOOL) return;
  if (op == BM_OP_EQ || op == BM_OP_NE) {
    if (holds == (op == BM_OP_EQ)) {
      assume_order(survey, a, b, false);
      assume_order(survey, b, a, false);
    } else {
      assume_unequal(survey, a, b);
      assume_unequal(survey, b, a);
    }
  } else if (holds || a->head.type != BM_REAL) {
    bool ascends = (op == BM_OP_LT || op == BM_OP_LE) == holds;
    bool strict = (op == BM_OP_LT || op == BM_OP_GT) == holds;
    assume_order(survey, ascends ? a : b, ascends ? b : a, strict);
  }
}

void survey_assume(Survey *survey, const Expr *condition, bool holds) {
  bm_op op = condition->head.op;
  if (!survey->fuel || survey->depth > DEPTH_LIMIT) return;
  survey->fuel--;
  survey->depth++;
  if (op == BM_OP_NOT) {
    survey_assume(survey, condition->operands[0], !holds);
  } else if (op == (holds ? BM_OP_AND : BM_OP_OR)) {
    for (size_t i = 0; i < condition->count; i++)
      survey_assume(survey, condition->operands[i], holds);
  } else if (op >= BM_OP_EQ && op <= BM_OP_GE) {
    assume_comparison(survey, op, condition->operands[0], condition->operands[1], holds);
  }
  survey->depth--;
}
