/* A value's home is the innermost block that binds a symbol of its own, or else the routine. It is
 * the same throughout its home, so it need not be computed again in each turn of a loop within. */
#include "compile/lowering.h"

enum {
  CHEAP_WEIGHT = 6,
  FLAG_WEIGHT = 12,   /* anything lighter is not worth a flag */
  EAGER_WEIGHT = 150, /* anything heavier is not computed on a guess */
  MEMO_WEIGHT = 24,
  MEMO_LIMIT = 2048
};

/* In `block`, from here on, `value` has the expression's value; or with a flag, has it if that is
 * set. */
typedef struct Holding {
  const Block *block;
  Register value, flag;
  struct Holding *older;
} Holding;

static Block *home_of(const Lowering *lowering, const Expr *expr) {
  if (!expr->free_count) return lowering->top;
  Block *block = lowering->block;
  while (block->outer && !(block->symbol && expr_uses(expr, block->symbol))) block = block->outer;
  return block;
}

static bool is_within(const Block *inner, const Block *outer) {
  while (inner->depth > outer->depth) inner = inner->outer;
  return inner == outer;
}

static const Holding *find(Lowering *lowering, const Expr *expr, const Block *home) {
  for (Holding **link = &dossier(lowering->compiler, expr)->holdings; *link;) {
    const Block *block = (*link)->block;
    if (block->is_closed) {
      *link = (*link)->older;
    } else if (block->depth >= home->depth && is_within(lowering->block, block)) {
      return *link;
    } else {
      link = &(*link)->older;
    }
  }
  return NULL;
}

static Register hold(Lowering *lowering, const Expr *expr, Register value, Register flag) {
  Holding *holding = COMPILER_NEW(lowering->compiler, Holding, 1);
  if (!holding) return 0;
  Dossier *known = dossier(lowering->compiler, expr);
  *holding = (Holding){lowering->block, value, flag, known->holdings};
  known->holdings = holding;
  return value;
}

void know(Lowering *lowering, const Expr *condition, bool holds) {
  hold(lowering, condition, word_register(lowering, holds), 0);
  if (is_op(condition, BM_OP_NOT)) know(lowering, condition->operands[0], !holds);
  if (!is_op(condition, holds ? BM_OP_AND : BM_OP_OR) || condition->size > 1000) return;
  for (size_t i = 0; i < condition->count; i++) know(lowering, condition->operands[i], holds);
}

bool is_known(Lowering *lowering, const Expr *condition, bool *holds) {
  if (lowering->compiler->gave_up || is_op(condition, BM_OP_CONSTANT)) {
    *holds = is_word(condition, true);
    return true;
  }
  const Holding *holding = find(lowering, condition, home_of(lowering, condition));
  if (!holding || !lowering->program->slots.items[holding->value].is_constant) return false;
  *holds = lowering->program->frame.items[holding->value];
  return true;
}

typedef enum Placement { HERE, AT_HOME, WHEN_FIRST_NEEDED } Placement;

static bool is_loop_or_call(const Expr *expr) {
  bm_op op = expr->head.op;
  return (op >= BM_OP_TABLE_REDUCE && op <= BM_OP_KNAPSACK && op != BM_OP_RESIZE) ||
         op >= BM_OP_SPANNING_TREE_OF_EDGES;
}

static Placement placement_of(Lowering *lowering, const Expr *expr, const Block *home) {
  if (home == lowering->block || !runs(lowering->compiler, PASS_HOIST)) return HERE;
  if (!expr->count && !is_op(expr, BM_OP_CALL))
    return is_safe(lowering->compiler, expr) ? AT_HOME : HERE;
  Facts known = facts(lowering->compiler, expr);
  bool is_eager = !known.fails && known.weight <= EAGER_WEIGHT;
  if (lowering->block->loops <= home->loops) {
    /* No loop is left, but other steps may want the same value. */
    if (!is_loop_or_call(expr) || home != lowering->top || !lowering->has_many_steps) return HERE;
    is_eager = is_eager && expr->count && is_op(expr->operands[0], BM_OP_VARIABLE);
  }
  if (is_eager) return AT_HOME;
  return known.weight > FLAG_WEIGHT ? WHEN_FIRST_NEEDED : HERE;
}

/* A heavy function of one symbol, whose loop runs many times for each state. */
static bool wants_memo(Lowering *lowering, const Expr *expr, const Block *home) {
  Compiler *compiler = lowering->compiler;
  return expr->free_count == 1 && home->loops > 1 && !lowering->is_in_memo &&
         expr_words(expr) == 1 && runs(compiler, PASS_HOIST) &&
         facts(compiler, expr).weight >= MEMO_WEIGHT &&
         is_below(compiler, home->symbol, MEMO_LIMIT);
}

static Register lower_by_memo(Lowering *lowering, const Expr *expr, const Block *home) {
  size_t members = (size_t)facts(lowering->compiler, home->symbol).range.high + 1;
  uint32_t words = (uint32_t)bitset_words(members);
  MapEntry *entry = map_insert(&lowering->memos, &expr->id, sizeof expr->id);
  if (!entry) return lower_node(lowering, expr);
  if (!entry->number) {
    Block *here = lowering->block;
    entry->number = new_register(lowering, words);
    new_register(lowering, members);
    lowering->block = lowering->top;
    clear_words(lowering, (Register)entry->number, words);
    lowering->block = here;
  }
  Register filled = (Register)entry->number, values = filled + words, member = home->member;
  Label done = new_label(lowering);
  open_block(lowering);
  Register has = new_register(lowering, 1);
  EMIT(lowering, OP_HAS_WIDE, .a = has, .b = filled, .c = member, .n = words);
  jump_if(lowering, has, true, done);
  lowering->is_in_memo = true;
  EMIT(lowering, OP_SET_AT, .a = values, .b = lower_node(lowering, expr), .c = member);
  lowering->is_in_memo = false;
  EMIT(lowering, OP_INCLUDE_WIDE, .a = filled, .b = word_register(lowering, 1), .c = member);
  place_label(lowering, done);
  close_block(lowering);
  return compute(lowering, OP_GET_AT, values, member);
}

static Register lower_here(Lowering *lowering, const Expr *expr, const Block *home) {
  return wants_memo(lowering, expr, home) ? lower_by_memo(lowering, expr, home)
                                          : lower_node(lowering, expr);
}

static Register lower_when_needed(Lowering *lowering, const Expr *expr, const Block *home,
                                  Register value, Register flag) {
  Label done = new_label(lowering);
  open_block(lowering);
  if (lowering->compiler->gave_up) return 0;
  lowering->block->loops = home->loops;
  jump_if(lowering, flag, true, done);
  move_value(lowering, expr, value, lower_here(lowering, expr, home));
  EMIT(lowering, OP_MOVE, .a = flag, .b = word_register(lowering, 1));
  place_label(lowering, done);
  close_block(lowering);
  return hold(lowering, expr, value, 0);
}

Register lower(Lowering *lowering, const Expr *expr) {
  if (lowering->compiler->gave_up) return 0;
  if (is_op(expr, BM_OP_CONSTANT))
    return constant_register(lowering, expr->head.constant, expr_words(expr));
  Block *here = lowering->block, *home = home_of(lowering, expr);
  if (is_op(expr, BM_OP_PARAMETER)) return home->member;
  const Holding *holding = find(lowering, expr, home);
  if (holding && !holding->flag) return holding->value;
  if (holding) return lower_when_needed(lowering, expr, home, holding->value, holding->flag);
  Placement placement = placement_of(lowering, expr, home);
  if (placement != HERE) lowering->block = home;
  if (placement != WHEN_FIRST_NEEDED) {
    Register value = hold(lowering, expr, lower_here(lowering, expr, home), 0);
    lowering->block = here;
    return value;
  }
  Register flag = compute(lowering, OP_MOVE, word_register(lowering, 0), 0);
  Register value = hold(lowering, expr, new_register(lowering, expr_words(expr)), flag);
  lowering->block = here;
  return lower_when_needed(lowering, expr, home, value, flag);
}

bool is_managed(Lowering *lowering, const Expr *expr) {
  if (lowering->compiler->gave_up) return true;
  const Block *home = home_of(lowering, expr);
  return find(lowering, expr, home) || placement_of(lowering, expr, home) != HERE ||
         wants_memo(lowering, expr, home);
}

/* Takes from `allowance` the weight of what is not at hand. */
static bool is_within_allowance(Lowering *lowering, const Expr *expr, double *allowance) {
  if (is_op(expr, BM_OP_CONSTANT) || is_op(expr, BM_OP_PARAMETER)) return true;
  const Block *home = home_of(lowering, expr);
  const Holding *holding = find(lowering, expr, home);
  if (holding ? !holding->flag : placement_of(lowering, expr, home) == AT_HOME) return true;
  Facts known = facts(lowering->compiler, expr);
  if (known.fails || is_loop_or_call(expr)) return false;
  double own = known.weight;
  for (size_t i = 0; i < expr->count; i++)
    own -= facts(lowering->compiler, expr->operands[i]).weight;
  *allowance -= fmax(own, 1);
  for (size_t i = 0; i < expr->count; i++) {
    if (*allowance < 0 || !is_within_allowance(lowering, expr->operands[i], allowance))
      return false;
  }
  return *allowance >= 0;
}

bool is_cheap(Lowering *lowering, const Expr *expr) {
  double allowance = CHEAP_WEIGHT;
  return !lowering->compiler->gave_up && is_within_allowance(lowering, expr, &allowance);
}
