/* A model after the passes over expressions: what is left is to choose instructions. */
#ifndef COMPILE_PLAN_H
#define COMPILE_PLAN_H

#include "compile/program.h"
#include "compile/rules.h"

/* One loop. In a move's number, the symbol less `offset` is a digit in base `radix`. */
typedef struct Level {
  const Expr *symbol, *domain, *guard;
  Word radix, offset;
} Level;

/* Loops within loops, with each condition as far out as it may go. */
typedef struct Nest {
  const Expr *guard;
  Level *levels;
  size_t depth;
  Memberships known; /* within the innermost loop */
} Nest;

/* What decides whether a state is kept. */
typedef struct Assessment {
  const Expr *constraint;
  Exprs bounds;    /* the lightest first */
  Exprs estimates; /* of the heavy bounds, only to reject a state sooner */
} Assessment;

/* A transition, or a run of them that differ in their constants alone. */
typedef struct Step {
  const Transition *transition; /* the first */
  Move move_count;
  Nest nest;
  const Expr *move, *cost;
  const Expr **values;   /* for each variable; NULL where it stays */
  Assessment assessment; /* of the successor, in terms of the parent */
} Step;

typedef struct PlannedBase {
  const Expr *condition, *cost;
} PlannedBase;

typedef struct PlannedArcs {
  Nest nest;
  const Expr *dominating, *dominated; /* moves */
} PlannedArcs;

typedef struct PlannedProbe {
  const Transition *transition; /* or NULL */
  Nest nest;                    /* its symbols alone */
  const Expr *value;
} PlannedProbe;

typedef struct Plan {
  Step *steps;
  size_t step_count;
  PlannedBase *bases;
  PlannedArcs *arcs;
  size_t arcs_count;
  PlannedProbe *probes;
  /* Copying the assessment into each step lets it reuse the parent's sums, but takes room. If this
   * is set, it is instead made of each finished successor. */
  bool assesses_apart;
  Assessment assessment;
} Plan;

Plan plan_model(Compiler *compiler, const Request *request);
void plan_print(Text *text, const Plan *plan, const Model *model, const Request *request);

/* ---- For the planner's own files ---- */

/* A model's expression, through the passes that need to see it as it was written. */
const Expr *plan_import(Compiler *compiler, const Expr *expr, const Renaming *renaming);
const Expr *plan_import_all(Compiler *compiler, Clauses conditions, const Renaming *renaming);

/* The remaining passes. `known` may be NULL. */
const Expr *plan_optimise(Compiler *compiler, const Expr *expr, const Memberships *known);

/* Unsimplified. */
const Expr *make_conjunction(Compiler *compiler, Exprs parts);

/* Imports the domains, with a symbol for each parameter, and no guards yet. */
Nest nest_import(Compiler *compiler, Bindings parameters, const Renaming **renaming);

/* Spreads the condition over the guards and domains, and optimises them all. */
void nest_place(Compiler *compiler, Nest *nest, const Expr *condition);

/* Gives a nest without loops one over `count` rows of expressions, if they differ in their
 * constants alone. The first row then stands for them all. */
bool nest_roll(Compiler *compiler, Nest *nest, const Expr **rows, size_t count, size_t width);

void plan_arcs(Compiler *compiler, Plan *plan);

#endif
