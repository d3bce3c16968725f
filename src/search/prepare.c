/* From options to a solver and its state space, refusing what does not fit the model. */
#include "search/probes.h"

typedef struct Request {
  Search *search;
  Model *model;
  VECTOR(Probe) probes;
  Clause bounds[2];
  size_t bound_count;
} Request;

static const char *operator_name(CostOperator join) {
  return join == COST_MULTIPLY ? "*" : join == COST_MAX ? "max" : join == COST_MIN ? "min" : "+";
}

static bool check_f(const Options *options, CostOperator join, bm_error *error) {
  if (!options_given(options, "f") || join == COST_ANY) return true;
  const char *given = bm_option_find("f")->choices[options->f];
  return !strcmp(given, operator_name(join)) ||
         FAIL(error, BM_ERROR_INPUT,
              "option 'f' is '%s', but the model joins its costs by '%s'; leave it out to have it "
              "inferred",
              given, operator_name(join));
}

static bool choose_solver(Search *search, bm_error *error) {
  const Model *model = search->model;
  SolverId id = search->options->solver;
  CostOperator join = COST_NONE;
  bool fits = false;
  if (model->reduce != BM_OP_MIN && model->reduce != BM_OP_MAX) {
    error_set(error, BM_ERROR_INPUT, "it asks for a %s over all paths, not for the best one",
              model->reduce == BM_OP_ADD ? "sum" : "product");
  } else if (id != SOLVER_RECURSION) {
    fits = space_cost_operator(model, &join, error);
    if (!fits && error->kind == BM_ERROR_MEMORY) return false;
  }
  if (id == SOLVER_AUTO) id = fits ? SOLVER_CABS : SOLVER_RECURSION;
  search->solver_id = id;
  search->solver = solver_of(id);
  if (id == SOLVER_RECURSION) return true;
  if (fits) return check_f(search->options, join, error);
  error_prepend(error,
                "solver '%s' cannot solve this model, but 'recursion' can: ", solver_names[id]);
  return false;
}

static bool calls_extern(const Expr *expr) { return expr && expr->reads & READS_EXTERN; }

/* The name of something of the user's that runs for each state, or NULL. */
static const char *per_state_code(const Search *search) {
  const Options *options = search->options;
  if (options->on_expand.call) return "on_expand";
  if (options->prune.call) return "prune";
  if (options->guide_function.call) return "a guide function";
  if (options->guide_batch.call) return "guide_batch";
  if (options->bound_function.call) return "a bound function";
  bool has_extern = bm_model_has_externs(search->model) || calls_extern(options->guide) ||
                    calls_extern(options->bound) || calls_extern(options->h);
  return has_extern ? "an extern" : NULL;
}

static bool check_hooks(Search *search, bm_error *error) {
  const Options *options = search->options;
  const char *code = options->threads > 1 ? per_state_code(search) : NULL;
  if (code) return FAIL(error, BM_ERROR_INPUT, "%s needs threads = 1", code);
  int guides = !!options->guide + !!options->guide_function.call + !!options->guide_batch.call;
  if (guides > 1) return FAIL(error, BM_ERROR_INPUT, "give either 'guide' or 'guide_batch'");
  if (guides && beam_ranks_by_custom_figures(search)) {
    return FAIL(error, BM_ERROR_INPUT,
                "give solver 'beam' either a guide or its own g, h, custom_f and maximize");
  }
  search->guided = guides > 0 && search->solver_id != SOLVER_RECURSION;
  return true;
}

static const Expr *apply_one(Model *model, bm_op op, const Expr *operand, bm_error *error) {
  return operand ? bm_expr_apply(model, op, &operand, 1, error) : NULL;
}

/* An option's expression as a real or an integer. As an integer it stays a valid dual bound. */
static const Expr *convert(Model *model, const char *option, const Expr *expr, bm_type type,
                           bm_error *error) {
  if (expr->pool != &model->pool) {
    error_set(error, BM_ERROR_INPUT, "option '%s' is an expression of another model", option);
    return NULL;
  }
  if (expr->head.type == BM_ELEMENT) expr = apply_one(model, BM_OP_TO_INTEGER, expr, error);
  if (!expr || expr->head.type == type) return expr;
  if (type == BM_REAL) return apply_one(model, BM_OP_TO_REAL, expr, error);
  expr = apply_one(model, model->reduce == BM_OP_MAX ? BM_OP_CEIL : BM_OP_FLOOR, expr, error);
  return apply_one(model, BM_OP_TO_INTEGER, expr, error);
}

static bool add_probe(Request *request, Clause clause, const Transition *transition,
                      bm_error *error) {
  return clause.expr &&
         (VECTOR_PUSH(&request->probes, (Probe){clause, transition}) || out_of_memory(error));
}

static bool add_bound(Request *request, const char *option, const Expr *expr, bm_error *error) {
  if (!expr) return true;
  expr = convert(request->model, option, expr, request->model->cost_type, error);
  request->bounds[request->bound_count++] = (Clause){.expr = expr};
  return expr != NULL;
}

static bool add_estimate(Request *request, const char *option, const Expr *expr, bm_error *error) {
  if (!expr) return true;
  request->search->probes.estimate = request->probes.count;
  Clause clause = {.expr = convert(request->model, option, expr, BM_REAL, error)};
  return add_probe(request, clause, NULL, error);
}

static bool binds_all(const Transition *transition, const Expr *expr) {
  size_t bound = 0;
  for (size_t i = 0; i < transition->parameters.count; i++) {
    bound += expr_uses(expr, transition->parameters.items[i].parameter);
  }
  return bound == expr->free_count;
}

static const Expr *custom_cost(Request *request, size_t index, bm_error *error) {
  const Options *options = request->search->options;
  const Transition *transition = &request->model->transitions.items[index];
  const Expr *expr = NULL;
  for (size_t i = 0; i < options->custom_costs.count; i++) {
    const CustomCost *cost = &options->custom_costs.items[i];
    if (cost->transition == index) expr = cost->expr;
  }
  bm_type type = beam_custom_type(request->search);
  const char *fault = !expr                                           ? "is missing"
                      : !binds_all(transition, expr)                  ? "uses another's parameter"
                      : expr->head.type == BM_REAL && type != BM_REAL ? "needs cost_type continuous"
                                                                      : NULL;
  if (!fault) return convert(request->model, "g", expr, type, error);
  error_set(error, BM_ERROR_INPUT, "option 'g': the entry of transition '%s' %s", transition->name,
            fault);
  return NULL;
}

static bool add_costs(Request *request, bool is_custom, bm_error *error) {
  request->search->probes.first_cost = request->probes.count;
  for (size_t i = 0; i < request->model->transitions.count; i++) {
    const Transition *transition = &request->model->transitions.items[i];
    Clause cost = is_custom ? (Clause){.expr = custom_cost(request, i, error)} : transition->cost;
    if (!add_probe(request, cost, transition, error)) return false;
  }
  return true;
}

static bool gather_expressions(Request *request, bm_error *error) {
  const Search *search = request->search;
  const Options *options = search->options;
  if (search->solver_id == SOLVER_RECURSION) return add_costs(request, false, error);
  if (beam_ranks_by_custom_figures(search)) {
    if (!add_estimate(request, "h", options->h, error)) return false;
    if (options->custom_costs.count && !add_costs(request, true, error)) return false;
  }
  return add_estimate(request, "guide", options->guide, error) &&
         add_bound(request, "bound", options->bound, error) &&
         add_bound(request, "h", search->solver_id == SOLVER_ASTAR ? options->h : NULL, error);
}

static bool make_space(Search *search, Model *model, bm_error *error) {
  Request request = {.search = search, .model = model};
  search->probes = (ProbeIndex){NO_PROBE, NO_PROBE};
  if (gather_expressions(&request, error)) {
    bm_model_hold(model);
    search->holds_model = true;
    SpaceOptions options = {.engine = (EngineChoice)search->options->engine,
                            .without_costs = search->solver_id == SOLVER_RECURSION,
                            .applies_often = search->solver_id == SOLVER_LNBS ||
                                             search->solver_id == SOLVER_DD_LNS,
                            .extra_bounds = {request.bounds, request.bound_count},
                            .probes = request.probes.items,
                            .probe_count = request.probes.count,
                            .disabled_passes = search->options->disabled_passes};
    search->space = space_new(model, &options, error);
  }
  VECTOR_FREE(&request.probes);
  return search->space != NULL;
}

bool search_prepare(Search *search, Model *model, bm_error *error) {
  Options *options = search->options;
  if (!choose_solver(search, error) || !check_hooks(search, error) ||
      !make_space(search, model, error)) {
    return false;
  }
  search->traits = *space_traits(search->space);
  bool has_resources = search->traits.shape.words > search->traits.shape.key_words;
  if (search->solver_id == SOLVER_LABELING && !has_resources) {
    search->solver = solver_of(SOLVER_ASTAR);
  }
  bool uses_bounds = search->solver_id != SOLVER_RECURSION && !beam_ranks_by_custom_figures(search);
  if (!uses_bounds) options->bound_function.call = NULL;
  search->has_bound = uses_bounds && (search->traits.has_bound || options->bound_function.call);
  search->guided |=
      search->solver_id == SOLVER_WEIGHTED_ASTAR && options->weight != 1 && search->has_bound;
  search->refines = search->guided || options->prune.call || options->bound_function.call;
  return true;
}
