/* The routines of a program, from the plan. */
#include "compile/lowering.h"

/* Dropped moves are kept as a set. */
enum { DOMINATED_MOVE_LIMIT = 1 << 26 };

/* Opens a routine, and tests the ranges that were assumed. */
static void enter(Lowering *lowering) {
  Compiler *compiler = lowering->compiler;
  const Invariants *invariants = lowering->request->invariants;
  begin_routine(lowering);
  for (size_t i = 0; i < compiler->model->variables.count; i++) {
    Interval assumed = invariants->assumed[i];
    if (interval_within(invariants->proved[i], assumed.low, assumed.high)) continue;
    Register value =
        lower(lowering, import(compiler, compiler->model->variables.items[i]->expr, NULL));
    check_range(lowering, value, (Word)(int64_t)assumed.low, (Word)interval_count(assumed));
  }
}

static void lower_base_case(Lowering *lowering, const PlannedBase *base, Register is_base,
                            Register total) {
  const Model *model = lowering->compiler->model;
  Label skip = new_label(lowering), first = new_label(lowering);
  open_block(lowering);
  lower_guard(lowering, base->condition, skip);
  Register cost = lower(lowering, base->cost);
  if (model->cost_type == BM_REAL) EMIT(lowering, OP_CHECK_REAL, .a = cost);
  if (is_base) {
    jump_if(lowering, is_base, false, first);
    emit_arithmetic(lowering, model->reduce, model->cost_type, CHECKED, total, total, cost);
    if (model->cost_type == BM_REAL) EMIT(lowering, OP_CHECK_REAL, .a = total);
    EMIT(lowering, OP_JUMP, .target = skip);
    place_label(lowering, first);
    move_value(lowering, base->cost, total, cost);
    EMIT(lowering, OP_MOVE, .a = is_base, .b = word_register(lowering, 1));
  } else {
    EMIT(lowering, OP_OUTPUT, .a = cost);
    EMIT(lowering, OP_RETURN, .k = RUN_BASE);
  }
  place_label(lowering, skip);
  close_block(lowering);
}

static void lower_base_cases(Lowering *lowering, const Plan *plan) {
  size_t count = lowering->compiler->model->base_cases.count;
  Register is_base = count > 1 ? compute(lowering, OP_MOVE, word_register(lowering, 0), 0) : 0;
  Register total = new_register(lowering, 1);
  for (size_t i = 0; i < count; i++) lower_base_case(lowering, &plan->bases[i], is_base, total);
  if (!is_base) return;
  Label skip = new_label(lowering);
  jump_if(lowering, is_base, false, skip);
  EMIT(lowering, OP_OUTPUT, .a = total);
  EMIT(lowering, OP_RETURN, .k = RUN_BASE);
  place_label(lowering, skip);
}

typedef struct OpenNest {
  Loop loops[PARAMETER_LIMIT];
  Label end, skip; /* `skip` goes on with the next turn */
} OpenNest;

static void begin_nest(Lowering *lowering, const Nest *nest, OpenNest *open) {
  open->skip = open->end = new_label(lowering);
  open_block(lowering);
  lower_guard(lowering, nest->guard, open->end);
  for (size_t i = 0; i < nest->depth; i++) {
    open->loops[i] = begin_loop(lowering, nest->levels[i].symbol, nest->levels[i].domain);
    open->skip = open->loops[i].next;
    lower_guard(lowering, nest->levels[i].guard, open->skip);
  }
}

static void end_nest(Lowering *lowering, const Nest *nest, const OpenNest *open) {
  for (size_t i = nest->depth; i-- > 0;) end_loop(lowering, &open->loops[i]);
  place_label(lowering, open->end);
  close_block(lowering);
}

static void lower_forced_step(Lowering *lowering, const Step *step) {
  OpenNest open;
  Label done = new_label(lowering);
  begin_nest(lowering, &step->nest, &open);
  open_block(lowering);
  /* This runs once, so nothing gains by leaving the loops. */
  if (!lowering->compiler->gave_up) lowering->block->loops = 0;
  lower_successor(lowering, step, done);
  place_label(lowering, done);
  EMIT(lowering, OP_RETURN, .k = RUN_DONE);
  close_block(lowering);
  end_nest(lowering, &step->nest, &open);
}

static void lower_dominance(Lowering *lowering, const Plan *plan) {
  const Model *model = lowering->compiler->model;
  if (model->move_count > DOMINATED_MOVE_LIMIT) give_up(lowering->compiler, TOO_LARGE);
  Register staged = new_register(lowering, 2);
  for (const PlannedArcs *arcs = plan->arcs; arcs < plan->arcs + plan->arcs_count; arcs++) {
    OpenNest open;
    begin_nest(lowering, &arcs->nest, &open);
    EMIT(lowering, OP_STAGE, .a = lower(lowering, arcs->dominating), .k = staged, .n = 1);
    EMIT(lowering, OP_STAGE, .a = lower(lowering, arcs->dominated), .k = staged + 1, .n = 1);
    emit_host_call(lowering, (Site){.kind = SITE_ADD_ARC, .operands = staged});
    end_nest(lowering, &arcs->nest, &open);
  }
  emit_host_call(lowering, (Site){.kind = SITE_DROP_MOVES});
}

static void lower_expand(Lowering *lowering, const Plan *plan) {
  const Step *end = plan->steps + plan->step_count;
  bool has_dominance = lowering->compiler->model->dominances.count > 0;
  lower_base_cases(lowering, plan);
  lowering->has_many_steps = plan->step_count > 1 || has_dominance;
  for (const Step *step = plan->steps; step < end; step++) {
    if (step->transition->forced) lower_forced_step(lowering, step);
  }
  if (has_dominance) lower_dominance(lowering, plan);
  for (const Step *step = plan->steps; step < end; step++) {
    if (step->transition->forced) continue;
    OpenNest open;
    begin_nest(lowering, &step->nest, &open);
    if (has_dominance) {
      jump_if(lowering, compute(lowering, OP_IS_DROPPED, lower(lowering, step->move), 0), true,
              open.skip);
    }
    lower_successor(lowering, step, open.skip);
    end_nest(lowering, &step->nest, &open);
  }
  lowering->has_many_steps = false;
}

/* Binds each symbol to its digit of the move, in a block of its own. */
static void bind_digits(Lowering *lowering, const Nest *nest, Register digits) {
  Register members[PARAMETER_LIMIT];
  for (size_t i = nest->depth; i-- > 0;) {
    const Level *level = &nest->levels[i];
    Register radix = word_register(lowering, level->radix);
    Register digit = i ? compute(lowering, OP_REMAINDER_WORD, digits, radix) : digits;
    if (i) digits = compute(lowering, OP_DIVIDE_WORD, digits, radix);
    members[i] = compute(lowering, OP_ADD, digit, word_register(lowering, level->offset));
    Interval range = facts(lowering->compiler, level->symbol).range;
    check_range(lowering, members[i], (Word)range.low, (Word)interval_count(range));
  }
  for (size_t i = 0; i < nest->depth; i++)
    bind_symbol(lowering, nest->levels[i].symbol, members[i]);
}

static Register digits_of(Lowering *lowering, const Transition *transition) {
  Register move = EMIT(lowering, OP_INPUT, .a = new_register(lowering, 1), .k = INPUT_MOVE);
  return compute(lowering, OP_SUBTRACT, move, word_register(lowering, transition->first_move));
}

static void lower_apply(Lowering *lowering, const Step *step) {
  const Nest *nest = &step->nest;
  Label other = new_label(lowering), done = new_label(lowering);
  open_block(lowering);
  Register digits = digits_of(lowering, step->transition);
  EMIT(lowering, OP_JUMP_LT, .a = digits, .b = word_register(lowering, step->move_count),
       .target = other);
  bind_digits(lowering, nest, digits);
  lower_guard(lowering, nest->guard, done);
  for (const Level *level = nest->levels; level < nest->levels + nest->depth; level++) {
    lower_guard(lowering, BUILD(lowering->compiler, BM_OP_IS_IN, level->symbol, level->domain),
                done);

    lower_guard(lowering, level->guard, done);
  }
  lower_successor(lowering, step, done);
  for (size_t i = 0; i < nest->depth; i++) close_block(lowering);
  place_label(lowering, done);
  EMIT(lowering, OP_RETURN, .k = RUN_DONE);
  place_label(lowering, other);
  close_block(lowering);
}

static void lower_assess(Lowering *lowering, const Assessment *assessment) {
  Label dropped = new_label(lowering);
  lower_assessment(lowering, assessment, dropped);
  EMIT(lowering, OP_RETURN, .k = RUN_DONE);
  place_label(lowering, dropped);
  EMIT(lowering, OP_RETURN, .k = RUN_DROPPED);
}

static void lower_probe(Lowering *lowering, const PlannedProbe *probe) {
  if (probe->transition)
    bind_digits(lowering, &probe->nest, digits_of(lowering, probe->transition));
  EMIT(lowering, OP_OUTPUT, .a = lower(lowering, probe->value));
  for (size_t i = 0; i < probe->nest.depth; i++) close_block(lowering);
}

static void lower_routine(Lowering *lowering, const Plan *plan, size_t routine) {
  bool is_wanted = routine == ROUTINE_APPLY    ? lowering->request->with_apply
                   : routine == ROUTINE_ASSESS ? plan->assesses_apart
                                               : true;
  (is_wanted ? enter : begin_routine)(lowering);
  if (!is_wanted) {
    EMIT(lowering, OP_RETURN, .k = RUN_FAULT);
  } else if (routine == ROUTINE_EXPAND) {
    lower_expand(lowering, plan);
  } else if (routine == ROUTINE_TEST_BASE) {
    lower_base_cases(lowering, plan);
  } else if (routine == ROUTINE_APPLY) {
    for (size_t i = 0; i < plan->step_count; i++) lower_apply(lowering, &plan->steps[i]);
  } else if (routine == ROUTINE_ASSESS) {
    lower_assess(lowering, &plan->assessment);
  } else {
    lower_probe(lowering, &plan->probes[routine - ROUTINE_FIRST_PROBE]);
  }
  end_routine(lowering);
}

void lower_routines(Program *program, const Request *request) {
  Lowering lowering = {.compiler = program->compiler, .program = program, .request = request};
  new_register(&lowering, 1); /* so that 0 can mean none */
  if (!VECTOR_PUSH(&program->entries, 0)) give_up(program->compiler, NO_MEMORY);
  for (size_t i = 0; i < ROUTINE_FIRST_PROBE + request->probe_count && !program->compiler->gave_up;
       i++) {
    lower_routine(&lowering, program->plan, i);
  }
  map_free(&lowering.constants);
  map_free(&lowering.tables);
  map_free(&lowering.memos);
}
