#include "compile/facts.h"

enum { DIVISION_WEIGHT = 8, HOST_WEIGHT = 60 };

static Facts widened(Facts so_far, bool is_first, const Table *table, const Word *entry) {
  Facts own = facts_of_value(table->type, table->capacity, entry);
  return is_first ? own : facts_either(so_far, own);
}

/* The common kind of table may be huge, so it is scanned without doubles. */
static Facts scan_integers(const Table *table, size_t cells) {
  int64_t least = INT64_MAX, most = INT64_MIN;
  for (size_t i = 0; i < cells; i++) {
    int64_t cell = (int64_t)table->cells[i];
    least = cell < least ? cell : least;
    most = cell > most ? cell : most;
  }
  Word ends[] = {(Word)least, (Word)most};
  return facts_either(facts_of_value(BM_INTEGER, 0, ends), facts_of_value(BM_INTEGER, 0, ends + 1));
}

static Facts scan(const Table *table) {
  Facts facts = {0};
  if (table->sparse) {
    facts = widened(facts, true, table, table->fallback);
    for (size_t i = 0; i < table->keys.count; i++) {
      const Word *entry = table->keys.items[i]->pointer;
      if (entry) facts = widened(facts, false, table, entry);
    }
    return facts;
  }
  size_t cells = 1, words = value_words(table->type, table->capacity);
  for (size_t i = 0; i < table->rank; i++) cells *= table->ranges[i].end - table->ranges[i].first;
  if (!cells && table->type == BM_SET) facts.range = NO_NUMBER;
  if (cells && table->type == BM_INTEGER) return scan_integers(table, cells);
  for (size_t i = 0; i < cells; i++) facts = widened(facts, !i, table, table->cells + i * words);
  return facts;
}

Facts facts_of_table(FactSource *source, const Table *table) {
  uintptr_t key = (uintptr_t)table;
  MapEntry *entry = map_insert(&source->tables, &key, sizeof key);
  if (entry && entry->pointer) return *(const Facts *)entry->pointer;
  Facts facts = scan(table);
  if (entry) entry->pointer = arena_copy(&source->tables.entries, &facts, 1, sizeof facts);
  return facts;
}

static Facts operand(FactSource *source, const Expr *expr, size_t index) {
  return source->of(source, expr->operands[index]);
}

static Facts of_chain(FactSource *source, const Expr *expr) {
  bool from_right = expr->head.from_right;
  Facts total = operand(source, expr, from_right ? expr->count - 1 : 0);
  bool overflows = false, traps = false;
  for (size_t i = 1; i < expr->count; i++) {
    Facts next = operand(source, expr, from_right ? expr->count - 1 - i : i);
    total = facts_binary(expr->head.op, expr->head.type, from_right ? next : total,
                         from_right ? total : next);
    overflows |= total.overflows;
    traps |= total.traps;
  }
  total.overflows = overflows;
  total.traps = traps;
  return total;
}

static Facts of_logic(FactSource *source, const Expr *expr) {
  bm_op op = expr->head.op == BM_OP_AND ? BM_OP_MIN : BM_OP_MAX;
  Facts total = operand(source, expr, 0);
  for (size_t i = 1; i < expr->count; i++) {
    total = facts_binary(op, BM_INTEGER, total, operand(source, expr, i));
  }
  return total;
}

static Facts of_table_read(FactSource *source, const Expr *expr) {
  const Table *table = expr->head.table;
  Facts facts = facts_of_table(source, table);
  bool traps = false, has_sets = false;
  double count = 1;
  for (size_t i = 0; i < expr->count; i++) {
    Interval index = operand(source, expr, i).range;
    if (expr->operands[i]->head.type == BM_SET) {
      has_sets = true;
      count *= interval_count(index);
    }
    traps |= !table->sparse &&
             !(interval_is_exact(index) && interval_within(index, (double)table->ranges[i].first,
                                                           (double)table->ranges[i].end - 1));
  }
  if (expr->head.op == BM_OP_TABLE_REDUCE) {
    facts = facts_fold(expr->head.fold, expr->head.type, facts, count);
    traps |= has_sets && (expr->head.fold == BM_OP_MIN || expr->head.fold == BM_OP_MAX);
  }
  facts.traps = traps;
  facts.weight = count * (table->sparse ? HOST_WEIGHT : (double)(expr_words(expr) + expr->count));
  return facts;
}

static bool is_extreme(const Expr *expr) {
  return expr->head.op == BM_OP_REDUCE &&
         (expr->head.fold == BM_OP_MIN || expr->head.fold == BM_OP_MAX);
}

/* A guess at whether byte tables or vector instructions will take eight members at a time. */
static bool is_taken_in_bulk(const Expr *binder, Facts body) {
  const Expr *inner = binder->operands[1];
  if (binder->head.op == BM_OP_FILTER) {
    return binder->operands[0]->head.op == BM_OP_CONSTANT && inner->head.op == BM_OP_LT;
  }
  return inner->head.op == BM_OP_LOOKUP && !(binder->head.fold == BM_OP_ADD && body.fine);
}

static Facts of_binder(FactSource *source, const Expr *expr) {
  Facts set = operand(source, expr, 0), body = operand(source, expr, 1);
  double count = interval_count(set.range);
  Facts facts = expr->head.op == BM_OP_FILTER
                    ? (Facts){.range = set.range}
                    : facts_fold(expr->head.fold, expr->head.type, body, count);
  bool has_member = expr->operands[0]->head.op == BM_OP_CONSTANT && count > 0;
  facts.traps = is_extreme(expr) && !has_member;
  facts.weight = 2 + count * (is_taken_in_bulk(expr, body) ? 0.5 : body.weight / 2 + 1);
  return facts;
}

/* Whether the constant set holds every number in the range. */
static bool covers(const Expr *set, Interval range) {
  if (set->head.op != BM_OP_CONSTANT || range.high >= (double)set->head.capacity) return false;
  size_t first = (size_t)range.low, end = (size_t)range.high + 1;
  for (size_t i = first / 64; i <= (end - 1) / 64; i++) {
    if (bitset_full_word(end, i) & ~bitset_full_word(first, i) & ~set->head.constant[i])
      return false;
  }
  return true;
}

static Facts of_set_test(FactSource *source, const Expr *expr) {
  Interval first = operand(source, expr, 0).range;
  switch (expr->head.op) {
  case BM_OP_COUNT: return (Facts){.range = {0, interval_count(first)}};
  case BM_OP_IS_EMPTY: return (Facts){.range = {interval_is_empty(first), 1}};
  case BM_OP_IS_IN: {
    bool maybe = !interval_is_empty(interval_meet(first, operand(source, expr, 1).range));
    return (Facts){.range = {maybe && covers(expr->operands[1], first), maybe}};
  }
  default: return facts_of_type(BM_BOOL, 0);
  }
}

static Facts of_set(FactSource *source, const Expr *expr) {
  Interval any = facts_of_type(BM_SET, expr->head.capacity).range;
  Interval range = operand(source, expr, 0).range;
  bm_op op = expr->head.op;
  bool traps = !interval_is_empty(range) && range.high > any.high;
  if (op == BM_OP_COMPLEMENT) range = any;
  if (op == BM_OP_REMOVE) range = NO_NUMBER;
  for (size_t i = 1; i < expr->count && op != BM_OP_DIFFERENCE; i++) {
    Interval next = operand(source, expr, i).range;
    range = op == BM_OP_INTERSECTION ? interval_meet(range, next) : interval_hull(range, next);
  }
  return (Facts){.range = interval_meet(range, any), .traps = traps};
}

static Facts of_operator(FactSource *source, const Expr *expr) {
  bm_op op = expr->head.op;
  bm_type type = expr->head.type, operand_type = expr->operands[expr->count - 1]->head.type;
  Facts facts;
  if (type == BM_SET) {
    facts = of_set(source, expr);
  } else if (operand_type == BM_SET) {
    facts = of_set_test(source, expr);
  } else if (expr->count == 1) {
    facts = facts_unary(op, type, operand_type, operand(source, expr, 0));
  } else if (op == BM_OP_AND || op == BM_OP_OR) {
    facts = of_logic(source, expr);
  } else if (type == BM_BOOL) {
    facts = facts_compare(op, operand(source, expr, 0), operand(source, expr, 1));
  } else {
    facts = of_chain(source, expr);
  }
  size_t steps = expr->count > 1 ? expr->count - 1 : 1;
  facts.weight =
      op == BM_OP_IS_IN ? 2 : (double)(steps * expr_words(expr->operands[expr->count - 1]));
  if (op == BM_OP_DIVIDE || op == BM_OP_REMAINDER || op == BM_OP_SQRT)
    facts.weight = DIVISION_WEIGHT;
  if (op == BM_OP_POW || op == BM_OP_LOG) facts.weight = HOST_WEIGHT;
  return facts;
}

static Facts of_host(FactSource *source, const Expr *expr) {
  Facts facts = facts_of_type(expr->head.type, 0);
  double members = expr->head.op == BM_OP_CALL ? 1 : interval_count(operand(source, expr, 0).range);
  facts.traps = true;
  facts.weight = HOST_WEIGHT * (members + 1);
  return facts;
}

static Facts including(Facts facts, Facts part) {
  facts.weight += part.weight;
  facts.fails |= part.fails;
  facts.traps |= part.traps;
  return facts;
}

/* A minimum or maximum that a test for the empty set guards fails only as its operands do. */
static Facts of_branch(FactSource *source, const Expr *choice, size_t index) {
  const Expr *condition = choice->operands[0], *branch = choice->operands[index];
  Facts facts = source->of(source, branch);
  if (index == 2 && condition->head.op == BM_OP_IS_EMPTY && is_extreme(branch) &&
      branch->operands[0] == condition->operands[0]) {
    Facts body = operand(source, branch, 1);
    facts.fails = body.fails;
    facts.traps = body.traps;
  }
  return facts;
}

static Facts of_choice(FactSource *source, const Expr *expr) {
  Facts condition = operand(source, expr, 0);
  Facts then = of_branch(source, expr, condition.range.high == 0 ? 2 : 1);
  Facts otherwise = of_branch(source, expr, condition.range.low == 1 ? 1 : 2);
  Facts facts = including(including(facts_either(then, otherwise), then), otherwise);
  facts.weight = 1 + fmax(then.weight, otherwise.weight);
  return including(facts, condition);
}

Facts facts_derive(FactSource *source, const Expr *expr) {
  Facts facts;
  switch (expr->head.op) {
  case BM_OP_CONSTANT:
    return facts_of_value(expr->head.type, expr->head.capacity, expr->head.constant);
  case BM_OP_COST: return facts_of_type(expr->head.type, 0);
  case BM_OP_IF: return of_choice(source, expr);
  case BM_OP_LOOKUP:
  case BM_OP_TABLE_REDUCE: facts = of_table_read(source, expr); break;
  case BM_OP_REDUCE:
  case BM_OP_FILTER: facts = of_binder(source, expr); break;
  case BM_OP_CALL:
  case BM_OP_SPANNING_TREE:
  case BM_OP_KNAPSACK:
  case BM_OP_SPANNING_TREE_OF_EDGES:
  case BM_OP_KNAPSACK_OF_ITEMS: facts = of_host(source, expr); break;
  default: facts = of_operator(source, expr); break;
  }
  facts.fails = facts.traps || facts.overflows;
  for (size_t i = 0; i < expr->count; i++) facts = including(facts, operand(source, expr, i));
  facts.weight = fmin(facts.weight, 1e15);
  return facts;
}
