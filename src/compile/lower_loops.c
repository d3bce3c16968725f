/* Loops over the members of a set: reductions and filters. */
#include "compile/lowering.h"

Loop begin_loop(Lowering *lowering, const Expr *symbol, const Expr *set) {
  uint32_t words = (uint32_t)expr_words(set);
  Register members = lower(lowering, set);
  open_block(lowering);
  Loop loop = {.advance = {.op = words == 1 ? OP_NEXT : OP_NEXT_WIDE, .d = members, .n = words}};
  loop.advance.a = new_register(lowering, 1);
  loop.advance.b = compute(lowering, OP_MOVE, members, 0);
  if (words > 1) loop.advance.c = compute(lowering, OP_MOVE, word_register(lowering, 0), 0);
  loop.advance.target = new_label(lowering);
  loop.next = new_label(lowering);
  EMIT(lowering, OP_JUMP, .target = loop.next);
  bind_symbol(lowering, symbol, loop.advance.a);
  place_label(lowering, loop.advance.target);
  if (!lowering->compiler->gave_up) lowering->block->loops++;
  return loop;
}

void end_loop(Lowering *lowering, const Loop *loop) {
  close_block(lowering);
  place_label(lowering, loop->next);
  emit(lowering, &loop->advance);
  close_block(lowering);
}

typedef struct Fold {
  const Expr *expr;
  Checking checking;
  Register total;
  Register has_any; /* 0 if an empty set needs no care */
} Fold;

/* A minimum starts from the greatest value, which its first member then replaces. */
static Word start_of(bm_op op, bm_type type, Checking checking) {
  if (checking == HUGE_ELEMENTS && (op == BM_OP_MIN || op == BM_OP_MAX))
    return op == BM_OP_MIN ? UINT64_MAX : 0;
  return cost_identity(cost_operator_of(op), type);
}

static void fold_in(Lowering *lowering, const Fold *fold, const Expr *nest, size_t loops) {
  if (loops) {
    Loop loop = begin_loop(lowering, nest->head.parameter, nest->operands[0]);
    fold_in(lowering, fold, nest->operands[1], loops - 1);
    end_loop(lowering, &loop);
    return;
  }
  const ExprHead *head = &fold->expr->head;
  Register value = lower(lowering, nest);
  if (head->type == BM_SET) {
    emit_set_operator(lowering, head->fold, expr_words(nest), fold->total, fold->total, value);
  } else {
    emit_arithmetic(lowering, head->fold, head->type, fold->checking, fold->total, fold->total,
                    value);
  }
  if (fold->has_any) EMIT(lowering, OP_MOVE, .a = fold->has_any, .b = word_register(lowering, 1));
}

static Fold begin_fold(Lowering *lowering, const Expr *expr) {
  const ExprHead *head = &expr->head;
  Fold fold = {expr, checking_for(lowering, expr), new_register(lowering, expr_words(expr)), 0};
  if (head->fold == BM_OP_INTERSECTION) {
    move_value(lowering, expr, fold.total, all_members(lowering, head->capacity));
  } else if (head->type == BM_SET) {
    clear_words(lowering, fold.total, expr_words(expr));
  } else {
    move_value(lowering, expr, fold.total,
               word_register(lowering, start_of(head->fold, head->type, fold.checking)));
  }
  if (head->fold == BM_OP_MIN || head->fold == BM_OP_MAX || head->fold == BM_OP_INTERSECTION) {
    fold.has_any = compute(lowering, OP_MOVE, word_register(lowering, 0), 0);
  }
  return fold;
}

static void end_fold(Lowering *lowering, const Fold *fold) {
  if (!fold->has_any) return;
  if (fold->expr->head.type != BM_SET) {
    check_range(lowering, fold->has_any, 1, 1);
    return;
  }
  Label done = new_label(lowering);
  jump_if(lowering, fold->has_any, true, done);
  clear_words(lowering, fold->total, expr_words(fold->expr));
  place_label(lowering, done);
}

Register lower_reduction(Lowering *lowering, const Expr *expr) {
  const Expr *nest = expr;
  size_t loops = 1;
  if (is_op(expr, BM_OP_TABLE_REDUCE)) {
    nest = nest_table_reduce(lowering->compiler, expr);
    loops = 0;
    for (size_t i = 0; i < expr->count; i++) {
      lower(lowering, expr->operands[i]);
      loops += expr->operands[i]->head.type == BM_SET;
    }
  } else {
    Register by_bytes = lower_by_bytes(lowering, expr);
    if (by_bytes) return by_bytes;
  }
  if (lowering->compiler->gave_up) return 0;
  Fold fold = begin_fold(lowering, expr);
  fold_in(lowering, &fold, nest, loops);
  end_fold(lowering, &fold);
  return fold.total;
}

Register lower_filter(Lowering *lowering, const Expr *expr) {
  Register result = lower_threshold(lowering, expr);
  if (result) return result;
  size_t words = expr_words(expr);
  result = new_register(lowering, words);
  clear_words(lowering, result, words);
  Loop loop = begin_loop(lowering, expr->head.parameter, expr->operands[0]);
  Register truth = lower(lowering, expr->operands[1]);
  if (words == 1) {
    EMIT(lowering, OP_OR_SHIFTED, .a = result, .b = result, .c = truth, .d = loop.advance.a);
  } else {
    EMIT(lowering, OP_INCLUDE_WIDE, .a = result, .b = truth, .c = loop.advance.a);
  }
  end_loop(lowering, &loop);
  return result;
}
