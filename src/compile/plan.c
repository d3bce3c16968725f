#include "compile/plan.h"

#include "base/hash.h"

/* Nodes of constraints and bounds, over all the steps that get a copy. */
enum { COPIED_NODE_LIMIT = 3000 };

/* A step as it was written: its condition, its cost, then its effects. */
enum { CONDITION, COST, FIRST_EFFECT };

static size_t row_width(const Transition *transition) {
  return FIRST_EFFECT + transition->effect_count;
}

static void import_row(Compiler *compiler, const Request *request, const Transition *transition,
                       const Renaming *renaming, Exprs *rows) {
  exprs_add(compiler, rows, plan_import_all(compiler, transition->preconditions, renaming));
  exprs_add(compiler, rows,
            request->without_costs ? compiler->no
                                   : plan_import(compiler, transition->cost.expr, renaming));
  for (size_t i = 0; i < transition->effect_count; i++) {
    exprs_add(compiler, rows, plan_import(compiler, transition->effects[i].value.expr, renaming));
  }
}

static Word row_shape(Compiler *compiler, const Transition *transition, const Expr *const *row) {
  Word shape = transition->forced;
  for (size_t i = 0; !compiler->gave_up && i < row_width(transition); i++) {
    shape = hash_mix(shape, shape_of(compiler, row[i]));
  }
  return shape;
}

static bool has_like_effects(const Transition *a, const Transition *b) {
  if (b->parameters.count || a->forced != b->forced || a->effect_count != b->effect_count)
    return false;
  for (size_t i = 0; i < a->effect_count; i++) {
    if (a->effects[i].variable != b->effects[i].variable) return false;
  }
  return true;
}

/* Adds the rows of the transitions after `first` that are of its shape, and counts them all. */
static size_t import_run(Compiler *compiler, const Request *request, const Transition *first,
                         Exprs *rows) {
  const Transition *end = compiler->model->transitions.items + compiler->model->transitions.count;
  if (!runs(compiler, PASS_REROLL) || first->parameters.count) return 1;
  Word shape = row_shape(compiler, first, rows->items);
  const Transition *next = first + 1;
  for (; next < end && has_like_effects(first, next) && !compiler->gave_up; next++) {
    size_t start = rows->count;
    import_row(compiler, request, next, NULL, rows);
    if (row_shape(compiler, next, rows->items + start) != shape) break;
  }
  return (size_t)(next - first);
}

static const Expr *move_number(Compiler *compiler, const Step *step) {
  const Expr *digits = NULL;
  Word offset = 0;
  for (size_t i = 0; i < step->nest.depth; i++) {
    const Level *level = &step->nest.levels[i];
    if (digits)
      digits =
          BUILD(compiler, BM_OP_MULTIPLY, digits, make_scalar(compiler, BM_ELEMENT, level->radix));
    digits = digits ? BUILD(compiler, BM_OP_ADD, digits, level->symbol) : level->symbol;
    offset = offset * level->radix + level->offset;
  }
  const Expr *first = make_scalar(compiler, BM_ELEMENT, step->transition->first_move - offset);
  return digits ? BUILD(compiler, BM_OP_ADD, digits, first) : first;
}

/* A variable holds 0 for -0, and its readers in the successor must see the same. */
static const Expr *as_stored(Compiler *compiler, const Expr *value) {
  if (value->head.type != BM_REAL || !facts(compiler, value).maybe_minus_zero) return value;
  return BUILD(compiler, BM_OP_ADD, value, make_scalar(compiler, BM_REAL, 0));
}

/* Returns how many transitions the step covers. A run that does not roll is not tried again before
 * `unrolled_until`. */
static size_t plan_step(Compiler *compiler, const Request *request, const Transition *transition,
                        const Transition **unrolled_until, Step *step) {
  const Renaming *renaming = NULL;
  *step = (Step){.transition = transition,
                 .move_count = transition->move_count,
                 .nest = nest_import(compiler, transition->parameters, &renaming),
                 .values = COMPILER_NEW(compiler, const Expr *, compiler->model->variables.count)};
  Exprs rows = {0};
  import_row(compiler, request, transition, renaming, &rows);
  size_t count =
      transition < *unrolled_until ? 1 : import_run(compiler, request, transition, &rows);
  if (compiler->gave_up) return 1;
  if (nest_roll(compiler, &step->nest, rows.items, count, row_width(transition))) {
    step->move_count = (Move)count;
  } else if (count > 1) {
    *unrolled_until = transition + count;
    count = 1;
  }
  nest_place(compiler, &step->nest, rows.items[CONDITION]);
  step->move = move_number(compiler, step);
  step->cost = plan_optimise(compiler, rows.items[COST], &step->nest.known);
  for (size_t i = 0; i < transition->effect_count; i++) {
    const Variable *variable = transition->effects[i].variable;
    const Expr *value = simplify(compiler, rows.items[FIRST_EFFECT + i]);
    if (value->head.variable != variable)
      step->values[variable->index] = as_stored(compiler, value);
  }
  return count;
}

static Assessment import_assessment(Compiler *compiler, const Request *request) {
  const Model *model = compiler->model;
  Clauses constraints = {model->constraints.items, model->constraints.count};
  Assessment assessment = {.constraint = plan_import_all(compiler, constraints, NULL)};
  Clauses lists[] = {{model->dual_bounds.items, model->dual_bounds.count}, request->extra_bounds};
  for (size_t i = 0; !request->without_costs && i < LENGTH(lists); i++) {
    for (size_t k = 0; k < lists[i].count; k++) {
      exprs_add(compiler, &assessment.bounds, plan_import(compiler, lists[i].items[k].expr, NULL));
    }
  }
  return assessment;
}

/* Of the step's successor, or without a step of the state itself. */
static Assessment assess(Compiler *compiler, const Assessment *written, const Step *step) {
  const Expr *const *values = step ? step->values : NULL;
  const Memberships *known = step ? &step->nest.known : NULL;
  Assessment own = {
      .constraint = plan_optimise(
          compiler, substitute_variables(compiler, written->constraint, values), known)};
  for (size_t i = 0; i < written->bounds.count; i++) {
    const Expr *bound = substitute_variables(compiler, written->bounds.items[i], values);
    bound = plan_optimise(compiler, bound, known);
    const Expr *estimate = estimate_bound(compiler, bound);
    if (estimate) exprs_add(compiler, &own.estimates, plan_optimise(compiler, estimate, known));
    exprs_add(compiler, &own.bounds, bound);
    const Expr **bounds = own.bounds.items;
    for (size_t k = i; !compiler->gave_up && k > 0; k--) {
      bound = bounds[k];
      if (facts(compiler, bounds[k - 1]).weight <= facts(compiler, bound).weight) break;
      bounds[k] = bounds[k - 1];
      bounds[k - 1] = bound;
    }
  }
  return own;
}

static bool should_assess_apart(Compiler *compiler, const Plan *plan, const Assessment *written) {
  double size = written->constraint->size;
  for (size_t i = 0; i < written->bounds.count; i++) size += written->bounds.items[i]->size;
  /* Apart, a cost is read before the constraints are, and an extern must not be called in vain. */
  for (size_t i = 0; i < plan->step_count; i++) {
    if (plan->steps[i].cost->reads & READS_EXTERN) return false;
  }
  return !runs(compiler, PASS_SUBSTITUTE) ||
         (plan->step_count > 2 && size > 20 && size * (double)plan->step_count > COPIED_NODE_LIMIT);
}

static void plan_steps(Compiler *compiler, const Request *request, Plan *plan) {
  const Model *model = compiler->model;
  const Transition *unrolled_until = model->transitions.items;
  for (size_t i = 0; i < model->transitions.count && !compiler->gave_up;) {
    Step *step = &plan->steps[plan->step_count++];
    i += plan_step(compiler, request, &model->transitions.items[i], &unrolled_until, step);
  }
  Assessment written = import_assessment(compiler, request);
  if (compiler->gave_up) return;
  plan->assesses_apart = should_assess_apart(compiler, plan, &written);
  if (plan->assesses_apart) plan->assessment = assess(compiler, &written, NULL);
  for (Step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
    step->assessment = plan->assesses_apart ? (Assessment){.constraint = compiler->yes}
                                            : assess(compiler, &written, step);
    for (size_t i = 0; i < model->variables.count; i++) {
      if (step->values[i])
        step->values[i] = plan_optimise(compiler, step->values[i], &step->nest.known);
    }
  }
}

static PlannedProbe plan_probe(Compiler *compiler, const Probe *probe) {
  const Renaming *renaming = NULL;
  PlannedProbe planned = {.transition = probe->transition};
  if (probe->transition)
    planned.nest = nest_import(compiler, probe->transition->parameters, &renaming);
  planned.value =
      plan_optimise(compiler, plan_import(compiler, probe->clause.expr, renaming), NULL);
  return planned;
}

Plan plan_model(Compiler *compiler, const Request *request) {
  const Model *model = compiler->model;
  Plan plan = {.steps = COMPILER_NEW(compiler, Step, model->transitions.count),
               .bases = COMPILER_NEW(compiler, PlannedBase, model->base_cases.count),
               .arcs = COMPILER_NEW(compiler, PlannedArcs, model->dominances.count),
               .probes = COMPILER_NEW(compiler, PlannedProbe, request->probe_count)};
  if (!plan.steps || !plan.bases || !plan.arcs || !plan.probes) return plan;
  plan_steps(compiler, request, &plan);
  for (size_t i = 0; i < model->base_cases.count; i++) {
    const BaseCase *base = &model->base_cases.items[i];
    plan.bases[i].condition =
        plan_optimise(compiler, plan_import_all(compiler, base->conditions, NULL), NULL);
    plan.bases[i].cost =
        plan_optimise(compiler, plan_import(compiler, base->cost.expr, NULL), NULL);
  }
  plan_arcs(compiler, &plan);
  for (size_t i = 0; i < request->probe_count; i++)
    plan.probes[i] = plan_probe(compiler, &request->probes[i]);
  return plan;
}
