/* One successor, with the cheap reasons to reject it first: its cost and its light bounds against
 * the cutoff, then the constraints, then each heavy bound. Its state is packed last. */
#include <stddef.h>

#include "compile/lowering.h"

enum { HEAVY_WEIGHT = 40 };

typedef struct Ranking {
  Lowering *lowering;
  bm_type type;
  Register cost, bound; /* the bound is the tightest so far, or 0 */
  Register f, h, g;     /* ranks; f is 0 until it has been tested with that bound */
  Label skip;
} Ranking;

static Register input(Lowering *lowering, uint32_t index) {
  return EMIT(lowering, OP_INPUT, .a = new_register(lowering, 1), .k = index);
}

static Register lower_number(Lowering *lowering, const Expr *expr) {
  Register value = lower(lowering, expr);
  if (expr->head.type == BM_REAL && facts(lowering->compiler, expr).maybe_nan) {
    EMIT(lowering, OP_CHECK_REAL, .a = value);
  }
  return value;
}

static Register lower_rank(const Ranking *ranking, Register cost) {
  Lowering *lowering = ranking->lowering;
  if (ranking->type == BM_REAL) {
    cost = compute(lowering, OP_ADD_REAL, cost, word_register(lowering, 0));
    cost = compute(lowering, OP_ORDER, cost, 0);
  }
  bool maximizes = lowering->compiler->model->reduce == BM_OP_MAX;
  return maximizes ? compute(lowering, OP_XOR, cost, word_register(lowering, ~(Word)0)) : cost;
}

static void add_bound(Ranking *ranking, const Expr *bound) {
  Lowering *lowering = ranking->lowering;
  Register own = lower_number(lowering, bound), before = ranking->bound;
  ranking->bound = before ? new_register(lowering, 1) : own;
  ranking->f = 0;
  bm_op tighter = lowering->compiler->model->reduce == BM_OP_MAX ? BM_OP_MIN : BM_OP_MAX;
  if (before)
    emit_arithmetic(lowering, tighter, ranking->type, UNCHECKED, ranking->bound, before, own);
}

static bm_op join_operator(CostOperator join) {
  switch (join) {
  case COST_MULTIPLY: return BM_OP_MULTIPLY;
  case COST_MAX: return BM_OP_MAX;
  case COST_MIN: return BM_OP_MIN;
  default: return BM_OP_ADD;
  }
}

/* Every join is monotone in the bound, so what is past the cutoff by some bounds is by all. */
static void test_cutoff(Ranking *ranking) {
  Lowering *lowering = ranking->lowering;
  if (ranking->f) return;
  ranking->f = ranking->g;
  ranking->h = word_register(lowering, 0);
  if (ranking->bound) {
    Register total = new_register(lowering, 1);
    emit_arithmetic(lowering, join_operator(lowering->request->join), ranking->type, CHECKED, total,
                    ranking->cost, ranking->bound);
    if (ranking->type == BM_REAL) EMIT(lowering, OP_CHECK_REAL, .a = total);
    ranking->f = lower_rank(ranking, total);
    ranking->h = lower_rank(ranking, ranking->bound);
  }
  Register most_f = input(lowering, INPUT_CUTOFF_F), most_h = input(lowering, INPUT_CUTOFF_H);
  EMIT(lowering, OP_JUMP_PAST, .a = ranking->f, .b = ranking->h, .c = most_f, .d = most_h,
       .target = ranking->skip);
}

/* The weight of what a loop does not compute once for all its turns. */
static double varying_weight(Compiler *compiler, const Expr *expr, size_t depth) {
  double weight = facts(compiler, expr).weight;
  if (!depth || is_op(expr, BM_OP_REDUCE) || is_op(expr, BM_OP_FILTER)) return weight;
  for (size_t i = 0; expr->free_count && i < expr->count && i < 8; i++) {
    const Expr *operand = expr->operands[i];
    weight -= facts(compiler, operand).weight;
    if (operand->free_count) weight += varying_weight(compiler, operand, depth - 1);
  }
  return weight;
}

static bool is_heavy(Compiler *compiler, const Expr *expr) {
  return varying_weight(compiler, expr, 6) > HEAVY_WEIGHT;
}

/* A constraint may be what keeps the cost or a bound from failing. */
static bool may_run_first(Compiler *compiler, const Expr *expr) {
  return runs(compiler, PASS_EARLY_REJECTION) && !facts(compiler, expr).traps;
}

static Ranking lower_ranks(Lowering *lowering, const Expr *cost, const Assessment *assessment,
                           bool tests_cutoff, Label skip) {
  Compiler *compiler = lowering->compiler;
  Register zero = word_register(lowering, 0);
  Ranking ranking = {lowering, compiler->model->cost_type, .skip = skip};
  const Exprs *bounds = &assessment->bounds;
  bool is_ranked = !lowering->request->without_costs;
  bool ranks_first =
      is_ranked && may_run_first(compiler, cost) && is_heavy(compiler, assessment->constraint);
  if (!ranks_first) lower_guard(lowering, assessment->constraint, skip);
  if (!is_ranked) return (Ranking){.f = zero, .h = zero, .g = zero};
  ranking.cost = lower_number(lowering, cost);
  ranking.g = lower_rank(&ranking, ranking.cost);
  if (!tests_cutoff) return (Ranking){.f = ranking.g, .h = zero, .g = ranking.g};
  size_t next = 0;
  for (size_t i = 0; i < assessment->estimates.count; i++)
    add_bound(&ranking, assessment->estimates.items[i]);
  if (ranking.bound) test_cutoff(&ranking);
  if (ranks_first) {
    for (; next < bounds->count && may_run_first(compiler, bounds->items[next]) &&
           !is_heavy(compiler, bounds->items[next]);
         next++) {
      add_bound(&ranking, bounds->items[next]);
    }
    if (next || !bounds->count) test_cutoff(&ranking);
    lower_guard(lowering, assessment->constraint, skip);
  }
  for (; next < bounds->count; next++) {
    if (next && runs(compiler, PASS_EARLY_REJECTION) && is_heavy(compiler, bounds->items[next])) {
      test_cutoff(&ranking);
    }
    add_bound(&ranking, bounds->items[next]);
  }
  test_cutoff(&ranking);
  return ranking;
}

/* Where the move lies in the word that it shares with the parent. */
static Word move_shift(void) {
  Word word = 0;
  memcpy(&word, (uint32_t[]){0, 1}, sizeof word);
  return (Word)__builtin_ctzll(word);
}

void lower_successor(Lowering *lowering, const Step *step, Label skip) {
  Compiler *compiler = lowering->compiler;
  for (size_t i = 0; i < compiler->model->variables.count; i++) {
    if (!step->values[i]) continue;
    Facts known = facts(compiler, step->values[i]);
    if (known.fails || known.maybe_nan) lower_number(lowering, step->values[i]);
  }
  Ranking ranking = lower_ranks(lowering, step->cost, &step->assessment,
                                !lowering->program->assesses_apart, skip);
  Register move = lower(lowering, step->move), parent = input(lowering, INPUT_TAG);
  Register shift = word_register(lowering, move_shift());
  Register tag = EMIT(lowering, OP_OR_SHIFTED, .a = new_register(lowering, 1), .b = parent,
                      .c = move, .d = shift);
  lower_new_node(lowering, (Register[]){ranking.f, ranking.h, ranking.g, tag}, step->values);
}

void lower_assessment(Lowering *lowering, const Assessment *assessment, Label skip) {
  Compiler *compiler = lowering->compiler;
  const Expr *cost =
      make(compiler, &(ExprHead){.op = BM_OP_COST, .type = compiler->model->cost_type}, NULL, 0);
  Ranking ranking = lower_ranks(lowering, cost, assessment, true, skip);
  EMIT(lowering, OP_OUTPUT, .a = ranking.f, .k = 0);
  EMIT(lowering, OP_OUTPUT, .a = ranking.h, .k = 1);
}
