/* A compiled model: routines over a frame of registers and a block of constant data. */
#ifndef COMPILE_PROGRAM_H
#define COMPILE_PROGRAM_H

#include "base/text.h"
#include "compile/instructions.h"
#include "compile/invariants.h"
#include "compile/layout.h"
#include "compile/passes.h"
#include "compile/probe.h"
#include "compile/protocol.h"
#include "model/cost.h"

typedef struct Request {
  Passes passes;
  bool without_costs, with_apply;
  CostOperator join;
  Clauses extra_bounds;
  const Probe *probes;
  size_t probe_count;
  const Invariants *invariants;
  const Layout *layout;
} Request;

/* Each probe has one more. */
enum { ROUTINE_EXPAND, ROUTINE_TEST_BASE, ROUTINE_APPLY, ROUTINE_ASSESS, ROUTINE_FIRST_PROBE };

/* Work that a routine leaves to the engine, with the operands staged in the frame. A wide result
 * follows them. */
typedef struct Site {
  enum { SITE_EVALUATE, SITE_LOOK_UP, SITE_ADD_ARC, SITE_DROP_MOVES } kind;
  const Expr *expr;
  Register operands;
} Site;

/* Of the register that begins at a word of the frame. */
typedef struct Slot {
  uint32_t words;
  bool is_constant;
} Slot;

typedef struct Program {
  VECTOR(Instruction) code;
  VECTOR(uint32_t) entries; /* where each routine begins, and then where the last ends */
  VECTOR(Word) frame;       /* as it starts, with the constants */
  VECTOR(Slot) slots;
  VECTOR(Word) data;
  VECTOR(Site) sites;
  bool assesses_apart; /* each new node must still pass ROUTINE_ASSESS, which outputs f and h */

  struct Compiler *compiler; /* owns the sites' expressions */
  struct Plan *plan;
} Program;

/* Returns NULL, or why there is no program: the plain evaluator must then do the work. The reason
 * lives as long as the program, which is to be freed either way. */
const char *program_compile(Program *program, const Model *model, const Request *request);
void program_free(Program *program);

void program_explain(const Program *program, const Request *request, Text *text);

#endif
