/* The loops over a transition's parameters, or over a dominance rule's. */
#include "compile/plan.h"

static const Expr *prepare(Compiler *compiler, const Expr *expr) {
  return use_masks(compiler, simplify(compiler, expr));
}

static const Expr *finish(Compiler *compiler, const Expr *expr) {
  return tabulate(compiler, make_incremental(compiler, settle_roundings(compiler, expr)));
}

const Expr *plan_optimise(Compiler *compiler, const Expr *expr, const Memberships *known) {
  expr = use_masks(compiler, use_memberships(compiler, known, simplify(compiler, expr)));
  expr = make_incremental(compiler, settle_roundings(compiler, expr));
  return tabulate(compiler, use_memberships(compiler, known, expr));
}

const Expr *plan_import(Compiler *compiler, const Expr *expr, const Renaming *renaming) {
  return reroll(compiler, import(compiler, expr, renaming));
}

const Expr *make_conjunction(Compiler *compiler, Exprs parts) {
  if (!parts.count) return compiler->yes;
  return make(compiler, &(ExprHead){.op = BM_OP_AND}, parts.items, parts.count);
}

const Expr *plan_import_all(Compiler *compiler, Clauses conditions, const Renaming *renaming) {
  Exprs parts = {0};
  for (size_t i = 0; i < conditions.count; i++) {
    exprs_add(compiler, &parts, import(compiler, conditions.items[i].expr, renaming));
  }
  return reroll(compiler, make_conjunction(compiler, parts));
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
  nest->guard = finish(compiler, make_conjunction(compiler, guards[0]));
  for (size_t i = 0; i < nest->depth; i++) {
    Level *level = &nest->levels[i];
    level->guard = make_conjunction(compiler, guards[i + 1]);
    narrow(compiler, level->symbol, &level->domain, &level->guard);
    note_memberships(compiler, &nest->known, level->symbol, level->domain);
    level->domain = finish(compiler, level->domain);
    level->guard = finish(compiler, level->guard);
  }
}

bool nest_roll(Compiler *compiler, Nest *nest, const Expr **rows, size_t count, size_t width) {
  Roll roll;
  if (count < SHORTEST_ROLL || !runs(compiler, PASS_REROLL) ||
      !roll_up(compiler, rows, count, width, true, &roll)) {
    return false;
  }
  Interval range = facts(compiler, roll.domain).range;
  const Expr *symbol = outer_symbol(compiler, range, 0);
  nest->levels[nest->depth++] = (Level){symbol, roll.domain, compiler->yes, count, (Word)range.low};
  for (size_t i = 0; i < width; i++)
    rows[i] = substitute_symbol(compiler, roll.pattern[i], roll.symbol, symbol);
  return true;
}
