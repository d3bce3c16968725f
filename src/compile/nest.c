/* The loops over a transition's parameters, or over a dominance rule's. */
#include "compile/plan.h"

static const Expr *prepare(Compiler *compiler, const Expr *expr) {
  return use_masks(compiler, simplify(compiler, expr));
}

static const Expr *finish(Compiler *compiler, const Expr *expr) {
  return tabulate(compiler, make_incremental(compiler, expr));
}

const Expr *plan_optimise(Compiler *compiler, const Expr *expr) {
  return finish(compiler, prepare(compiler, expr));
}

const Expr *plan_import(Compiler *compiler, const Expr *expr, const Renaming *renaming) {
  return reroll(compiler, import(compiler, expr, renaming));
}

static const Expr *all_of(Compiler *compiler, Exprs parts) {
  if (!parts.count) return compiler->yes;
  return make(compiler, &(ExprHead){.op = BM_OP_AND}, parts.items, parts.count);
}

const Expr *plan_import_all(Compiler *compiler, Clauses conditions, const Renaming *renaming) {
  Exprs parts = {0};
  for (size_t i = 0; i < conditions.count; i++) {
    exprs_add(compiler, &parts, import(compiler, conditions.items[i].expr, renaming));
  }
  return reroll(compiler, all_of(compiler, parts));
}

Nest nest_import(Compiler *compiler, Bindings parameters, const Renaming **renaming) {
  Nest nest = {.guard = compiler->yes,
               .levels = COMPILER_NEW(compiler, Level, parameters.count + 1)};
  Renaming *renamings = COMPILER_NEW(compiler, Renaming, parameters.count);
  *renaming = NULL;
  for (size_t i = 0; nest.levels && renamings && i < parameters.count; i++) {
    Binding binding = parameters.items[i];
    const Expr *domain = plan_import(compiler, binding.domain, *renaming);
    const Expr *symbol = outer_symbol(compiler, facts(compiler, domain).range, i);
    nest.levels[nest.depth++] = (Level){symbol, domain, compiler->yes, domain->head.capacity, 0};
    renamings[i] = (Renaming){binding.parameter, symbol, *renaming};
    *renaming = &renamings[i];
  }
  return nest;
}

/* How many of the loops the expression must be within. */
static size_t least_depth(const Nest *nest, const Expr *expr) {
  size_t depth = nest->depth;
  while (depth && !expr_uses(expr, nest->levels[depth - 1].symbol)) depth--;
  return depth;
}

void nest_place(Compiler *compiler, Nest *nest, const Expr *condition) {
  Exprs parts = {0};
  Exprs *guards = COMPILER_NEW(compiler, Exprs, nest->depth + 1);
  if (!guards) return;
  /* A condition must not skip what may fail before it, nor run where it would not have. */
  size_t floor = runs(compiler, PASS_HOIST) ? 0 : nest->depth;
  for (size_t i = 0; i < nest->depth; i++) {
    nest->levels[i].domain = prepare(compiler, nest->levels[i].domain);
    if (!is_safe(compiler, nest->levels[i].domain) && i >= floor) floor = i + 1;
  }
  add_conjuncts(compiler, &parts, prepare(compiler, condition), true);
  for (size_t i = 0; i < parts.count; i++) {
    Facts part = facts(compiler, parts.items[i]);
    size_t depth = part.traps ? nest->depth : least_depth(nest, parts.items[i]);
    if (depth < floor) depth = floor;
    if (part.fails) floor = depth;
    exprs_add(compiler, &guards[depth], parts.items[i]);
  }
  nest->guard = finish(compiler, all_of(compiler, guards[0]));
  for (size_t i = 0; i < nest->depth; i++) {
    Level *level = &nest->levels[i];
    level->guard = all_of(compiler, guards[i + 1]);
    narrow(compiler, level->symbol, &level->domain, &level->guard);
    level->domain = finish(compiler, level->domain);
    level->guard = finish(compiler, level->guard);
  }
}

/* Adds the conditions under which the side's move is applicable, and gives its number. */
static const Expr *add_side(Compiler *compiler, DominanceSide side, const Renaming *of_rule,
                            Exprs *conditions) {
  const Transition *transition = &compiler->model->transitions.items[side.transition];
  Renaming *renamings = COMPILER_NEW(compiler, Renaming, transition->parameters.count);
  const Renaming *renaming = NULL;
  const Expr *digits = make_scalar(compiler, BM_ELEMENT, 0);
  for (size_t i = 0; renamings && i < transition->parameters.count; i++) {
    Binding binding = transition->parameters.items[i];
    const Expr *argument = import(compiler, side.arguments[i], of_rule);
    const Expr *domain = plan_import(compiler, binding.domain, renaming);
    exprs_add(compiler, conditions, BUILD(compiler, BM_OP_IS_IN, argument, domain));
    renamings[i] = (Renaming){binding.parameter, argument, renaming};
    renaming = &renamings[i];
    const Expr *radix = make_scalar(compiler, BM_ELEMENT, domain->head.capacity);
    digits = BUILD(compiler, BM_OP_MULTIPLY, digits, radix);
    digits = BUILD(compiler, BM_OP_ADD, digits, argument);
  }
  exprs_add(compiler, conditions, plan_import_all(compiler, transition->preconditions, renaming));
  return BUILD(compiler, BM_OP_ADD, digits,
               make_scalar(compiler, BM_ELEMENT, transition->first_move));
}

PlannedArcs plan_arcs(Compiler *compiler, const Dominance *rule) {
  const Renaming *renaming = NULL;
  PlannedArcs arcs = {.nest = nest_import(compiler, rule->parameters, &renaming)};
  Exprs conditions = {0};
  arcs.dominating = add_side(compiler, rule->dominating, renaming, &conditions);
  arcs.dominated = add_side(compiler, rule->dominated, renaming, &conditions);
  if (rule->dominating.transition == rule->dominated.transition) {
    exprs_add(compiler, &conditions, BUILD(compiler, BM_OP_NE, arcs.dominating, arcs.dominated));
  }
  exprs_add(compiler, &conditions, plan_import_all(compiler, rule->conditions, renaming));
  nest_place(compiler, &arcs.nest, all_of(compiler, conditions));
  return arcs;
}
