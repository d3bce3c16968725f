/* Transition dominance as loops that draw an arc between each two applicable moves of a rule. */
#include "compile/plan.h"

/* A rule as it was written. */
enum { CONDITION, DOMINATING, DOMINATED, ROW_WIDTH };

/* Unsimplified, so that rules that are alike keep one shape. */
static const Expr *raw(Compiler *compiler, bm_op op, const Expr *a, const Expr *b) {
  return make(compiler, &(ExprHead){.op = op}, (const Expr *[]){a, b}, 2);
}

/* Adds the conditions under which the side's move is applicable, and gives its number. */
static const Expr *add_side(Compiler *compiler, DominanceSide side, const Renaming *of_rule,
                            Exprs *conditions) {
  const Transition *transition = &compiler->model->transitions.items[side.transition];
  Renaming *renamings = COMPILER_NEW(compiler, Renaming, transition->parameters.count);
  const Renaming *renaming = NULL;
  const Expr *digits = NULL;
  for (size_t i = 0; renamings && i < transition->parameters.count; i++) {
    Binding binding = transition->parameters.items[i];
    const Expr *argument = import(compiler, side.arguments[i], of_rule);
    const Expr *domain = plan_import(compiler, binding.domain, renaming);
    exprs_add(compiler, conditions, raw(compiler, BM_OP_IS_IN, argument, domain));
    renamings[i] = (Renaming){binding.parameter, argument, renaming};
    renaming = &renamings[i];
    const Expr *radix = make_scalar(compiler, BM_ELEMENT, domain->head.capacity);
    if (digits) digits = raw(compiler, BM_OP_MULTIPLY, digits, radix);
    digits = digits ? raw(compiler, BM_OP_ADD, digits, argument) : argument;
  }
  exprs_add(compiler, conditions, plan_import_all(compiler, transition->preconditions, renaming));
  const Expr *first = make_scalar(compiler, BM_ELEMENT, transition->first_move);
  return digits ? raw(compiler, BM_OP_ADD, digits, first) : first;
}

static Nest import_rule(Compiler *compiler, const Dominance *rule, const Expr **row) {
  const Renaming *renaming = NULL;
  Nest nest = nest_import(compiler, rule->parameters, &renaming);
  Exprs conditions = {0};
  row[DOMINATING] = add_side(compiler, rule->dominating, renaming, &conditions);
  row[DOMINATED] = add_side(compiler, rule->dominated, renaming, &conditions);
  if (rule->dominating.transition == rule->dominated.transition) {
    exprs_add(compiler, &conditions, raw(compiler, BM_OP_NE, row[DOMINATING], row[DOMINATED]));
  }
  exprs_add(compiler, &conditions, plan_import_all(compiler, rule->conditions, renaming));
  row[CONDITION] = make_conjunction(compiler, conditions);
  return nest;
}

static PlannedArcs optimise_rule(Compiler *compiler, Nest nest, const Expr *const *row) {
  nest_place(compiler, &nest, row[CONDITION]);
  return (PlannedArcs){nest, plan_optimise(compiler, row[DOMINATING], NULL),
                       plan_optimise(compiler, row[DOMINATED], NULL)};
}

static bool is_alike(Compiler *compiler, const Expr *const *a, const Expr *const *b) {
  for (size_t i = 0; i < ROW_WIDTH; i++) {
    if (shape_of(compiler, a[i]) != shape_of(compiler, b[i])) return false;
  }
  return true;
}

void plan_arcs(Compiler *compiler, Plan *plan) {
  const Model *model = compiler->model;
  size_t count = model->dominances.count;
  const Expr **rows = COMPILER_NEW(compiler, const Expr *, count *ROW_WIDTH);
  Nest *nests = COMPILER_NEW(compiler, Nest, count);
  if (!rows || !nests) return;
  for (size_t i = 0; i < count; i++) {
    nests[i] = import_rule(compiler, &model->dominances.items[i], rows + i * ROW_WIDTH);
  }
  for (size_t start = 0, end = 1; start < count && !compiler->gave_up; start = end++) {
    const Expr **first = rows + start * ROW_WIDTH;
    while (end < count && !nests[start].depth && !nests[end].depth &&
           is_alike(compiler, first, rows + end * ROW_WIDTH)) {
      end++;
    }
    bool is_rolled = nest_roll(compiler, &nests[start], first, end - start, ROW_WIDTH);
    for (size_t i = start; i < (is_rolled ? start + 1 : end); i++) {
      plan->arcs[plan->arcs_count++] = optimise_rule(compiler, nests[i], rows + i * ROW_WIDTH);
    }
  }
}
